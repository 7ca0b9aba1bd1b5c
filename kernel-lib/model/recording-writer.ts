import { InputError } from "../base/input-error.js";
import type { LongArray } from "../base/long-array.js";
import { onDemand } from "../base/on-demand.js";
import { ArrayWriter, type Spool } from "../base/spool.js";
import { EVENT_NAMES, type EventName } from "./counters.js";
import { type PartReport, withReports } from "./part-report.js";
import { type EventColumns, type Recording, SPAN, type SpanSums, UNIT } from "./recording.js";

const SUM_NAMES = [...EVENT_NAMES, "cycles", "robCycles", "squares"] as const;
const [CYCLES, ROB_CYCLES, SQUARES] = [0, 1, 2].map((place) => EVENT_NAMES.length + place);

/** Takes a run's units in order, and sends them and their coarse sums to a spool. */
export class RecordingWriter {
  readonly #spool: Spool;
  readonly #cycles: ArrayWriter<Uint32Array>;
  readonly #robCycles: ArrayWriter<Uint32Array>;
  readonly #events: ArrayWriter<Uint16Array>[];
  readonly #sums: ArrayWriter<Float64Array>[];
  #robCarries: ArrayWriter<Uint16Array> | undefined;
  /** Of the span under way. */
  readonly #spanSums: Float64Array = new Float64Array(SUM_NAMES.length);
  readonly #spanCycles: Uint32Array = new Uint32Array(SPAN);
  readonly #spanRobCycles: Uint32Array = new Uint32Array(SPAN);
  readonly #spanEvents: Uint16Array = new Uint16Array(EVENT_NAMES.length * SPAN);
  #spanUnits: number = 0;
  #spanInstructions: number = 0;
  #instructions: number = 0;

  constructor(spool: Spool) {
    this.#spool = spool;
    this.#cycles = new ArrayWriter(Uint32Array, spool);
    this.#robCycles = new ArrayWriter(Uint32Array, spool);
    this.#events = EVENT_NAMES.map(() => new ArrayWriter(Uint16Array, spool));
    this.#sums = SUM_NAMES.map(() => new ArrayWriter(Float64Array, spool));
  }

  /** Only the last unit may be short. `events` are in the order of EVENT_NAMES. */
  add(instructions: number, cycles: number, robCycles: number, events: ArrayLike<number>): void {
    if (cycles >= 2 ** 32) {
      throw new InputError(
        `the unit at instruction ${this.#instructions} takes ${cycles} cycles, and a recording holds less than 2^32 for one; use shorter latencies`,
      );
    }
    if (robCycles >= 2 ** 32 || this.#robCarries) this.#carry(robCycles);
    const [sums, unit] = [this.#spanSums, this.#spanUnits++];
    this.#spanCycles[unit] = cycles;
    this.#spanRobCycles[unit] = robCycles;
    sums[CYCLES] += cycles;
    sums[ROB_CYCLES] += robCycles;
    for (let event = 0; event < EVENT_NAMES.length; event++) {
      this.#spanEvents[event * SPAN + unit] = events[event];
      sums[event] += events[event];
    }
    this.#instructions += instructions;
    this.#spanInstructions += instructions;
    if (this.#spanUnits === SPAN) this.#endSpan();
  }

  /** Before any other unit: so many whole ones with nothing in them. */
  addBlank(units: number): void {
    for (let left = units; left >= SPAN; left -= SPAN) {
      [this.#spanUnits, this.#spanInstructions] = [SPAN, SPAN * UNIT];
      this.#endSpan();
    }
    this.#spanUnits = units % SPAN;
    this.#spanInstructions = this.#spanUnits * UNIT;
    this.#instructions = units * UNIT;
  }

  finish(parts?: readonly PartReport[]): Recording {
    if (this.#spanUnits > 0) this.#endSpan();
    return onDemand<Recording, SpanSums>({
      ...withReports({ instructions: this.#instructions }, parts),
      cycles: this.#cycles.finish(),
      robCycles: this.#robCycles.finish(),
      events: eventColumns(this.#events),
      coarse: {
        ...Object.fromEntries(SUM_NAMES.map((name, index) => [name, this.#sums[index].finish()])),
        robCarries: this.#robCarries?.finish(),
      } as SpanSums,
    });
  }

  #carry(robCycles: number): void {
    const carries = (this.#robCarries ??= new ArrayWriter(Uint16Array, this.#spool));
    while (carries.length < this.#robCycles.length + this.#spanUnits) carries.push(0);
    carries.push(Math.floor(robCycles / 2 ** 32));
  }

  #endSpan(): void {
    const [sums, units] = [this.#spanSums, this.#spanUnits];
    const cpi = sums[CYCLES] / this.#spanInstructions;
    for (let unit = 0; unit < units; unit++)
      sums[SQUARES] += (this.#spanCycles[unit] - cpi * Math.min(UNIT, this.#spanInstructions - unit * UNIT)) ** 2;
    this.#cycles.append(this.#spanCycles.subarray(0, units));
    this.#robCycles.append(this.#spanRobCycles.subarray(0, units));
    this.#events.forEach((column, event) =>
      column.append(this.#spanEvents.subarray(event * SPAN, event * SPAN + units)),
    );
    sums.forEach((sum, index) => this.#sums[index].push(sum));
    sums.fill(0);
    this.#spanInstructions = this.#spanUnits = 0;
  }
}

/** Finishes a column for each of EVENT_NAMES. */
export function eventColumns(writers: readonly ArrayWriter<Uint16Array>[]): EventColumns {
  const columns = Object.fromEntries(EVENT_NAMES.map((name, event) => [name, writers[event].finish()]));
  return onDemand<EventColumns>(columns as Record<EventName, LongArray<Uint16Array>>);
}
