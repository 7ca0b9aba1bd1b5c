import { fraction, type OptionTable, readOptions, seed, whole } from "../base/options.js";
import type { Estimate, Sampler } from "../model/sampler.js";
import { gridUnit } from "../model/thinned/grid.js";
import { samplesNeeded, zScore } from "../stats/intervals.js";
import { seededRandom } from "../stats/random.js";
import { gridSize, measureUnits, MIN_SAMPLES } from "./measuring.js";
import { units } from "./units-option.js";

/** The options of `smarts`. */
export interface SmartsOptions {
  /** Units to measure in the first run. Default 10,000. */
  initialSamples?: number;
  /** The relative error to stay within. Default 0.03. */
  tolerance?: number;
  /** Default 0.997. */
  confidence?: number;
  /** Stops after this many runs, whatever the interval. By default there is no limit. */
  maxRuns?: number;
  /** Instructions simulated in detail before each unit. Default 2,000. */
  warmUp?: number;
  /** Measures only among every so-manieth unit, as a thinned recording requires. Default 1: among all. */
  grid?: number;
  /** Picks the first unit of each run. Default 1. */
  seed?: number;
}

/** One of the runs that `smarts` made. */
export interface SmartsRun {
  /** One unit in this many was measured. */
  period: number;
  samples: number;
  cpi: number;
  /** Half the confidence interval, as a share of the CPI. */
  margin: number;
}

/** What `smarts` concludes. */
export interface SmartsEstimate extends Estimate {
  /** Units measured, over all runs. */
  samples: number;
  runs: SmartsRun[];
}

const OPTIONS: OptionTable<SmartsOptions> = {
  initialSamples: whole(10_000, MIN_SAMPLES),
  tolerance: fraction(0.03),
  confidence: fraction(0.997),
  maxRuns: whole(Infinity, 1),
  warmUp: units(2000, 0),
  grid: whole(1, 1),
  seed: seed(),
};

/**
 * SMARTS (Wunderlich, Wenisch, Falsafi and Hoe, ISCA 2003): measures evenly spaced units, and if their confidence
 * interval is too wide, runs the program again with as many as their variation calls for.
 *
 * @example sample(run, smarts({ tolerance: 0.01 }))
 */
export function smarts(options: SmartsOptions = {}): Sampler<SmartsEstimate> {
  const { initialSamples, tolerance, confidence, maxRuns, warmUp, grid, seed } = readOptions(
    "smarts",
    OPTIONS,
    options,
  );
  const z = zScore(confidence);

  return (target) => {
    const random = seededRandom(seed);
    const population = gridSize(target, "smarts", grid);
    const runs: SmartsRun[] = [];
    let longestPeriod = Infinity;
    for (let wanted = initialSamples; ; target.restart()) {
      const period = Math.max(1, Math.min(longestPeriod, Math.floor(population / wanted)));
      const first = Math.floor(random() * period);
      const count = Math.ceil((population - first) / period);
      const unitAt = (index: number): number => gridUnit(first + index * period, grid);
      const { samples, cpi, scv } = measureUnits(target, count, unitAt, warmUp);
      const margin = period * grid === 1 ? 0 : z * Math.sqrt(scv / samples);
      runs.push({ period: period * grid, samples, cpi, margin });
      if (margin <= tolerance || runs.length === maxRuns || period === 1) {
        const total = runs.reduce((sum, run) => sum + run.samples, 0);
        const shortfall = margin > tolerance &&
          period === 1 && { warning: "the grid has too few units to meet the tolerance" };
        return { cpi, interval: [cpi * (1 - margin), cpi * (1 + margin)], samples: total, runs, ...shortfall };
      }
      wanted = samplesNeeded(scv, z, tolerance);
      longestPeriod = period - 1;
    }
  };
}
