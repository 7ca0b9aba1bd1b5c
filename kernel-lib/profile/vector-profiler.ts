import { inMemory, type Spool } from "../base/spool.js";
import { EventBuffer } from "../model/event-buffer.js";
import type { EventBatch } from "../model/events.js";
import type { Profiler } from "../model/profiles.js";
import { VectorWriter } from "../model/vector-writer.js";
import { finestPeriod, type VectorKind, type VectorProfile } from "../model/vectors.js";
import { VectorCounter } from "./vector-counter.js";

/** Gathers a vector for each of a program's finest periods. Coarser ones are sums of these. */
export class VectorProfiler implements Profiler<VectorProfile> {
  readonly #period: number;
  readonly #counter: VectorCounter;
  readonly #buffer: EventBuffer = new EventBuffer();
  readonly #writer: VectorWriter;
  #instructions: number = 0;

  constructor(kind: VectorKind, programLength: number, spool: Spool = inMemory) {
    this.#period = finestPeriod(programLength);
    this.#counter = new VectorCounter(kind);
    this.#writer = new VectorWriter(this.#period, spool);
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
    return this.#writer.finish(this.#instructions, new Uint32Array(this.#counter.addresses));
  }

  #endVector(): void {
    this.#counter.take((dimension, count) => this.#writer.add(dimension, count));
    this.#writer.endVector();
  }
}
