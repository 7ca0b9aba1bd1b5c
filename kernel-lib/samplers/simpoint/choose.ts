import { sum } from "simple-statistics";
import { assignTo, bicScore, type Clustering, clusterWeights, findClusters } from "../../stats/clustering.js";
import { randomSubset, seededRandom } from "../../stats/random.js";
import { AUTOMATIC, numberOption, oneOf, type OptionTable, seed, whole } from "../../base/options.js";
import { searchK } from "./search-k.js";

export interface ClusteringOptions {
  /** The most clusters to consider. Default 30. */
  maxK?: number;
  /** Uses exactly this many clusters, or as many as there are distinct intervals, instead of searching. */
  k?: number;
  /** Tries k by bisection (default), or tries them all. */
  search?: "binary" | "all";
  /** Takes the smallest k whose BIC score is this far from the lowest to the highest seen. Default 0.9. */
  bicThreshold?: number;
  /** Dimensions to project to. Default 15. */
  dimensions?: number;
  /** Random starts of k-means for each k; the best is kept. Default 5. */
  starts?: number;
  /** The most steps of k-means. Default 100. */
  iterations?: number;
  /** Finds the centres from a random sample of this many intervals, which is quicker. By default, from all. */
  sampleSize?: number;
  /** Seeds the projection and the starts. Default 1. */
  seed?: number;
}

export const CLUSTERING_OPTIONS: OptionTable<ClusteringOptions> = {
  maxK: whole(30, 1),
  k: whole(AUTOMATIC, 1),
  search: oneOf("binary", "all"),
  bicThreshold: numberOption(0.9, "from 0 to 1", (value) => value >= 0 && value <= 1),
  dimensions: whole(15, 1, 1000),
  starts: whole(5, 1),
  iterations: whole(100, 1),
  sampleSize: whole(Infinity, 1),
  seed: seed(),
};

export interface Phases {
  /** Each interval's phase, numbered in order of first appearance. */
  labels: number[];
  /** For each phase, the interval nearest its centre and its share of the instructions. */
  representatives: { interval: number; weight: number }[];
  /** The BIC score of each k that was tried. */
  scores: { k: number; bic: number }[];
}

/** SimPoint 3's analysis of projected vectors, each weighted by its interval's length. */
export function choosePhases(
  vectors: number[][],
  lengths: readonly number[],
  options: Required<ClusteringOptions>,
): Phases {
  const random = seededRandom(options.seed);
  const chosen = randomSubset(vectors.length, options.sampleSize, random);
  const [points, weights] = [chosen.map((index) => vectors[index]), chosen.map((index) => lengths[index])];

  const attempt = (k: number): { centres: number[][]; bic: number } => {
    const clustering = findClusters(points, weights, k, random, options.iterations);
    return { centres: clustering.centres, bic: bicScore(clustering, weights) };
  };
  const listed = options.k === AUTOMATIC ? [] : [options.k];
  const { best, scores } = searchK(points.length, { ...options, listed }, attempt);
  return { ...summarise(assignTo(best.centres, vectors), lengths), scores };
}

function summarise({ labels: clusters, distances }: Clustering, lengths: readonly number[]): Omit<Phases, "scores"> {
  const phaseOf = new Map([...new Set(clusters)].map((cluster, phase) => [cluster, phase]));
  const labels = clusters.map((cluster) => phaseOf.get(cluster) as number);
  const nearest: number[] = [];
  labels.forEach((phase, interval) => {
    if (nearest[phase] === undefined || distances[interval] < distances[nearest[phase]]) nearest[phase] = interval;
  });
  const total = sum(lengths as number[]);
  const representatives = clusterWeights(labels, lengths, phaseOf.size).map((mass, phase) => ({
    interval: nearest[phase],
    weight: mass / total,
  }));
  return { labels, representatives };
}
