import { aWholeNumber, requireValue } from "../base/schemas.js";
import { InputError } from "../base/input-error.js";
import { type Counters, type Rates, rates } from "../model/counters.js";
import { readerOf } from "../model/reader-of.js";
import { type Recording, UNIT, unitCount } from "../model/recording.js";
import { requirePeriod } from "../model/vectors.js";
import { units as wholeUnits } from "../samplers/units-option.js";

/** The true counters and rates of a part of a run. */
export interface Stretch extends Counters, Rates {
  /** How many instructions came before it. */
  start: number;
  /** The squared coefficient of variation of its units' CPIs. */
  scv: number;
}

/** Past this, V8 can no longer keep an array flat, and soon ends the process. */
const MOST_ROWS = 2 ** 25;

/**
 * The truth about the units from `firstUnit` up to but not including `endUnit`.
 *
 * @example countersBetween(run.recording, 0, 1000).cpi // of the first million instructions
 */
export function countersBetween(recording: Recording, firstUnit: number, endUnit: number): Stretch {
  requireRecording("countersBetween", recording);
  const units = unitCount(recording.instructions);
  if (!(
    Number.isInteger(firstUnit) &&
    Number.isInteger(endUnit) &&
    firstUnit >= 0 &&
    firstUnit < endUnit &&
    endUnit <= units
  )) {
    throw new InputError(
      `countersBetween: the units must be whole numbers with 0 ≤ first < end ≤ ${units}, not ${firstUnit} and ${endUnit}`,
    );
  }
  const reader = readerOf(recording);
  const counters = reader.totals(firstUnit, endUnit);
  const derived = rates(counters);
  const known = { start: firstUnit * UNIT, ...counters, ...derived };
  const scvOf = (): number => {
    const squares = reader.squaredDeviations(firstUnit, endUnit, derived.cpi);
    return squares === 0 ? 0 : squares / (endUnit - firstUnit) / (derived.cpi * UNIT) ** 2;
  };
  // A thinned recording that has no SCV refuses only those who read it.
  if ("hasDeviations" in reader && !reader.hasDeviations)
    return Object.defineProperty(known as Stretch, "scv", { get: scvOf });
  return { ...known, scv: scvOf() };
}

/**
 * A run cut into equal stretches, as rows for a table or a chart. They start at multiples of `step` instructions,
 * and a run with fewer steps gives one row for each.
 *
 * @example aq.from(timeline(run.recording, 200)).select("start", "cpi")
 */
export function timeline(recording: Recording, stretches: number = 200, step: number = UNIT): Stretch[] {
  requireRecording("timeline", recording);
  requireValue("timeline: stretches", stretches, aWholeNumber(1));
  const units = unitCount(recording.instructions);
  requireValue("timeline: step", step, wholeUnits(UNIT, UNIT));
  const steps = Math.ceil(recording.instructions / step);
  const count = Math.min(stretches, steps);
  const startOf = (index: number): number => Math.min(units, (step / UNIT) * Math.floor((index * steps) / count));
  return Array.from({ length: count }, (_, index) => countersBetween(recording, startOf(index), startOf(index + 1)));
}

/**
 * The true CPI of each stretch of `period` instructions, a multiple of 1,000. The last may be shorter.
 *
 * @example cpiSeries(run.recording, 1_000_000)
 */
export function cpiSeries(recording: Recording, period: number): number[] {
  requireRecording("cpiSeries", recording);
  const { instructions } = recording;
  requirePeriod("cpiSeries: period", period, instructions, UNIT);
  const length = Math.ceil(instructions / period);
  requireValue(`cpiSeries: the number of periods of ${period}`, length, aWholeNumber(1, MOST_ROWS));
  const reader = readerOf(recording);
  return Array.from({ length }, (_, index) => {
    const [start, end] = [index * period, Math.min(instructions, (index + 1) * period)];
    return reader.cycles(start / UNIT, unitCount(end)) / (end - start);
  });
}

/**
 * A run's IPC in each period, as rows for a chart: `at` is where the period starts, in millions of instructions, and
 * `IPC` has three digits.
 *
 * @example await showFigure({ data: ipcCourse(run.recording, 1_000_000), x: amount("at"), y: amount("IPC"), mark: "line" });
 */
export function ipcCourse(recording: Recording, period: number): { at: number; IPC: number }[] {
  return cpiSeries(recording, period).map((cpi, index) => ({
    at: (index * period) / 1e6,
    IPC: Number((1 / cpi).toPrecision(3)),
  }));
}

/** A promise of a run has no `recording`, so it arrives here as undefined. */
function requireRecording(owner: string, recording: Recording): void {
  if (recording?.instructions !== undefined) return;
  const advice = recording === undefined || recording instanceof Promise ? ". Is an await missing?" : "";
  throw new InputError(`${owner}: the first argument must be a run's \`recording\`${advice}`);
}
