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
  return QUADRANTS[word & 3][bits(word, 15, 13)](word);
}

// The fields of a word. Some formats name only x8 to x15, in three bits.
const upperRegister = (word: number): number => bits(word, 11, 7);
const lowerRegister = (word: number): number => bits(word, 6, 2);
const upperShort = (word: number): number => 8 + bits(word, 9, 7);
const lowerShort = (word: number): number => 8 + bits(word, 4, 2);
const sixBits = (word: number): number => (bits(word, 12, 12) << 5) | bits(word, 6, 2);
const signedSixBits = (word: number): number => signExtend(sixBits(word), 6);
const wordOffset = (word: number): number => gather(word, 12, [5, 4, 3]) | gather(word, 6, [2, 6]);
const doubleOffset = (word: number): number => gather(word, 12, [5, 4, 3]) | gather(word, 6, [7, 6]);
const stackLoadWordOffset = (word: number): number => gather(word, 12, [5]) | gather(word, 6, [4, 3, 2, 7, 6]);
const stackLoadDoubleOffset = (word: number): number => gather(word, 12, [5]) | gather(word, 6, [4, 3, 8, 7, 6]);
const stackStoreWordOffset = (word: number): number => gather(word, 12, [5, 4, 3, 2, 7, 6]);
const stackStoreDoubleOffset = (word: number): number => gather(word, 12, [5, 4, 3, 8, 7, 6]);
const jumpOffset = (word: number): number => signExtend(gather(word, 12, [11, 4, 9, 8, 10, 6, 7, 3, 2, 1, 5]), 12);
const branchOffset = (word: number): number =>
  signExtend(gather(word, 12, [8, 4, 3]) | gather(word, 6, [7, 6, 2, 1, 5]), 9);

type Expander = (word: number) => Expansion | undefined;

/** For an instruction that is reserved where its destination is x0. */
const unlessToZero = (expansion: Expansion): Expansion | undefined => (expansion.rd === 0 ? undefined : expansion);

const STACK_AND_MEMORY: readonly Expander[] = [
  stackAddress,
  (word) => ({ name: "fld", rd: F + lowerShort(word), rs1: upperShort(word), immediate: doubleOffset(word) }),
  (word) => ({ name: "lw", rd: lowerShort(word), rs1: upperShort(word), immediate: wordOffset(word) }),
  (word) => ({ name: "ld", rd: lowerShort(word), rs1: upperShort(word), immediate: doubleOffset(word) }),
  () => undefined,
  (word) => ({ name: "fsd", rs2: F + lowerShort(word), rs1: upperShort(word), immediate: doubleOffset(word) }),
  (word) => ({ name: "sw", rs2: lowerShort(word), rs1: upperShort(word), immediate: wordOffset(word) }),
  (word) => ({ name: "sd", rs2: lowerShort(word), rs1: upperShort(word), immediate: doubleOffset(word) }),
];

const IMMEDIATES_AND_JUMPS: readonly Expander[] = [
  (word) => inPlace("addi", upperRegister(word), signedSixBits(word)),
  (word) => unlessToZero(inPlace("addiw", upperRegister(word), signedSixBits(word))),
  (word) => ({ name: "addi", rd: upperRegister(word), immediate: signedSixBits(word) }),
  upperOrStackStep,
  shortArithmetic,
  (word) => ({ name: "jal", immediate: jumpOffset(word) }),
  (word) => ({ name: "beq", rs1: upperShort(word), immediate: branchOffset(word) }),
  (word) => ({ name: "bne", rs1: upperShort(word), immediate: branchOffset(word) }),
];

const STACK_AND_REGISTERS: readonly Expander[] = [
  (word) => inPlace("slli", upperRegister(word), sixBits(word)),
  (word) => ({ name: "fld", rd: F + upperRegister(word), rs1: SP, immediate: stackLoadDoubleOffset(word) }),
  (word) => unlessToZero({ name: "lw", rd: upperRegister(word), rs1: SP, immediate: stackLoadWordOffset(word) }),
  (word) => unlessToZero({ name: "ld", rd: upperRegister(word), rs1: SP, immediate: stackLoadDoubleOffset(word) }),
  (word) => moveOrJump(bits(word, 12, 12) === 1, upperRegister(word), lowerRegister(word)),
  (word) => ({ name: "fsd", rs2: F + lowerRegister(word), rs1: SP, immediate: stackStoreDoubleOffset(word) }),
  (word) => ({ name: "sw", rs2: lowerRegister(word), rs1: SP, immediate: stackStoreWordOffset(word) }),
  (word) => ({ name: "sd", rs2: lowerRegister(word), rs1: SP, immediate: stackStoreDoubleOffset(word) }),
];

/** By a word's lowest two bits, and then by its highest three. */
const QUADRANTS: readonly (readonly Expander[])[] = [STACK_AND_MEMORY, IMMEDIATES_AND_JUMPS, STACK_AND_REGISTERS];

const inPlace = (name: string, rd: number, immediate: number): Expansion => ({ name, rd, rs1: rd, immediate });

function stackAddress(word: number): Expansion | undefined {
  const immediate = gather(word, 12, [5, 4, 9, 8, 7, 6, 2, 3]);
  return immediate === 0 ? undefined : { name: "addi", rd: lowerShort(word), rs1: SP, immediate };
}

function upperOrStackStep(word: number): Expansion | undefined {
  const rd = upperRegister(word);
  if (sixBits(word) === 0) return undefined;
  if (rd !== SP) return { name: "lui", rd, immediate: signedSixBits(word) << 12 };
  return inPlace("addi", SP, signExtend(gather(word, 12, [9]) | gather(word, 6, [4, 6, 8, 7, 5]), 10));
}

function shortArithmetic(word: number): Expansion | undefined {
  const rd = upperShort(word);
  const operation = bits(word, 11, 10);
  if (operation < 2) return inPlace(operation === 0 ? "srli" : "srai", rd, sixBits(word));
  if (operation === 2) return inPlace("andi", rd, signedSixBits(word));
  const name = ["sub", "xor", "or", "and", "subw", "addw"].at((bits(word, 12, 12) << 2) | bits(word, 6, 5));
  return name === undefined ? undefined : { name, rd, rs1: rd, rs2: lowerShort(word) };
}

function moveOrJump(addsOrLinks: boolean, register: number, rs2: number): Expansion | undefined {
  if (rs2 !== 0) return { name: "add", rd: register, rs1: addsOrLinks ? register : 0, rs2 };
  if (register !== 0) return { name: "jalr", rd: addsOrLinks ? RA : 0, rs1: register };
  return addsOrLinks ? { name: "ebreak" } : undefined;
}
