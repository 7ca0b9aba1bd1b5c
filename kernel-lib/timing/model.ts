import { type Counters, EVENT_NAMES } from "../trace/counters.js";
import { type Block, type EventBatch, INSTRUCTION_KINDS, NO_REGISTER } from "../trace/events.js";
import { type Assembly, instantiate } from "./instantiate.js";
import type { Hardware } from "./machine-type.js";

/** The size of an Operation in assembly/operation.ts. */
const OPERATION_BYTES = 12;

/** One machine, fed with the batches of one event source. */
export class TimingModel {
  /** Events since they were last cleared, in the order of EVENT_NAMES. */
  events: Uint32Array = new Uint32Array(0);
  readonly #model: Assembly;
  #blocksKnown: number = 0;

  constructor(hardware: Hardware) {
    this.#model = instantiate(hardware);
  }

  /** Takes a batch, whose instructions must then all go through `warm` or `detail`. */
  load({ blocks, words, offset }: EventBatch): void {
    const model = this.#model;
    while (this.#blocksKnown < blocks.length) this.#addBlock(blocks[this.#blocksKnown++]);
    const start = model.reserveWords(words.length);
    new Uint32Array(model.memory.buffer, start, words.length).set(words);
    model.startBatch(offset);
    // A view is empty once the memory under it has grown.
    if (this.events.length === 0)
      this.events = new Uint32Array(model.memory.buffer, model.COUNTS.value, EVENT_NAMES.length);
  }

  warm(instructions: number): void {
    this.#model.warm(instructions);
  }

  /** Returns the cycles that they took. */
  detail(instructions: number): number {
    return this.#model.detail(instructions);
  }

  drain(): void {
    this.#model.drain();
  }

  /** Adds the events to `counters` and clears them. */
  collectEvents(counters: Counters): void {
    EVENT_NAMES.forEach((name, index) => (counters[name] += this.events[index]));
    this.events.fill(0);
  }

  #addBlock({ instructions }: Block): void {
    const start = this.#model.addBlock(instructions.length);
    const packed = Buffer.from(this.#model.memory.buffer, start, instructions.length * OPERATION_BYTES).fill(
      NO_REGISTER,
    );
    instructions.forEach(({ pc, bytes, kind, accessBytes, destination, sources }, index) => {
      const endsBlock = Number(index === instructions.length - 1);
      const rest = packed.writeUInt32LE(pc, index * OPERATION_BYTES);
      packed.set([bytes, INSTRUCTION_KINDS.indexOf(kind), accessBytes, endsBlock, destination, ...sources], rest);
    });
  }
}
