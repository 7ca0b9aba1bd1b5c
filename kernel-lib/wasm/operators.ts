import { type Code, type Immediate, signedLeb, unsignedLeb } from "./code.js";

export type Unary = (operand: Code) => Code;
export type Binary = (left: Code, right: Code) => Code;
export type Load = (offset: Immediate, address: Code) => Code;
export type Store = (offset: Immediate, address: Code, value: Code) => Code;

const unary =
  (...opcode: number[]): Unary =>
  (operand) => [operand, opcode];
const binary =
  (opcode: number): Binary =>
  (left, right) => [left, right, opcode];
const load =
  (opcode: number): Load =>
  (offset, address) => [address, opcode, 0, unsignedLeb(offset)];
const store =
  (opcode: number): Store =>
  (offset, address, value) => [address, value, opcode, 0, unsignedLeb(offset)];

export type IntegerOperators = { constant: (value: Immediate) => Code; eqz: Unary } & Record<
  | "eq"
  | "ne"
  | "ltS"
  | "ltU"
  | "gtS"
  | "gtU"
  | "leS"
  | "geS"
  | "geU"
  | "add"
  | "sub"
  | "mul"
  | "divS"
  | "divU"
  | "remS"
  | "remU"
  | "and"
  | "or"
  | "xor"
  | "shl"
  | "shrS"
  | "shrU"
  | "rotateLeft"
  | "rotateRight",
  Binary
>;

export type FloatOperators = { constant: (value: number) => Code } & Record<
  "abs" | "neg" | "ceil" | "floor" | "trunc" | "nearest" | "sqrt",
  Unary
> &
  Record<"eq" | "ne" | "lt" | "le" | "add" | "sub" | "mul" | "div" | "min" | "max" | "copysign", Binary>;

// Both widths list their comparisons, and their arithmetic, in the same order from a first opcode.
function integerOperators(constant: number, compare: number, arithmetic: number): IntegerOperators {
  return {
    constant: (value) => [constant, signedLeb(value)],
    eqz: unary(compare),
    eq: binary(compare + 1),
    ne: binary(compare + 2),
    ltS: binary(compare + 3),
    ltU: binary(compare + 4),
    gtS: binary(compare + 5),
    gtU: binary(compare + 6),
    leS: binary(compare + 7),
    geS: binary(compare + 9),
    geU: binary(compare + 10),
    add: binary(arithmetic),
    sub: binary(arithmetic + 1),
    mul: binary(arithmetic + 2),
    divS: binary(arithmetic + 3),
    divU: binary(arithmetic + 4),
    remS: binary(arithmetic + 5),
    remU: binary(arithmetic + 6),
    and: binary(arithmetic + 7),
    or: binary(arithmetic + 8),
    xor: binary(arithmetic + 9),
    shl: binary(arithmetic + 10),
    shrS: binary(arithmetic + 11),
    shrU: binary(arithmetic + 12),
    rotateLeft: binary(arithmetic + 13),
    rotateRight: binary(arithmetic + 14),
  };
}

function floatOperators(constant: (value: number) => Code, compare: number, arithmetic: number): FloatOperators {
  return {
    constant,
    eq: binary(compare),
    ne: binary(compare + 1),
    lt: binary(compare + 2),
    le: binary(compare + 4),
    abs: unary(arithmetic),
    neg: unary(arithmetic + 1),
    ceil: unary(arithmetic + 2),
    floor: unary(arithmetic + 3),
    trunc: unary(arithmetic + 4),
    nearest: unary(arithmetic + 5),
    sqrt: unary(arithmetic + 6),
    add: binary(arithmetic + 7),
    sub: binary(arithmetic + 8),
    mul: binary(arithmetic + 9),
    div: binary(arithmetic + 10),
    min: binary(arithmetic + 11),
    max: binary(arithmetic + 12),
    copysign: binary(arithmetic + 13),
  };
}

