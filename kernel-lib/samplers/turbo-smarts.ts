import { fraction, type OptionTable, readOptions, seed, whole } from "../base/options.js";
import { UNIT, unitCount } from "../model/recording.js";
import type { Estimate, Sampler } from "../model/sampler.js";
import { gridUnit } from "../model/thinned/grid.js";
import { clamp } from "../stats/clamp.js";
import { samplesNeeded, zScore } from "../stats/intervals.js";
import { firstOf, randomOrder, seededRandom } from "../stats/random.js";
import { RunningMean } from "../stats/running-mean.js";
import { gridSize, lengthOfUnit, MIN_SAMPLES } from "./measuring.js";
import { roundMeasurer } from "./rounds.js";
import { units } from "./units-option.js";

/** The options of `turboSmarts`. */
export interface TurboSmartsOptions {
  /** The relative error at which to stop. Default 0.03. */
  tolerance?: number;
  /** Default 0.997. */
  confidence?: number;
  /** It never stops with fewer samples. Default 30. */
  minSamples?: number;
  /** Draws from one unit in this many instructions, as SMARTS would measure. By default, from all. */
  spacing?: number;
  /** Instructions simulated in detail before each unit. Default 2,000. */
  warmUp?: number;
  /** Measures only among every so-manieth unit, as a thinned recording requires. Default 1: among all. */
  grid?: number;
  /** Picks the order of the units. Default 1. */
  seed?: number;
}

/** What `turboSmarts` concludes. */
export interface TurboSmartsEstimate extends Estimate {
  /** Units in the estimate. The last round may have measured a few more, which the cost includes. */
  samples: number;
}

const OPTIONS: OptionTable<TurboSmartsOptions> = {
  tolerance: fraction(0.03),
  confidence: fraction(0.997),
  minSamples: whole(MIN_SAMPLES, 3),
  spacing: units(UNIT, UNIT),
  warmUp: units(2000, 0),
  grid: whole(1, 1),
  seed: seed(),
};

// How much a round may add to the sample. More overshoots the stopping point; less takes more passes.
const LEAST_GROWTH = 0.1;
const MOST_GROWTH = 3;
// A first pass keeps live-points for a program that varies this much, and a later one measures this many times the need.
const FORESEEN_SCV = 1;
const FORESIGHT = 1.2;

/**
 * TurboSMARTS (Wenisch, Wunderlich, Falsafi and Hoe, 2005): takes units in random order and stops as soon as their
 * confidence interval is narrow enough, or there are no more. The units are fetched in rounds, from live-points or by a
 * pass, and then taken in their random order.
 *
 * @example sample(run, turboSmarts({ tolerance: 0.05 }))
 */
export function turboSmarts(options: TurboSmartsOptions = {}): Sampler<TurboSmartsEstimate> {
  const { tolerance, confidence, minSamples, spacing, warmUp, grid, seed } = readOptions(
    "turbo-smarts",
    OPTIONS,
    options,
  );
  const z = zScore(confidence);

  return (target) => {
    const random = seededRandom(seed);
    const allUnits = unitCount(target.instructions);
    const places = gridSize(target, "turbo-smarts", grid);
    const period = clamp(Math.floor(places / minSamples), 1, Math.ceil(spacing / UNIT / grid));
    const first = period === 1 ? 0 : Math.floor(random() * period);
    const population = Math.ceil((places - first) / period);
    const drawn = firstOf(randomOrder(population, random));
    const cpis = new RunningMean();
    const nextUnits = (count: number): number[] =>
      drawn(cpis.count + count)
        .slice(cpis.count)
        .map((index) => gridUnit(first + period * index, grid));
    const measure = roundMeasurer(target, warmUp);
    let [cycles, instructions] = [0, 0];
    for (let wanted = minSamples, foreseen = samplesNeeded(FORESEEN_SCV, z, tolerance); ;) {
      const round = nextUnits(wanted);
      const measured = measure(round, (most) => nextUnits(Math.max(0, Math.min(most, foreseen) - cpis.count)));
      for (let place = 0; place < round.length; place++) {
        const length = lengthOfUnit(target, round[place]);
        cpis.add(measured[place] / length);
        cycles += measured[place];
        instructions += length;
        const margin = cpis.count === allUnits ? 0 : cpis.count < minSamples ? Infinity : cpis.margin(z);
        const cpi = cycles / instructions;
        if (margin <= tolerance || cpis.count === population)
          return { cpi, interval: [cpi * (1 - margin), cpi * (1 + margin)], samples: cpis.count };
      }
      const needed = samplesNeeded(cpis.scv, z, tolerance);
      wanted = Math.ceil(clamp(needed - cpis.count, LEAST_GROWTH * cpis.count, MOST_GROWTH * cpis.count));
      foreseen = Math.ceil(FORESIGHT * needed);
    }
  };
}
