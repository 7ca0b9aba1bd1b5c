import type { EventBatch, EventSource } from "../../model/events.js";
import { UNIT } from "../../model/recording.js";
import type { TimingModel } from "../model.js";
import { stretchBounds } from "../stack-recorder.js";

/** A run's batches, stretch by stretch. */
export class Track {
  readonly stretches: number;
  /** How many stretches are behind it, and how many instructions. */
  place: number = 0;
  position: number = 0;
  readonly #source: EventSource;
  readonly #model: TimingModel;
  readonly #bounds: readonly number[];
  readonly #onBatch: (() => void) | undefined;

  constructor(source: EventSource, model: TimingModel, length: number, onBatch?: () => void) {
    this.#source = source;
    this.#model = model;
    this.#bounds = stretchBounds(length);
    this.#onBatch = onBatch;
    this.stretches = this.#bounds.length - 1;
  }

  get isAtEnd(): boolean {
    return this.place === this.stretches;
  }

  /** Returns how many instructions it had. */
  nextStretch(take: (batch: EventBatch) => void): number {
    const start = this.position;
    this.place++;
    // The last goes on to the program's end, wherever that is, so that a wrong length is noticed.
    const end = this.isAtEnd ? Infinity : UNIT * this.#bounds[this.place];
    while (this.position < end) {
      const batch = this.#source.read(end - this.position, (before) => this.#model.leadIn(before));
      if (batch === null) break;
      this.position += batch.instructions;
      take(batch);
      this.#onBatch?.();
    }
    return this.position - start;
  }
}
