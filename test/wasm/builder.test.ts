import fc from "fast-check";
import { expect, test } from "vitest";
import { Arena, cell } from "../../kernel-lib/wasm/arena.js";
import { defineProcedure, hold, max, min, repeatWhile, when } from "../../kernel-lib/wasm/builder.js";
import { as32, as64, type Operand, pick, type Value } from "../../kernel-lib/wasm/value.js";

/** Compiles a procedure whose result is a 64-bit cell. */
function compile(body: (argument: Value) => Operand, arena = new Arena()) {
  const result = arena.allocate(8);
  const run = defineProcedure(arena.memory, (argument) => cell("u64", result).set(body(argument)));
  return (argument = 0) => {
    run(argument);
    return arena.bytes.readBigUInt64LE(result);
  };
}

const OPERATORS: [string, (a: Value, b: Value) => Value, (a: bigint, b: bigint, bits: bigint) => bigint | boolean][] = [
  ["plus", (a, b) => a.plus(b), (a, b) => a + b],
  ["minus", (a, b) => a.minus(b), (a, b) => a - b],
  ["times", (a, b) => a.times(b), (a, b) => a * b],
  ["and", (a, b) => a.and(b), (a, b) => a & b],
  ["or", (a, b) => a.or(b), (a, b) => a | b],
  ["xor", (a, b) => a.xor(b), (a, b) => a ^ b],
  ["shiftLeft", (a, b) => a.shiftLeft(b), (a, b, bits) => a << (b % bits)],
  ["shiftRight", (a, b) => a.shiftRight(b), (a, b, bits) => a >> (b % bits)],
  ["is", (a, b) => a.is(b), (a, b) => a === b],
  ["isNot", (a, b) => a.isNot(b), (a, b) => a !== b],
  ["below", (a, b) => a.below(b), (a, b) => a < b],
  ["above", (a, b) => a.above(b), (a, b) => a > b],
  ["atLeast", (a, b) => a.atLeast(b), (a, b) => a >= b],
  ["max", (a, b) => max(a, b, 7), (a, b) => [a, b, 7n].reduce((x, y) => (x > y ? x : y))],
  ["min", (a, b) => min(a, max(b, 7)), (a, b) => (a < b || a < 7n ? a : b > 7n ? b : 7n)],
  ["pick", (a, b) => pick(a.below(b), a, 7), (a, b) => (a < b ? a : 7n)],
];

test.each(OPERATORS)("%s is unsigned, at both widths", (_, generate, expected) => {
  const operand = fc.oneof(fc.bigInt(0n, 9n), fc.bigInt(0n, 2n ** 64n - 1n));
  for (const bits of [32, 64] as const) {
    const arena = new Arena();
    const operands = arena.allocate(16);
    const run = compile(() => generate(cell(`u${bits}`, operands), cell(`u${bits}`, operands, 8)), arena);
    const wrap = (value: bigint | boolean) => BigInt.asUintN(bits, BigInt(value));
    fc.assert(
      fc.property(operand, operand, (a, b) => {
        arena.bytes.writeBigUInt64LE(a, operands);
        arena.bytes.writeBigUInt64LE(b, operands + 8);
        expect(run()).toBe(wrap(expected(wrap(a), wrap(b), BigInt(bits))));
      }),
    );
  }
});

test("constants keep their value on either side of each length of encoding", () => {
  for (let bits = 0; bits < 53; bits++) {
    for (const constant of [2 ** bits - 1, 2 ** bits, -(2 ** bits), -(2 ** bits) - 1]) {
      expect(compile(() => as64(constant))()).toBe(BigInt.asUintN(64, BigInt(constant)));
      expect(compile(() => as32(constant))()).toBe(BigInt.asUintN(32, BigInt(constant)));
    }
  }
});

test("loops and conditions nest", () => {
  const collatzSteps = compile((argument) => {
    const [value, steps] = [hold(as64(argument)), hold(as32(0))];
    repeatWhile(value.isNot(1), () => {
      when(
        value.and(1).is(1),
        () => value.set(value.times(3).plus(1)),
        () => {
          repeatWhile(value.and(3).is(0), () => {
            value.set(value.shiftRight(1));
            steps.add(1);
          });
          value.set(value.shiftRight(1));
        },
      );
      steps.add(1);
    });
    return steps;
  });
  expect([1, 6, 27].map((start) => collatzSteps(start))).toEqual([0n, 8n, 111n]);
});

test("a register keeps its value between calls and procedures, and when memory grows", () => {
  const arena = new Arena();
  const total = arena.register("u64");
  const add = defineProcedure(arena.memory, (amount) => total.add(amount));
  const read = compile(() => total, arena);
  add(2 ** 32 - 1);
  arena.allocate(1_000_000);
  add(2);
  expect(read()).toBe(2n ** 32n + 1n);
});

test("a ring wraps at a power of two, and narrow fields do not spill", () => {
  const arena = new Arena();
  const ring = arena.ring(3, { low: "u8", high: "u8" });
  defineProcedure(arena.memory, (index) => ring(index).low.set(0x1ff))(5);
  const read = compile((index) => ring(index).high.times(256).plus(ring(index).low), arena);
  expect([0, 1, 2, 3, 9].map((index) => read(index))).toEqual([0n, 255n, 0n, 0n, 255n]);
});

test("statements outside a procedure are refused", () => {
  expect(() => hold(as32(1))).toThrow("only inside defineProcedure");
});

test("a history keeps its last records while it slides, and from call to call", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 40 }), fc.array(fc.nat(700), { minLength: 1 }), (depth, calls) => {
      const arena = new Arena();
      const history = arena.history(depth, { number: "u64" });
      const count = arena.variable("u64");
      const oldestAfter = compile((argument) => {
        const left = hold(argument);
        repeatWhile(left, () => {
          count.add(1);
          history.back(0).number.set(count);
          history.advance();
          left.add(-1);
        });
        return history.back(depth).number;
      }, arena);
      let total = 0;
      for (const records of calls)
        expect(oldestAfter(records)).toBe(BigInt(Math.max(0, (total += records) - depth + 1)));
    }),
    { numRuns: 20 },
  );
});
