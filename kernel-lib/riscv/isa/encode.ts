import { scatter } from "./bits.js";
import { INSTRUCTION_SET } from "./decode.js";
import type { Instruction } from "./definition.js";

export type Fields = Partial<Pick<Instruction, "rd" | "rs1" | "rs2" | "rs3" | "rounding" | "immediate">>;

type Placing = (fields: Required<Fields>) => number;

const register =
  (operand: keyof Fields, low: number): Placing =>
  (fields) =>
    (fields[operand] & 31) << low;

/** The width that each field has in an encoding, and its bits in their places. decode.ts has the opposite. */
const FIELDS: Readonly<Record<string, [width: number, place: Placing]>> = {
  xd: [5, register("rd", 7)],
  xs1: [5, register("rs1", 15)],
  xs2: [5, register("rs2", 20)],
  fd: [5, register("rd", 7)],
  fs1: [5, register("rs1", 15)],
  fs2: [5, register("rs2", 20)],
  fs3: [5, register("rs3", 27)],
  rm: [3, ({ rounding }) => rounding << 12],
  uimm: [5, ({ immediate }) => immediate << 15],
  shift5: [5, ({ immediate }) => immediate << 20],
  shift6: [6, ({ immediate }) => immediate << 20],
  immI: [12, ({ immediate }) => immediate << 20],
  immU: [20, ({ immediate }) => immediate & ~0xfff],
  immS: [7, ({ immediate }) => ((immediate >> 5) << 25) | ((immediate & 31) << 7)],
  immB: [
    7,
    ({ immediate }) => scatter(immediate, 31, [12, 10, 9, 8, 7, 6, 5]) | scatter(immediate, 11, [4, 3, 2, 1, 11]),
  ],
  immJ: [
    20,
    ({ immediate }) => scatter(immediate, 31, [20, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 11]) | (immediate & 0xff000),
  ],
};

const ENCODINGS: ReadonlyMap<string, string[]> = new Map(
  INSTRUCTION_SET.map(({ name, encoding }) => [name, encoding.split(/ +/)]),
);

/** The 32 bits of an instruction. Fields that are not given are 0, as are the bits that decoding ignores. */
export function encode(name: string, given: Fields = {}): number {
  const fields = { rd: 0, rs1: 0, rs2: 0, rs3: 0, rounding: 0, immediate: 0, ...given };
  const parts = ENCODINGS.get(name);
  if (parts === undefined) throw new Error(`there is no instruction ${name}`);
  const pattern = parts.map((part) => (part in FIELDS ? "0".repeat(FIELDS[part][0]) : part)).join("");
  const fixed = parseInt(pattern.replaceAll(".", "0"), 2);
  return parts.reduce((word, part) => (part in FIELDS ? word | FIELDS[part][1](fields) : word), fixed) >>> 0;
}
