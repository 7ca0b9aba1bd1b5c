import fc from "fast-check";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { exportTrace } from "../../kernel-lib/exchange/export-files.js";
import { exportSnapshot } from "../../kernel-lib/exchange/snapshots/export-snapshot.js";
import { markedCounts } from "../../kernel-lib/exchange/snapshots/run-here.js";
import { champsimTrace, program, workload } from "../../kernel-lib/index.js";
import { startProcess, withProcess } from "../../kernel-lib/programs/start.js";
import { parseElf } from "../../kernel-lib/riscv/elf.js";
import { decode, INSTRUCTION_SET } from "../../kernel-lib/riscv/isa/decode.js";
import { encode } from "../../kernel-lib/riscv/isa/encode.js";
import { RecentLines } from "../../kernel-lib/riscv/snapshot/recent-lines.js";
import { add, addi, addressOf, bne, DATA, ecall, executable, exit, jal, ld, li, lw } from "../support/assembler.js";
import { rdinstret, sd, systemCall, x } from "../support/assembler.js";
import { countdown, programOf } from "../support/programs.js";
import { run } from "../support/simulator.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { lengthOf, restOf, snapshotOf, startSnapshot, traceOf } from "./support.js";

const [READ, WRITE, MUNMAP, MMAP] = [63, 64, 215, 222];
const lz = workload("lz", { scale: "tiny" });

const outcomeOf = (path: string) => {
  const { exitCode, stdout, stderr } = run(readFileSync(path));
  return { exitCode, stdout, stderr };
};

const originalTrace = (source, at: number, length: number) =>
  withProcess(startProcess(source), (running) => (running.skip(at), traceOf(running, length)));

test("encoding an instruction undoes decoding it", () => {
  const met = new Set();
  const opcodes = [...new Set(INSTRUCTION_SET.map(({ encoding }) => parseInt(encoding.slice(-7), 2)))];
  fc.assert(
    fc.property(fc.noBias(fc.integer()), fc.constantFrom(...opcodes), (high, opcode) => {
      const instruction = decode((high << 7) | opcode);
      if (instruction === undefined) return;
      met.add(instruction.definition.name);
      expect(decode(encode(instruction.definition.name, instruction))).toEqual(instruction);
    }),
    { seed: 1, numRuns: 20_000 },
  );
  expect(met.size).toBeGreaterThan(100);
});

