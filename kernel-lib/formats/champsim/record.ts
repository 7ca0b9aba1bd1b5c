// ChampSim's `input_instr` (inc/trace_instruction.h), and what its registers mean (inc/instruction.h).
import { type InstructionKind, NO_REGISTER } from "../../model/events.js";

export const RECORD_BYTES = 64;

/** Byte offsets. There are two destination and four source registers, and as many 64-bit addresses. */
export const FIELD = { ip: 0, isBranch: 8, taken: 9, destinations: 10, sources: 12, stores: 16, loads: 32 } as const;

export const STACK_POINTER = 6;
export const FLAGS = 25;
export const INSTRUCTION_POINTER = 26;

export const isOrdinary = (register: number): boolean =>
  ![NO_REGISTER, STACK_POINTER, FLAGS, INSTRUCTION_POINTER].includes(register);

/** The format has no signature, but each record has an address and two bytes that are 0 or 1. */
export function looksLikeTrace(head: Buffer): boolean {
  const starts = [0, RECORD_BYTES].filter((start) => start + FIELD.taken < head.length);
  return (
    starts.length > 0 &&
    starts.every((at) => head.readBigUInt64LE(at) > 0 && (head[at + FIELD.isBranch] | head[at + FIELD.taken]) <= 1)
  );
}

/** ChampSim ignores `is_branch` and tells branches by their registers. What it calls "other" is conditional here. */
export function branchKind(destinations: readonly number[], sources: readonly number[]): InstructionKind | undefined {
  if (!destinations.includes(INSTRUCTION_POINTER)) return undefined;
  const [readsStack, readsFlags, readsIp] = [STACK_POINTER, FLAGS, INSTRUCTION_POINTER].map((register) =>
    sources.includes(register),
  );
  const readsOther = sources.some(isOrdinary);
  if (!readsStack && !readsFlags) {
    if (!readsOther) return "jump";
    if (!readsIp) return "indirectJump";
  }
  if (readsStack && destinations.includes(STACK_POINTER)) {
    if (!readsIp) return "return";
    if (!readsFlags) return readsOther ? "indirectCall" : "call";
  }
  return "branch";
}
