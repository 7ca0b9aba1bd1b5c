import { ArrayWriter, inMemory, type Spool } from "../base/spool.js";
import { type Counters, EVENT_NAMES, zeroCounters } from "../model/counters.js";
import type { EventBatch, EventSource, LeadIn } from "../model/events.js";
import { eventColumns } from "../model/recording-writer.js";
import { type EventColumns, UNIT } from "../model/recording.js";
import type { Arena } from "../wasm/arena.js";
import type { Hardware } from "./machine-type.js";
import { TimingModel } from "./model.js";
import type { Rider } from "./parts/walker.js";
import { SinceClearing } from "./since-clearing.js";
import { LONG_WARM_UP, type Twin } from "./warming-error.js";

/** An event source running on a machine, in three modes that switch at exact instructions. */
export class Simulator {
  /** The events of all that it has warmed or simulated in detail, but for `warmByUnit`. */
  readonly seen: Counters = zeroCounters();
  readonly #source: EventSource;
  readonly #model: TimingModel;
  readonly #hardware: Hardware;
  readonly #twin: Twin | undefined;
  #position: number = 0;

  readonly #leadIn: LeadIn = (batch) => {
    this.#twin?.stop();
    this.#model.leadIn(batch);
  };

  constructor(source: EventSource, hardware: Hardware, twin?: Twin) {
    this.#hardware = hardware;
    this.#twin = twin;
    this.#source = source;
    this.#model = new TimingModel(hardware);
  }

  /** Where a rider must live. */
  get arena(): Arena {
    return this.#model.arena;
  }

  /** Shows a rider all that is warmed or measured from now on. */
  carry(rider: Rider): void {
    this.#model.carry(rider);
  }

  skip(instructions: number): void {
    const skipped = this.#source.skip(instructions);
    if (skipped === 0) return;
    this.#position += skipped;
    this.#model.drain();
    this.#twin?.stop();
  }

  /** Returns the events that it saw, and no cycles. It leaves store sets untrained. */
  warm(instructions: number): Counters {
    const counters = zeroCounters();
    this.#feed(instructions, (batch) => this.#warm(batch, counters));
    return counters;
  }

  /** Warms all that a sample after it may depend on. Returns how many of the instructions that took in detail. */
  approach(instructions: number): number {
    if (instructions === 0) return 0;
    const lead = Math.min(instructions, LONG_WARM_UP);
    const { storeSets } = this.#hardware;
    if (storeSets) return this.#train(instructions - lead, storeSets.clearEvery) + this.warmUp(lead).instructions;

    const twin = this.#twin;
    twin?.stop();
    if (twin?.isDue(this.#position + instructions)) {
      this.warm(instructions - lead);
      twin.start(this.#model, this.#position);
      this.warm(lead);
    } else this.warm(instructions);
    return 0;
  }

  /** Simulates in detail. */
  warmUp(instructions: number): Counters {
    const counters = zeroCounters();
    this.#feed(instructions, (batch) => this.#detail(batch, counters));
    return counters;
  }

  /** The same, for a sample. */
  measure(instructions: number): Counters {
    this.#twin?.startSample();
    const counters = this.warmUp(instructions);
    this.#twin?.endSample(counters.cycles);
    return counters;
  }

  /** Warms, and keeps the events of each unit. `afterUnit` is told its length. */
  warmByUnit(instructions: number, spool: Spool = inMemory, afterUnit?: (length: number) => void): EventColumns {
    const model = this.#model;
    const columns = EVENT_NAMES.map(() => new ArrayWriter(Uint16Array, spool));
    let position = 0;
    model.drain();
    for (let batch; position < instructions && (batch = this.#source.read(instructions - position, this.#leadIn));) {
      model.load(batch);
      for (const end = position + batch.instructions; position < end;) {
        const length = Math.min(end - position, UNIT - (position % UNIT));
        model.warm(length);
        position += length;
        if (position % UNIT !== 0 && position !== instructions) continue;
        const { events } = model;
        columns.forEach((column, event) => column.push(events[event]));
        events.fill(0);
        afterUnit?.(position % UNIT || UNIT);
      }
    }
    return eventColumns(columns);
  }

  close(): void {
    this.#source.close();
  }

  /** Warms, but is in detail from the last clearing of the store sets on. Returns for how many instructions. */
  #train(instructions: number, clearEvery: number): number {
    const [warmed, detailed] = [zeroCounters(), zeroCounters()];
    const batches = new SinceClearing(clearEvery, this.#model.sinceClearing, {
      warm: (batch) => this.#warm(batch, warmed),
      detail: (batch) => this.#detail(batch, detailed),
    });
    const leadIn: LeadIn = (batch) => {
      batches.finish();
      this.#leadIn(batch);
    };
    this.#feed(instructions, (batch) => batches.add(batch), leadIn);
    batches.finish();
    return detailed.instructions;
  }

  #feed(instructions: number, take: (batch: EventBatch) => void, leadIn: LeadIn = this.#leadIn): void {
    const end = this.#position + instructions;
    for (let batch; this.#position < end && (batch = this.#source.read(end - this.#position, leadIn));) {
      this.#position += batch.instructions;
      take(batch);
      this.#twin?.follow(batch);
    }
  }

  #warm(batch: EventBatch, counters: Counters): void {
    this.#model.drain();
    this.#model.load(batch);
    this.#model.warm(batch.instructions);
    this.#collect(batch, counters);
  }

  #detail(batch: EventBatch, counters: Counters): void {
    this.#model.load(batch);
    counters.cycles += this.#model.detail(batch.instructions);
    counters.robCycles += this.#model.robCycles;
    this.#collect(batch, counters);
  }

  #collect({ instructions }: EventBatch, counters: Counters): void {
    const { events } = this.#model;
    counters.instructions += instructions;
    EVENT_NAMES.forEach((name, index) => {
      counters[name] += events[index];
      this.seen[name] += events[index];
    });
    events.fill(0);
  }
}
