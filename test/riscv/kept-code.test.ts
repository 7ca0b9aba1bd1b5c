import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { keptCodeFiles, keptCodeFolder, pruneKeptCode, readKept, writeKept } from "../../kernel-lib/base/kept-code.js";
import { add, addi, addressOf, andi, beq, bne, DATA, DATA_BYTES, executable, exit } from "../support/assembler.js";
import { jal, jalr, ld, li, ret, sd, slli, x } from "../support/assembler.js";
import { startPhaselab } from "../support/child-process.js";
import { allSteps, MODES, run, start } from "../support/simulator.js";
import { temporaryFolder } from "../support/temporary-folder.js";

let cache: string;
beforeEach(() => void vi.stubEnv("PHASELAB_CACHE", (cache = temporaryFolder())));
afterEach(() => void vi.unstubAllEnvs());

/** Adds `step` times the case's number, through a jump table of eight cases. An argument makes it use all eight. */
function switching(step: number) {
  const cases = Array.from({ length: 8 }, (_, index) => [addi(x.s1, x.s1, step * index), jal(x.zero, "next")]);
  const head = [jal(x.zero, "main"), "cases", cases];
  return executable(
    [head, "main", li(x.s0, 4000), ld(x.t2, x.sp, 0), addi(x.t2, x.t2, -1)],
    ["again", andi(x.t0, x.s0, 7), bne(x.t2, x.zero, "jump"), andi(x.t0, x.t0, 1), "jump", slli(x.t0, x.t0, 3)],
    [li(x.t1, addressOf("cases", head)), add(x.t1, x.t1, x.t0), jalr(x.zero, x.t1, 0)],
    ["next", addi(x.s0, x.s0, -1), bne(x.s0, x.zero, "again"), add(x.a0, x.s1, x.zero), exit()],
  );
}
const keeping = { keepCodeAfter: 0 };

describe("a later run", () => {
  it("knows all its blocks before it has run them, and gives the same events", () => {
    const file = switching(1);
    const known = () => start(file, keeping).read(1)!.blocks.length;
    const atFirst = known();
    run(file, keeping);
    expect(known()).toBeGreaterThan(atFirst + 4);
    expect(allSteps(start(file, keeping))).toEqual(allSteps(start(file)));
  });

  it("of a very large program leaves the blocks that ran seldom to the interpreter", () => {
    const once = new Array(50_000).fill(jal(x.zero, "")(() => 4));
    const file = executable(li(x.s0, 4000), "again", addi(x.s0, x.s0, -1), bne(x.s0, x.zero, "again"), once, exit());
    for (let later = 0; later < 2; later++) {
      run(file, keeping);
      expect(start(file, keeping).read(1)!.blocks.length).toBeLessThan(5);
    }
    expect(run(file, { ...keeping, mode: "read" })).toEqual(run(file));
  });

  it("goes where the earlier ones never went", () => {
    for (const mode of ["skip", "read"] as const) {
      for (const args of [[], [], ["all"], ["all"], []])
        expect(run(switching(1), { ...keeping, mode, args }).exitCode).toBe((args.length ? 500 * 28 : 2000) % 256);
    }
  });

  it("of a rebuilt program, with every address the same, runs the new code", () => {
    for (const step of [1, 1, 3, 3, 1]) expect(run(switching(step), keeping).exitCode).toBe((2000 * step) % 256);
  });

  it("in another process restores machine code, and does without any file that is damaged", async () => {
    const exec = () => startPhaselab(["exec", "lz", "--scale", "small", "--count"], { input: "" }).finished;
    const first = await exec();
    await exec();
    // Only machine code has no WebAssembly header in it and is this large.
    const isMachineCode = (file: Buffer) => file.length > 10_000 && !file.includes("\0asm");
    expect(keptCodeFiles().filter(({ path }) => isMachineCode(readFileSync(path))).length).toBeGreaterThan(1);
    expect(await exec()).toEqual(first);
    for (const { path } of keptCodeFiles()) {
      const file = readFileSync(path);
      writeFileSync(path, file.fill(0xcc, file.length >> 1));
    }
    expect(await exec()).toEqual(first);
  });
});

describe("the folder of kept code", () => {
  it("is neither read nor written if others can write to it", () => {
    writeKept("name", Buffer.from("code"));
    expect(String(readKept("name"))).toBe("code");
    chmodSync(keptCodeFolder(), 0o777);
    writeKept("other", Buffer.from("code"));
    expect([readKept("name"), readdirSync(keptCodeFolder()).length]).toEqual([undefined, 1]);
  });

  it("is not made with PHASELAB_KEEP_CODE=0, nor for a short run", () => {
    run(switching(1), { keepCodeAfter: undefined });
    vi.stubEnv("PHASELAB_KEEP_CODE", "0");
    run(switching(1), keeping);
    expect(existsSync(keptCodeFolder())).toBe(false);
  });

  it("is done without where it cannot be made", () => {
    writeFileSync(join(cache, "file"), "");
    vi.stubEnv("PHASELAB_CACHE", join(cache, "file", "cache"));
    expect(run(switching(1), keeping).exitCode).toBe(2000 % 256);
  });

  it("loses what was used longest ago first", async () => {
    for (const name of ["first", "second", "third"]) {
      writeKept(name, Buffer.alloc(1000));
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    readKept("first");
    pruneKeptCode(2500);
    expect(["first", "second", "third"].filter((name) => readKept(name))).toEqual(["first", "third"]);
  });
});

describe.each(MODES)("in %s mode", (mode) => {
  it("recursion goes far deeper than the host's stack", () => {
    const file = executable(
      [li(x.s0, 100_000), jal(x.ra, "down"), add(x.a0, x.s1, x.zero), exit()],
      ["down", beq(x.s0, x.zero, "up"), addi(x.s0, x.s0, -1), addi(x.sp, x.sp, -16), sd(x.ra, x.sp, 0)],
      [jal(x.ra, "down"), ld(x.ra, x.sp, 0), addi(x.sp, x.sp, 16), addi(x.s1, x.s1, 1), "up", ret],
    );
    expect(run(file, { mode })).toMatchObject({ exitCode: 100_000 % 256, instructions: 8 + 100_000 * 9 + 1 });
  });

  it("a function returns to where its link register says, and not to its caller", () => {
    const file = executable(
      [li(x.s0, 3000), "again", jal(x.ra, "skip"), addi(x.s1, x.s1, 100), addi(x.s1, x.s1, 1)],
      [addi(x.s0, x.s0, -1), bne(x.s0, x.zero, "again"), add(x.a0, x.s1, x.zero), exit()],
      ["skip", addi(x.ra, x.ra, 4), ret],
    );
    expect(run(file, { mode }).exitCode).toBe(3000 % 256);
  });

  it("of several accesses from one base, the one that leaves the memory is blamed", () => {
    const body = [li(x.s0, DATA), "again", sd(x.s0, x.s0, 0), "far", ld(x.t0, x.s0, 64), sd(x.s0, x.s0, 8)];
    const file = executable(body, addi(x.s0, x.s0, 8), jal(x.zero, "again"));
    const { fault, instructions } = run(file, { mode });
    expect(fault).toContain(`at pc 0x${addressOf("far", body).toString(16)}: segmentation fault: load from`);
    expect(instructions).toBe(2 + (5 * (DATA_BYTES - 64)) / 8 + 1);
  });
});
