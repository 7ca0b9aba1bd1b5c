// The steps that samplers of small units share.
import { aWholeNumber, requireValue } from "../base/schemas.js";
import type { Counters } from "../model/counters.js";
import { UNIT, unitCount } from "../model/recording.js";
import type { SamplingTarget } from "../model/target.js";
import { placesBefore } from "../model/thinned/grid.js";

/** Below this many samples, their mean cannot be taken as normal. */
export const MIN_SAMPLES = 30;

/**
 * Warms up to `warmUp` instructions before `start`, fills the pipeline with those, and measures from there.
 *
 * @example
 * const middle: Sampler = (target) => {
 *   const start = UNIT * Math.floor(target.instructions / UNIT / 2);
 *   const { cycles, instructions } = measureAt(target, start, 100 * UNIT, 2000);
 *   return { cpi: cycles / instructions, interval: null };
 * };
 */
export function measureAt(target: SamplingTarget, start: number, length: number, warmUp: number): Counters {
  approach(target, start, warmUp);
  return target.measure(length);
}

/** The same for the cycles of one unit, given by its number. */
export function cyclesOfUnit(target: SamplingTarget, unit: number, warmUp: number): number {
  approach(target, unit * UNIT, warmUp);
  return target.measureCycles(UNIT);
}

/** A program's last unit may be short. */
export const lengthOfUnit = (target: SamplingTarget, unit: number): number =>
  Math.min(UNIT, target.instructions - unit * UNIT);

/** How many of the program's units are on this grid. A grid that leaves too few to sample is refused. */
export function gridSize({ instructions }: SamplingTarget, owner: string, grid: number): number {
  const units = unitCount(instructions);
  requireValue(`${owner}: grid`, grid, aWholeNumber(1, Math.max(1, Math.floor(units / MIN_SAMPLES))));
  return placesBefore(units, grid);
}

function approach(target: SamplingTarget, start: number, warmUp: number): void {
  target.warm(Math.max(0, start - warmUp - target.position));
  target.warmUp(start - target.position);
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

/** Measures `samples` units. `unitAt` gives the number of each, and those must rise. */
export function measureUnits(
  target: SamplingTarget,
  samples: number,
  unitAt: (index: number) => number,
  warmUp: number,
): SampleSummary {
  // A plain array is quicker to make, but V8 cannot keep a very long one flat.
  const cycles: number[] | Float64Array = samples < 2 ** 25 ? Array(samples) : new Float64Array(samples);
  let total = 0;
  for (let index = 0; index < samples; index++) total += cycles[index] = cyclesOfUnit(target, unitAt(index), warmUp);
  const lastLength = lengthOfUnit(target, unitAt(samples - 1));
  const cpi = total / ((samples - 1) * UNIT + lastLength);
  // Deviations in cycles, so that a short last unit counts for as little here as it does in the CPI.
  let squares = 0;
  for (let index = 0; index < samples; index++) {
    const deviation = (cycles[index] - cpi * (index === samples - 1 ? lastLength : UNIT)) / UNIT;
    squares += deviation * deviation;
  }
  const variance = squares / Math.max(1, samples - 1);
  return { samples, cpi, variance, scv: variance === 0 ? 0 : variance / cpi ** 2 };
}