export const i32 = {
  ...integerOperators(0x41, 0x45, 0x6a),
  load: load(0x28),
  load8U: load(0x2d),
  load16U: load(0x2f),
  store: store(0x36),
  store8: store(0x3a),
  store16: store(0x3b),
  countLeadingZeros: unary(0x67),
  countTrailingZeros: unary(0x68),
  countOnes: unary(0x69),
  wrap: unary(0xa7),
  reinterpret: unary(0xbc),
};

export const i64 = {
  ...integerOperators(0x42, 0x50, 0x7c),
  load: load(0x29),
  load8S: load(0x30),
  load8U: load(0x31),
  load16S: load(0x32),
  load16U: load(0x33),
  load32S: load(0x34),
  load32U: load(0x35),
  store: store(0x37),
  store8: store(0x3c),
  store16: store(0x3d),
  store32: store(0x3e),
  countLeadingZeros: unary(0x79),
  countTrailingZeros: unary(0x7a),
  countOnes: unary(0x7b),
  extend8S: unary(0xc2),
  extend16S: unary(0xc3),
  extendS: unary(0xac),
  extendU: unary(0xad),
  reinterpret: unary(0xbd),
};

export const f32 = {
  ...floatOperators((value) => [0x43, ...new Uint8Array(Float32Array.of(value).buffer)], 0x5b, 0x8b),
  load: load(0x2a),
  store: store(0x38),
  convertS: unary(0xb4),
  convertU: unary(0xb5),
  demote: unary(0xb6),
  reinterpret: unary(0xbe),
};

export const f64 = {
  ...floatOperators((value) => [0x44, ...new Uint8Array(Float64Array.of(value).buffer)], 0x61, 0x99),
  load: load(0x2b),
  store: store(0x39),
  convertS: unary(0xb9),
  convertU: unary(0xba),
  promote: unary(0xbb),
  reinterpret: unary(0xbf),
  saturateI32S: unary(0xfc, 2),
  saturateI32U: unary(0xfc, 3),
  saturateI64S: unary(0xfc, 6),
  saturateI64U: unary(0xfc, 7),
};

const vectorBinary =
  (...opcode: number[]): Binary =>
  (left, right) => [left, right, 0xfd, opcode];

/** Lanes 0 to 3 are the first vector's, and 4 to 7 the second's. */
const shuffling = (lanes: readonly number[]): Binary =>
  vectorBinary(0x0d, ...lanes.flatMap((lane) => [0, 1, 2, 3].map((byte) => 4 * lane + byte)));

export const i32x4 = {
  constant: (lanes: readonly number[]): Code => [0xfd, 0x0c, ...new Uint8Array(Uint32Array.from(lanes).buffer)],
  load: ((offset, address) => [address, 0xfd, 0x00, 0, unsignedLeb(offset)]) as Load,
  store: ((offset, address, value) => [address, value, 0xfd, 0x0b, 0, unsignedLeb(offset)]) as Store,
  splat: unary(0xfd, 0x11),
  eq: vectorBinary(0x37),
  ltS: vectorBinary(0x39),
  and: vectorBinary(0x4e),
  xor: vectorBinary(0x51),
  shl: vectorBinary(0xab, 0x01),
  shrU: vectorBinary(0xad, 0x01),
  add: vectorBinary(0xae, 0x01),
  maxS: vectorBinary(0xb8, 0x01),
  select: (mask: Code, whenSet: Code, whenClear: Code): Code => [whenSet, whenClear, mask, 0xfd, 0x52],
  shuffling,
  replacing: (lane: number): Binary => vectorBinary(0x1c, lane),
  bitmask: unary(0xfd, 0xa4, 0x01),
};

export const f32x4 = {
  splat: unary(0xfd, 0x13),
  first: unary(0xfd, 0x1f, 0),
  le: vectorBinary(0x45),
  sub: vectorBinary(0xe5, 0x01),
  /** The host's own minimum, with no care for NaNs. */
  lesser: vectorBinary(0xea, 0x01),
  shuffle: (vector: Code, lanes: readonly number[]): Code => shuffling(lanes)(vector, vector),
};
