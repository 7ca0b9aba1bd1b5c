import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parseElf } from "../../kernel-lib/riscv/elf.js";
import { decode, INSTRUCTION_SET, instructionBytes } from "../../kernel-lib/riscv/isa/decode.js";
import { extensionOf } from "../../kernel-lib/riscv/isa/other-extensions.js";
import { allSteps, MODES, run, start } from "../support/simulator.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { times } from "./random/dice.js";
import { randomSequence } from "./random/sequence.js";
import { randomTangle } from "./random/tangle.js";
import { assemble, EXIT, firstDifference, qemu, simulator } from "./toolchain.js";

function namesExecuted(path: string): string[] {
  const file = readFileSync(path);
  const [text] = parseElf(file, path).segments;
  const code = Buffer.from(text.contents);
  return allSteps(start(file)).map(({ pc }) => {
    const at = pc - text.address;
    return decode(code.readUIntLE(at, instructionBytes(code[at])))!.definition.name;
  });
}

describe("random instruction sequences", () => {
  const cases = times(9, (seed) => ({ seed, floatFlags: seed % 3 === 0 }));

  it.each(cases)("give qemu's results (seed $seed, floatFlags $floatFlags)", ({ seed, floatFlags }) => {
    const { lines, meanings } = randomSequence(seed, 12, floatFlags);
    const path = assemble(lines);
    const theirs = qemu(path);
    expect([theirs.exitCode, theirs.stdout.length]).toEqual([0, 8 * meanings.length]);
    for (const mode of MODES)
      expect(firstDifference(simulator(path, { mode, floatFlags }), theirs, (word) => meanings[word])).toBeUndefined();
  });

  it("execute every instruction but the one that ends a program, and gem5's, which qemu lacks", () => {
    const executed = new Set(namesExecuted(assemble(randomSequence(0, 12, true).lines)));
    expect(INSTRUCTION_SET.map(({ name }) => name).filter((name) => !executed.has(name))).toEqual(["ebreak", "m5op"]);
  });
});

it.each([
  ["ebreak", "ebreak"],
  ["c.ebreak", ".option rvc; c.ebreak"],
  ["the all-zero word", ".2byte 0"],
  ["c.lwsp into x0", ".2byte 0x4002"],
  ["c.jr x0", ".2byte 0x8002"],
  ["c.addi16sp by 0", ".2byte 0x6101"],
  ["a privileged instruction", "mret"],
  ["a privileged register", "csrr a0, mstatus"],
  ["a write to a counter", "csrw cycle, a0"],
  ["a reserved static rounding mode", ".insn r 0x53, 5, 1, f0, f0, f0"],
  ["a reserved dynamic rounding mode", "fsrmi 5; fadd.d f0, f0, f0"],
  ["a misaligned atomic", "addi a0, sp, 1; amoadd.w a0, a0, (a0)"],
  ["a store to code", "lla a0, _start; sw a0, 0(a0)"],
])("%s ends a program with qemu's signal", (_, code) => {
  const path = assemble([code, EXIT]);
  const { exitCode } = qemu(path);
  expect(exitCode).toBeGreaterThan(128);
  expect(simulator(path).exitCode).toBe(exitCode);
});

it.each([
  [
    "v",
    "vector",
    "vsetvli a0, a1, e32; vle32.v v1, (a0); vse8.v v1, (a0); vadd.vv v1, v2, v3; csrr a0, vlenb; csrr a0, vxrm",
  ],
  [
    "zfh",
    "Zfh",
    "flh f0, 0(a0); fsh f0, 0(a0); fadd.h f0, f1, f2; fmadd.h f0, f1, f2, f3; fcvt.s.h f0, f1; fcvt.h.d f0, f1",
  ],
  ["q", "quadruple", "flq f0, 0(a0); fmul.q f0, f1, f2; fcvt.d.q f0, f1"],
  ["zbc", "Zbc", "clmul a0, a1, a2; clmulh a0, a1, a2; clmulr a0, a1, a2"],
  [
    "zbkb_zbkx",
    "Zbkb",
    "pack a0, a1, a2; packh a0, a1, a2; packw a0, a1, a2; brev8 a0, a1; xperm4 a0, a1, a2; xperm8 a0, a1, a2",
  ],
  [
    "zkn_zks",
    "Zk,",
    "aes64es a0, a1, a2; aes64ks1i a0, a1, 3; aes64ks2 a0, a1, a2; sha256sum0 a0, a1; sm4ed a0, a1, a2, 1",
  ],
  ["zicbom_zicboz", "Zicbom", "cbo.zero (a0); cbo.flush (a0)"],
  ["zawrs", "Zawrs", "wrs.nto; wrs.sto"],
  ["xtheadba", "vendor", "th.addsl a0, a1, a2, 1"],
  ["zifencei", "privileged", "mret; wfi; sfence.vma; csrr a0, mstatus; csrw satp, a0"],
])("what binutils assembles for %s is named as such", (extension, name, code) => {
  const path = assemble([`.option arch, ${extension.replace(/^|_/g, ",+").slice(1)}`, code]);
  const file = readFileSync(path);
  const { entry, segments } = parseElf(file, path);
  const words = code.split(";").map((_, index) => file.readUInt32LE(entry - segments[0].address + 4 * index));
  for (const word of words)
    expect([decode(word), extensionOf(word)]).toEqual([undefined, expect.stringContaining(name)]);
  expect(simulator(path).stderr).toContain(name);
});

it("ctzw stops at 32, as the ISA manual says", () => {
  const path = assemble(["li a0, 1 << 40; ctzw a0, a0; li a7, 93; ecall"]);
  for (const mode of MODES) expect(simulator(path, { mode }).exitCode).toBe(32);
});

describe("random control flow", () => {
  const shapes = [
    { functions: 8, blocks: 6, reach: 6, calls: 300 },
    { functions: 4, blocks: 40, reach: 4, calls: 100 },
    { functions: 3, blocks: 100, reach: 100, calls: 50 },
    // Several times the size of a region.
    { functions: 1, blocks: 400, reach: 30, calls: 50 },
  ];

  it.each(shapes)("takes qemu's path through $blocks blocks with a reach of $reach", (shape) => {
    for (let seed = 0; seed < 3; seed++) {
      const path = assemble(randomTangle(seed, shape));
      const theirs = qemu(path);
      expect(theirs.exitCode).toBe(0);
      for (const mode of MODES) expect(simulator(path, { mode }), `seed ${seed}`).toEqual(theirs);
    }
  });

  it("has the instruction count, and the very instructions, of qemu's log", () => {
    const path = assemble(randomTangle(1, { functions: 4, blocks: 40, reach: 10, calls: 5 }));
    const log = join(temporaryFolder(), "log");
    qemu(path, {}, ["-singlestep", "-d", "exec,nochain", "-D", log]);
    const theirs = [...readFileSync(log, "utf8").matchAll(/^Trace .*?\[\w+\/(\w+)\//gm)].map(([, pc]) =>
      parseInt(pc, 16),
    );

    const file = readFileSync(path);
    expect(theirs.length).toBeGreaterThan(10_000);
    expect(run(file).instructions).toBe(theirs.length);
    expect(allSteps(start(file)).map(({ pc }) => pc)).toEqual(theirs);
  });
});
