import { type Block, INSTRUCTION_KINDS, type StaticInstruction } from "../../model/events.js";
import type { Instruction } from "../isa/definition.js";
import { type DecodedBlock, kindOf, MAX_BLOCK_LENGTH } from "../translate/blocks.js";

// A description is a byte for a block's length, and then these for each of its instructions.
const Field = { bytes: 0, kind: 1, accessBytes: 2, destination: 3, rs1: 4, rs2: 5, rs3: 6 } as const;
const FIELDS = 7;

/** What the event stream says of each of these blocks, in a form that can be kept and read without decoding. */
export function describe(blocks: readonly (readonly Instruction[])[]): Uint8Array {
  const bytes = new Uint8Array(blocks.reduce((sum, { length }) => sum + 1 + FIELDS * length, 0));
  let at = 0;
  for (const instructions of blocks) at = describeAt(bytes, at, instructions);
  return bytes;
}

/** Returns where the description ends. */
function describeAt(bytes: Uint8Array, at: number, instructions: readonly Instruction[]): number {
  bytes[at++] = instructions.length;
  for (const instruction of instructions) {
    const { behaviour } = instruction.definition;
    bytes[at + Field.bytes] = instruction.bytes;
    bytes[at + Field.kind] = INSTRUCTION_KINDS.indexOf(kindOf(instruction));
    bytes[at + Field.accessBytes] = behaviour.form === "access" ? behaviour.bytes : 0;
    bytes[at + Field.destination] = instruction.rd;
    bytes[at + Field.rs1] = instruction.rs1;
    bytes[at + Field.rs2] = instruction.rs2;
    bytes[at + Field.rs3] = instruction.rs3;
    at += FIELDS;
  }
  return at;
}

/** The blocks as the event stream describes them. Only tracing code asks for that. */
export class BlockTable {
  readonly blocks: Block[] = [];
  readonly #cutShort: Map<string, Block> = new Map();
  /** An array for each block would cost more than describing it does. */
  readonly #scratch: Uint8Array = new Uint8Array(1 + FIELDS * MAX_BLOCK_LENGTH);

  idOf(block: DecodedBlock): number {
    return (block.id ??= this.#addOne(block.pc, block.instructions));
  }

  /** The first instructions of a block, as a block of their own: all of it that ran before a fault. */
  headOf({ pc, instructions }: DecodedBlock, id: number, length: number): Block {
    const key = `${id} ${length}`;
    const head = this.#cutShort.get(key) ?? this.blocks[this.#addOne(pc, instructions.slice(0, length))];
    this.#cutShort.set(key, head);
    return head;
  }

  /** Adds the blocks at these addresses. Returns the id of the first; the others follow it. */
  add(starts: ArrayLike<number>, descriptions: Uint8Array): number {
    for (let index = 0, at = 0; index < starts.length; index++, at += 1 + FIELDS * descriptions[at])
      this.blocks.push(readBlock(this.blocks.length, starts[index], descriptions, at));
    return this.blocks.length - starts.length;
  }

  #addOne(pc: number, instructions: readonly Instruction[]): number {
    describeAt(this.#scratch, 0, instructions);
    return this.add([pc], this.#scratch);
  }
}

function readBlock(id: number, start: number, descriptions: Uint8Array, first: number): Block {
  const instructions = new Array<StaticInstruction>(descriptions[first]);
  let accesses = 0;
  for (let index = 0, pc = start, at = first + 1; index < instructions.length; index++, at += FIELDS) {
    const bytes = descriptions[at + Field.bytes];
    const accessBytes = descriptions[at + Field.accessBytes];
    const kind = INSTRUCTION_KINDS[descriptions[at + Field.kind]];
    const sources = sourcesOf(descriptions[at + Field.rs1], descriptions[at + Field.rs2], descriptions[at + Field.rs3]);
    instructions[index] = { pc, bytes, kind, destination: descriptions[at + Field.destination], sources, accessBytes };
    if (accessBytes > 0) accesses++;
    pc += bytes;
  }
  return { id, pc: start, instructions, accesses };
}

/** Instructions share these, which spares the garbage collector. */
const sourceLists: Map<number, readonly number[]> = new Map();

function sourcesOf(rs1: number, rs2: number, rs3: number): readonly number[] {
  const key = rs1 | (rs2 << 8) | (rs3 << 16);
  let list = sourceLists.get(key);
  if (list === undefined) sourceLists.set(key, (list = [rs1, rs2, rs3].filter((register) => register !== 0)));
  return list;
}
