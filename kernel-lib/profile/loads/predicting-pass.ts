import type { Block, EventBatch } from "../../model/events.js";
import { Arena, cell, Struct } from "../../wasm/arena.js";
import { defineProcedure, hold, inRegister, min, repeatWhile, usually, when } from "../../wasm/builder.js";
import { GrowingArray } from "../../wasm/growing-array.js";
import type { Procedure } from "../../wasm/module.js";
import { as32, as64, type Value } from "../../wasm/value.js";
import { misses, TWO_DELTA } from "./two-delta.js";

/** A block, with where its loads start and end in memory. */
const SHAPE = new Struct({ length: "u32", recordWords: "u32", firstLoad: "u32", endOfLoads: "u32" });
/** Its place among the block's instructions, that of its address in the block's record, and where its predictors are. */
const LOAD = new Struct({ index: "u32", word: "u32", predictors: "u32" });

/**
 * Predicts the address and the value of every load, from tables so large that each load has an entry to itself.
 * Atomic instructions are left out. The predictors only watch, and affect no timing.
 */
export class PredictingPass {
  readonly #arena: Arena = new Arena();
  readonly #shapes: GrowingArray = new GrowingArray(this.#arena, SHAPE.bytes);
  readonly #words: GrowingArray = new GrowingArray(this.#arena, 4);
  readonly #values: GrowingArray = new GrowingArray(this.#arena, 8);
  /** The word at which the next record starts, and then how many of its instructions have passed. */
  readonly #cursor: number = this.#arena.allocate(8);
  readonly #counts: number = this.#arena.allocate(12);
  /** By address: blocks overlap, so one load can be in several. */
  readonly #predictorsAt: Map<number, number> = new Map();
  #blocks: number = 0;
  #run: Procedure | undefined;

  load({ blocks, words, offset }: EventBatch, values: Int32Array): void {
    this.#shapes.reserve(blocks.length);
    while (this.#blocks < blocks.length) this.#learn(blocks[this.#blocks++]);
    this.#words.reserve(words.length);
    this.#values.reserve(words.length);
    const memory = this.#arena.words;
    memory.set(words, this.#words.start >>> 2);
    new Int32Array(memory.buffer).set(values.subarray(0, 2 * words.length), this.#values.start >>> 2);
    memory.set([0, offset], this.#cursor >>> 2);
  }

  /** Of the next instructions of the batch: the loads, the misses of their addresses, and those of their values. */
  predict(instructions: number): Uint32Array {
    (this.#run ??= defineProcedure(this.#arena.memory, (count) => this.#loop(count)))(instructions);
    return this.#arena.words.subarray(this.#counts >>> 2, (this.#counts >>> 2) + 3);
  }

  #learn({ id, instructions, accesses }: Block): void {
    const arena = this.#arena;
    let word = 0;
    const loads = instructions.flatMap(({ pc, kind, accessBytes }, index) => {
      if (accessBytes > 0) word++;
      if (kind !== "load") return [];
      const predictors = this.#predictorsAt.get(pc) ?? arena.allocate(2 * TWO_DELTA.bytes);
      this.#predictorsAt.set(pc, predictors);
      return [[index, word, predictors]];
    });
    const first = arena.allocate(loads.length * LOAD.bytes);
    loads.forEach((fields, place) => arena.words.set(fields, (first + place * LOAD.bytes) >>> 2));
    const shape = [instructions.length, accesses + 2, first, first + loads.length * LOAD.bytes];
    arena.words.set(shape, (this.#shapes.start + id * SHAPE.bytes) >>> 2);
  }

  #loop(instructions: Value): void {
    const [record, passed] = [0, 4].map((offset) => inRegister(cell("u32", this.#cursor + offset)));
    const counts = [0, 4, 8].map((offset) => inRegister(cell("u32", this.#counts + offset)));
    for (const count of counts) count.set(0);
    const [loads, addressMisses, valueMisses] = counts;
    const [words, values] = [this.#words, this.#values].map((array) => hold(array.addressOf(as32(0))));
    const wordAt = (index: Value): Value => cell("u32", 0, words.plus(index.times(4)));
    const left = hold(instructions);
    repeatWhile(left, () => {
      const shape = SHAPE.at(0, hold(this.#shapes.addressOf(wordAt(record))));
      const rest = hold(shape.length.minus(passed));
      const length = hold(min(rest, left));
      const [next, end] = [shape.firstLoad, shape.endOfLoads].map(hold);
      const load = LOAD.at(0, next);
      repeatWhile(next.below(end), () => {
        // One that has passed wraps round, and so is not below either.
        when(usually(load.index.minus(passed).below(length)), () => {
          const [word, predictors] = [record.plus(load.word), load.predictors].map(hold);
          const value = hold(cell("u64", 0, values.plus(word.times(8))));
          loads.add(1);
          addressMisses.add(misses(TWO_DELTA.at(0, predictors), hold(as64(wordAt(word)))));
          valueMisses.add(misses(TWO_DELTA.at(TWO_DELTA.bytes, predictors), value));
        });
        next.add(LOAD.bytes);
      });
      const endBlock = (): void => {
        passed.set(0);
        record.add(shape.recordWords);
      };
      left.set(left.minus(length));
      when(usually(length.is(rest)), endBlock, () => passed.add(length));
    });
  }
}
