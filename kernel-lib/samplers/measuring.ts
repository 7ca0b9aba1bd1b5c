// The steps that samplers of small units share.
import { sumSimple } from "simple-statistics";
import type { Counters } from "../trace/counters.js";
import { UNIT } from "../trace/recording.js";
import type { SamplingTarget } from "../trace/target.js";

/** Below this many samples, their mean cannot be taken as normal. */
export const MIN_SAMPLES = 30;

/** Warms up to `warmUp` instructions before `start`, fills the pipeline with those, and measures from there. */
export function measureAt(target: SamplingTarget, start: number, length: number, warmUp: number): Counters {
  target.warm(Math.max(0, start - warmUp - target.position));
  target.warmUp(start - target.position);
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
  const cycles: number[] = [];
  const lengths: number[] = [];
  for (const unit of units) {
    const measured = measureAt(target, unit * UNIT, UNIT, warmUp);
    cycles.push(measured.cycles);
    lengths.push(measured.instructions);
  }
  const cpi = sumSimple(cycles) / sumSimple(lengths);
  // Deviations in cycles, so that a short last unit counts for as little here as it does in the CPI.
  let squares = 0;
  for (let index = 0; index < cycles.length; index++) {
    const deviation = (cycles[index] - cpi * lengths[index]) / UNIT;
    squares += deviation * deviation;
  }
  const variance = squares / Math.max(1, cycles.length - 1);
  return { samples: cycles.length, cpi, variance, scv: variance === 0 ? 0 : variance / cpi ** 2 };
}
