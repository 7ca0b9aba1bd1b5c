import type { InstructionKind } from "../../model/events.js";
import type { AddressSpace } from "../address-space.js";
import { decode, instructionBytes } from "../isa/decode.js";
import type { Instruction } from "../isa/definition.js";
import { EXECUTE } from "../layout.js";

export const MAX_BLOCK_LENGTH = 64;

/** How a block ends. One that runs on is as long as a block may be, or has no legal instruction after it. */
export const Exit = { runsOn: 0, branch: 1, jump: 2, call: 3, return: 4, stop: 5 } as const;

/** It depends on its start address alone, never on what ran before. */
export interface DecodedBlock {
  readonly pc: number;
  readonly instructions: readonly Instruction[];
  readonly lastPc: number;
  /** The address after its last instruction. */
  readonly end: number;
  readonly exit: number;
  /** Where a branch, jump or call goes, if the code says. */
  readonly target: number | undefined;
  /** In the event stream, once it has been described there. */
  id: number | undefined;
}

/** The 16 or 32 bits at this address, or undefined if it is not executable. */
export function wordAt(space: AddressSpace, pc: number): number | undefined {
  const { bytes } = space;
  if (!(space.permissionsAt(pc) & EXECUTE)) return undefined;
  const low = bytes[pc] | (bytes[pc + 1] << 8);
  if (instructionBytes(low) === 2) return low;
  return space.permissionsAt(pc + 2) & EXECUTE ? low | (bytes[pc + 2] << 16) | (bytes[pc + 3] << 24) : undefined;
}

export function instructionAt(space: AddressSpace, pc: number): Instruction | undefined {
  const word = wordAt(space, pc);
  return word === undefined ? undefined : decode(word);
}

/** Undefined if there is no legal instruction at this address. */
export function decodeBlock(space: AddressSpace, pc: number): DecodedBlock | undefined {
  const instructions: Instruction[] = [];
  let lastPc = pc;
  let end = pc;
  let exit: number = Exit.runsOn;
  while (exit === Exit.runsOn && instructions.length < MAX_BLOCK_LENGTH) {
    const instruction = instructionAt(space, end);
    if (instruction === undefined) break;
    instructions.push(instruction);
    lastPc = end;
    end += instruction.bytes;
    exit = instruction.definition.behaviour.form === "stop" ? Exit.stop : (EXITS.get(kindOf(instruction)) ?? exit);
  }
  if (instructions.length === 0) return undefined;
  space.noteCode(pc, end - pc);
  return { pc, instructions, lastPc, end, exit, target: targetOf(instructions, lastPc), id: undefined };
}

/** The first instructions of a block and the rest, as blocks of their own. */
export function splitBlock(block: DecodedBlock, length: number): [head: DecodedBlock, rest: DecodedBlock] {
  const { pc, instructions } = block;
  const middle = pcWithin(block, length);
  const lastPc = pcWithin(block, length - 1);
  const head = instructions.slice(0, length);
  return [
    { pc, instructions: head, lastPc, end: middle, exit: Exit.runsOn, target: undefined, id: undefined },
    { ...block, pc: middle, instructions: instructions.slice(length), id: undefined },
  ];
}

export function pcWithin({ pc, instructions }: DecodedBlock, index: number): number {
  return instructions.slice(0, index).reduce((address, { bytes }) => address + bytes, pc);
}

const EXITS: ReadonlyMap<InstructionKind, number> = new Map([
  ["branch", Exit.branch],
  ["jump", Exit.jump],
  ["indirectJump", Exit.jump],
  ["call", Exit.call],
  ["indirectCall", Exit.call],
  ["return", Exit.return],
]);

function targetOf(instructions: readonly Instruction[], lastPc: number): number | undefined {
  const { definition, rs1, immediate } = instructions[instructions.length - 1];
  if (definition.kind === "branch" || definition.kind === "jump") return lastPc + immediate;
  if (definition.kind !== "indirectJump" || instructions.length < 2) return undefined;
  // A large program calls what is more than a megabyte away with two instructions.
  const upper = instructions[instructions.length - 2];
  if (upper.definition.name !== "auipc" || upper.rd !== rs1 || rs1 === 0) return undefined;
  return lastPc - upper.bytes + upper.immediate + (immediate & ~1);
}

const isLink = (register: number): boolean => register === 1 || register === 5;

/** Jumps are calls or returns by their use of the two link registers, as the ISA manual's hints have it. */
export function kindOf({ definition: { kind }, rd, rs1 }: Instruction): InstructionKind {
  if (kind === "jump") return isLink(rd) ? "call" : kind;
  if (kind === "indirectJump") return isLink(rd) ? "indirectCall" : isLink(rs1) ? "return" : kind;
  return kind;
}
