import type { Block, EventBatch } from "../../model/events.js";
import { type Arena, cell } from "../../wasm/arena.js";
import { hold, inRegister, repeat, repeatWhile, type Variable } from "../../wasm/builder.js";
import { GrowingArray } from "../../wasm/growing-array.js";
import type { Value } from "../../wasm/value.js";
import type { Hardware } from "../machine-type.js";
import { blockPacker, OPERATION } from "./operation.js";

/** Offsets of the words that the host sets. */
const Cursor = { operation: 0, word: 4, block: 8, registers: 12, codeChanges: 16 } as const;

/** An instruction of a batch: its block, how many of that come before it, and the index of the next word to be read. */
export interface StreamPlace {
  block: number;
  offset: number;
  word: number;
}

/** The model's copy of the program's blocks and of the current batch, and its place in them. */
export class Stream {
  /** The next instruction. */
  readonly operation: ReturnType<typeof OPERATION.at>;
  /** The id of its block. */
  readonly block: Variable;
  /** Counts the batches, and the fetches that changed the instruction cache or TLB. */
  readonly codeChanges: Variable;
  /** No instruction so far writes a register of this number or above. */
  readonly registers: Value;
  readonly #arena: Arena;
  readonly #pack: ReturnType<typeof blockPacker>;
  readonly #cursor: number;
  readonly #operation: Variable;
  readonly #word: Variable;
  /** Where each block's operations start. */
  readonly #directory: GrowingArray;
  readonly #batch: GrowingArray;
  #blocks: number = 0;

  constructor(arena: Arena, hardware: Hardware) {
    this.#arena = arena;
    this.#pack = blockPacker(hardware);
    this.#directory = new GrowingArray(arena, 4);
    this.#batch = new GrowingArray(arena, 4);
    this.#cursor = arena.allocate(24);
    this.registers = cell("u32", this.#cursor + Cursor.registers);
    this.codeChanges = cell("u64", this.#cursor + Cursor.codeChanges);
    this.#operation = inRegister(cell("u32", this.#cursor + Cursor.operation));
    this.#word = inRegister(cell("u32", this.#cursor + Cursor.word));
    this.operation = OPERATION.at(0, this.#operation);
    this.block = cell("u32", this.#cursor + Cursor.block);
  }

  /** Of the next instruction's operation. */
  get address(): Value {
    return this.#operation;
  }

  /** The same, for the host. */
  get addressNow(): number {
    return this.#arena.words[(this.#cursor + Cursor.operation) / 4];
  }

  /** A later instruction of the same block. */
  operationAhead(places: Value): Stream["operation"] {
    return OPERATION.at(0, this.#operation.plus(places.times(OPERATION.bytes)));
  }

  nextWord(): Value {
    const word = hold(cell("u32", 0, this.#word));
    this.#word.add(4);
    return word;
  }

  skipWords(count: Value): void {
    this.#word.add(count.times(4));
  }

  eachWord(count: Value, visit: (word: Value) => void): void {
    const end = hold(this.#word.plus(count.times(4)));
    repeatWhile(this.#word.isNot(end), () => visit(this.nextWord()));
  }

  /** Gives the move to the instruction that is now this many places on. */
  mark(instructions: Value): () => void {
    const place = hold(this.#operation.plus(instructions.times(OPERATION.bytes)));
    return () => this.#operation.set(place);
  }

  /** Visits this many instructions of a block, at least one, and stays at the last. */
  eachOperation(length: Value, visit: () => void): void {
    const last = hold(this.#operation.plus(length.minus(1).times(OPERATION.bytes)));
    repeat((leaveIf) => {
      visit();
      leaveIf(this.#operation.is(last));
      this.#operation.add(OPERATION.bytes);
    });
  }

  enterBlock(): void {
    const id = this.nextWord();
    this.block.set(id);
    this.#operation.set(cell("u32", 0, this.#directory.addressOf(id)));
  }

  /** Run by the host: copies a batch in, and points at its first instruction. */
  load({ blocks, words, offset }: EventBatch): void {
    this.#directory.reserve(blocks.length);
    while (this.#blocks < blocks.length) this.#addBlock(blocks[this.#blocks++]);
    this.#batch.reserve(words.length + 1);
    const memory = this.#arena.words;
    const start = this.#batch.start / 4;
    memory.set(words, start);
    // The model enters the next block as it leaves the last, so the batch needs some block's id after it.
    memory[start + words.length] = 0;

    // The last batch may have ended in a block that this one does not go on with.
    const [{ view }, changes] = [this.#arena, this.#cursor + Cursor.codeChanges];
    view.setBigUint64(changes, view.getBigUint64(changes, true) + 1n, true);

    const { instructions } = blocks[words[0]];
    let word = start + 1;
    for (let index = 0; index < offset; index++) if (instructions[index].accessBytes > 0) word++;
    memory[(this.#cursor + Cursor.word) / 4] = 4 * word;
    memory[(this.#cursor + Cursor.block) / 4] = words[0];
    memory[(this.#cursor + Cursor.operation) / 4] =
      memory[this.#directory.start / 4 + words[0]] + offset * OPERATION.bytes;
  }

  /** Run by the host: the next instruction, which must be in the batch. */
  get place(): StreamPlace {
    const memory = this.#arena.words;
    const block = memory[(this.#cursor + Cursor.block) / 4];
    const operations = memory[this.#directory.start / 4 + block];
    return {
      block,
      offset: (memory[(this.#cursor + Cursor.operation) / 4] - operations) / OPERATION.bytes,
      word: (memory[(this.#cursor + Cursor.word) / 4] - this.#batch.start) / 4,
    };
  }

  #addBlock({ id, instructions }: Block): void {
    const arena = this.#arena;
    const start = arena.allocate(instructions.length * OPERATION.bytes);
    this.#pack(arena.view, start, instructions);
    arena.words[this.#directory.start / 4 + id] = start;
    const registers = (this.#cursor + Cursor.registers) / 4;
    for (const { destination } of instructions)
      arena.words[registers] = Math.max(arena.words[registers], destination + 1);
  }
}
