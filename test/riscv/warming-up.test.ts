// What makes a program's first run quick, and must not change what it does.
import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { decode } from "../../kernel-lib/riscv/isa/decode.js";
import { add, addi, bne, executable, exit, jal, jalr, ld, li, slli, sw } from "../support/assembler.js";
import { addressOf, systemCall, TEXT, x } from "../support/assembler.js";
import { MODES, run } from "../support/simulator.js";

afterEach(() => void vi.restoreAllMocks());

it("decodes a word alike, whatever was decoded before it", () => {
  const word = fc.oneof(
    fc.integer().map((bits) => bits | 3),
    fc.nat(0xffff).filter((bits) => (bits & 3) !== 3),
  );
  const words = [0, ...fc.sample(word, { numRuns: 100_000, seed: 1 })];
  const forwards = words.map(decode);
  const backwards = words.toReversed().map(decode).reverse();
  const fieldsOf = (index: number, all: typeof forwards) => Object.values(all[index] ?? {}).join();
  expect(words.filter((_, index) => fieldsOf(index, forwards) !== fieldsOf(index, backwards))).toEqual([]);
  expect(forwards[0]).toBeUndefined();
});

it("translates functions that get hot together as one module", () => {
  const FUNCTIONS = 40;
  const each = <Line>(line: (name: string) => Line) => Array.from({ length: FUNCTIONS }, (_, n) => line(`f ${n}`));
  const functions = each((name) => [name, addi(x.s1, x.s1, 1), jalr(x.zero, x.ra, 0)]);
  const head = [jal(x.zero, "main"), functions];
  // Through a register, so that no caller's translation takes them along.
  const calls = each((name) => [li(x.t1, addressOf(name, head)), jalr(x.ra, x.t1, 0)]);
  const loop = ["again", calls, addi(x.s0, x.s0, -1), bne(x.s0, x.zero, "again")];
  const file = executable(head, "main", li(x.s0, 1001), loop, add(x.a0, x.s1, x.zero), exit());
  const { Instance } = WebAssembly;
  const instances = vi.spyOn(WebAssembly, "Instance").mockImplementation(function (module, imports) {
    return new Instance(module, imports);
  });
  expect(run(file, { translateAfter: 100 }).exitCode).toBe((1001 * FUNCTIONS) % 256);
  // Besides the dispatcher, the interpreter and, once in a process, the test of the host's multiply-add.
  expect(instances.mock.calls.length).toBeLessThanOrEqual(3 + 1);
});

it.each(MODES)("in %s mode, a jump out of the text leads to the code that is there in this run", (mode) => {
  const [MMAP, ANY_ACCESS, FIXED_AND_ANONYMOUS, PAGE] = [222, 7, 0x32, TEXT + 0x8000];
  const toPage = (offsetTo: (label: string) => number) => jal(x.zero, "")(() => offsetTo("start") + PAGE - TEXT);
  const file = executable(
    ["start", systemCall(MMAP, PAGE, 4096, ANY_ACCESS, FIXED_AND_ANONYMOUS, -1, 0), li(x.s0, 10)],
    // The page adds the count of arguments, and goes back.
    [ld(x.t0, x.sp, 0), slli(x.t0, x.t0, 20), li(x.t1, addi(x.s1, x.s1, 0)), add(x.t0, x.t0, x.t1), sw(x.t0, x.a0, 0)],
    [li(x.t0, jalr(x.zero, x.t2, 0)), sw(x.t0, x.a0, 4)],
    ["again", jal(x.t2, "leave"), addi(x.s0, x.s0, -1), bne(x.s0, x.zero, "again")],
    [addi(x.a0, x.s1, -10), exit(), "leave", toPage],
  );
  expect(run(file, { mode, laterArgs: [["one", "two"]] }).exitCode).toBe(20);
});
