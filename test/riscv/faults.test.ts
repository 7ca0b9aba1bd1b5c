import { describe, expect, it } from "vitest";
import {
  add,
  addi,
  addressOf,
  amoswapW,
  DATA,
  DATA_BYTES,
  ebreak,
  ecall,
  executable,
  exit,
} from "../support/assembler.js";
import { faddD, fenceI, jal, jalr, ld, li, nop, ret, sd, setRoundingMode } from "../support/assembler.js";
import { bne, slli, sw, systemCall, TEXT, x } from "../support/assembler.js";
import { MODES, run } from "../support/simulator.js";

const Call = { write: 64, kill: 129, sigsuspend: 133, munmap: 215, clone: 220, mprotect: 226 };
const pointAt = (address: number) => li(x.s0, address);
const callWith = (number: number, ...operands: number[]) => [
  operands.map((operand, index) => li(x.a0 + index, operand)),
  [li(x.a7, number), "blame", ecall],
];

// prettier-ignore
const FAULTS: [cause: string, exitCode: number, code: unknown][] = [
  ["illegal instruction 0xffffffff",          132, ["blame", 0xffffffff]],
  ["reserved rounding mode 6",                132, [setRoundingMode(6), "blame", faddD(0, 0, 0)]],
  ["breakpoint",                              133, ["blame", ebreak]],
  ["misaligned address 0x80002",              135, [pointAt(DATA + 2), "blame", amoswapW(x.a0, x.a0, x.s0)]],
  ["load from the wild address 0x0,",         139, ["blame", ld(x.zero, x.zero, 0)]],
  ["wild address 0xfffffffffffffff8",         139, ["blame", ld(x.a0, x.zero, -8)]],
  ["store to the wild address 0x84000",       139, [pointAt(DATA + DATA_BYTES), "blame", sd(x.a0, x.s0, 0)]],
  ["wild address 0x100080000",                139, [pointAt(0x10008000), slli(x.s0, x.s0, 4), "blame", ld(x.a0, x.s0, 0)]],
  ["wild address 0x100000008",                139, [li(x.s0, 1), slli(x.s0, x.s0, 32), addi(x.s0, x.s0, -8), "blame", ld(x.a0, x.s0, 16)]],
  ["wild address 0xffffffff00080000",         139, [li(x.s0, -1), slli(x.s0, x.s0, 32), li(x.t0, DATA), add(x.s0, x.s0, x.t0), "blame", ld(x.a0, x.s0, 0)]],
  ["store to the protected address 0x10000",  139, [pointAt(TEXT), "blame", sd(x.a0, x.s0, 0)]],
  ["store to the protected address 0x80000",  139, [systemCall(Call.mprotect, DATA, 1, 1), pointAt(DATA), "blame", sd(x.a0, x.s0, 0)]],
  ["load from the wild address 0x80000",      139, [systemCall(Call.munmap, DATA, 1), pointAt(DATA), "blame", ld(x.a0, x.s0, 0)]],
  ["jump to the wild address 0x80000",        139, [pointAt(DATA), "blame", jalr(x.ra, x.s0, 0)]],
  ["jump to the wild address 0x0,",           139, ["blame", ret]],
  ["stack overflow",                          139, ["deeper", addi(x.sp, x.sp, -1024), "blame", sd(x.ra, x.sp, 0), jal(x.ra, "deeper")]],
  ["the program aborted",                     134, callWith(Call.kill, 0, 6)],
  ["a thread with descriptors",               159, callWith(Call.clone, 0x10900)],
  ["tried to start a process",                159, callWith(Call.clone, 17)],
  ["signal 15 (SIGTERM), and has no handler", 143, callWith(Call.kill, 0, 15)],
  ["deadlock: the program waits for a signal", 159, callWith(Call.sigsuspend, DATA)],
  ["from the vector extension",               132, ["blame", 0x02000057]],
];

describe.each(MODES)("in %s mode", (mode) => {
  it.each(FAULTS)("reports: %s", (cause, exitCode, faulty) => {
    const code = [nop, faulty, nop, exit(0)];
    const outcome = run(executable(code), { mode });
    expect(outcome.fault).toContain(`test: at pc 0x${addressOf("blame", code).toString(16)}: `);
    expect(outcome).toMatchObject({ exitCode, fault: expect.stringContaining(cause) });
  });

  it("blames a function that faults only after many good calls", () => {
    const code = [
      [pointAt(DATA), "again", jal(x.ra, "outer"), addi(x.s0, x.s0, 8), jal(x.zero, "again")],
      ["outer", addi(x.s1, x.ra, 0), jal(x.ra, "inner"), jalr(x.zero, x.s1, 0)],
      ["inner", "blame", sd(x.a0, x.s0, 0), ret],
    ];
    const cause = `segmentation fault: store to the wild address 0x${(DATA + DATA_BYTES).toString(16)}`;
    expect(run(executable(code), { mode }).fault).toContain(`0x${addressOf("blame", code).toString(16)}: ${cause}`);
  });

  it("recurses deeper than the host's stack could", () => {
    const file = executable(
      [li(x.s0, 200_000), jal(x.ra, "even"), exit()],
      ...[
        ["even", "odd"],
        ["odd", "even"],
      ].map(([own, other]) => [
        [own, bne(x.s0, x.zero, `${own} goes on`), li(x.a0, 7), ret],
        [`${own} goes on`, addi(x.s0, x.s0, -1), addi(x.sp, x.sp, -16), sd(x.ra, x.sp, 0), jal(x.ra, other)],
        [ld(x.ra, x.sp, 0), addi(x.sp, x.sp, 16), addi(x.a0, x.a0, 1), ret],
      ]),
    );
    expect(run(file, { mode }).exitCode).toBe((7 + 200_000) % 256);
  });

  it("stops a runaway at the cap", () => {
    expect(run(executable("spin", jal(x.zero, "spin")), { mode, maxInstructions: 100_000 })).toMatchObject({
      exitCode: 152,
      fault: "test: at pc 0x10000: still running at the limit of 100000 instructions",
    });
  });

  it("allows exactly the cap, and no system call after it", () => {
    const file = executable(systemCall(Call.write, 1, DATA, 1), exit(0));
    const capped = (maxInstructions: number) => run(file, { mode, maxInstructions });
    expect(capped(14)).toMatchObject({ exitCode: 0, instructions: 14 });
    expect(capped(13)).toMatchObject({ exitCode: 152, stdout: "\0" });
    expect(capped(8)).toMatchObject({ exitCode: 152, stdout: "" });
  });

  it("runs code that the program rewrote, after a fence.i", () => {
    const returning = (value: number) => [
      li(x.t1, addi(x.a0, x.a0, value)),
      sw(x.t1, x.s0, 0),
      fenceI,
      jalr(x.ra, x.s0, 0),
    ];
    const setUp = [systemCall(Call.mprotect, DATA, 1, 7), pointAt(DATA), li(x.t1, ret), sw(x.t1, x.s0, 4)];
    expect(run(executable(setUp, returning(1), returning(10), exit()), { mode }).exitCode).toBe(11);
  });
});

it("an unknown call fails with ENOSYS, and is warned of once", () => {
  const warnings: string[] = [];
  const file = executable(
    [9999, 221, 9999].map((number) => systemCall(number)),
    exit(),
  );
  expect(run(file, { onWarning: (message) => warnings.push(message) }).exitCode).toBe(256 - 38);
  expect(warnings).toEqual([
    "system call 9999 is not supported, and fails with ENOSYS",
    "system call 221 (execve) is not supported, and fails with ENOSYS",
  ]);
});
