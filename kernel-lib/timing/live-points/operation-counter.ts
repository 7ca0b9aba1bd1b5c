import type { Block, InstructionKind } from "../../model/events.js";
import { OPERATION_CLASSES } from "../../model/point-events.js";
import { type Arena, cell } from "../../wasm/arena.js";
import { hold } from "../../wasm/builder.js";
import { GrowingArray } from "../../wasm/growing-array.js";
import type { Value } from "../../wasm/value.js";
import type { Rider } from "../parts/walker.js";

/** A count has two bytes, so that two additions of eight bytes take in a block's. */
const COUNTS_BYTES = 16;

/** Counts each class of operation. A whole block goes to the unit in which it ends. */
export class OperationCounter implements Rider {
  readonly #arena: Arena;
  readonly #byBlock: GrowingArray;
  readonly #counts: number;
  #blocks: number = 0;

  constructor(arena: Arena) {
    this.#arena = arena;
    this.#byBlock = new GrowingArray(arena, COUNTS_BYTES);
    this.#counts = arena.allocate(COUNTS_BYTES);
  }

  learn(blocks: readonly Block[]): void {
    this.#byBlock.reserve(blocks.length);
    const { view } = this.#arena;
    for (; this.#blocks < blocks.length; this.#blocks++) {
      for (const { kind } of blocks[this.#blocks].instructions) {
        const index = (OPERATION_CLASSES as readonly InstructionKind[]).indexOf(kind);
        const at = this.#byBlock.start + COUNTS_BYTES * this.#blocks + 2 * index;
        if (index >= 0) view.setUint16(at, view.getUint16(at, true) + 1, true);
      }
    }
  }

  ran(): void {}

  ended(id: Value): void {
    const ofBlock = hold(this.#byBlock.addressOf(id));
    for (const half of [0, 8]) cell("u64", this.#counts + half).add(cell("u64", half, ofBlock));
  }

  /** Run by the host: moves the counts into an array from this place on, in the order of OPERATION_CLASSES. */
  moveInto(counts: Float64Array, first: number): void {
    const { view } = this.#arena;
    for (let index = 0; index < OPERATION_CLASSES.length; index++) {
      counts[first + index] = view.getUint16(this.#counts + 2 * index, true);
      view.setUint16(this.#counts + 2 * index, 0);
    }
  }
}
