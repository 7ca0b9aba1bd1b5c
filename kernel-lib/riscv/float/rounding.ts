import { type Format, pack } from "./format.js";

export const Rounding = { nearestEven: 0, towardZero: 1, down: 2, up: 3, nearestAway: 4, dynamic: 7 } as const;
export const Flag = { inexact: 1, underflow: 2, overflow: 4, divideByZero: 8, invalid: 16 } as const;

/** The rounding mode that an operation uses, and the flags that it raises. */
export interface Environment {
  readonly mode: number;
  flags: number;
}

export const bitLength = (value: bigint): number => value.toString(2).length;

/** Rounds magnitude / 2^shift to a whole number. */
export function roundShifted(
  mode: number,
  negative: boolean,
  magnitude: bigint,
  shift: number,
): { rounded: bigint; inexact: boolean } {
  const kept = magnitude >> BigInt(shift);
  const lost = shift > 0 ? magnitude - (kept << BigInt(shift)) : 0n;
  if (lost === 0n) return { rounded: kept, inexact: false };
  const half = 1n << BigInt(shift - 1);
  const away =
    mode === Rounding.nearestEven
      ? lost > half || (lost === half && (kept & 1n) === 1n)
      : mode === Rounding.nearestAway
        ? lost >= half
        : mode === (negative ? Rounding.down : Rounding.up);
  return { rounded: away ? kept + 1n : kept, inexact: true };
}

/** The register nearest to ± magnitude × 2^exponent in the environment's mode. */
export function round(
  format: Format,
  environment: Environment,
  negative: boolean,
  magnitude: bigint,
  exponent: number,
): bigint {
  if (magnitude === 0n) return pack(format, negative, 0n);
  const { mode } = environment;
  const { precision, minExponent, infinity } = format;
  const idealExponent = exponent + bitLength(magnitude) - precision;
  const finalExponent = Math.max(idealExponent, minExponent);
  const { rounded, inexact } = roundShifted(mode, negative, magnitude, finalExponent - exponent);
  // The hidden bit, and a carry out of the significand, both add to the exponent field as they should.
  const bits = (BigInt(finalExponent - minExponent) << BigInt(precision - 1)) + rounded;

  if (bits >= infinity) {
    environment.flags |= Flag.overflow | Flag.inexact;
    const staysFinite = mode === Rounding.towardZero || mode === (negative ? Rounding.up : Rounding.down);
    return pack(format, negative, staysFinite ? infinity - 1n : infinity);
  }
  if (inexact) {
    // RISC-V judges tininess after rounding, as if the exponent had no lower bound.
    const unbounded = roundShifted(mode, negative, magnitude, idealExponent - exponent).rounded;
    const tiny = idealExponent + bitLength(unbounded) - precision < minExponent;
    environment.flags |= Flag.inexact | (tiny ? Flag.underflow : 0);
  }
  return pack(format, negative, bits);
}
