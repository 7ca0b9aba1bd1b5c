import { sum } from "simple-statistics";
import { assignTo, bicScore, type Clustering, clusterWeights, findCentres } from "../../stats/clustering.js";
import { randomSubset, seededRandom } from "../../stats/random.js";
import { AUTOMATIC, numberOption, oneOf, type OptionTable, seed, whole } from "../../trace/options.js";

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

  const tried = new Map<number, { centres: number[][]; bic: number }>();
  const scoreOf = (k: number): number => {
    const attempt = (): { centres: number[][]; bic: number } => {
      const centres = findCentres(points, weights, k, random, options.iterations);
      return { centres, bic: bicScore(assignTo(centres, points), weights) };
    };
    const best =
      tried.get(k) ?? Array.from({ length: options.starts }, attempt).reduce((a, b) => (b.bic > a.bic ? b : a));
    tried.set(k, best);
    return best.bic;
  };
  const isGoodEnough = (bic: number): boolean => {
    const seen = [...tried.values()].map((trial) => trial.bic);
    return bic - Math.min(...seen) >= options.bicThreshold * (Math.max(...seen) - Math.min(...seen));
  };

  // With a cluster for every point the fit is perfect, and would always win.
  const maxK = Math.max(1, Math.min(options.maxK, points.length - 1));
  if (options.k !== AUTOMATIC) scoreOf(Math.min(options.k, points.length));
  else if (options.search === "all") for (let k = 1; k <= maxK; k++) scoreOf(k);
  else bisect(maxK, (k) => isGoodEnough(scoreOf(k)));

  const trials = [...tried].sort(([a], [b]) => a - b);
  const [[, { centres }]] = trials.filter(([, { bic }]) => isGoodEnough(bic));
  return { ...summarise(assignTo(centres, vectors), lengths), scores: trials.map(([k, { bic }]) => ({ k, bic })) };
}

function bisect(maxK: number, isEnough: (k: number) => boolean): void {
  let [low, high] = [1, maxK];
  [low, high].forEach(isEnough);
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (isEnough(middle)) high = middle;
    else low = middle;
  }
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
