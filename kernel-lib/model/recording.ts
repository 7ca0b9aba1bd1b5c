import type { LongArray } from "../base/long-array.js";
import { EVENT_NAMES, type EventName } from "./counters.js";
import type { PartReport } from "./part-report.js";

/** Instructions in a sampling unit, the finest grain of a recording. */
export const UNIT = 1000;

/** The count of each event in each unit. */
export type EventColumns = Readonly<Record<EventName, Uint16Array>>;

/**
 * A full detailed run: one row for each unit, of which the last may be short. The columns stay in the store, and
 * reading one of these fields brings all of it into memory; `timeline`, `countersBetween` and samplers read only what they need.
 */
export interface Recording {
  readonly instructions: number;
  readonly cycles: Uint32Array;
  readonly robCycles: Uint32Array;
  readonly events: EventColumns;
  /** Only if its machine has typed parts. */
  readonly parts?: readonly PartReport[];
}

/** Of all those columns, unpacked. */
export const BYTES_PER_UNIT: number = 2 * 4 + EVENT_NAMES.length * 2;

/** Units in each of a recording's coarse sums. */
export const SPAN = 1000;

/** A row for each span: the sum of each column, and the squared deviations of the units' cycles from the span's CPI. */
export type SpanSums = Readonly<Record<EventName | "cycles" | "robCycles" | "squares", LongArray<Float64Array>>> & {
  /** For each unit, how often its robCycles passed 2^32; absent if none did, as on any but the slowest machines. */
  readonly robCarries?: LongArray<Uint16Array>;
};

/** How many units a program of this length has. */
export const unitCount = (instructions: number): number => Math.ceil(instructions / UNIT);
