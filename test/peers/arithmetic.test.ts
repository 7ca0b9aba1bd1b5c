// Each operation on its own, over a large table of hard operands.
import { readFileSync } from "node:fs";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { hostFuses } from "../../kernel-lib/wasm/fused.js";
import { Dice, times } from "./random/dice.js";
import { FLOAT_OPERATIONS, type FloatOperation, REGISTER_OPERATIONS, ROUNDING_MODES } from "./random/mnemonics.js";
import { EDGE_INTEGERS, integer, pairsOf, PRECISIONS, type Triple, tripleOf } from "./random/values.js";
import { assemble, EXIT, firstDifference, qemu, simulator, writeOut } from "./toolchain.js";

vi.mock("../../kernel-lib/wasm/fused.js", { spy: true });

/** Each operation takes the operands from x11 to x13 or f11 to f13, and leaves its result in x10. */
function expectSameResults(operations: string[], operands: Triple[], floatFlags: boolean): void {
  const wordsEach = floatFlags ? 2 : 1;
  const loop = (operation: string) => [
    "lla s0, operands; lla s1, operandsEnd",
    "1: ld x11, 0(s0); ld x12, 8(s0); ld x13, 16(s0); fld f11, 0(s0); fld f12, 8(s0); fld f13, 16(s0)",
    `${operation}; sd x10, 0(s2)`,
    floatFlags ? "fsflags x10, x0; sd x10, 8(s2)" : "",
    `addi s2, s2, ${8 * wordsEach}; addi s0, s0, 24; bltu s0, s1, 1b`,
  ];
  const words = operations.length * operands.length * wordsEach;
  const path = assemble(
    [
      "lla s2, output",
      ...operations.flatMap(loop),
      ...writeOut("output", "end"),
      EXIT,
      '.data; operands: .incbin "operands"; operandsEnd:',
      `.bss; output: .skip ${8 * words}; end:`,
    ],
    { operands: new Uint8Array(BigUint64Array.from(operands.flat()).buffer) },
  );
  const meaning = (word: number) => {
    const index = Math.floor(word / wordsEach);
    const inputs = operands[index % operands.length].map((bits) => bits.toString(16)).join(", ");
    return `${word % wordsEach ? "flags" : "result"} of ${operations[Math.floor(index / operands.length)]} on ${inputs}`;
  };
  const theirs = qemu(path);
  expect([theirs.exitCode, theirs.stdout.length]).toEqual([0, 8 * words]);
  // With flags, interpreted and translated code hand every operation to the same software.
  for (const translateAfter of floatFlags ? [0] : [0, 2 ** 30])
    expect(firstDifference(simulator(path, { floatFlags, translateAfter }), theirs, meaning)).toBeUndefined();
}

function written({ name, files, rounds }: FloatOperation, mode: string): string {
  const operands = [...files].map((file, index) => `${file}${10 + index}`);
  return `${name} ${[...operands, ...(rounds ? [mode] : [])].join(", ")}${files[0] === "f" ? "; fmv.x.d x10, f10" : ""}`;
}

function inEveryMode(operation: FloatOperation): string[] {
  if (!operation.rounds) return [written(operation, "")];
  return ROUNDING_MODES.flatMap((mode, number) => [
    `fsrmi ${(number + 1) % 5}; ${written(operation, mode)}`,
    `fsrmi ${number}; ${written(operation, "dyn")}`,
  ]);
}

it("integer operations equal qemu's", () => {
  const dice = new Dice(1);
  const operands = [...pairsOf(EDGE_INTEGERS), ...times(10_000, () => tripleOf(() => integer(dice)))];
  expectSameResults(
    REGISTER_OPERATIONS.map((name) => `${name} x10, x11, x12`),
    operands,
    false,
  );
});

describe.each([false, true])("with floatFlags %s", (floatFlags) => {
  it("conversions from integers equal qemu's in every mode", () => {
    const dice = new Dice(2);
    const operations = FLOAT_OPERATIONS.filter(({ from }) => from === "integer");
    const operands = times(3000, () => tripleOf(() => integer(dice)));
    expectSameResults(operations.flatMap(inEveryMode), operands, floatFlags);
  });

  it.each(["s", "d"] as const)("operations on .%s equal qemu's in every mode", (suffix) => {
    const dice = new Dice(floatFlags ? 3 : 4);
    const precision = PRECISIONS[suffix];
    const operands = [
      ...pairsOf(precision.specials).map(([a, b]): Triple => [a, b, dice.pick(precision.specials)]),
      ...times(1000, () => tripleOf(() => precision.value(dice))),
      ...times(1000, () => precision.closeTriple(dice)),
      ...times(2000, () => precision.fusedTriple(dice)),
    ];
    const operations = FLOAT_OPERATIONS.filter(({ from }) => from === suffix);
    expectSameResults(operations.flatMap(inEveryMode), operands, floatFlags);
  });
});

it("uses the processor's fused multiply-add if it has one", () => {
  expect(hostFuses()).toBe(process.arch === "arm64" || /\bfma\b/.test(readFileSync("/proc/cpuinfo", "utf8")));
});

it.each([
  ["s", "the host's"],
  ["d", "the host's"],
  ["s", "the emulated"],
  ["d", "the emulated"],
] as const)("on .%s, %s fused multiply-add rounds once", (suffix, whose) => {
  if (whose === "the emulated") vi.mocked(hostFuses).mockReturnValue(false);
  onTestFinished(() => void vi.mocked(hostFuses).mockReset());
  const dice = new Dice(5);
  const precision = PRECISIONS[suffix];
  const operands = [
    ...pairsOf(precision.specials).flatMap(([a, b]) => precision.specials.map((c): Triple => [a, b, c])),
    ...times(200_000, () => precision.fusedTriple(dice)),
  ];
  const fused = FLOAT_OPERATIONS.filter(({ from, files }) => from === suffix && files === "ffff");
  expectSameResults(
    fused.map((operation) => written(operation, "dyn")),
    operands,
    false,
  );
});
