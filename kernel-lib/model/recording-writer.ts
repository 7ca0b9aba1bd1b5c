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
  readonly #spanCycles: number[] = [];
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
    const sums = this.#spanSums;
    this.#cycles.push(cycles);
    this.#robCycles.push(robCycles);
    sums[CYCLES] += cycles;
    sums[ROB_CYCLES] += robCycles;
    for (let event = 0; event < EVENT_NAMES.length; event++) {
      this.#events[event].push(events[event]);
      sums[event] += events[event];
    }
    this.#instructions += instructions;
    this.#spanInstructions += instructions;
    if (this.#spanCycles.push(cycles) === SPAN) this.#endSpan();
  }

  finish(parts?: readonly PartReport[]): Recording {
    if (this.#spanCycles.length > 0) this.#endSpan();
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
    while (carries.length < this.#robCycles.length) carries.push(0);
    carries.push(Math.floor(robCycles / 2 ** 32));
  }

  #endSpan(): void {
    const sums = this.#spanSums;
    const cpi = sums[CYCLES] / this.#spanInstructions;
    this.#spanCycles.forEach((cycles, unit) => {
      sums[SQUARES] += (cycles - cpi * Math.min(UNIT, this.#spanInstructions - unit * UNIT)) ** 2;
    });
    sums.forEach((sum, index) => this.#sums[index].push(sum));
    sums.fill(0);
    this.#spanInstructions = this.#spanCycles.length = 0;
  }
}

/** Finishes a column for each of EVENT_NAMES. */
export function eventColumns(writers: readonly ArrayWriter<Uint16Array>[]): EventColumns {
  const columns = Object.fromEntries(EVENT_NAMES.map((name, event) => [name, writers[event].finish()]));
  return onDemand<EventColumns>(columns as Record<EventName, LongArray<Uint16Array>>);
}
