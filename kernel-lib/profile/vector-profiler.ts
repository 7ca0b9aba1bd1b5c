import { inMemory, type Spool } from "../base/spool.js";
import type { EventBatch } from "../model/events.js";
import type { Profiler } from "../model/profiles.js";
import { VectorWriter } from "../model/vector-writer.js";
import type { VectorKind, VectorProfile } from "../model/vectors.js";
import { Arena } from "../wasm/arena.js";
import type { BlockCounts } from "./block-counts.js";
import { CountingPass } from "./counting-pass.js";
import { VectorCounter } from "./vector-counter.js";

/** Gathers a vector for each period of a program. Coarser ones are sums of these. */
export class VectorProfiler implements Profiler<VectorProfile> {
  readonly #period: number;
  readonly #counter: VectorCounter;
  readonly #pass: CountingPass;
  readonly #writer: VectorWriter;
  #instructions: number = 0;

  constructor(kind: VectorKind, period: number, spool: Spool = inMemory, arena: Arena = new Arena()) {
    this.#period = period;
    this.#counter = new VectorCounter(arena, kind);
    this.#pass = new CountingPass(arena, this.counts);
    this.#writer = new VectorWriter(this.#period, spool);
  }

  /** For a model in the same arena to count into, in place of `consume`. */
  get counts(): BlockCounts {
    return this.#counter.counts;
  }

  consume(batch: EventBatch): void {
    this.#pass.load(batch);
    for (let left = batch.instructions; left > 0;) {
      const length = Math.min(left, this.#period - (this.#instructions % this.#period));
      this.#pass.count(length);
      this.advance(length);
      left -= length;
    }
  }

  /** After this many more instructions have been counted, which must not pass the end of a period. */
  advance(instructions: number): void {
    this.#instructions += instructions;
    if (this.#instructions % this.#period === 0) this.#endVector();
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
