import { type Format, isNan, type Value } from "./format.js";
import { type Environment, Flag, round, roundShifted } from "./rounding.js";

export interface IntegerType {
  readonly bits: number;
  readonly signed: boolean;
}

/** Saturates when out of range. The result is sign-extended even for an unsigned type, as RISC-V has it. */
export function toInteger({ bits, signed }: IntegerType, environment: Environment, value: Value): bigint {
  const lowest = signed ? -(1n << BigInt(bits - 1)) : 0n;
  const highest = lowest + (1n << BigInt(bits)) - 1n;
  const { rounded, inexact } = roundShifted(environment.mode, value.negative, value.significand, -value.exponent);
  const exact = value.negative && !isNan(value) ? -rounded : rounded;
  const clamped = exact < lowest ? lowest : exact > highest ? highest : exact;
  environment.flags |= clamped !== exact ? Flag.invalid : inexact ? Flag.inexact : 0;
  return BigInt.asIntN(bits, clamped);
}

export function fromInteger(
  format: Format,
  { bits, signed }: IntegerType,
  environment: Environment,
  register: bigint,
): bigint {
  const value = signed ? BigInt.asIntN(bits, register) : BigInt.asUintN(bits, register);
  return round(format, environment, value < 0n, value < 0n ? -value : value, 0);
}
