import type { Counters, EventName } from "./counters.js";

/** Instructions in a sampling unit, the finest grain of a recording. */
export const UNIT = 1000;

/** The count of each event in each unit. */
export type EventColumns = Readonly<Record<EventName, Uint16Array>>;

/** A full detailed run: one row for each unit, of which the last may be short. */
export interface Recording {
  readonly instructions: number;
  readonly cycles: Uint32Array;
  readonly robCycles: Uint32Array;
  readonly events: EventColumns;
}

/** The counters of the units from `firstUnit` up to but not including `endUnit`; by default, of the whole run. */
export function totals(recording: Recording, firstUnit: number = 0, endUnit: number = Infinity): Counters {
  const { cycles, robCycles, events } = recording;
  const end = Math.min(endUnit, cycles.length);
  // Spelled out, because samplers call this for every unit that they measure and a loop over names is far slower.
  return {
    instructions: Math.max(0, Math.min(end * UNIT, recording.instructions) - firstUnit * UNIT),
    cycles: sum(cycles, firstUnit, end),
    robCycles: sum(robCycles, firstUnit, end),
    loads: sum(events.loads, firstUnit, end),
    stores: sum(events.stores, firstUnit, end),
    branches: sum(events.branches, firstUnit, end),
    mispredictions: sum(events.mispredictions, firstUnit, end),
    l1iMisses: sum(events.l1iMisses, firstUnit, end),
    l1dMisses: sum(events.l1dMisses, firstUnit, end),
    l2Misses: sum(events.l2Misses, firstUnit, end),
    writeBacks: sum(events.writeBacks, firstUnit, end),
    itlbMisses: sum(events.itlbMisses, firstUnit, end),
    dtlbMisses: sum(events.dtlbMisses, firstUnit, end),
  };
}

/** The cycles of the units from `firstUnit` up to but not including `endUnit`. */
export function cyclesOf({ cycles }: Recording, firstUnit: number, endUnit: number): number {
  let total = 0;
  for (let unit = firstUnit; unit < endUnit; unit++) total += cycles[unit];
  return total;
}

function sum(column: Uint16Array | Uint32Array, first: number, end: number): number {
  if (end === first + 1) return column[first];
  let total = 0;
  for (let unit = first; unit < end; unit++) total += column[unit];
  return total;
}

/** How many units a program of this length has. */
export const unitCount = (instructions: number): number => Math.ceil(instructions / UNIT);
