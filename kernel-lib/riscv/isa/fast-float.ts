// Floating point on the host's own hardware. It knows one rounding mode and no flags, and gives up on anything unusual.
import { DOUBLE, type Format, SINGLE } from "../float/format.js";
import { Rounding } from "../float/rounding.js";
import { br, brIf, choose, type Code, expecting, F64, type Label, type Local, select, when } from "../../wasm/code.js";
import { hostFuses, relaxedDouble, relaxedSingle } from "../../wasm/fused.js";
import { f32, f64, type FloatOperators, i32, i64, type Unary } from "../../wasm/operators.js";
import { scratchDouble, scratchSingle } from "./locals.js";
import type { Destination, Source, RoundingMode } from "./operands.js";

/** Branching here abandons the fast path for the exact one. */
export const GIVE_UP: Label = "give up";

const giveUpIf = (condition: Code): Code => brIf(GIVE_UP, expecting(false, condition));
const giveUpUnless = (condition: Code): Code => giveUpIf(i32.eqz(condition));

/** What differs between single and double precision. */
export interface Precision {
  readonly suffix: string;
  /** The format field of the encoding. */
  readonly field: string;
  readonly format: Format;
  readonly host: FloatOperators & Record<"convertS" | "convertU", Unary>;
  /** A register as a host value; may give up. */
  operand(register: Source): Code;
  /** A register as a host value, bit for bit; never gives up. */
  rawOperand(register: Source): Code;
  set(register: Destination, value: Code): Code;
  /** Like `set`, but gives up on a NaN, whose bits RISC-V fixes and WebAssembly does not. */
  result(register: Destination, value: Code): Code;
  toDouble: Unary;
  fromDouble: Unary;
  /** a × b + c with one rounding; may give up. */
  fused(a: Code, b: Code, c: Code): Code;
}

const same: Unary = (value) => value;
const isUnboxed = ({ upperHalf }: Source): Code => i32.ne(upperHalf, i32.constant(-1));

function unlessNan(host: FloatOperators, scratch: Local, value: Code): Code {
  return [giveUpIf(host.ne(scratch.tee(value), scratch.get)), scratch.get];
}

export const doubleUnlessNan: Unary = (value) => unlessNan(f64, scratchDouble[0], value);

/** What the rounded `sum` of a and b lost (Knuth's TwoSum). */
function sumError(a: Code, b: Code, sum: Code): Code {
  const partOfB = f64.sub(sum, a);
  return f64.add(f64.sub(a, f64.sub(sum, partOfB)), f64.sub(b, partOfB));
}

const isNonZero: Unary = (value) => f64.ne(value, f64.constant(0));
const lowBitsAreZero = (value: Code, count: number): Code =>
  i64.eqz(i64.shl(i64.reinterpret(value), i64.constant(64 - count)));

/**
 * A product of singles is exact as a double, so only the sum is rounded twice. That can go wrong only if the first
 * rounding lands halfway between two singles, and such a point has at most 25 significant bits.
 */
function emulatedSingle(a: Code, b: Code, c: Code): Code {
  const [product, addend, sum] = scratchDouble;
  return [
    product.set(f64.mul(f64.promote(a), f64.promote(b))),
    sum.set(f64.add(product.get, addend.tee(f64.promote(c)))),
    when(lowBitsAreZero(sum.get, 28), giveUpIf(isNonZero(sumError(product.get, addend.get, sum.get)))),
    f32.demote(sum.get),
  ];
}

/**
 * Splits the product into its rounded value and its error (Dekker), adds c to the first, and then adds what both steps
 * lost. Rounding those losses can matter only if they land on a tie of the last sum, and a tie is 1 or 3 times a power
 * of two.
 */
function emulatedDouble(left: Code, right: Code, c: Code): Code {
  const [a, b, highA, highB, product, productError, sum, lostInSum, lost] = scratchDouble;
  const topHalf = (value: Code): Code => {
    const scaled = f64.mul(value, f64.constant(2 ** 27 + 1));
    return f64.sub(scaled, f64.sub(scaled, value));
  };
  const lowA = f64.sub(a.get, highA.get);
  const lowB = f64.sub(b.get, highB.get);
  const cross = [f64.mul(highA.get, lowB), f64.mul(lowA, highB.get), f64.mul(lowA, lowB)];
  const general = [
    highA.set(topHalf(a.get)),
    highB.set(topHalf(b.get)),
    productError.set(
      cross.reduce((total, term) => f64.add(total, term), f64.sub(f64.mul(highA.get, highB.get), product.get)),
    ),
    lostInSum.set(sumError(product.get, c, sum.get)),
    lost.set(f64.add(lostInSum.get, productError.get)),
    when(lowBitsAreZero(lost.get, 51), giveUpIf(isNonZero(sumError(lostInSum.get, productError.get, lost.get)))),
    // An overflow on the way leaves an infinity or a NaN here.
    giveUpUnless(f64.lt(f64.abs(lost.get), f64.constant(Infinity))),
    f64.add(sum.get, lost.get),
  ];
  // The error of a tiny product is not representable, unless a factor is zero and there is none.
  const tinyProduct = [giveUpIf(i32.and(isNonZero(a.get), isNonZero(b.get))), sum.get];
  return [
    product.set(f64.mul(a.tee(left), b.tee(right))),
    sum.set(f64.add(product.get, c)),
    choose(F64, f64.lt(f64.constant(2 ** -900), f64.abs(product.get)), general, tinyProduct),
  ];
}

export const single: Precision = {
  suffix: "s",
  field: "00",
  format: SINGLE,
  host: f32,
  operand: (register) => [giveUpIf(isUnboxed(register)), register.single],
  rawOperand: (register) =>
    select(isUnboxed(register), f32.reinterpret(i32.constant(Number(SINGLE.canonicalNan))), register.single),
  set: (register, value) => register.set("single", value),
  result: (register, value) => register.set("single", unlessNan(f32, scratchSingle, value)),
  toDouble: f64.promote,
  fromDouble: f32.demote,
  fused: (a, b, c) => (hostFuses() ? relaxedSingle : emulatedSingle)(a, b, c),
};

export const double: Precision = {
  suffix: "d",
  field: "01",
  format: DOUBLE,
  host: f64,
  operand: (register) => register.double,
  rawOperand: (register) => register.double,
  set: (register, value) => register.set("double", value),
  result: (register, value) => register.set("double", doubleUnlessNan(value)),
  toDouble: same,
  fromDouble: same,
  fused: (a, b, c) => (hostFuses() ? relaxedDouble : emulatedDouble)(a, b, c),
};

export function requireNearestEven(rounding: RoundingMode): Code {
  if ("found" in rounding) return giveUpIf(rounding.found);
  return rounding.fixed === Rounding.nearestEven ? [] : br(GIVE_UP);
}

/** Rounds a double, which may be evaluated twice, to a whole number. */
export function roundToWhole(rounding: RoundingMode, value: Code): Code {
  if ("found" in rounding) {
    const truncates = i32.eq(rounding.found, i32.constant(Rounding.towardZero));
    return choose(F64, truncates, f64.trunc(value), [requireNearestEven(rounding), f64.nearest(value)]);
  }
  switch (rounding.fixed) {
    case Rounding.towardZero:
      return f64.trunc(value);
    case Rounding.down:
      return f64.floor(value);
    case Rounding.up:
      return f64.ceil(value);
    case Rounding.nearestAway:
      // Adding a full half would carry the number just below a half up to 1.
      return f64.trunc(f64.add(value, f64.copysign(f64.constant(0.5 - 2 ** -54), value)));
    default:
      return f64.nearest(value);
  }
}
