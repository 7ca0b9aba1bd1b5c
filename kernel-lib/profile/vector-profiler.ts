import { EventBuffer } from "../model/event-buffer.js";
import type { EventBatch } from "../model/events.js";
import type { Profiler } from "../model/profiles.js";
import { finestPeriod, type VectorKind, type VectorProfile } from "../model/vectors.js";
import { VectorCounter } from "./vector-counter.js";

/** Gathers a vector for each of a program's finest periods. Coarser ones are sums of these. */
export class VectorProfiler implements Profiler<VectorProfile> {
  readonly #period: number;
  readonly #counter: VectorCounter;
  readonly #buffer: EventBuffer = new EventBuffer();
  readonly #offsets: number[] = [0];
  readonly #dimensions: number[] = [];
  readonly #counts: number[] = [];
  #instructions: number = 0;

  constructor(kind: VectorKind, programLength: number) {
    this.#period = finestPeriod(programLength);
    this.#counter = new VectorCounter(kind);
  }

  consume(batch: EventBatch): void {
    this.#buffer.fill(batch);
    while (this.#buffer.instructions > 0) {
      const piece = this.#buffer.take(this.#period - (this.#instructions % this.#period));
      this.#counter.consume(piece);
      this.#instructions += piece.instructions;
      if (this.#instructions % this.#period === 0) this.#endVector();
    }
  }

  finish(): VectorProfile {
    if (this.#instructions % this.#period !== 0) this.#endVector();
    return {
      instructions: this.#instructions,
      period: this.#period,
      addresses: new Uint32Array(this.#counter.addresses),
      offsets: new Uint32Array(this.#offsets),
      dimensions: new Uint32Array(this.#dimensions),
      counts: new Uint32Array(this.#counts),
    };
  }

  #endVector(): void {
    this.#counter.take((dimension, count) => {
      this.#dimensions.push(dimension);
      this.#counts.push(count);
    });
    this.#offsets.push(this.#counts.length);
  }
}
