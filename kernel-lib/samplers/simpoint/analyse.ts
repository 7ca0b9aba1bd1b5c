import { bicOf } from "../../stats/bic.js";
import {
  type FlatClustering,
  type FlatPoints,
  refineCentres,
  startingCentres,
  swapOneCentre,
} from "../../stats/flat-kmeans.js";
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

interface Fit extends FlatClustering {
  masses: number[];
  distortion: number;
}

const SWAPS_PER_START = 2;

/** SimPoint's analysis of projected vectors, as many as a file may hold. */
export function analyseVectors(points: FlatPoints, options: Analysis): VectorPhases {
  const { weights, dimensions } = points;
  const total = weights.reduce((sum, weight) => sum + weight);
  const random = seededRandom(options.seed);
  const fitFrom = (start: Float64Array): Fit => weighed(points, refineCentres(points, start, options.iterations));
  const tightest = (first: Fit, tries: number, nextStart: (best: Fit) => Float64Array): Fit => {
    let best = first;
    for (let tried = 0; tried < tries; tried++) {
      const next = fitFrom(nextStart(best));
      if (next.distortion < best.distortion) best = next;
    }
    return best;
  };
  // BIC only chooses k. Among the starts of one k it would favour lopsided clusters over tight ones.
  const { best: chosen, scores } = searchK(weights.length, { ...options, starts: 1 }, (k) => {
    const freshStart = (): Float64Array => startingCentres(points, k, options.start, random);
    const fit = tightest(fitFrom(freshStart()), options.starts - 1, freshStart);
    return { ...fit, bic: bicOf({ ...fit, count: weights.length, dimensions, total }) };
  });
  const best = tightest(chosen, SWAPS_PER_START * options.starts, (fit) => swapOneCentre(points, fit, random));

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

function weighed({ weights, dimensions }: FlatPoints, clustering: FlatClustering): Fit {
  const masses: number[] = Array(clustering.centres.length / dimensions).fill(0);
  let distortion = 0;
  for (let point = 0; point < weights.length; point++) {
    masses[clustering.labels[point]] += weights[point];
    distortion += weights[point] * clustering.distances[point];
  }
  return { ...clustering, masses, distortion };
}
