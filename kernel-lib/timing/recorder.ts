import { inMemory, type Spool } from "../base/spool.js";
import type { EventBatch } from "../model/events.js";
import { RecordingWriter } from "../model/recording-writer.js";
import { type Recording, UNIT } from "../model/recording.js";
import type { Hardware } from "./machine-type.js";
import { TimingModel } from "./model.js";

type UnitListener = (instructions: number, cycles: number) => void;

/** Simulates batches in detail and keeps the counters of each unit. */
export class Recorder {
  /** Of all that it has timed. */
  cycles: number = 0;
  readonly #model: TimingModel;
  readonly #writer: RecordingWriter;
  readonly #afterUnit: UnitListener | undefined;
  /** Of the unit under way, whose events the model tallies. */
  #instructions: number = 0;
  #cycles: number = 0;
  #robCycles: number = 0;

  constructor(
    hardware: Hardware,
    spool: Spool = inMemory,
    model: TimingModel = new TimingModel(hardware),
    afterUnit?: UnitListener,
  ) {
    this.#model = model;
    this.#afterUnit = afterUnit;
    this.#writer = new RecordingWriter(spool);
  }

  /** Before any batch: leaves the first units blank. */
  startAt(unit: number): void {
    this.#writer.addBlank(unit);
  }

  consume(batch: EventBatch): void {
    const model = this.#model;
    model.load(batch);
    for (let left = batch.instructions; left > 0;) {
      const length = Math.min(left, UNIT - this.#instructions);
      const cycles = model.detail(length);
      this.cycles += cycles;
      this.#cycles += cycles;
      this.#robCycles += model.robCycles;
      this.#instructions += length;
      left -= length;
      if (this.#instructions === UNIT) this.#endUnit();
    }
  }

  leadIn(batch: EventBatch): void {
    this.#model.leadIn(batch);
  }

  finish(): Recording {
    if (this.#instructions > 0) this.#endUnit();
    return this.#writer.finish(this.#model.typed.reports());
  }

  #endUnit(): void {
    const { events } = this.#model;
    this.#writer.add(this.#instructions, this.#cycles, this.#robCycles, events);
    this.#afterUnit?.(this.#instructions, this.#cycles);
    events.fill(0);
    this.#instructions = this.#cycles = this.#robCycles = 0;
  }
}
