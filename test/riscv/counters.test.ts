import { expect, it } from "vitest";
import { mayReadCounters } from "../../kernel-lib/riscv/reads-counters.js";
import { addi, bne, DATA, executable, exit, li, nop, rdcycle, rdinstret, rdtime } from "../support/assembler.js";
import { sd, systemCall, x } from "../support/assembler.js";
import { MODES, run } from "../support/simulator.js";

const WRITE = 64;
const ROUNDS = 1500;

/** Writes out what the counters read in its last round, at three places in a block and in the block after it. */
const timed = executable(
  [li(x.s0, DATA), li(x.s1, ROUNDS), "again"],
  [rdinstret(x.a0), Array(20).fill(nop), rdinstret(x.a1), rdtime(x.a2), Array(50).fill(nop), rdcycle(x.a3)],
  [0, 1, 2, 3].map((index) => sd(x.a0 + index, x.s0, 8 * index)),
  [addi(x.s1, x.s1, -1), bne(x.s1, x.zero, "again"), systemCall(WRITE, 1, DATA, 32), exit(0)],
);

it.each(MODES)("a counter reads as the number of instructions before it, in %s mode", (mode) => {
  const output = Buffer.from(run(timed, { mode }).stdout, "latin1");
  const lastRound = 4 + (ROUNDS - 1) * 80;
  expect([0, 8, 16, 24].map((at) => output.readUInt32LE(at) - lastRound)).toEqual([0, 21, 22, 73]);
});

it.each(["skip", "read, all translated"] as const)(
  "only a run that reads rdcycle is warned, once, in %s mode",
  (mode) => {
    const warningsOf = (file: Uint8Array): string[] => {
      const warnings: string[] = [];
      run(file, { mode, onWarning: (message) => warnings.push(message) });
      return warnings;
    };
    expect(warningsOf(timed)).toEqual([expect.stringContaining("rdcycle, which counts instructions")]);
    expect(warningsOf(executable(rdinstret(x.a0), rdtime(x.a0), exit(0), rdcycle(x.a0)))).toEqual([]);
  },
);

it("an executable that reads a counter is told from one that does not", () => {
  const files = [rdcycle(x.a0), rdtime(x.t0), rdinstret(x.s1), nop].map((line) => executable(nop, line, exit(0)));
  expect([...files, Buffer.from("no executable")].map(mayReadCounters)).toEqual([true, true, true, false, false]);
});
