import { type Counters, EVENT_NAMES, type EventName, zeroCounters } from "./counters.js";

/** Instructions in a sampling unit, the finest grain of a recording. */
export const UNIT = 1000;

/** A full detailed run: one row for each unit, of which the last may be short. */
export interface Recording {
  readonly instructions: number;
  readonly cycles: Uint32Array;
  readonly events: Readonly<Record<EventName, Uint16Array>>;
}

/** The counters of the units from `firstUnit` up to but not including `endUnit`; by default, of the whole run. */
export function totals(recording: Recording, firstUnit: number = 0, endUnit: number = Infinity): Counters {
  const end = Math.min(endUnit, recording.cycles.length);
  const sum = (column: Uint16Array | Uint32Array): number => {
    let total = 0;
    for (let unit = firstUnit; unit < end; unit++) total += column[unit];
    return total;
  };
  const counters = zeroCounters();
  counters.instructions = Math.max(0, Math.min(end * UNIT, recording.instructions) - firstUnit * UNIT);
  counters.cycles = sum(recording.cycles);
  for (const name of EVENT_NAMES) counters[name] = sum(recording.events[name]);
  return counters;
}
