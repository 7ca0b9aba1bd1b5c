import { z } from "zod";
import { InputError } from "../../base/input-error.js";
import { AUTOMATIC, fraction, oneOf, type OptionTable, readOptions, seed, whole } from "../../base/options.js";
import { UNIT } from "../../model/recording.js";
import type { Estimate, Sampler } from "../../model/sampler.js";
import type { SamplingTarget } from "../../model/target.js";
import { stepOf } from "../../model/thinned/steps.js";
import { finestBranchPeriod } from "../../model/vectors.js";
import { zScore } from "../../stats/intervals.js";
import { RunningMean } from "../../stats/running-mean.js";
import { cyclesOfUnit, lengthOfUnit } from "../measuring.js";
import { periodFor } from "../periods.js";
import { units } from "../units-option.js";
import { BITS_OPTION, randomBits, RESOLUTION_OPTION } from "./hashing.js";
import { Ledger, type PgssPhase } from "./ledger.js";
import { THRESHOLD } from "./phase-table.js";

/** The options of `pgss`. */
export interface PgssOptions {
  /**
   * The angle between vectors that marks a change of phase, as a fraction of π. Default 0.05. With "adaptive" it keeps
   * the phases of five thresholds, and follows whichever has so far explained its samples best.
   */
  threshold?: number | "adaptive";
  /** Instructions for each vector. By default 10 of the finest periods: 100,000 at the small scale. */
  period?: number;
  /** The fewest instructions from one sample of a phase to its next. The default is that of `period`. */
  spacing?: number;
  /** A phase needs no more samples once its relative error is within this. Default 0.03. */
  tolerance?: number;
  /**
   * Every phase must meet the tolerance (default), or "by-weight" the tolerance over the root of its share of the run so
   * far. That samples rare phases less, and the phases together still meet the tolerance.
   */
  bound?: "each-phase" | "by-weight";
  /** Default 0.997. */
  confidence?: number;
  /** A phase's variance is not believed until it has this many samples. Default 8. */
  minSamples?: number;
  /** Instructions simulated in detail before each sample. Default 3,000. */
  warmUp?: number;
  /** The address bits that pick a counter. By default, five chosen by the seed. */
  bits?: readonly number[];
  /** A counter counts in steps of a period over this many, as a narrow one in hardware would. By default it is exact. */
  resolution?: number;
  /** Default 1. */
  seed?: number;
}

/** What `pgss` concludes. */
export interface PgssEstimate extends Estimate {
  /** For an adaptive run, the one that it ended on. */
  threshold: number;
  period: number;
  bits: readonly number[];
  phases: PgssPhase[];
  /** The phase of each period. */
  labels: number[];
  /** The numbers of the periods that began with a sample. */
  sampledPeriods: number[];
}

const CANDIDATES = [0.05, 0.1, 0.15, 0.2, 0.25];
const REVIEW_PERIODS = 32;

const OPTIONS: OptionTable<PgssOptions> = {
  threshold: THRESHOLD.or(z.literal("adaptive")).describe(`${THRESHOLD.description}, or "adaptive"`).default(0.05),
  period: units(AUTOMATIC, UNIT),
  spacing: whole(AUTOMATIC, 0),
  tolerance: fraction(0.03),
  bound: oneOf("each-phase", "by-weight"),
  confidence: fraction(0.997),
  minSamples: whole(8, 3),
  warmUp: units(3000, 0),
  bits: BITS_OPTION,
  resolution: RESOLUTION_OPTION,
  seed: seed(),
};

/**
 * Phase-guided small-sample simulation (Kihm, Strom and Connors, ISPASS 2007, Section 3 and Figure 5). After each
 * period it names the phase that has just run, and starts the next period with a sample if that phase needs one.
 *
 * @example sample(run, pgss({ threshold: 0.1, period: 1_000_000 }))
 */
export function pgss(options: PgssOptions = {}): Sampler<PgssEstimate> {
  const settings = readOptions("pgss", OPTIONS, options);
  const { threshold, tolerance, minSamples, warmUp } = settings;
  const bits = options.bits ?? randomBits(settings.seed);
  const z = zScore(settings.confidence);

  return (target) => {
    const period = periodFor(target, "pgss: period", settings.period, 10, finestBranchPeriod(target.finestPeriod));
    const spacing = options.spacing ?? 10 * target.finestPeriod;
    if (period < warmUp + UNIT)
      throw new InputError(`pgss: period must be at least warmUp + ${UNIT} = ${warmUp + UNIT}, not ${period}`);
    const tracker = target.track("takenBranches", period);
    const step = stepOf(period, settings.resolution);
    const ledgers = (threshold === "adaptive" ? CANDIDATES : [threshold]).map(
      (one) => new Ledger(one, 2 ** bits.length),
    );
    const allCpis = new RunningMean();
    const sampledPeriods: number[] = [];
    let [guide] = ledgers;

    for (let index = 0, wantsSample = true; !target.done; index++) {
      const start = target.position;
      const cpi = wantsSample ? sampleCpi(target, warmUp) : undefined;
      target.warm(start + period - target.position);

      const vector = tracker.hashed(bits, step);
      for (const ledger of ledgers) ledger.enter(vector, start, target.position, cpi);
      if (cpi !== undefined) {
        sampledPeriods.push(index);
        allCpis.add(cpi);
      }
      if (ledgers.length > 1 && (index % REVIEW_PERIODS === 0 || target.done))
        guide = mostExplaining(ledgers, allCpis.variance);

      const { cpis, instructions, lastSampledAt } = guide.current;
      const weight = settings.bound === "by-weight" ? instructions / target.position : 1;
      const meetsBound = cpis.count >= minSamples && cpis.margin(z) <= tolerance / Math.sqrt(weight);
      wantsSample = !meetsBound && target.position - lastSampledAt >= spacing;
    }

    const { cpi, variance, phases } = guide.estimate();
    const halfWidth = z * Math.sqrt(variance);
    const interval: Estimate["interval"] = Number.isNaN(halfWidth) ? null : [cpi - halfWidth, cpi + halfWidth];
    return { cpi, interval, phases, threshold: guide.threshold, period, bits, labels: guide.labels, sampledPeriods };
  };
}

/** Where the program ends too soon for a warm-up, the sample goes without. */
function sampleCpi(target: SamplingTarget, warmUp: number): number {
  const start = target.position + (target.instructions - target.position > warmUp ? warmUp : 0);
  return cyclesOfUnit(target, start / UNIT, warmUp) / lengthOfUnit(target, start / UNIT);
}

function mostExplaining(ledgers: readonly Ledger[], overallVariance: number): Ledger {
  const unexplained = ledgers.map((ledger) => ledger.unexplained(overallVariance));
  return ledgers[unexplained.indexOf(Math.min(...unexplained))];
}
