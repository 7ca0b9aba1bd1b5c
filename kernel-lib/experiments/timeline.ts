import { aWholeNumber, requireValue } from "../base/expectation.js";
import { InputError } from "../base/input-error.js";
import { type Counters, type Rates, rates } from "../model/counters.js";
import { type Recording, totals, UNIT } from "../model/recording.js";
import { requirePeriod } from "../model/vectors.js";

export interface Stretch extends Counters, Rates {
  /** How many instructions came before it. */
  start: number;
  /** The squared coefficient of variation of its units' CPIs. */
  scv: number;
}

/** The truth about the units from `firstUnit` up to but not including `endUnit`. */
export function stretch(recording: Recording, firstUnit: number, endUnit: number): Stretch {
  const units = recording.cycles.length;
  if (!(
    Number.isInteger(firstUnit) &&
    Number.isInteger(endUnit) &&
    firstUnit >= 0 &&
    firstUnit < endUnit &&
    endUnit <= units
  )) {
    throw new InputError(
      `stretch: the units must be whole numbers with 0 ≤ first < end ≤ ${units}, not ${firstUnit} and ${endUnit}`,
    );
  }
  const counters = totals(recording, firstUnit, endUnit);
  const derived = rates(counters);
  const lengthOf = (unit: number): number => Math.min(UNIT, recording.instructions - unit * UNIT);
  let squares = 0;
  for (let unit = firstUnit; unit < endUnit; unit++)
    squares += (recording.cycles[unit] - derived.cpi * lengthOf(unit)) ** 2;
  const scv = squares === 0 ? 0 : squares / (endUnit - firstUnit) / (derived.cpi * UNIT) ** 2;
  return { start: firstUnit * UNIT, ...counters, ...derived, scv };
}

/**
 * A run cut into equal stretches, as rows for a table or a chart. A run with fewer units gives one row for each.
 *
 * @example aq.from(timeline(run.recording, 200)).select("start", "cpi")
 */
export function timeline(recording: Recording, stretches: number = 200): Stretch[] {
  requireValue("timeline: stretches", stretches, aWholeNumber(1));
  const units = recording.cycles.length;
  const count = Math.min(stretches, units);
  const startOf = (index: number): number => Math.floor((index * units) / count);
  return Array.from({ length: count }, (_, index) => stretch(recording, startOf(index), startOf(index + 1)));
}

/** The true CPI of each stretch of `period` instructions, a multiple of 1,000. The last may be shorter. */
export function cpiSeries({ instructions, cycles }: Recording, period: number): number[] {
  requirePeriod("cpiSeries: period", period, instructions, UNIT);
  const series: number[] = Array(Math.ceil(instructions / period)).fill(0);
  cycles.forEach((spent, unit) => (series[Math.floor((unit * UNIT) / period)] += spent));
  return series.map((spent, index) => spent / Math.min(period, instructions - index * period));
}
