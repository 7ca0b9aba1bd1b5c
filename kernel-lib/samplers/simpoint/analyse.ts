import { bicOf } from "../../stats/bic.js";
import { type FlatClustering, type FlatPoints, refineCentres, startingCentres } from "../../stats/flat-kmeans.js";
import { seededRandom } from "../../stats/random.js";
import { type KSearch, searchK } from "./search-k.js";

export interface VectorPhases {
  /** For each phase, the interval nearest its centre and its share of the run. They are in the order in which they run. */
  points: { interval: number; weight: number }[];
  /** Each interval's phase, and its distance from that phase's centre. */
  labels: Int32Array;
  distances: Float64Array;
  /** The BIC score of each k that was tried. */
  scores: { k: number; bic: number }[];
}

export interface Analysis extends KSearch {
  iterations: number;
  start: "spread" | "furthest";
  seed: number;
}

/** SimPoint's analysis of projected vectors, as many as a file may hold. */
export function analyseVectors(points: FlatPoints, options: Analysis): VectorPhases {
  const { weights, dimensions } = points;
  const total = weights.reduce((sum, weight) => sum + weight);
  const random = seededRandom(options.seed);
  const attempt = (k: number): FlatClustering & { masses: number[]; bic: number } => {
    const clustering = refineCentres(points, startingCentres(points, k, options.start, random), options.iterations);
    const masses: number[] = Array(clustering.centres.length / dimensions).fill(0);
    let distortion = 0;
    for (let point = 0; point < weights.length; point++) {
      masses[clustering.labels[point]] += weights[point];
      distortion += weights[point] * clustering.distances[point];
    }
    return { ...clustering, masses, bic: bicOf({ count: weights.length, dimensions, total, masses, distortion }) };
  };
  const { best, scores } = searchK(weights.length, options, attempt);

  const nearest = new Map<number, number>();
  best.labels.forEach((cluster, interval) => {
    const known = nearest.get(cluster);
    if (known === undefined || best.distances[interval] < best.distances[known]) nearest.set(cluster, interval);
  });
  // gem5 numbers its checkpoints in running order, so numbering the phases that way leaves one order and not two.
  const inOrder = [...nearest].sort(([, a], [, b]) => a - b);
  const phaseOf = new Map(inOrder.map(([cluster], phase) => [cluster, phase]));
  return {
    points: inOrder.map(([cluster, interval]) => ({ interval, weight: best.masses[cluster] / total })),
    labels: best.labels.map((cluster) => phaseOf.get(cluster) as number),
    distances: best.distances.map(Math.sqrt),
    scores,
  };
}
