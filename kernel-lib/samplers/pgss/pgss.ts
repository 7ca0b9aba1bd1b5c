import { sum } from "simple-statistics";
import { stratifiedMean, zScore } from "../../stats/intervals.js";
import { RunningMean } from "../../stats/running-mean.js";
import { InputError } from "../../trace/input-error.js";
import { AUTOMATIC, fraction, type OptionTable, readOptions, seed, units, whole } from "../../trace/options.js";
import { UNIT } from "../../trace/recording.js";
import type { Estimate, Sampler } from "../../trace/sampler.js";
import { measureAt } from "../measuring.js";
import { periodFor } from "../periods.js";
import { BITS_OPTION, randomBits } from "./hashing.js";
import { PhaseTable, thresholdOption } from "./phase-table.js";

export interface PgssOptions {
  /** The angle between vectors that marks a change of phase, as a fraction of π. Default 0.05. */
  threshold?: number;
  /** Instructions for each vector. By default 10 of the finest periods: 100,000 at the small scale. */
  period?: number;
  /** The fewest instructions from one sample of a phase to its next. The default is that of `period`. */
  spacing?: number;
  /** A phase needs no more samples once its relative error is within this. Default 0.03. */
  tolerance?: number;
  /** Default 0.997. */
  confidence?: number;
  /** A phase's variance is not believed until it has this many samples. Default 8. */
  minSamples?: number;
  /** Instructions simulated in detail before each sample. Default 3,000. */
  warmUp?: number;
  /** The address bits that pick a counter. By default, five chosen by the seed. */
  bits?: readonly number[];
  /** Default 1. */
  seed?: number;
}

export interface PgssPhase {
  /** Its share of the program's instructions. */
  weight: number;
  samples: number;
  /** For a phase that got no sample, that of the sampled phase most like it. */
  cpi: number;
}

export interface PgssEstimate extends Estimate {
  period: number;
  bits: readonly number[];
  phases: PgssPhase[];
  /** The phase of each period. */
  labels: number[];
  /** The numbers of the periods that began with a sample. */
  sampledPeriods: number[];
}

const OPTIONS: OptionTable<PgssOptions> = {
  threshold: thresholdOption(0.05),
  period: units(AUTOMATIC, UNIT),
  spacing: whole(AUTOMATIC, 0),
  tolerance: fraction(0.03),
  confidence: fraction(0.997),
  minSamples: whole(8, 3),
  warmUp: units(3000, 0),
  bits: BITS_OPTION,
  seed: seed(),
};

interface Phase {
  instructions: number;
  cpis: RunningMean;
  lastSampledAt: number;
}

/**
 * Phase-guided small-sample simulation (Kihm, Strom and Connors, ISPASS 2007). After each period it names the phase
 * that has just run, and starts the next period with a sample if that phase needs one.
 *
 * @example sample(run, pgss({ threshold: 0.1, period: 1_000_000 }))
 */
export function pgss(options: PgssOptions = {}): Sampler<PgssEstimate> {
  const settings = readOptions("pgss", OPTIONS, options);
  const { threshold, tolerance, minSamples, warmUp } = settings;
  const bits = options.bits ?? randomBits(settings.seed);
  const z = zScore(settings.confidence);

  return (target) => {
    const period = periodFor(target, "pgss: period", settings.period, 10);
    const spacing = options.spacing ?? 10 * target.finestPeriod;
    if (period < warmUp + UNIT)
      throw new InputError(`pgss: period must be at least warmUp + ${UNIT} = ${warmUp + UNIT}, not ${period}`);
    const tracker = target.track("takenBranches");
    const table = new PhaseTable(threshold, 2 ** bits.length);
    const phases: Phase[] = [];
    const labels: number[] = [];
    const sampledPeriods: number[] = [];

    for (let wantsSample = true; !target.done;) {
      const start = target.position;
      const sample = wantsSample
        ? measureAt(target, target.instructions - start > warmUp ? start + warmUp : start, UNIT, warmUp)
        : undefined;
      target.warm(start + period - target.position);

      const label = table.classify(tracker.hashed(bits));
      const phase = (phases[label] ??= { instructions: 0, cpis: new RunningMean(), lastSampledAt: -Infinity });
      phase.instructions += target.position - start;
      if (sample) {
        phase.cpis.add(sample.cycles / sample.instructions);
        phase.lastSampledAt = start;
        sampledPeriods.push(labels.length);
      }
      labels.push(label);

      const meetsBound = phase.cpis.count >= minSamples && phase.cpis.margin(z) <= tolerance;
      wantsSample = !meetsBound && target.position - phase.lastSampledAt >= spacing;
    }
    return { ...combine(phases, table, z), period, bits, labels, sampledPeriods };
  };
}

/** The paper gives no interval. This is the stratified one; a phase with under three samples borrows the others' SCV. */
function combine(phases: readonly Phase[], table: PhaseTable, z: number): Estimate & { phases: PgssPhase[] } {
  const total = sum(phases.map(({ instructions }) => instructions));
  const lenders = table.mostLike([...phases.keys()].filter((label) => phases[label].cpis.count > 0));
  const freedom = phases.map(({ cpis }) => Math.max(0, cpis.count - 1));
  const pooledScv = sum(phases.map(({ cpis }, label) => freedom[label] * cpis.scv)) / sum(freedom);

  const strata = phases.map(({ instructions, cpis }, label) => {
    const { mean } = phases[lenders[label] ?? label].cpis;
    const variance = (cpis.count >= 3 ? cpis.scv : pooledScv) * mean ** 2;
    return { weight: instructions / total, size: Infinity, samples: Math.max(1, cpis.count), mean, variance };
  });
  const { mean: cpi, variance } = stratifiedMean(strata);
  const halfWidth = z * Math.sqrt(variance);
  return {
    cpi,
    interval: Number.isNaN(halfWidth) ? null : [cpi - halfWidth, cpi + halfWidth],
    phases: strata.map(({ weight, mean }, label) => ({ weight, samples: phases[label].cpis.count, cpi: mean })),
  };
}
