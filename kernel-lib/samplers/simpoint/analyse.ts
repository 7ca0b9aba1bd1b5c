// The one path from projected vectors to phases, for samplers and for files alike.
import { reportCount, reportProgress } from "../../base/blocking-progress.js";
import { bicOf } from "../../stats/bic.js";
import { assignTo, kMeansOf } from "../../stats/clustering.js";
import { refineCentres } from "../../stats/lloyd.js";
import {
  clusterWeights,
  coordinatesOf,
  distinctAmong,
  type FlatClustering,
  type FlatPoints,
} from "../../stats/points.js";
import { type Random, randomSubset, seededRandom } from "../../stats/random.js";
import { drawnCentres, startingCentres, swapOneCentre } from "../../stats/starting-centres.js";
import { type KSearch, searchK } from "./search-k.js";

/** The phases that SimPoint finds in some vectors, and its points. */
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
  starts: number;
  iterations: number;
  /** Starts from the furthest points, and not from random ones. */
  furthestFirst?: boolean;
  /** Finds the centres from this many points. */
  sampleSize?: number;
  /** Draws that sample apart from the starts. */
  sampleSeed?: number;
  /** Runs k-means once from these centres, in place of the search. */
  start?: Float64Array;
  seed: number;
}

/** One clustering, with where its centres began and ended. The final ones are in the order of the phases. */
export interface Clustering extends Omit<VectorPhases, "scores"> {
  /** As asked for; a cluster may have come out empty. */
  k: number;
  start: Float64Array;
  centres: Float64Array;
}

export interface FullAnalysis {
  chosen: Clustering;
  scores: VectorPhases["scores"];
  /** The clustering for each k, in the order in which they were tried. */
  tried(): Clustering[];
}

interface Fit extends FlatClustering {
  start: Float64Array;
  masses: number[];
  distortion: number;
  bic: number;
}

type Trial = Fit & { k: number };

const SWAPS_PER_START = 2;

/** Finds how many phases there are as SimPoint 3.2 does, and then the tightest clustering that it can into that many. */
export function analyseVectors(points: FlatPoints, options: Analysis): VectorPhases {
  const { chosen, scores } = analyseInFull(points, options);
  return { points: chosen.points, labels: chosen.labels, distances: chosen.distances, scores };
}

/** The same, with all else that SimPoint can save. */
export function analyseInFull(points: FlatPoints, options: Analysis): FullAnalysis {
  const { listed, start, sampleSeed, sampleSize = Infinity, iterations } = options;
  const random = seededRandom(options.seed);
  const sample = sampleOf(points, sampleSize, sampleSeed === undefined ? random : seededRandom(sampleSeed));
  const search = start || listed.length === 1 ? undefined : choiceOfK(points, sample, options, random);
  const k = start ? start.length / points.dimensions : (search?.k ?? Math.min(listed[0], sample.weights.length));
  const tightest = start
    ? scored(sample, start, refineCentres(sample, start, iterations))
    : tightestFit(sample, k, search?.centres, options, random);
  const best = sample === points ? tightest : scored(points, tightest.start, assignTo(points, tightest.centres));
  const chosen = clusteringOf(best, search?.best.k ?? k, points);
  return {
    chosen,
    scores: search?.scores ?? [{ k, bic: best.bic }],
    tried: () =>
      search?.tried.map((fit) => (fit === search.best ? chosen : clusteringOf(fit, fit.k, points))) ?? [chosen],
  };
}

/**
 * The starts here are as poor as SimPoint's, on purpose. Better ones give outliers clusters of their own, so the score
 * goes on rising with k, and the rule then picks half as many points again.
 */
