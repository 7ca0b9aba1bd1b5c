import { z } from "zod";
import { InputError } from "../../base/input-error.js";
import { AUTOMATIC, type OptionTable, readOptions } from "../../base/options.js";
import { UNIT } from "../../model/recording.js";
import type { Sampler } from "../../model/sampler.js";
import type { SamplingTarget } from "../../model/target.js";
import type { VectorProfile } from "../../model/vectors.js";
import { BLOCK_OPTIONS, type BlockOptions, chosenVectors } from "../block-vectors.js";
import { periodFor } from "../periods.js";
import {
  evenBoundaries,
  lengthsOf,
  measurePoints,
  POINT_OPTIONS,
  type PointOptions,
  type PointsEstimate,
  type SimulationPoint,
} from "../points.js";
import { units } from "../units-option.js";
import { choosePhases, CLUSTERING_OPTIONS, type ClusteringOptions, type Phases } from "./choose.js";
import { projectIntervals } from "./project.js";

/** The options of `simpoint`. */
export interface SimpointOptions extends BlockOptions, ClusteringOptions, PointOptions {
  /** Instructions in an interval. By default 100 of the finest periods: a million at the small scale. */
  interval?: number;
  /** For intervals of varying length: the instruction counts at which to cut, rising, in place of `interval`. */
  cuts?: readonly number[];
}

/** What `simpoint` concludes. */
export interface SimpointEstimate extends PointsEstimate {
  /** Where each interval starts, and then the program's end. */
  boundaries: number[];
  /** Each interval's phase. */
  labels: number[];
  /** The BIC score of each k that was tried. */
  scores: { k: number; bic: number }[];
}

const OPTIONS: OptionTable<SimpointOptions> = {
  interval: units(AUTOMATIC, UNIT),
  cuts: z.array(z.int()).describe("an array of instruction counts").default([]),
  ...BLOCK_OPTIONS,
  ...CLUSTERING_OPTIONS,
  ...POINT_OPTIONS,
};

/**
 * SimPoint 3 (Hamerly, Perelman, Lau and Calder, 2005): clusters the intervals of a whole run by their basic block
 * vectors, and simulates the one nearest the centre of each cluster.
 *
 * @example sample(run, simpoint({ interval: 100_000, maxK: 10 }))
 */
export function simpoint(options: SimpointOptions = {}): Sampler<SimpointEstimate> {
  const settings = readOptions("simpoint", OPTIONS, options);
  if (options.cuts !== undefined && options.interval !== undefined)
    throw new InputError("simpoint: give interval or cuts, not both");

  return (target) => {
    const boundaries = options.cuts
      ? cutAt(options.cuts, target)
      : evenBoundaries(0, target.instructions, periodFor(target, "simpoint: interval", settings.interval, 100));
    const blocks = chosenVectors(target.profile("blocks"), settings);
    const { points, labels, scores } = pickPoints(blocks, boundaries, settings);
    return { ...measurePoints(target, points, settings), boundaries, labels, scores };
  };
}

/** The simulation points among the intervals between these boundaries. Their weights sum to 1. */
export function pickPoints(
  profile: VectorProfile,
  boundaries: readonly number[],
  options: Required<ClusteringOptions>,
): Phases & { points: SimulationPoint[] } {
  const lengths = lengthsOf(boundaries);
  // Like SimPoint, it does not mind that the last of a run's even intervals is short, though that point's weight does.
  const isEven = lengths.every(
    (length, index) => length === lengths[0] || (index > 1 && index === lengths.length - 1 && length < lengths[0]),
  );
  const phases = choosePhases(
    projectIntervals(profile, boundaries, options.dimensions, options.seed),
    lengths,
    options,
    isEven ? lengths.map(() => 1) : lengths,
  );
  const points = phases.representatives.map(({ interval, weight }) => ({
    start: boundaries[interval],
    instructions: lengths[interval],
    weight,
  }));
  return { ...phases, points };
}

function cutAt(cuts: readonly number[], { instructions, finestPeriod }: SamplingTarget): number[] {
  const wrong = cuts.find(
    (cut, index) => cut % finestPeriod !== 0 || cut <= (cuts[index - 1] ?? 0) || cut >= instructions,
  );
  if (wrong === undefined) return [0, ...cuts, instructions];
  throw new InputError(
    `simpoint: cuts must be rising multiples of ${finestPeriod}, above 0 and below ${instructions}, which ${wrong} is not`,
  );
}
