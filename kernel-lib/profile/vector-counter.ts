import type { Block, EventBatch } from "../model/events.js";
import { hashAddress, type VectorKind, type VectorTracker } from "../model/vectors.js";

// The fields of a block's row in the table. Reading the blocks themselves would cost as much as running them.
const LENGTH = 0;
const ACCESSES = 1;
const FALL_THROUGH = 2;
/** Its dimension plus one; 0 until it is first counted. */
const DIMENSION = 3;
const FIELDS = 4;

/** Counts the instructions that pass, by block or by taken branch, until the counts are taken. */
export class VectorCounter implements VectorTracker {
  /** The address of each dimension, in order of first execution. */
  readonly addresses: number[] = [];
  readonly #byBlock: boolean;
  readonly #dimensionAt: Map<number, number> = new Map();
  readonly #counts: number[] = [];
  #touched: number[] = [];
  #table: Uint32Array = new Uint32Array(0);
  #blocksKnown: number = 0;
  #sinceTakenBranch: number = 0;

  constructor(kind: VectorKind) {
    this.#byBlock = kind === "blocks";
  }

  consume({ blocks, words, offset, instructions }: EventBatch): void {
    this.#learn(blocks);
    const table = this.#table;
    let pending = this.#sinceTakenBranch;
    for (let word = 0, left = instructions, passed = offset; left > 0; passed = 0) {
      const id = words[word];
      const row = id * FIELDS;
      const rest = table[row + LENGTH] - passed;
      word += table[row + ACCESSES] + 2;
      pending += Math.min(rest, left);
      left -= rest;
      if (this.#byBlock || (left >= 0 && words[word - 1] !== table[row + FALL_THROUGH])) {
        this.#count((table[row + DIMENSION] ||= this.#dimensionOf(blocks[id]) + 1) - 1, pending);
        pending = 0;
      }
    }
    this.#sinceTakenBranch = pending;
  }

  /** Visits each dimension that has a count, and clears it. */
  take(visit: (dimension: number, count: number) => void): void {
    for (const dimension of this.#touched) {
      visit(dimension, this.#counts[dimension]);
      this.#counts[dimension] = 0;
    }
    this.#touched = [];
  }

  sparse(): Map<number, number> {
    const vector = new Map<number, number>();
    this.take((dimension, count) => vector.set(this.addresses[dimension], count));
    return vector;
  }

  hashed(bits: readonly number[]): Float64Array {
    const counters = new Float64Array(2 ** bits.length);
    this.take((dimension, count) => (counters[hashAddress(this.addresses[dimension], bits)] += count));
    return counters;
  }

  #count(dimension: number, instructions: number): void {
    if (this.#counts[dimension] === 0) this.#touched.push(dimension);
    this.#counts[dimension] += instructions;
  }

  #dimensionOf({ pc, instructions }: Block): number {
    const address = this.#byBlock ? pc : instructions[instructions.length - 1].pc;
    const known = this.#dimensionAt.get(address);
    if (known !== undefined) return known;
    this.#dimensionAt.set(address, this.addresses.length);
    this.#counts.push(0);
    return this.addresses.push(address) - 1;
  }

  #learn(blocks: readonly Block[]): void {
    if (blocks.length * FIELDS > this.#table.length) {
      const larger = new Uint32Array(2 * blocks.length * FIELDS);
      larger.set(this.#table);
      this.#table = larger;
    }
    for (; this.#blocksKnown < blocks.length; this.#blocksKnown++) {
      const { id, instructions, accesses } = blocks[this.#blocksKnown];
      const { pc, bytes } = instructions[instructions.length - 1];
      this.#table.set([instructions.length, accesses, pc + bytes], id * FIELDS);
    }
  }
}
