import { AUTOMATIC, type OptionTable, readOptions, seed } from "../base/options.js";
import { UNIT } from "../model/recording.js";
import type { Sampler } from "../model/sampler.js";
import { stepOf } from "../model/thinned/steps.js";
import { clusterWeights } from "../stats/points.js";
import { periodFor } from "./periods.js";
import { BITS_OPTION, hashedBetween, randomBits, RESOLUTION_OPTION } from "./pgss/hashing.js";
import { detectPhases, THRESHOLD } from "./pgss/phase-table.js";
import {
  evenBoundaries,
  lengthsOf,
  measurePoints,
  POINT_OPTIONS,
  type PointOptions,
  type PointsEstimate,
} from "./points.js";
import { units } from "./units-option.js";

/** The options of `onlineSimpoint`. */
export interface OnlineSimpointOptions extends PointOptions {
  /** Instructions in an interval. By default 100 of the finest periods: a million at the small scale. */
  interval?: number;
  /** The angle between vectors that marks a change of phase, as a fraction of π. Default 0.1. */
  threshold?: number;
  /** The address bits that pick a counter. By default, five chosen by the seed. */
  bits?: readonly number[];
  /** A counter counts in steps of an interval over this many, as a narrow one in hardware would. By default it is exact. */
  resolution?: number;
  /** Default 1. */
  seed?: number;
}

/** What `onlineSimpoint` concludes. */
export interface OnlineSimpointEstimate extends PointsEstimate {
  /** Each interval's phase. */
  labels: number[];
}

const OPTIONS: OptionTable<OnlineSimpointOptions> = {
  interval: units(AUTOMATIC, UNIT),
  threshold: THRESHOLD.default(0.1),
  bits: BITS_OPTION,
  resolution: RESOLUTION_OPTION,
  seed: seed(),
  ...POINT_OPTIONS,
};

/**
 * Online SimPoint as the PGSS paper tests it (Section 5): simulates the whole of the first interval of each phase. Its
 * phase predictor is perfect, which is to say that it reads the profile beforehand.
 *
 * @example sample(run, onlineSimpoint({ threshold: 0.1 }))
 */
export function onlineSimpoint(options: OnlineSimpointOptions = {}): Sampler<OnlineSimpointEstimate> {
  const settings = readOptions("online-simpoint", OPTIONS, options);
  const bits = options.bits ?? randomBits(settings.seed);

  return (target) => {
    const interval = periodFor(target, "online-simpoint: interval", settings.interval, 100);
    const boundaries = evenBoundaries(0, target.instructions, interval);
    const lengths = lengthsOf(boundaries);
    const vectors = hashedBetween(
      target.profile("takenBranches"),
      boundaries,
      bits,
      stepOf(interval, settings.resolution),
    );
    const labels = detectPhases(vectors, settings.threshold);
    const points = clusterWeights(labels, lengths, new Set(labels).size).map((instructions, phase) => {
      const first = labels.indexOf(phase);
      return { start: boundaries[first], instructions: lengths[first], weight: instructions / target.instructions };
    });
    return { ...measurePoints(target, points, settings), labels };
  };
}
