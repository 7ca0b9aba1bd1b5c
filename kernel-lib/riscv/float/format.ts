export interface Format {
  /** Significant bits, the hidden one included. */
  readonly precision: number;
  /** The exponent of the smallest subnormal number. */
  readonly minExponent: number;
  readonly signBit: bigint;
  readonly infinity: bigint;
  readonly canonicalNan: bigint;
  /** The bits above the value in a 64-bit register, which must all be set. */
  readonly box: bigint;
}

function format(exponentBits: number, precision: number): Format {
  const signBit = 1n << BigInt(exponentBits + precision - 1);
  const infinity = signBit - (1n << BigInt(precision - 1));
  return {
    precision,
    minExponent: 3 - 2 ** (exponentBits - 1) - precision,
    signBit,
    infinity,
    canonicalNan: infinity | (1n << BigInt(precision - 2)),
    box: (1n << 64n) - (signBit << 1n),
  };
}

export const SINGLE: Format = format(8, 24);
export const DOUBLE: Format = format(11, 53);

/** A floating-point value, exactly: a finite one is ± significand × 2^exponent. */
export interface Value {
  readonly kind: "zero" | "finite" | "infinite" | "quietNan" | "signallingNan";
  readonly negative: boolean;
  readonly significand: bigint;
  readonly exponent: number;
}

export const isNan = (value: Value): boolean => value.kind === "quietNan" || value.kind === "signallingNan";

/** A register's value in this format. One that is not properly boxed reads as the canonical NaN. */
export function unbox({ box, canonicalNan }: Format, register: bigint): bigint {
  return (register & box) === box ? register ^ box : canonicalNan;
}

export function unpack(format: Format, register: bigint): Value {
  const bits = unbox(format, register);
  const negative = bits >= format.signBit;
  const magnitude = bits & (format.signBit - 1n);
  const fractionBits = BigInt(format.precision - 1);
  const scale = magnitude >> fractionBits > 0n ? (magnitude >> fractionBits) - 1n : 0n;
  const significand = magnitude - (scale << fractionBits);
  return { kind: kindOf(format, magnitude), negative, significand, exponent: format.minExponent + Number(scale) };
}

function kindOf({ infinity, canonicalNan }: Format, magnitude: bigint): Value["kind"] {
  if (magnitude === 0n) return "zero";
  if (magnitude < infinity) return "finite";
  if (magnitude === infinity) return "infinite";
  return magnitude < canonicalNan ? "signallingNan" : "quietNan";
}

/** The register that holds this sign and these other bits. */
export function pack(format: Format, negative: boolean, magnitude: bigint): bigint {
  return format.box | (negative ? format.signBit : 0n) | magnitude;
}
