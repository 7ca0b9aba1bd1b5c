import { EVENT_NAMES } from "../model/counters.js";
import type { EventBatch } from "../model/events.js";
import { type Recording, UNIT } from "../model/recording.js";
import type { Hardware } from "./machine-type.js";
import { TimingModel } from "./model.js";

/** Simulates batches in detail and keeps the counters of each unit. */
export class Recorder {
  readonly #model: TimingModel;
  #instructions: number = 0;
  #cycles: Uint32Array = new Uint32Array(1024);
  #robCycles: Uint32Array = new Uint32Array(1024);
  #events: Uint16Array[] = EVENT_NAMES.map(() => new Uint16Array(1024));

  constructor(hardware: Hardware) {
    this.#model = new TimingModel(hardware);
  }

  consume(batch: EventBatch): void {
    const model = this.#model;
    const end = this.#instructions + batch.instructions;
    model.load(batch);
    const { events } = model;
    while (this.#instructions < end) {
      const unit = Math.floor(this.#instructions / UNIT);
      const length = Math.min(end, (unit + 1) * UNIT) - this.#instructions;
      if (unit === this.#cycles.length) this.#resize(2 * unit);
      this.#cycles[unit] += model.detail(length);
      this.#robCycles[unit] += model.robCycles;
      for (let event = 0; event < EVENT_NAMES.length; event++) this.#events[event][unit] += events[event];
      events.fill(0);
      this.#instructions += length;
    }
  }

  finish(): Recording {
    this.#resize(Math.ceil(this.#instructions / UNIT));
    const events = Object.fromEntries(EVENT_NAMES.map((name, index) => [name, this.#events[index]]));
    return {
      instructions: this.#instructions,
      cycles: this.#cycles,
      robCycles: this.#robCycles,
      events: events as Recording["events"],
    };
  }

  #resize(units: number): void {
    const filledFrom = <Column extends Uint16Array | Uint32Array>(old: Column, resized: Column): Column => {
      resized.set(old.subarray(0, units));
      return resized;
    };
    this.#cycles = filledFrom(this.#cycles, new Uint32Array(units));
    this.#robCycles = filledFrom(this.#robCycles, new Uint32Array(units));
    this.#events = this.#events.map((column) => filledFrom(column, new Uint16Array(units)));
  }
}
