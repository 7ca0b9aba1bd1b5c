// The C extension: every 16-bit instruction stands for a 32-bit one.
import { FIRST_FLOAT_REGISTER as F } from "../layout.js";
import { bits, gather, signExtend } from "./bits.js";

export interface Expansion {
  name: string;
  rd?: number;
  rs1?: number;
  rs2?: number;
  immediate?: number;
}

const RA = 1;
const SP = 2;

/** The instruction that a 16-bit word stands for, or undefined if the word is reserved. */
export function expand(word: number): Expansion | undefined {
  return [stackAndMemory, immediatesAndJumps, stackAndRegisters][word & 3](word, bits(word, 15, 13));
}

const sixBits = (word: number): number => (bits(word, 12, 12) << 5) | bits(word, 6, 2);
const shortRegister = (word: number, low: number): number => 8 + bits(word, low + 2, low);

function stackAndMemory(word: number, operation: number): Expansion | undefined {
  const rs1 = shortRegister(word, 7);
  const data = shortRegister(word, 2);
  const wordOffset = gather(word, 12, [5, 4, 3]) | gather(word, 6, [2, 6]);
  const doubleOffset = gather(word, 12, [5, 4, 3]) | gather(word, 6, [7, 6]);
  const stackOffset = gather(word, 12, [5, 4, 9, 8, 7, 6, 2, 3]);
  return [
    stackOffset === 0 ? undefined : { name: "addi", rd: data, rs1: SP, immediate: stackOffset },
    { name: "fld", rd: F + data, rs1, immediate: doubleOffset },
    { name: "lw", rd: data, rs1, immediate: wordOffset },
    { name: "ld", rd: data, rs1, immediate: doubleOffset },
    undefined,
    { name: "fsd", rs2: F + data, rs1, immediate: doubleOffset },
    { name: "sw", rs2: data, rs1, immediate: wordOffset },
    { name: "sd", rs2: data, rs1, immediate: doubleOffset },
  ][operation];
}

function immediatesAndJumps(word: number, operation: number): Expansion | undefined {
  const rd = bits(word, 11, 7);
  const immediate = signExtend(sixBits(word), 6);
  const stackStep = signExtend(gather(word, 12, [9]) | gather(word, 6, [4, 6, 8, 7, 5]), 10);
  const upper =
    rd === SP ? { name: "addi", rd, rs1: SP, immediate: stackStep } : { name: "lui", rd, immediate: immediate << 12 };
  const branchOffset = signExtend(gather(word, 12, [8, 4, 3]) | gather(word, 6, [7, 6, 2, 1, 5]), 9);
  return [
    { name: "addi", rd, rs1: rd, immediate },
    rd === 0 ? undefined : { name: "addiw", rd, rs1: rd, immediate },
    { name: "addi", rd, immediate },
    immediate === 0 ? undefined : upper,
    shortArithmetic(word),
    { name: "jal", immediate: signExtend(gather(word, 12, [11, 4, 9, 8, 10, 6, 7, 3, 2, 1, 5]), 12) },
    { name: "beq", rs1: shortRegister(word, 7), immediate: branchOffset },
    { name: "bne", rs1: shortRegister(word, 7), immediate: branchOffset },
  ][operation];
}

function shortArithmetic(word: number): Expansion | undefined {
  const rd = shortRegister(word, 7);
  const name = ["sub", "xor", "or", "and", "subw", "addw"].at((bits(word, 12, 12) << 2) | bits(word, 6, 5));
  return [
    { name: "srli", rd, rs1: rd, immediate: sixBits(word) },
    { name: "srai", rd, rs1: rd, immediate: sixBits(word) },
    { name: "andi", rd, rs1: rd, immediate: signExtend(sixBits(word), 6) },
    name === undefined ? undefined : { name, rd, rs1: rd, rs2: shortRegister(word, 2) },
  ][bits(word, 11, 10)];
}

function stackAndRegisters(word: number, operation: number): Expansion | undefined {
  const rd = bits(word, 11, 7);
  const rs2 = bits(word, 6, 2);
  const loadWordOffset = gather(word, 12, [5]) | gather(word, 6, [4, 3, 2, 7, 6]);
  const loadDoubleOffset = gather(word, 12, [5]) | gather(word, 6, [4, 3, 8, 7, 6]);
  const storeDoubleOffset = gather(word, 12, [5, 4, 3, 8, 7, 6]);
  return [
    { name: "slli", rd, rs1: rd, immediate: sixBits(word) },
    { name: "fld", rd: F + rd, rs1: SP, immediate: loadDoubleOffset },
    rd === 0 ? undefined : { name: "lw", rd, rs1: SP, immediate: loadWordOffset },
    rd === 0 ? undefined : { name: "ld", rd, rs1: SP, immediate: loadDoubleOffset },
    moveOrJump(bits(word, 12, 12) === 1, rd, rs2),
    { name: "fsd", rs2: F + rs2, rs1: SP, immediate: storeDoubleOffset },
    { name: "sw", rs2, rs1: SP, immediate: gather(word, 12, [5, 4, 3, 2, 7, 6]) },
    { name: "sd", rs2, rs1: SP, immediate: storeDoubleOffset },
  ][operation];
}

function moveOrJump(addsOrLinks: boolean, register: number, rs2: number): Expansion | undefined {
  if (rs2 !== 0) return { name: "add", rd: register, rs1: addsOrLinks ? register : 0, rs2 };
  if (register !== 0) return { name: "jalr", rd: addsOrLinks ? RA : 0, rs1: register };
  return addsOrLinks ? { name: "ebreak" } : undefined;
}
