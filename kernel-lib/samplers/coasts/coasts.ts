import { sum } from "simple-statistics";
import { AUTOMATIC, oneOf, type OptionTable, readOptions, whole } from "../../base/options.js";
import type { LoopProfile } from "../../model/loops.js";
import { UNIT } from "../../model/recording.js";
import type { Sampler } from "../../model/sampler.js";
import type { VectorProfile } from "../../model/vectors.js";
import { assignTo } from "../../stats/clustering.js";
import { pointsFrom } from "../../stats/points.js";
import { BLOCK_OPTIONS, type BlockOptions, chosenVectors } from "../block-vectors.js";
import {
  lengthsOf,
  measurePoints,
  POINT_OPTIONS,
  type PointOptions,
  type PointsEstimate,
  type SimulationPoint,
} from "../points.js";
import { choosePhases, CLUSTERING_OPTIONS, type ClusteringOptions } from "../simpoint/choose.js";
import { projectIntervals } from "../simpoint/project.js";
import { units } from "../units-option.js";
import { codeMismatch, fitWarning } from "./fit.js";
import { cutAtIterations } from "./intervals.js";
import { chooseLevel, LEVEL_OPTIONS, type LevelOptions, usualShortest } from "./level.js";

/** The options of `coasts`. */
export interface CoastsOptions extends LevelOptions, BlockOptions, ClusteringOptions, PointOptions {
  /** The most coarse phases. Default 3. */
  maxK?: number;
  /** Iterations are joined until an interval has this many instructions. By default 10 of the finest periods. */
  shortest?: number;
  /**
   * A phase can span several loops. Its point is its earliest interval in the loop that has most of its instructions
   * (default), or in any loop, which lets a sliver of set-up code stand for the whole program.
   */
  earliestOf?: "main-loop" | "any-loop";
  /** What an interval counts for in the clustering: its instructions (default), or as much as any other. */
  weighting?: "instructions" | "equal";
}

/** What `coasts` concludes. */
export interface CoastsEstimate extends PointsEstimate {
  /** Where each coarse interval starts, and then the program's end. */
  boundaries: number[];
  /** Each coarse interval's phase. */
  labels: number[];
  /** The share of the program's instructions that ran outside the chosen loops. */
  outsideShare: number;
  /** The share of the program's instructions whose code the coarse points miss. Over a tenth, there is a `warning`. */
  mismatch: number;
}

export const COASTS_OPTIONS: OptionTable<CoastsOptions> = {
  ...LEVEL_OPTIONS,
  shortest: units(AUTOMATIC, UNIT),
  earliestOf: oneOf("main-loop", "any-loop"),
  weighting: oneOf("instructions", "equal"),
  ...BLOCK_OPTIONS,
  ...CLUSTERING_OPTIONS,
  maxK: whole(3, 1),
  ...POINT_OPTIONS,
};

/**
 * COASTS (Li, Zhang, Chen and Zang, 2013, Section IV-A): clusters the iterations of a program's outermost loops into a
 * few phases, and simulates the earliest of each, so that the run can stop long before the program does.
 *
 * @example sample(run, coasts({ maxK: 5 })).points
 */
export function coasts(options: CoastsOptions = {}): Sampler<CoastsEstimate> {
  const settings = readOptions("coasts", COASTS_OPTIONS, options);
  return (target) => {
    const loops = target.profile("loops");
    const blocks = chosenVectors(target.profile("blocks"), settings);
    const { points, ...phases } = pickCoarsePoints(loops, blocks, settings);
    return { ...measurePoints(target, points, settings), ...phases };
  };
}

export function pickCoarsePoints(
  loops: LoopProfile,
  blocks: VectorProfile,
  options: Required<CoastsOptions>,
): Omit<CoastsEstimate, keyof PointsEstimate> & { points: SimulationPoint[]; warning?: string } {
  const { instructions } = loops;
  const shortest = options.shortest === AUTOMATIC ? usualShortest(loops) : options.shortest;
  const level = chooseLevel(loops, options);
  const { boundaries, owners } = cutAtIterations(loops, level, shortest);
  const vectors = projectIntervals(blocks, boundaries, options.dimensions, options.seed);
  const intervals = lengthsOf(boundaries).map((length, index) => ({ index, length, owner: owners[index] }));
  const isOutside = ({ owner }: Interval): boolean => owner === level.length;

  // A scrap of code outside the loops, such as the exit, must not become a phase and drag the run out to reach it.
  const candidates = intervals.filter(
    (interval) => !isOutside(interval) || interval.length >= options.minCoverage * instructions,
  );
  const phases = choosePhases(
    candidates.map(({ index }) => vectors[index]),
    candidates.map(({ length }) => length),
    options,
    candidates.map(({ length }) => (options.weighting === "equal" ? 1 : length)),
  );

  // Its instructions still count, towards the phase that it is most like.
  const typical = phases.representatives.map(({ interval }) => vectors[candidates[interval].index]);
  const labels = [...assignTo(pointsFrom(vectors, lengthsOf(boundaries)), Float64Array.from(typical.flat())).labels];
  candidates.forEach(({ index }, candidate) => (labels[index] = phases.labels[candidate]));

  const points = typical.map((_, phase) => {
    const isMember = ({ index }: Interval): boolean => labels[index] === phase;
    const members = candidates.filter(isMember);
    const [earliest] = options.earliestOf === "any-loop" ? members : ofMainLoop(members);
    const weight = totalLength(intervals.filter(isMember)) / instructions;
    return { start: boundaries[earliest.index], instructions: earliest.length, weight };
  });
  const outsideShare = totalLength(intervals.filter(isOutside)) / instructions;
  const mismatch = codeMismatch(blocks, points);
  return { points, boundaries, labels, outsideShare, mismatch, warning: fitWarning(mismatch, outsideShare) };
}

interface Interval {
  index: number;
  length: number;
  owner: number;
}

const totalLength = (intervals: readonly Interval[]): number => sum(intervals.map(({ length }) => length));

/** The intervals of whichever loop has most of these intervals' instructions. */
function ofMainLoop(intervals: readonly Interval[]): Interval[] {
  return [...new Set(intervals.map(({ owner }) => owner))]
    .map((loop) => intervals.filter(({ owner }) => owner === loop))
    .reduce((most, next) => (totalLength(next) > totalLength(most) ? next : most));
}
