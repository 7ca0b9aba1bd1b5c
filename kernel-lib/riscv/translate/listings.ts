import { INSTRUCTION_SET } from "../isa/decode.js";
import { destinationOffset, sourceOffset } from "../isa/operands.js";
import { type DecodedBlock, Exit, MAX_BLOCK_LENGTH } from "./blocks.js";

// A block's listing is a header and then a row for each instruction. They are small, since in a large program the
// interpreter mostly waits for them to be fetched. A field is its offset in bytes, and is listed by its width.
export const HANDLER: number = 0;
export const Header = {
  bytes: { length: 2 },
  /** The last two are a `Shortcut` or a label: for the way to the block's target, and for the way on from its end. */
  words: { runsLeft: 4, id: 8, toTarget: 12, toEnd: 16 },
} as const;
export const Row = {
  halves: { rd: 2, rs1: 4, rs2: 6, rs3: 8 },
  bytes: {
    size: 10,
    rounding: 11,
    index: 12,
    restOfBlock: 13,
    /** Which word comes next in the block's record of events. */
    recordWord: 14,
    exit: 15,
  },
  words: { immediate: 16, pc: 20 },
} as const;
export const ROW_BYTES: number = 24;

/** Besides one for each operation. A block that ends without a jump has a last row that runs on. */
export const Handler = { header: INSTRUCTION_SET.length, runOn: INSTRUCTION_SET.length + 1 } as const;

/** See shortcuts.ts. */
export const Shortcut = { unknown: 0, none: -1 } as const;

const LONGEST_LISTING = ROW_BYTES * (MAX_BLOCK_LENGTH + 2);

/** Blocks laid out for the interpreter. */
export class Listings {
  readonly #bytes: Uint8Array;
  readonly #halves: Uint16Array;
  readonly #words: Int32Array;
  readonly #start: number;
  readonly #end: number;
  #next: number;

  constructor(memory: WebAssembly.Memory, start: number, end: number) {
    this.#bytes = new Uint8Array(memory.buffer, 0, end);
    this.#halves = new Uint16Array(memory.buffer, 0, end / 2);
    this.#words = new Int32Array(memory.buffer, 0, end / 4);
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

  /** A shortcut is never taken back, so the next block must stay the same for as long as this one does. */
  allowShortcut(label: number, way: "toTarget" | "toEnd"): void {
    this.#words[(label + Header.words[way]) >> 2] = Shortcut.unknown;
  }

  /** With none, no shortcut leads to it any more. */
  setRunsLeft(label: number, runs: number): void {
    this.#words[(label + Header.words.runsLeft) >> 2] = runs;
  }

  runsLeft(label: number): number {
    return this.#words[(label + Header.words.runsLeft) >> 2];
  }

  #write({ pc, instructions, exit }: DecodedBlock, id: number, runs: number): number {
    const bytes = this.#bytes;
    const halves = this.#halves;
    const words = this.#words;
    let row = this.#next;
    halves[(row + HANDLER) >> 1] = Handler.header;
    bytes[row + Header.bytes.length] = instructions.length;
    words[(row + Header.words.runsLeft) >> 2] = runs;
    words[(row + Header.words.id) >> 2] = id;
    words[(row + Header.words.toTarget) >> 2] = Shortcut.none;
    words[(row + Header.words.toEnd) >> 2] = Shortcut.none;
    let recordWord = 1;
    for (let index = 0; index < instructions.length; index++) {
      const { definition, operation, rd, rs1, rs2, rs3, immediate, bytes: size, rounding } = instructions[index];
      row += ROW_BYTES;
      halves[(row + HANDLER) >> 1] = operation;
      halves[(row + Row.halves.rd) >> 1] = destinationOffset(rd);
      halves[(row + Row.halves.rs1) >> 1] = sourceOffset(rs1);
      halves[(row + Row.halves.rs2) >> 1] = sourceOffset(rs2);
      halves[(row + Row.halves.rs3) >> 1] = sourceOffset(rs3);
      bytes[row + Row.bytes.size] = size;
      bytes[row + Row.bytes.rounding] = rounding;
      bytes[row + Row.bytes.index] = index;
      bytes[row + Row.bytes.restOfBlock] = instructions.length - index;
      bytes[row + Row.bytes.recordWord] = recordWord;
      bytes[row + Row.bytes.exit] = exit;
      words[(row + Row.words.immediate) >> 2] = immediate;
      words[(row + Row.words.pc) >> 2] = pc;
      pc += size;
      if (definition.behaviour.form === "access") recordWord++;
    }
    if (exit === Exit.runsOn) {
      bytes.copyWithin(row + ROW_BYTES, row, row + ROW_BYTES);
      row += ROW_BYTES;
      halves[(row + HANDLER) >> 1] = Handler.runOn;
      bytes[row + Row.bytes.recordWord] = recordWord;
    }
    return row + ROW_BYTES;
  }
}

/** The label of an instruction within a listing. */
export const rowOf = (label: number, index: number): number => label + ROW_BYTES * (1 + index);
