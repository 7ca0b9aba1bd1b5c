import { Rounding } from "../float/rounding.js";
import { INSTRUCTION_SET } from "../isa/decode.js";
import { destinationOffset, sourceOffset } from "../isa/operands.js";
import { State } from "../layout.js";
import { type DecodedBlock, Exit, MAX_BLOCK_LENGTH } from "./blocks.js";

// A block's listing is a header and then a row for each instruction. These are the indices of their 32-bit words.
export const Header = { handler: 0, runsLeft: 1, id: 2, length: 3 } as const;
export const Row = {
  handler: 0,
  rd: 1,
  rs1: 2,
  rs2: 3,
  rs3: 4,
  immediate: 5,
  pc: 6,
  end: 7,
  roundingAddress: 8,
  rounding: 9,
  index: 10,
  /** Where the next word goes in the block's record of events. */
  recordOffset: 11,
  exit: 12,
  restOfBlock: 13,
} as const;
const ROW_WORDS = 14;
export const ROW_BYTES: number = 4 * ROW_WORDS;

/** Besides one for each operation. A block that ends without a jump has a last row that runs on. */
export const Handler = { header: INSTRUCTION_SET.length, runOn: INSTRUCTION_SET.length + 1 } as const;

const LONGEST_LISTING = ROW_BYTES * (MAX_BLOCK_LENGTH + 2);

/** Blocks laid out for the interpreter. */
export class Listings {
  readonly #words: Int32Array;
  readonly #start: number;
  readonly #end: number;
  #next: number;

  constructor(memory: WebAssembly.Memory, start: number, end: number) {
    this.#words = new Int32Array(memory.buffer);
    this.#next = this.#start = start;
    this.#end = end;
  }

  get isFull(): boolean {
    return this.#next + 2 * LONGEST_LISTING > this.#end;
  }

  clear(): void {
    this.#next = this.#start;
  }

  /** The interpreter will run the block this many times, and then ask for a translation. Returns its label. */
  add(block: DecodedBlock, id: number, runs: number): number {
    const label = this.#next;
    this.#next = this.#write(block, id, runs);
    return label;
  }

  /** The label of a listing that lasts until the next is written. */
  once(block: DecodedBlock, id: number): number {
    this.#write(block, id, 1);
    return this.#next;
  }

  allow(label: number, runs: number): void {
    this.#words[label / 4 + Header.runsLeft] = runs;
  }

  runsLeft(label: number): number {
    return this.#words[label / 4 + Header.runsLeft];
  }

  #write({ pc, instructions, exit }: DecodedBlock, id: number, runs: number): number {
    const words = this.#words;
    let row = this.#next >>> 2;
    words[row + Header.handler] = Handler.header;
    words[row + Header.runsLeft] = runs;
    words[row + Header.id] = id;
    words[row + Header.length] = instructions.length;
    let recordOffset = 4;
    for (let index = 0; index < instructions.length; index++) {
      const { definition, operation, rd, rs1, rs2, rs3, immediate, bytes, rounding } = instructions[index];
      row += ROW_WORDS;
      words[row + Row.handler] = operation;
      words[row + Row.rd] = destinationOffset(rd);
      words[row + Row.rs1] = sourceOffset(rs1);
      words[row + Row.rs2] = sourceOffset(rs2);
      words[row + Row.rs3] = sourceOffset(rs3);
      words[row + Row.immediate] = immediate;
      words[row + Row.pc] = pc;
      words[row + Row.end] = pc += bytes;
      words[row + Row.roundingAddress] = rounding === Rounding.dynamic ? State.roundingMode : 4 * (row + Row.rounding);
      words[row + Row.rounding] = rounding;
      words[row + Row.index] = index;
      words[row + Row.recordOffset] = recordOffset;
      words[row + Row.exit] = exit;
      words[row + Row.restOfBlock] = instructions.length - index;
      if (definition.behaviour.form === "access") recordOffset += 4;
    }
    if (exit === Exit.runsOn) {
      words.copyWithin(row + ROW_WORDS, row, row + ROW_WORDS);
      row += ROW_WORDS;
      words[row + Row.handler] = Handler.runOn;
      words[row + Row.recordOffset] = recordOffset;
    }
    return 4 * (row + ROW_WORDS);
  }
}

/** The label of an instruction within a listing. */
export const rowOf = (label: number, index: number): number => label + ROW_BYTES * (1 + index);
