import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { add, convert, divide, exactProduct, squareRoot } from "../../kernel-lib/riscv/float/arithmetic.js";
import { compare, extreme } from "../../kernel-lib/riscv/float/comparison.js";
import { DOUBLE, type Format, SINGLE, unpack } from "../../kernel-lib/riscv/float/format.js";
import { fromInteger, toInteger } from "../../kernel-lib/riscv/float/integers.js";
import { type Environment, Flag, Rounding } from "../../kernel-lib/riscv/float/rounding.js";

const view = new DataView(new ArrayBuffer(8));

function bitsOf(format: Format, value: number): bigint {
  if (Number.isNaN(value)) return format.box | format.canonicalNan;
  if (format === DOUBLE) view.setFloat64(0, value);
  else view.setFloat32(4, value);
  return format.box | view.getBigUint64(0);
}

const inMode = (mode: number = Rounding.nearestEven): Environment => ({ mode, flags: 0 });
const double = (value: number) => unpack(DOUBLE, bitsOf(DOUBLE, value));
const INT64 = { bits: 64, signed: true };

// A double has over twice a single's bits, so rounding its result again gives the right single.
describe.each([
  { name: "double", format: DOUBLE, numbers: fc.double },
  { name: "single", format: SINGLE, numbers: fc.float },
])("$name precision agrees with JavaScript on", ({ format, numbers }) => {
  const number = fc.oneof(numbers(), numbers({ min: 1, max: 1024 }), fc.constantFrom(0, -0, Infinity, -Infinity, NaN));
  const value = (host: number) => unpack(format, bitsOf(format, host));
  const always = (holds: (a: number, b: number) => boolean) =>
    fc.assert(fc.property(number, number, holds), { numRuns: 2000 });

  it("sums", () => always((a, b) => add(format, inMode(), value(a), value(b)) === bitsOf(format, a + b)));
  it("products", () =>
    always((a, b) => convert(format, inMode(), exactProduct(value(a), value(b))) === bitsOf(format, a * b)));
  it("quotients", () => always((a, b) => divide(format, inMode(), value(a), value(b)) === bitsOf(format, a / b)));
  it("square roots", () => always((a) => squareRoot(format, inMode(), value(a)) === bitsOf(format, Math.sqrt(a))));
  it("order", () => always((a, b) => compare(inMode(), value(a), value(b), false) < 0 === a < b));
  it("maxima, where a number beats a NaN", () =>
    always((a, b) => {
      const expected = Number.isNaN(a) ? b : Number.isNaN(b) ? a : Math.max(a, b);
      return extreme(format, inMode(), value(a), value(b), 1) === bitsOf(format, expected);
    }));
});

it("narrows a double as Math.fround does", () => {
  fc.assert(
    fc.property(
      fc.double({ min: 1e-47, max: 1e39 }),
      (a) => convert(SINGLE, inMode(), double(a)) === bitsOf(SINGLE, a),
    ),
  );
});

it("converts an integer as Number does", () => {
  const integers = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);
  fc.assert(fc.property(integers, (a) => fromInteger(DOUBLE, INT64, inMode(), a) === bitsOf(DOUBLE, Number(a))));
});

it.each([
  ["nearestEven", [2n, 4n, -2n, 0n]],
  ["towardZero", [2n, 3n, -2n, 0n]],
  ["down", [2n, 3n, -3n, 0n]],
  ["up", [3n, 4n, -2n, 1n]],
  ["nearestAway", [3n, 4n, -3n, 0n]],
] as const)("rounds 2.5, 3.5, -2.5 and 0.25 %s", (mode, expected) => {
  expect([2.5, 3.5, -2.5, 0.25].map((a) => toInteger(INT64, inMode(Rounding[mode]), double(a)))).toEqual(expected);
});

it("rounds a fused multiply-add once", () => {
  const product = exactProduct(double(1 + 2 ** -30), double(1 - 2 ** -30));
  expect(add(DOUBLE, inMode(), product, double(-1))).toBe(bitsOf(DOUBLE, -(2 ** -60)));
});

it("reads a single that is not boxed as a NaN", () => {
  expect(unpack(SINGLE, 0x3f800000n).kind).toBe("quietNan");
});

it.each([
  [1, 2, 0],
  [1, 3, Flag.inexact],
  [1, 0, Flag.divideByZero],
  [0, 0, Flag.invalid],
  [1e300, 1e-300, Flag.overflow | Flag.inexact],
  [1e-300, 1e300, Flag.underflow | Flag.inexact],
  [2 ** -1022, 2, 0],
])("%d / %d raises the flags %d", (a, b, flags) => {
  const environment = inMode();
  divide(DOUBLE, environment, double(a), double(b));
  expect(environment.flags).toBe(flags);
});
