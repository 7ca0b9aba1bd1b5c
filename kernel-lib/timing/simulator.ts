import { ArrayWriter, inMemory, type Spool } from "../base/spool.js";
import { type Counters, EVENT_NAMES, zeroCounters } from "../model/counters.js";
import type { EventSource } from "../model/events.js";
import { eventColumns } from "../model/recording-writer.js";
import { type EventColumns, UNIT, unitCount } from "../model/recording.js";
import type { Hardware } from "./machine-type.js";
import { TimingModel } from "./model.js";

/** An event source running on a machine, in three modes that switch at exact instructions. */
export class Simulator {
  readonly #source: EventSource;
  readonly #model: TimingModel;

  constructor(source: EventSource, hardware: Hardware) {
    this.#source = source;
    this.#model = new TimingModel(hardware);
  }

  skip(instructions: number): void {
    if (this.#source.skip(instructions) > 0) this.#model.drain();
  }

  /** Returns the events that it saw, and no cycles. */
  warm(instructions: number): Counters {
    if (instructions > 0) this.#model.drain();
    return this.#feed(instructions, (length) => this.#model.warm(length));
  }

  measure(instructions: number): Counters {
    return this.#feed(instructions, (length, counters) => {
      counters.cycles += this.#model.detail(length);
      counters.robCycles += this.#model.robCycles;
    });
  }

  /** Warms, and keeps the events of each unit. */
  warmByUnit(instructions: number, spool: Spool = inMemory): EventColumns {
    const columns = EVENT_NAMES.map(() => new ArrayWriter(Uint16Array, spool));
    for (let unit = 0; unit < unitCount(instructions); unit++) {
      const counters = this.warm(UNIT);
      EVENT_NAMES.forEach((name, event) => columns[event].push(counters[name]));
    }
    return eventColumns(columns);
  }

  close(): void {
    this.#source.close();
  }

  #feed(instructions: number, run: (length: number, counters: Counters) => void): Counters {
    const counters = zeroCounters();
    while (counters.instructions < instructions) {
      const batch = this.#source.read(instructions - counters.instructions);
      if (batch === null) break;
      this.#model.load(batch);
      counters.instructions += batch.instructions;
      run(batch.instructions, counters);
      const { events } = this.#model;
      EVENT_NAMES.forEach((name, index) => (counters[name] += events[index]));
      events.fill(0);
    }
    return counters;
  }
}
