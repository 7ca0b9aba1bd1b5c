import { AUTOMATIC, type OptionTable, readOptions, whole } from "../../base/options.js";
import { UNIT } from "../../model/recording.js";
import type { Sampler } from "../../model/sampler.js";
import { chosenVectors } from "../block-vectors.js";
import { periodFor } from "../periods.js";
import { evenBoundaries, measurePoints, type SimulationPoint } from "../points.js";
import { pickPoints } from "../simpoint/simpoint.js";
import { units } from "../units-option.js";
import { COASTS_OPTIONS, type CoastsEstimate, type CoastsOptions, pickCoarsePoints } from "./coasts.js";

/** The options of `multiLevel`. */
export interface MultiLevelOptions extends CoastsOptions {
  /** Instructions in a fine interval. By default 10 of the finest periods: 100,000 at the small scale. */
  interval?: number;
  /** The most fine phases in one coarse point. Default 30. */
  fineMaxK?: number;
  /** A longer coarse point is resampled. By default `interval` times `fineMaxK`. */
  threshold?: number;
}

/** What `multiLevel` concludes. */
export interface MultiLevelEstimate extends CoastsEstimate {
  /** What COASTS chose. `points` are the parts of these that were simulated. */
  coarsePoints: SimulationPoint[];
}

const OPTIONS: OptionTable<MultiLevelOptions> = {
  ...COASTS_OPTIONS,
  interval: units(AUTOMATIC, UNIT),
  fineMaxK: whole(30, 1),
  threshold: units(AUTOMATIC, 0),
};

/**
 * Multi-level sampling (Li, Zhang, Chen and Zang, 2013, Section IV-B): COASTS, with each long point sampled in turn by
 * SimPoint.
 *
 * @example sample(run, multiLevel({ interval: 50_000 })).points
 */
export function multiLevel(options: MultiLevelOptions = {}): Sampler<MultiLevelEstimate> {
  const settings = readOptions("multi-level", OPTIONS, options);
  const fineClustering = { ...settings, maxK: settings.fineMaxK, k: AUTOMATIC };
  return (target) => {
    const interval = periodFor(target, "multi-level: interval", settings.interval, 10);
    const threshold = settings.threshold === AUTOMATIC ? interval * settings.fineMaxK : settings.threshold;
    const blocks = chosenVectors(target.profile("blocks"), settings);
    const { points: coarsePoints, ...phases } = pickCoarsePoints(target.profile("loops"), blocks, settings);

    const points = coarsePoints.flatMap((coarse) => {
      if (coarse.instructions <= threshold) return coarse;
      const boundaries = evenBoundaries(coarse.start, coarse.start + coarse.instructions, interval);
      return pickPoints(blocks, boundaries, fineClustering).points.map((fine) => ({
        ...fine,
        weight: fine.weight * coarse.weight,
      }));
    });
    return { ...measurePoints(target, points, settings), ...phases, coarsePoints };
  };
}
