import { convert, exactSum, nanResult, negate } from "./arithmetic.js";
import { type Format, isNan, type Value } from "./format.js";
import { bitLength, type Environment, Flag } from "./rounding.js";

/** Negative, zero or positive as a is below, at or above b; NaN if they are unordered. */
export function compare(environment: Environment, a: Value, b: Value, anyNanIsInvalid: boolean): number {
  // An infinity unpacks to a number beyond every finite one, so it needs no case of its own.
  if (!isNan(a) && !isNan(b)) return Number(exactSum(a, negate(b)).sum);
  if (anyNanIsInvalid || a.kind === "signallingNan" || b.kind === "signallingNan") environment.flags |= Flag.invalid;
  return NaN;
}

/** The smaller (direction -1) or larger (+1) value. A number beats a NaN, and -0 is below +0. */
export function extreme(format: Format, environment: Environment, a: Value, b: Value, direction: number): bigint {
  const nan = nanResult(format, environment, [a, b]);
  if (isNan(a) && isNan(b)) return nan;
  const order = compare(environment, a, b, false) || Number(b.negative) - Number(a.negative);
  return convert(format, environment, isNan(b) || (!isNan(a) && order * direction > 0) ? a : b);
}

/** The one-bit mask of `fclass`. */
export function classify(format: Format, value: Value): bigint {
  if (isNan(value)) return value.kind === "signallingNan" ? 0x100n : 0x200n;
  const subnormal = bitLength(value.significand) < format.precision;
  const stepsFromZero = value.kind === "zero" ? 0n : value.kind === "infinite" ? 3n : subnormal ? 1n : 2n;
  return value.negative ? 0x8n >> stepsFromZero : 0x10n << stepsFromZero;
}