test("from any place, a counted snapshot runs the program's very instructions on its very addresses", async () => {
  const sources = ["lz", "raytrace", "netflow"].map((name) => workload(name, { scale: "tiny" }));
  const places = fc.record({
    at: fc.noBias(fc.integer({ min: 50_000, max: 900_000 })),
    length: fc.integer({ min: 1, max: 5000 }),
    warmUp: fc.constantFrom(0, 1, 7000),
    touch: fc.constantFrom(0, 20_000),
  });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...sources), places, async (source, options) => {
      const { path, skip, measured } = await snapshotOf(source, options);
      const original = originalTrace(source, options.at, options.length);
      const pages = new Set(original.map((step) => parseInt(step) >>> 12));
      const resumed = withProcess(
        startSnapshot(path, ["--counted"]),
        (own) => (own.skip(skip), traceOf(own, measured)),
      );
      expect(resumed.filter((step) => pages.has(parseInt(step) >>> 12))).toEqual(original);
      expect(outcomeOf(path).exitCode).toBe(0);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test.each([0, 1_000_003, 5_870_000])("from instruction %i it prints the rest of the output", async (at) => {
  const { path, instructions } = await snapshotOf(lz, { at });
  expect(instructions).toBe(lengthOf(lz) - at);
  expect(outcomeOf(path)).toEqual({ exitCode: 0, stdout: expect.stringContaining("checksum"), stderr: "" });
  expect(outcomeOf(path)).toEqual(restOf(lz, at));
});

/** Sums its input eight bytes at a time, in memory that it maps anew each time, and prints each sum and a counter. */
const summing = executable(
  [li(x.s0, DATA), li(x.s1, 0), "again"],
  [systemCall(MMAP, 0, 4096, 3, 0x22, -1, 0), addi(x.t1, x.a0, 0), ld(x.t0, x.t1, 8), add(x.s1, x.s1, x.t0)],
  [li(x.a0, 0), addi(x.a1, x.t1, 0), li(x.a2, 8), li(x.a7, READ), ecall, addi(x.t2, x.a0, 0)],
  [ld(x.t0, x.t1, 0), add(x.s1, x.s1, x.t0), sd(x.s1, x.t1, 8), sd(x.s1, x.s0, 0), rdinstret(x.t0), sd(x.t0, x.s0, 8)],
  [addi(x.a0, x.t1, 0), li(x.a1, 4096), li(x.a7, MUNMAP), ecall, systemCall(WRITE, 1, DATA, 16)],
  [bne(x.t2, x.zero, "again"), exit(7)],
);

test("input, fresh memory, counters and the exit code are as they were, and the counts have their answers", async () => {
  const source = program(programOf(summing).path, { stdin: "the quick brown fox jumps over the lazy dog" });
  const ways = new Set<number>();
  for (let at = 0; at < lengthOf(source); at += 13) {
    const { path, skip, measured } = await snapshotOf(source, { at, warmUp: 100 });
    expect(outcomeOf(path), `at ${at}`).toEqual(restOf(source, Math.max(0, at - 100)));
    ways.add(withProcess(startSnapshot(path, ["--counted"]), (own) => own.skip(Infinity)) - skip - measured);
  }
  // After the last instruction of the program there is only the way out, which is always the same.
  expect([...ways].map((length) => length > 0 && length < 40)).toEqual([true]);
});

test("what it prints comes from the program's memory, and a program that goes astray is stopped", async () => {
  const source = programOf(
    executable(
      [li(x.s0, DATA), li(x.t0, 0x12345678), sd(x.t0, x.s0, 0), "again", systemCall(WRITE, 1, DATA, 4)],
      [lw(x.t1, x.s0, 0), bne(x.t0, x.t1, "again"), exit(0)],
    ),
  );
  const { path } = await snapshotOf(source, { at: 5 });
  const file = readFileSync(path);
  file.write("oops", parseElf(file, "").segments.find(({ address }) => address === DATA)!.offset);
  writeFileSync(path, file);
  expect(outcomeOf(path)).toEqual({ exitCode: 125, stdout: "oops", stderr: expect.stringContaining("left the path") });
});

test("with a length it holds only the pages that the stretch touches, and stops near its end", async () => {
  const source = workload("netflow", { scale: "tiny" });
  const [at, length] = [2_000_000, 20_000];
  const { path, overrun, skip } = await snapshotOf(source, { at, length });
  const touched = new Set(
    originalTrace(source, at, length + 3000).flatMap((step) => step.split(" ").map((word) => +word >>> 12)),
  );
  const held = parseElf(readFileSync(path), "").segments.flatMap(({ address, bytes }) =>
    Array.from({ length: bytes / 4096 }, (_, page) => address / 4096 + page),
  );
  // Its own code and data, and stubs.
  expect(held.filter((page) => !touched.has(page)).length).toBeLessThanOrEqual(4);
  expect(overrun).toBeLessThan(0.1 * length);
  const ran = withProcess(startSnapshot(path), (own) => own.skip(Infinity));
  expect(Math.abs(ran - skip - length - overrun)).toBeLessThan(100);
});

test.each([0, 3000])(
  "m5ops enclose the measurement and none of the restoring, after a warm-up of %i",
  async (warmUp) => {
    const { path, overrun } = await snapshotOf(lz, { at: 1e6, length: 100_000, warmUp, touch: 65_536, m5ops: true });
    const markers: string[] = [];
    withProcess(startSnapshot(path, [], { onMarker: (marker) => markers.push(marker) }), (own) => own.skip(Infinity));
    expect(markers).toEqual(["reset_stats", "work_begin", "reset_stats", "dump_stats", "work_end"]);
    const { skip, measured } = markedCounts(path);
    expect(Math.abs(measured - 100_000 - overrun)).toBeLessThan(100);
    expect(skip).toBeGreaterThan(warmUp + 6 * 1024);
  },
);

test("in a loop with no rare instruction it counts the passes, and says what they add", async () => {
  const { path, overrun } = await snapshotOf(programOf(countdown(1e6)), {
    at: 1000,
    length: 10_000,
    warmUp: 500,
    m5ops: true,
  });
  expect(overrun).toBe(4 * 5001);
  expect(Math.abs(markedCounts(path).measured - 30_000)).toBeLessThan(50);
});

test("with no register to spare it counts in memory, and the program does not notice", async () => {
  const all = Array.from({ length: 31 }, (_, index) => 1 + index);
  const others = all.filter((register) => ![x.s0, x.s1, x.t0].includes(register));
  const source = programOf(
    executable(
      [li(x.s0, DATA), li(x.s1, 2000), "loop", addi(x.t0, x.s1, 0), others.map((one) => add(one, one, x.t0))],
      [addi(x.s1, x.s1, -1), bne(x.s1, x.zero, "loop"), others.map((one) => sd(one, x.s0, 8 * one))],
      [systemCall(WRITE, 1, DATA, 256), exit(0)],
    ),
  );
  const { path } = await snapshotOf(source, { at: 20_000, warmUp: 10_000 });
  expect(outcomeOf(path)).toEqual(restOf(source, 0));
});

test("the lines to touch are those of a cache that evicts the oldest, in its order", () => {
  const lines = new RecentLines(300 * 64);
  const order = new Set<number>();
  const use = (line: number) => (order.delete(line), order.add(line));
  const observer = { attach() {}, nextPause: () => Infinity, faulted() {}, entersKernel() {}, leavesKernel() {} };
  const ran = (blocks, words: Uint32Array) => {
    lines.see(blocks, words);
    for (let word = 0; word < words.length; word++) {
      const { instructions } = blocks[words[word++]];
      for (const { pc, bytes } of instructions) [pc, pc + bytes - 1].forEach((address) => use(address >>> 6));
      for (const { accessBytes } of instructions) if (accessBytes > 0) use(words[word++] >>> 6);
    }
  };
  withProcess(startProcess(lz, { observer: { ...observer, ran } }), (running) => {
    for (let round = 1; round <= 4; round++) {
      while (running.instructions < round * 150_000) running.read(Infinity);
      expect([...lines.latest()].map((address) => address >>> 6)).toEqual([...order].slice(-300));
    }
  });
});

test("a place in a region counts the region's instructions", async () => {
  const source = { ...lz, region: "1e6..2e6" };
  const { path, skip, instructions } = await snapshotOf(source, { at: 999_000 });
  expect(instructions).toBe(1000);
  const resumed = withProcess(startSnapshot(path, ["--counted"]), (own) => (own.skip(skip), traceOf(own, 1000)));
  expect(resumed).toEqual(originalTrace(lz, 1_999_000, 1000));
});

test("what cannot be resumed is refused by name", async () => {
  const out = join(temporaryFolder(), "out");
  await expect(exportSnapshot(lz, out, { at: 1e9 })).rejects.toThrow("lz: has only 5875220 instructions");
  await expect(exportSnapshot(lz, join(out, "deeper"))).rejects.toThrow("deeper: cannot be written (no such folder)");
  await exportTrace(lz, out, { instructions: 100 });
  await expect(exportSnapshot(champsimTrace(out), `${out}.elf`)).rejects.toThrow("a trace has no registers or memory");
  const code = (address: number) => [
    li(x.t0, address),
    lw(x.t1, x.t0, 0),
    li(x.a7, 93),
    jal(x.zero, "call"),
    "call",
    ecall,
  ];
  const peeking = programOf(executable(code(addressOf("call", code(0)))));
  await expect(exportSnapshot(peeking, out)).rejects.toThrow(
    "reads or writes its own system call or counter at 0x10018",
  );
});
