import { sumSimple } from "simple-statistics";
import { AUTOMATIC, fraction, type OptionTable, readOptions, seed, whole } from "../../base/options.js";
import { remembered } from "../../base/remembered.js";
import type { Estimate, Sampler } from "../../model/sampler.js";
import { clamp } from "../../stats/clamp.js";
import { skewAllowance, tScore } from "../../stats/intervals.js";
import { firstOf, randomOrder, seededRandom } from "../../stats/random.js";
import { MIN_SAMPLES } from "../measuring.js";
import { roundMeasurer } from "../rounds.js";
import { estimateTotal, type Measured } from "./estimate.js";
import { inOnePass } from "./one-pass.js";
import { Population } from "./population.js";
import { stratify, type Stratum, unitAt } from "./strata.js";

/** The options of `assisted`. */
export interface AssistedOptions {
  /** The relative error to stay within. Default 0.03. */
  tolerance?: number;
  /** Default 0.997. */
  confidence?: number;
  /**
   * Measures this many units, 1,000 say, in a single pass that takes no longer than one of SMARTS. It then has no strata, may
   * not meet the tolerance, and cannot promise its interval. By default it takes the passes and the units that it needs.
   */
  onePass?: number;
  /** Picks the units. Default 1. */
  seed?: number;
}

/** What `assisted` concludes. */
export interface AssistedEstimate extends Estimate {
  /** Units measured. */
  samples: number;
}

const OPTIONS: OptionTable<AssistedOptions> = {
  tolerance: fraction(0.03),
  confidence: fraction(0.997),
  onePass: whole(AUTOMATIC, MIN_SAMPLES),
  seed: seed(),
};

const STRATA = 28;
const FIRST_SAMPLES_PER_STRATUM = 3;
const WARM_UP = 2000;
// How much a further round enlarges the sample. It aims a little past the bound, since each round costs a pass.
const AIM = 1.2;
const MOST_GROWTH = 4;
// Live, a pass keeps this many times the points that a stratum needs now, and this many more, for the rounds to come.
const FORESIGHT = 4;
const FORESEEN = 150;

/**
 * Model-assisted sampling. A pass of warming counts the misses, mispredictions and blocks of every unit. Units are drawn from
 * strata of similar counts, their cycles are fitted to the counts, and the fit is summed over the whole program.
 *
 * @example sample(run, assisted({ tolerance: 0.01 }))
 */
export function assisted(options: AssistedOptions = {}): Sampler<AssistedEstimate> {
  const chosen = readOptions("assisted", OPTIONS, options);
  return chosen.onePass === AUTOMATIC ? byStrata(chosen) : withoutStrata(chosen);
}

function withoutStrata({ tolerance, confidence, onePass, seed }: Required<AssistedOptions>): Sampler<AssistedEstimate> {
  return (target) => {
    const { cpi, margin, samples } = inOnePass(
      target,
      { samples: onePass, confidence, warmUp: WARM_UP },
      seededRandom(seed),
    );
    const warnings = [
      margin > 0 && "in one pass it can miss a rare phase, so its interval is no promise",
      margin > tolerance && `${samples} units do not meet the tolerance`,
    ].filter(Boolean);
    const interval: [number, number] = [cpi * (1 - margin), cpi * (1 + margin)];
    return { cpi, interval, samples, ...(warnings.length > 0 && { warning: warnings.join("; ") }) };
  };
}

function byStrata({ tolerance, confidence, seed }: Required<AssistedOptions>): Sampler<AssistedEstimate> {
  return (target) => {
    const census = target.census();
    const population = new Population(census);
    // They depend on no option, and a recording gives the same events to every run of the sampler.
    const strata = remembered(census.events, "strata", "", () => stratify(population, STRATA));
    const random = seededRandom(seed);
    const orders = strata.map(({ size }) => firstOf(randomOrder(size, seededRandom(Math.floor(random() * 2 ** 32)))));
    const samples: Measured[][] = strata.map(() => []);
    const unitsUpTo = (counts: readonly number[]): number[][] =>
      strata.map((whole, index) =>
        orders[index](counts[index])
          .slice(samples[index].length)
          .map((rank) => unitAt(whole, rank)),
      );
    const measure = roundMeasurer(target, WARM_UP);

    for (let wanted = strata.map(() => FIRST_SAMPLES_PER_STRATUM); ;) {
      const drawn = unitsUpTo(wanted)
        .flatMap((units, stratum) => units.map((unit) => ({ stratum, unit })))
        .sort((a, b) => a.unit - b.unit);
      const measured = measure(
        drawn.map(({ unit }) => unit),
        (most) =>
          unitsUpTo(wanted.map((count) => Math.min(FORESIGHT * count + FORESEEN, Math.floor(most / STRATA)))).flat(),
      );
      drawn.forEach(({ stratum, unit }, place) => {
        const { features, guess } = population.describe(unit);
        samples[stratum].push({ features, guess, cycles: measured[place] });
      });

      const { cycles, variance, freedom, skewness, deviations } = estimateTotal(population, strata, samples);
      const score = tScore(confidence, freedom) + skewAllowance(confidence, skewness);
      const margin = variance === 0 ? 0 : (score * Math.sqrt(variance)) / Math.abs(cycles);
      const [cpi, count] = [cycles / target.instructions, countOf(samples)];
      if (margin <= tolerance) return { cpi, interval: [cpi * (1 - margin), cpi * (1 + margin)], samples: count };
      wanted = allocate(count * clamp(AIM * (margin / tolerance) ** 2, 1, MOST_GROWTH), strata, deviations, samples);
    }
  };
}

const countOf = (samples: readonly Measured[][]): number => sumSimple(samples.map(({ length }) => length));

/** Neyman's allocation of a total among the strata that still have units to measure. */
function allocate(
  total: number,
  strata: readonly Stratum[],
  deviations: readonly number[],
  samples: readonly Measured[][],
): number[] {
  const isOpen = strata.map(({ size }, index) => samples[index].length < size);
  const needs = strata.map(({ size }, index) => (isOpen[index] ? size * deviations[index] : 0));
  const available = total - countOf(samples.filter((_, index) => !isOpen[index]));
  return needs.map((need, index) => Math.max(samples[index].length, Math.ceil((available * need) / sumSimple(needs))));
}
