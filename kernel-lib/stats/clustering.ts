import type * as MlKmeans from "ml-kmeans";
import { createRequire } from "node:module";
import { refineCentres } from "./lloyd.js";
import { type FlatClustering, type FlatPoints, rowOf } from "./points.js";

/** As many intervals as `simpoint` makes by default. ml-kmeans measures every distance at every step, so more are slow. */
const MOST_FOR_LIBRARY = 500;

/** Each point's nearest centre. */
export const assignTo = (points: FlatPoints, centres: Float64Array): FlatClustering =>
  refineCentres(points, centres, 0);

/** k-means from a start: by ml-kmeans, unless the points are many or have weights, which it does not know. */
export function kMeansOf(points: FlatPoints, iterations: number): (start: Float64Array) => FlatClustering {
  const { dimensions, coordinates, weights } = points;
  if (iterations === 0 || weights.length > MOST_FOR_LIBRARY || weights.some((weight) => weight !== weights[0]))
    return (start) => refineCentres(points, start, iterations);

  // It takes 150 ms to load, which every worker would pay.
  const { kmeans } = createRequire(import.meta.url)("ml-kmeans") as typeof MlKmeans;
  const rowsOf = (flat: Float64Array): number[][] =>
    Array.from({ length: flat.length / dimensions }, (_, row) => rowOf(flat, row, dimensions));
  const rows = rowsOf(coordinates);
  return (start) => {
    const initialization = rowsOf(start);
    const options = { initialization, maxIterations: iterations, tolerance: 0 };
    return assignTo(points, Float64Array.from(kmeans(rows, initialization.length, options).centroids.flat()));
  };
}
