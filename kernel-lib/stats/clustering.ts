import { createRequire } from "node:module";
import type * as MlKmeans from "ml-kmeans";
import { sum } from "simple-statistics";
import { Assignment, squaredDistance } from "./assignment.js";
import { bicOf } from "./bic.js";
import type { Random } from "./random.js";

export interface Clustering {
  centres: number[][];
  /** Each point's nearest centre, and its squared distance from it. */
  labels: number[];
  distances: number[];
}

export { squaredDistance };

export function assignTo(centres: number[][], points: number[][]): Clustering {
  // It takes 150 ms to load, which every worker would pay.
  const { kmeans } = createRequire(import.meta.url)("ml-kmeans") as typeof MlKmeans;
  const labels = kmeans(points, centres.length, {
    initialization: centres,
    maxIterations: 1,
    distanceFunction: squaredDistance,
  }).clusters;
  return clusteringOf(points, centres, labels);
}

/** Weighted k-means from a k-means++ start. There are fewer than k centres if fewer points are distinct. */
export function findClusters(
  points: number[][],
  weights: readonly number[],
  k: number,
  random: Random,
  iterations: number,
): Clustering {
  let centres = spreadCentres(points, weights, k, random);
  // ml-kmeans knows no weights, and measures every distance at every step.
  const assignment = new Assignment(points);
  for (let step = 0; ; step++) {
    const changed = assignment.update(centres);
    if (changed.size === 0 || step === iterations) return clusteringOf(points, centres, assignment.labels);
    centres = weightedMeans(points, weights, assignment.labels, centres, changed);
  }
}

function clusteringOf(points: number[][], centres: number[][], labels: number[]): Clustering {
  return { centres, labels, distances: points.map((point, index) => squaredDistance(point, centres[labels[index]])) };
}

/** Arthur and Vassilvitskii's start: each centre is a point drawn in proportion to its distance from the others. */
function spreadCentres(points: number[][], weights: readonly number[], k: number, random: Random): number[][] {
  const centres: number[][] = [];
  const nearest = points.map(() => Infinity);
  const chances = [...weights];
  while (centres.length < k && chances.some((chance) => chance > 0)) {
    const centre = points[drawIndex(chances, random)];
    centres.push(centre);
    for (let index = 0; index < points.length; index++) {
      nearest[index] = Math.min(nearest[index], squaredDistance(points[index], centre, nearest[index]));
      chances[index] = nearest[index] * weights[index];
    }
  }
  return centres;
}

function drawIndex(chances: readonly number[], random: Random): number {
  let remaining = random() * sum(chances as number[]);
  for (let index = 0; index < chances.length; index++) if ((remaining -= chances[index]) < 0) return index;
  return chances.findLastIndex((chance) => chance > 0);
}

/** A cluster that is empty, or has the members that it had, keeps its old centre. */
function weightedMeans(
  points: number[][],
  weights: readonly number[],
  labels: readonly number[],
  old: number[][],
  changed: ReadonlySet<number>,
): number[][] {
  const totals = old.map((centre, cluster) => (changed.has(cluster) ? centre.map(() => 0) : undefined));
  const masses = clusterWeights(labels, weights, old.length);
  points.forEach((point, index) => {
    const total = totals[labels[index]];
    if (total) for (let axis = 0; axis < point.length; axis++) total[axis] += point[axis] * weights[index];
  });
  return totals.map((total, cluster) =>
    total && masses[cluster] > 0 ? total.map((value) => value / masses[cluster]) : old[cluster],
  );
}

export function clusterWeights(labels: readonly number[], weights: readonly number[], clusters: number): number[] {
  const totals: number[] = Array(clusters).fill(0);
  labels.forEach((label, index) => (totals[label] += weights[index]));
  return totals;
}

export function bicScore({ centres, labels, distances }: Clustering, weights: readonly number[]): number {
  const distortion = sum(distances.map((distance, index) => distance * weights[index]));
  const masses = clusterWeights(labels, weights, centres.length);
  return bicOf({
    count: labels.length,
    dimensions: centres[0].length,
    total: sum(weights as number[]),
    masses,
    distortion,
  });
}
