import { Rounding } from "../float/rounding.js";
import { FIRST_FLOAT_REGISTER } from "../layout.js";
import { ATOMIC } from "./atomic.js";
import { BIT_MANIPULATION } from "./bit-manipulation.js";
import { bits, gather, signExtend } from "./bits.js";
import { expand } from "./compressed.js";
import type { Definition, Instruction } from "./definition.js";
import { FLOAT } from "./float.js";
import { INTEGER } from "./integer.js";
import { SYSTEM } from "./system.js";

/** All of RV64G, with Zba, Zbb and Zbs. */
export const INSTRUCTION_SET: readonly Definition[] = [...INTEGER, ...ATOMIC, ...FLOAT, ...SYSTEM, ...BIT_MANIPULATION];

interface Field {
  width: number;
  operand: "rd" | "rs1" | "rs2" | "rs3" | "rounding" | "immediate";
  value(word: number): number;
}

const plain = (operand: Field["operand"], high: number, low: number, base: number = 0): Field => ({
  width: high - low + 1,
  operand,
  value: (word) => base + bits(word, high, low),
});
const immediate = (width: number, value: Field["value"]): Field => ({ width, operand: "immediate", value });

const FIELDS: Readonly<Record<string, Field>> = {
  xd: plain("rd", 11, 7),
  xs1: plain("rs1", 19, 15),
  xs2: plain("rs2", 24, 20),
  fd: plain("rd", 11, 7, FIRST_FLOAT_REGISTER),
  fs1: plain("rs1", 19, 15, FIRST_FLOAT_REGISTER),
  fs2: plain("rs2", 24, 20, FIRST_FLOAT_REGISTER),
  fs3: plain("rs3", 31, 27, FIRST_FLOAT_REGISTER),
  rm: plain("rounding", 14, 12),
  uimm: plain("immediate", 19, 15),
  shift5: plain("immediate", 24, 20),
  shift6: plain("immediate", 25, 20),
  immI: immediate(12, (word) => word >> 20),
  immU: immediate(20, (word) => word & ~0xfff),
  immS: immediate(7, (word) => ((word >> 25) << 5) | bits(word, 11, 7)),
  immB: immediate(7, (word) =>
    signExtend(gather(word, 31, [12, 10, 9, 8, 7, 6, 5]) | gather(word, 11, [4, 3, 2, 1, 11]), 13),
  ),
  immJ: immediate(
    20,
    (word) => ((word >> 31) << 20) | (bits(word, 30, 21) << 1) | (bits(word, 20, 20) << 11) | (word & 0xff000),
  ),
};

interface Matcher {
  operation: number;
  mask: number;
  match: number;
  fields: Field[];
}

function matcherFor(definition: Definition, operation: number): Matcher {
  const parts = definition.encoding.split(/ +/);
  const pattern = parts.map((part) => (part in FIELDS ? ".".repeat(FIELDS[part].width) : part)).join("");
  if (!/^[01.]{32}$/.test(pattern)) throw new Error(`the encoding of ${definition.name} is not 32 bits`);
  return {
    operation,
    mask: parseInt(pattern.replaceAll("0", "1").replaceAll(".", "0"), 2) | 0,
    match: parseInt(pattern.replaceAll(".", "0"), 2) | 0,
    fields: parts.filter((part) => part in FIELDS).map((part) => FIELDS[part]),
  };
}

/** The opcode and the three bits that most formats add to it. Few instructions have both in common. */
const GROUP_MASK = 0x707f;
const MATCHERS: readonly Matcher[] = INSTRUCTION_SET.map(matcherFor);
const groups: Map<number, readonly Matcher[]> = new Map();

function candidatesFor(word: number): readonly Matcher[] {
  const group = word & GROUP_MASK;
  let found = groups.get(group);
  if (found === undefined)
    groups.set(group, (found = MATCHERS.filter(({ mask, match }) => (group & mask) === (match & GROUP_MASK))));
  return found;
}

const OPERATIONS: ReadonlyMap<string, number> = new Map(INSTRUCTION_SET.map(({ name }, index) => [name, index]));

export const instructionBytes = (lowBits: number): number => ((lowBits & 3) === 3 ? 4 : 2);

/** Programs repeat themselves, so a word is remembered until another takes its slot. A Map of all is slower than that. */
const SLOT_BITS = 15;
const recentWords = new Int32Array(2 ** SLOT_BITS);
/** These start as the word 0 leaves them, which is illegal. */
const recentInstructions = new Array<Instruction | undefined>(2 ** SLOT_BITS);
const GOLDEN_RATIO = 0x9e3779b1;

/** The instruction that a 16- or 32-bit word encodes, or undefined if it is illegal. */
export function decode(word: number): Instruction | undefined {
  const slot = Math.imul(word, GOLDEN_RATIO) >>> (32 - SLOT_BITS);
  if (recentWords[slot] !== (word | 0)) {
    recentInstructions[slot] = instructionBytes(word) === 2 ? decodeShort(word) : decodeLong(word);
    recentWords[slot] = word;
  }
  return recentInstructions[slot];
}

function decodeShort(word: number): Instruction | undefined {
  const expansion = expand(word);
  if (expansion === undefined) return undefined;
  const { name, rd = 0, rs1 = 0, rs2 = 0, immediate = 0 } = expansion;
  return instruction(OPERATIONS.get(name) as number, 2, rd, rs1, rs2, immediate);
}

function decodeLong(word: number): Instruction | undefined {
  const matcher = candidatesFor(word).find(({ mask, match }) => (word & mask) === match);
  if (matcher === undefined) return undefined;
  const result = instruction(matcher.operation, 4, 0, 0, 0, 0);
  for (const field of matcher.fields) result[field.operand] = field.value(word);
  return result.rounding <= Rounding.nearestAway || result.rounding === Rounding.dynamic ? result : undefined;
}

function instruction(
  operation: number,
  bytes: number,
  rd: number,
  rs1: number,
  rs2: number,
  immediate: number,
): { -readonly [Key in keyof Instruction]: Instruction[Key] } {
  const definition = INSTRUCTION_SET[operation];
  return { definition, operation, bytes, rd, rs1, rs2, rs3: 0, rounding: Rounding.nearestEven, immediate };
}
