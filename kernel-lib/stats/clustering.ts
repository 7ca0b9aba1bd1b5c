import { kmeans } from "ml-kmeans";
import { sum } from "simple-statistics";
import { bicOf } from "./bic.js";
import type { Random } from "./random.js";

export interface Clustering {
  centres: number[][];
  /** Each point's nearest centre, and its squared distance from it. */
  labels: number[];
  distances: number[];
}

export function squaredDistance(a: readonly number[], b: readonly number[]): number {
  let total = 0;
  for (let index = 0; index < a.length; index++) {
    const gap = a[index] - b[index];
    total += gap * gap;
  }
  return total;
}

export function assignTo(centres: number[][], points: number[][]): Clustering {
  const labels = kmeans(points, centres.length, {
    initialization: centres,
    maxIterations: 1,
    distanceFunction: squaredDistance,
  }).clusters;
  return { centres, labels, distances: points.map((point, index) => squaredDistance(point, centres[labels[index]])) };
}

/** The centres of weighted k-means from a k-means++ start. There are fewer than k if fewer points are distinct. */
export function findCentres(
  points: number[][],
  weights: readonly number[],
  k: number,
  random: Random,
  iterations: number,
): number[][] {
  let centres = spreadCentres(points, weights, k, random);
  let previous: number[] = [];
  // ml-kmeans knows no weights, so it takes one step at a time and the means are taken here.
  for (let step = 0; step < iterations; step++) {
    const { labels } = assignTo(centres, points);
    if (labels.every((label, index) => label === previous[index])) break;
    centres = weightedMeans(points, weights, labels, centres);
    previous = labels;
  }
  return centres;
}

/** Arthur and Vassilvitskii's start: each centre is a point drawn in proportion to its distance from the others. */
function spreadCentres(points: number[][], weights: readonly number[], k: number, random: Random): number[][] {
  const centres: number[][] = [];
  const nearest = points.map(() => Infinity);
  for (let chances = weights; centres.length < k && chances.some((chance) => chance > 0);) {
    const centre = points[drawIndex(chances, random)];
    centres.push(centre);
    points.forEach((point, index) => (nearest[index] = Math.min(nearest[index], squaredDistance(point, centre))));
    chances = nearest.map((distance, index) => distance * weights[index]);
  }
  return centres;
}

function drawIndex(chances: readonly number[], random: Random): number {
  let remaining = random() * sum(chances as number[]);
  const drawn = chances.findIndex((chance) => (remaining -= chance) < 0);
  return drawn >= 0 ? drawn : chances.findLastIndex((chance) => chance > 0);
}

/** An empty cluster keeps its old centre. */
function weightedMeans(
  points: number[][],
  weights: readonly number[],
  labels: readonly number[],
  old: number[][],
): number[][] {
  const totals = old.map((centre) => centre.map(() => 0));
  const masses = clusterWeights(labels, weights, old.length);
  points.forEach((point, index) => {
    const total = totals[labels[index]];
    for (let axis = 0; axis < point.length; axis++) total[axis] += point[axis] * weights[index];
  });
  return totals.map((total, cluster) =>
    masses[cluster] > 0 ? total.map((value) => value / masses[cluster]) : old[cluster],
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