function choiceOfK(
  points: FlatPoints,
  sample: FlatPoints,
  options: Analysis,
  random: Random,
): { k: number; centres: Float64Array; scores: VectorPhases["scores"]; best: Trial; tried: Trial[] } {
  // Chance must not hide a vector where there are clusters enough for every different one.
  const distinct = distinctAmong(sample, sample.weights.keys(), Math.max(options.maxK, ...options.listed));
  const startFor = (k: number): Float64Array => {
    if (distinct.length <= k) return coordinatesOf(sample, distinct);
    return options.furthestFirst ? startingCentres(sample, k, "furthest", random) : drawnCentres(sample, k, random);
  };
  let attempts = 0;
  const { best, scores, tried } = searchK(sample.weights.length, options, (k) => {
    const attempt = (start: Float64Array = startFor(k)): Fit => {
      reportCount("Choosing k", `${attempts++} clusterings so far`);
      return scored(sample, start, refineCentres(sample, start, options.iterations), k);
    };
    let fit = attempt();
    for (let start = 1; start < options.starts; start++)
      fit = [fit, attempt()].reduce((a, b) => (b.bic > a.bic ? b : a));
    return { ...(sample === points ? fit : scored(points, fit.start, assignTo(points, fit.centres), k)), k };
  });
  const used = [...best.masses.keys()].filter((cluster) => best.masses[cluster] > 0);
  const k = options.listed.length > 0 ? best.k : used.length;
  return { k, centres: coordinatesOf({ ...points, coordinates: best.centres }, used), scores, best, tried };
}

/** The best of the known centres, fresh starts, and moves of one centre at a time. */
function tightestFit(
  points: FlatPoints,
  k: number,
  known: Float64Array | undefined,
  { starts, iterations, furthestFirst }: Analysis,
  random: Random,
): Fit {
  const kMeans = kMeansOf(points, iterations);
  const fresh = (): Float64Array => startingCentres(points, k, furthestFirst ? "furthest" : "spread", random);
  const fitFrom = (start: Float64Array): Fit => scored(points, start, kMeans(start));
  let best = fitFrom(known?.length === k * points.dimensions ? known : fresh());
  const tries = (1 + SWAPS_PER_START) * starts;
  for (let tried = 1; tried < tries; tried++) {
    reportProgress("Clustering", tried, tries);
    const next = fitFrom(tried < starts ? fresh() : swapOneCentre(points, best, random));
    if (next.distortion < best.distortion) best = next;
  }
  return best;
}

/** A cluster that got no start still counts against the score. */
function scored({ weights, dimensions }: FlatPoints, start: Float64Array, clustering: FlatClustering, k?: number): Fit {
  const masses = clusterWeights(clustering.labels, weights, k ?? clustering.centres.length / dimensions);
  const total = masses.reduce((sum, mass) => sum + mass);
  let distortion = 0;
  for (let point = 0; point < weights.length; point++) distortion += weights[point] * clustering.distances[point];
  return {
    ...clustering,
    start,
    masses,
    distortion,
    bic: bicOf({ count: weights.length, dimensions, total, masses, distortion }),
  };
}

function clusteringOf({ labels, distances, masses, start, centres }: Fit, k: number, points: FlatPoints): Clustering {
  const total = masses.reduce((sum, mass) => sum + mass);
  const nearest = new Map<number, number>();
  labels.forEach((cluster, interval) => {
    const known = nearest.get(cluster);
    if (known === undefined || distances[interval] < distances[known]) nearest.set(cluster, interval);
  });
  // gem5 numbers its checkpoints in running order, so numbering the phases that way leaves one order and not two.
  const inOrder = [...nearest].sort(([, a], [, b]) => a - b);
  const phaseOf = new Map(inOrder.map(([cluster], phase) => [cluster, phase]));
  return {
    points: inOrder.map(([cluster, interval]) => ({ interval, weight: masses[cluster] / total })),
    labels: labels.map((cluster) => phaseOf.get(cluster) as number),
    distances: distances.map(Math.sqrt),
    k,
    start,
    centres: coordinatesOf({ ...points, coordinates: centres }, [...phaseOf.keys()]),
  };
}

function sampleOf(points: FlatPoints, size: number, random: Random): FlatPoints {
  const { dimensions, weights } = points;
  if (size >= weights.length) return points;
  const chosen = randomSubset(weights.length, size, random);
  return {
    dimensions,
    coordinates: coordinatesOf(points, chosen),
    weights: Float64Array.from(chosen, (point) => weights[point]),
  };
}
