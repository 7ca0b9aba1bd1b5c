// The few instructions that a snapshot's own code is written in, with their operands in the assembler's order.
import { encode } from "../isa/encode.js";
import { FIRST_FLOAT_REGISTER } from "../layout.js";
import { type Marker, operationOf } from "../m5ops.js";

export const X = { zero: 0, sp: 2, t0: 5, t1: 6, t2: 7, s0: 8, s1: 9, a0: 10, a1: 11, a2: 12, a7: 17 } as const;

export const WORD_BYTES = 4;

type Access = (register: number, offset: number, base: number) => number;
type Branch = (left: number, right: number, words: number) => number;

const load =
  (name: string): Access =>
  (rd, immediate, rs1) =>
    encode(name, { rd, rs1, immediate });
const store =
  (name: string): Access =>
  (rs2, immediate, rs1) =>
    encode(name, { rs1, rs2, immediate });
/** It goes this many words from itself. */
const branch =
  (name: string): Branch =>
  (rs1, rs2, words) =>
    encode(name, { rs1, rs2, immediate: words * WORD_BYTES });

export const ld: Access = (rd, immediate, rs1) =>
  encode(rd < FIRST_FLOAT_REGISTER ? "ld" : "fld", { rd, rs1, immediate });
export const lwu: Access = load("lwu");
export const lbu: Access = load("lbu");
export const jalr: Access = load("jalr");
export const sd: Access = store("sd");
export const sh: Access = store("sh");
export const sb: Access = store("sb");
export const beq: Branch = branch("beq");
export const bne: Branch = branch("bne");

export const addi = (rd: number, rs1: number, immediate: number): number => encode("addi", { rd, rs1, immediate });
export const andi = (rd: number, rs1: number, immediate: number): number => encode("andi", { rd, rs1, immediate });
export const li = (rd: number, value: number): number => addi(rd, X.zero, value);
/** `address` is that of a page. */
export const lui = (rd: number, address: number): number => encode("lui", { rd, immediate: address });
export const jump = (from: number, to: number): number => encode("jal", { immediate: to - from });
export const m5op = (marker: Marker): number => (encode("m5op") | (operationOf(marker) << 25)) >>> 0;

export const NOP: number = li(X.zero, 0);

export const bytesOf = (words: readonly number[]): Buffer => Buffer.from(Uint32Array.from(words).buffer);
