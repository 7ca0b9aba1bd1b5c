import type { Block, EventBatch } from "../../model/events.js";
import { type Arena, cell } from "../../wasm/arena.js";
import { hold, inRegister, repeat, repeatWhile, type Variable } from "../../wasm/builder.js";
import type { Value } from "../../wasm/value.js";
import type { Hardware } from "../machine-type.js";
import { OPERATION, packBlock } from "./operation.js";

/** Offsets of the words that the host sets. */
const Cursor = { operation: 0, word: 4, directory: 8 } as const;

/** The model's copy of the program's blocks and of the current batch, and its place in them. */
export class Stream {
  /** The next instruction. */
  readonly operation: ReturnType<typeof OPERATION.at>;
  readonly #arena: Arena;
  readonly #hardware: Hardware;
  readonly #cursor: number;
  readonly #operation: Variable;
  readonly #word: Variable;
  /** Where each block's operations start. */
  #directoryAddress: number = 0;
  #directoryCapacity: number = 0;
  #blocks: number = 0;
  #batchAddress: number = 0;
  #batchCapacity: number = 0;

  constructor(arena: Arena, hardware: Hardware) {
    this.#arena = arena;
    this.#hardware = hardware;
    this.#cursor = arena.allocate(12);
    this.#operation = inRegister(cell("u32", this.#cursor + Cursor.operation));
    this.#word = inRegister(cell("u32", this.#cursor + Cursor.word));
    this.operation = OPERATION.at(0, this.#operation);
  }

  nextWord(): Value {
    const word = hold(cell("u32", 0, this.#word));
    this.#word.add(4);
    return word;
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
    const directory = cell("u32", this.#cursor + Cursor.directory);
    this.#operation.set(cell("u32", 0, directory.plus(this.nextWord().times(4))));
  }

  /** Run by the host: copies a batch in, and points at its first instruction. */
  load({ blocks, words, offset }: EventBatch): void {
    while (this.#blocks < blocks.length) this.#addBlock(blocks[this.#blocks++]);
    if (words.length >= this.#batchCapacity) {
      this.#batchCapacity = 2 * words.length;
      this.#batchAddress = this.#arena.allocate(4 * this.#batchCapacity);
    }
    const memory = this.#arena.words;
    const start = this.#batchAddress / 4;
    memory.set(words, start);
    // The model enters the next block as it leaves the last, so the batch needs some block's id after it.
    memory[start + words.length] = 0;

    const { instructions } = blocks[words[0]];
    let word = start + 1;
    for (let index = 0; index < offset; index++) if (instructions[index].accessBytes > 0) word++;
    memory[(this.#cursor + Cursor.word) / 4] = 4 * word;
    memory[(this.#cursor + Cursor.operation) / 4] =
      memory[this.#directoryAddress / 4 + words[0]] + offset * OPERATION.bytes;
  }

  #addBlock({ id, instructions }: Block): void {
    const arena = this.#arena;
    if (id === this.#directoryCapacity) {
      const old = this.#directoryAddress;
      this.#directoryCapacity = 2 * id + 1024;
      this.#directoryAddress = arena.allocate(4 * this.#directoryCapacity);
      arena.bytes.copyWithin(this.#directoryAddress, old, old + 4 * id);
      arena.bytes.writeUInt32LE(this.#directoryAddress, this.#cursor + Cursor.directory);
    }
    const start = arena.allocate(instructions.length * OPERATION.bytes);
    packBlock(instructions, this.#hardware).forEach((fields, index) =>
      OPERATION.write(arena.view, start + index * OPERATION.bytes, fields),
    );
    arena.bytes.writeUInt32LE(start, this.#directoryAddress + 4 * id);
  }
}
