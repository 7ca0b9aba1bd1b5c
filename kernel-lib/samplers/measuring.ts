// The steps that samplers of small units share.
import { sampleVariance } from "simple-statistics";
import type { Counters } from "../trace/counters.js";
import { UNIT } from "../trace/recording.js";
import type { SamplingTarget } from "../trace/target.js";

/** Below this many samples, their mean cannot be taken as normal. */
export const MIN_SAMPLES = 30;

/** Warms up to `warmUp` instructions before `start`, fills the pipeline with those, and measures from there. */
export function measureAt(target: SamplingTarget, start: number, length: number, warmUp: number): Counters {
  target.warm(Math.max(0, start - warmUp - target.position));
  target.measure(start - target.position);
  return target.measure(length);
}

export interface SampleSummary {
  samples: number;
  /** Their cycles over their instructions. */
  cpi: number;
  /** Of the units' CPIs; 0 if there is only one. */
  variance: number;
  /** The squared coefficient of variation. */
  scv: number;
}

/** Measures the units with these numbers, which must rise. */
export function measureUnits(target: SamplingTarget, units: Iterable<number>, warmUp: number): SampleSummary {
  const cpis: number[] = [];
  let cycles = 0;
  let instructions = 0;
  for (const unit of units) {
    const measured = measureAt(target, unit * UNIT, UNIT, warmUp);
    cpis.push(measured.cycles / measured.instructions);
    cycles += measured.cycles;
    instructions += measured.instructions;
  }
  const cpi = cycles / instructions;
  const variance = cpis.length > 1 ? sampleVariance(cpis) : 0;
  return { samples: cpis.length, cpi, variance, scv: variance === 0 ? 0 : variance / cpi ** 2 };
}
