// IEEE 754 arithmetic in whole numbers: slow, but right in every rounding mode and with every flag.
import { type Format, isNan, pack, type Value } from "./format.js";
import { type Environment, Flag, round, Rounding } from "./rounding.js";

/** Extra bits of a quotient or root: enough that one more, set when there is a remainder, rounds it correctly. */
const GUARD_BITS = 128;

export const negate = (value: Value): Value => ({ ...value, negative: !value.negative });

export function nanResult(format: Format, environment: Environment, operands: readonly Value[]): bigint {
  if (operands.some((operand) => operand.kind === "signallingNan")) environment.flags |= Flag.invalid;
  return pack(format, false, format.canonicalNan);
}

function invalid(format: Format, environment: Environment): bigint {
  environment.flags |= Flag.invalid;
  return pack(format, false, format.canonicalNan);
}

/** Rounds any value, of any format, to this format. */
export function convert(format: Format, environment: Environment, value: Value): bigint {
  if (isNan(value)) return nanResult(format, environment, [value]);
  if (value.kind === "infinite") return pack(format, value.negative, format.infinity);
  return round(format, environment, value.negative, value.significand, value.exponent);
}

/** The exact sum of two finite values, as a signed multiple of 2^exponent. */
export function exactSum(a: Value, b: Value): { sum: bigint; exponent: number } {
  const exponent = Math.min(a.exponent, b.exponent);
  const aligned = (value: Value): bigint =>
    (value.negative ? -value.significand : value.significand) << BigInt(value.exponent - exponent);
  return { sum: aligned(a) + aligned(b), exponent };
}

export function add(format: Format, environment: Environment, a: Value, b: Value): bigint {
  if (isNan(a) || isNan(b)) return nanResult(format, environment, [a, b]);
  if (a.kind === "infinite" && b.kind === "infinite" && a.negative !== b.negative) return invalid(format, environment);
  if (a.kind === "infinite" || b.kind === "infinite")
    return convert(format, environment, a.kind === "infinite" ? a : b);
  const { sum, exponent } = exactSum(a, b);
  if (sum === 0n) return pack(format, a.negative === b.negative ? a.negative : environment.mode === Rounding.down, 0n);
  return round(format, environment, sum < 0n, sum < 0n ? -sum : sum, exponent);
}

/** The product, unrounded. An invalid one is a signalling NaN, which raises the flag where it is used. */
export function exactProduct(a: Value, b: Value): Value {
  const either = (kind: Value["kind"]): boolean => a.kind === kind || b.kind === kind;
  const strongestFirst = ["signallingNan", "quietNan", "infinite", "zero"] as const;
  return {
    kind: either("infinite") && either("zero") ? "signallingNan" : (strongestFirst.find(either) ?? "finite"),
    negative: a.negative !== b.negative,
    significand: a.significand * b.significand,
    exponent: a.exponent + b.exponent,
  };
}

export function divide(format: Format, environment: Environment, a: Value, b: Value): bigint {
  if (isNan(a) || isNan(b)) return nanResult(format, environment, [a, b]);
  if (a.kind === b.kind && a.kind !== "finite") return invalid(format, environment);
  const negative = a.negative !== b.negative;
  if (a.kind === "finite" && b.kind === "zero") environment.flags |= Flag.divideByZero;
  if (a.kind === "infinite" || b.kind === "zero") return pack(format, negative, format.infinity);
  if (b.kind === "infinite") return pack(format, negative, 0n);
  const dividend = a.significand << BigInt(GUARD_BITS);
  const quotient = withStickyBit(dividend / b.significand, dividend % b.significand);
  return round(format, environment, negative, quotient, a.exponent - b.exponent - GUARD_BITS - 1);
}

export function squareRoot(format: Format, environment: Environment, value: Value): bigint {
  if (isNan(value) || value.kind === "zero") return convert(format, environment, value);
  if (value.negative) return invalid(format, environment);
  if (value.kind === "infinite") return convert(format, environment, value);
  const shift = GUARD_BITS + (value.exponent & 1);
  const square = value.significand << BigInt(shift);
  const root = floorSquareRoot(square);
  return round(format, environment, false, withStickyBit(root, square - root * root), (value.exponent - shift) / 2 - 1);
}

function withStickyBit(value: bigint, remainder: bigint): bigint {
  return (value << 1n) | (remainder === 0n ? 0n : 1n);
}

function floorSquareRoot(square: bigint): bigint {
  const improve = (root: bigint): bigint => (root + square / root) >> 1n;
  // One Newton step from any guess lands at or above the answer; later steps descend to it.
  let root = improve(BigInt(Math.floor(Math.sqrt(Number(square)))));
  while (root * root > square) root = improve(root);
  return root;
}
