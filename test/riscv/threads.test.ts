import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { execute, program, programNamed, record } from "../../kernel-lib/index.js";
import type { EventBatch } from "../../kernel-lib/model/events.js";
import { LoopProfiler } from "../../kernel-lib/profile/loops/loop-profiler.js";
import { TURN } from "../../kernel-lib/riscv/linux/threads/scheduler.js";
import { add, addi, addressOf, andi, beq, bne, DATA, executable, exit, jal, ld } from "../support/assembler.js";
import { li, lw, nop, ret, sd, slli, sw, systemCall, x } from "../support/assembler.js";
import { phaselabSync } from "../support/child-process.js";
import { programOf } from "../support/programs.js";
import { run, start } from "../support/simulator.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const Call = { write: 64, exitAll: 94, futex: 98, sleep: 101, time: 113, affinity: 123, yield: 124, clone: 220 };
/** A thread, whose id is in a word until it exits. */
const THREAD = 0x310f00;

const spawn = (label: string, word: number) => [
  systemCall(Call.clone, THREAD, 0, word, 0, word),
  beq(x.a0, x.zero, label),
];
const join = (word: number) => [
  [li(x.a0, word), lw(x.a2, x.a0, 0), beq(x.a2, x.zero, `joined ${word}`)],
  [li(x.a1, 0), li(x.a3, 0), systemCall(Call.futex), `joined ${word}`],
];
const sleep = (seconds: number, nanoseconds: number) => [
  [li(x.t0, DATA + 64), li(x.t1, seconds), sd(x.t1, x.t0, 0), li(x.t1, nanoseconds), sd(x.t1, x.t0, 8)],
  systemCall(Call.sleep, DATA + 64, 0),
];

/** Three threads race to add to one word, and touch an address that depends on it. One sleeps and one yields. */
const ROUNDS = 60_000;
const race = [
  [li(x.s0, DATA), spawn("sleeper", DATA + 8), spawn("yielder", DATA + 16), jal(x.ra, "race")],
  [join(DATA + 8), join(DATA + 16), systemCall(Call.write, 1, DATA, 8), systemCall(Call.exitAll, 5)],
  ["sleeper", sleep(0, 1_500_000), jal(x.ra, "race"), exit(1)],
  ["yielder", systemCall(Call.yield), jal(x.ra, "race"), exit(2)],
  ["race", li(x.s1, ROUNDS), "again", ld(x.t1, x.s0, 0), andi(x.t2, x.t1, 255), jal(x.zero, "later")],
  ["later", slli(x.t2, x.t2, 3), add(x.t2, x.t2, x.s0), sw(x.s1, x.t2, 1024), Array(14).fill(nop)],
  [addi(x.t1, x.t1, 1), sd(x.t1, x.s0, 0), addi(x.s1, x.s1, -1), bne(x.s1, x.zero, "again"), ret],
];
const ROUND_LENGTH = 24;
const racing = executable(race);

/** A number for each instruction, made of its thread, its pc and the address that it accessed. */
function signaturesOf({ blocks, words, offset, instructions, thread = 0 }: EventBatch): Buffer {
  const signatures: number[] = [];
  for (let word = 0; word < words.length; word++) {
    for (const { pc, accessBytes } of blocks[words[word++]].instructions)
      signatures.push((thread << 28) ^ (pc << 14) ^ (accessBytes > 0 ? words[word++] : 0));
  }
  return Buffer.from(Int32Array.from(signatures).buffer, 4 * offset, 4 * instructions);
}

function readWhole<Result>(file: Uint8Array, each: (batch: EventBatch) => Result, limit = Infinity): Result[] {
  const [process, results] = [start(file, { translateAfter: 2 ** 30 }), [] as Result[]];
  for (let batch = process.read(limit); batch; batch = process.read(limit)) results.push(each(batch));
  return results;
}

describe("threads that race", () => {
  it("give the interpreter's stream for any skips and reads, whenever they are translated", () => {
    const whole = Buffer.concat(readWhole(racing, signaturesOf));
    const length = whole.length / 4;
    expect(length).toBeGreaterThan(4 * TURN);
    const count = fc.oneof(...[3, 3000, 40_000].map((max) => fc.integer({ min: 1, max })));
    // Skips stop near the ends of turns, so that reads go across them.
    const early = fc.integer({ min: -100, max: 5000 });
    const plans = fc.array(fc.record({ early, reads: fc.array(count) }), { minLength: 4, maxLength: 4 });

    const property = fc.property(fc.constantFrom(0, 3, 1000, 30_000), plans, (translateAfter, plan) => {
      const process = start(racing, { translateAfter });
      plan.forEach(({ early, reads }, turn) => {
        process.skip((turn + 1) * TURN - early - process.instructions);
        for (const limit of reads) {
          const from = 4 * process.instructions;
          const batch = process.read(limit);
          if (batch) expect(signaturesOf(batch).equals(whole.subarray(from, 4 * process.instructions))).toBe(true);
        }
      });
      process.skip(Infinity);
      expect([process.instructions, process.exitCode, process.threads]).toEqual([length, 5, 3]);
    });
    fc.assert(property, { numRuns: 12 });
  });

  it("take turns of one length, and are named in every batch once there are two", () => {
    const turns: [thread: number | undefined, length: number][] = [];
    for (const [thread, length] of readWhole(racing, (batch) => [batch.thread, batch.instructions] as const)) {
      if (turns.length === 0 || turns[turns.length - 1][0] !== thread) turns.push([thread, 0]);
      turns[turns.length - 1][1] += length;
    }
    expect(turns.map(([thread]) => thread)).toEqual([undefined, 0, 1, 2, 0, 2, 1, 2, 1, 0]);
    const inHundreds = (...chosen: number[]) => Math.floor(chosen.reduce((sum, turn) => sum + turns[turn][1], 0) / 100);
    expect([inHundreds(0, 1), inHundreds(6)]).toEqual([TURN / 100, TURN / 100]);
    // With nobody else ready, a turn lasts until the sleeper is due.
    expect(inHundreds(3, 4, 5)).toBe(1_500_000 / 100);
  });

  it.each([Infinity, 4999])("have their loops followed apart, in batches of %d", (limit) => {
    const profiler = new LoopProfiler(3 * ROUNDS * ROUND_LENGTH);
    readWhole(racing, (batch) => profiler.consume(batch), limit);
    const [loop, ...others] = profiler.finish().outermost;
    expect(others).toEqual([]);
    expect(loop).toMatchObject({ address: addressOf("again", race), iterations: 3 * ROUNDS, inner: [] });
    // Each thread's loop starts with the two instructions that lead straight into it.
    expect(loop.instructions).toBe(3 * (ROUNDS * ROUND_LENGTH + 2));
    expect(loop.starts).toHaveLength(6);
    const isInside = (cut: number) => loop.starts.some((start, part) => start < cut && cut < loop.ends[part]);
    expect(loop.cuts.length).toBeGreaterThan(4000);
    expect(loop.cuts.every(isInside)).toBe(true);
  });

  it("are counted in every result", async () => {
    const made = programOf(racing);
    expect(await execute(made)).toMatchObject({ threads: 3, exitCode: 5 });
    expect(await record(made)).toMatchObject({ threads: 3, truth: { instructions: run(racing).instructions } });
    const { stdout, stderr } = phaselabSync("simulate", made.path, "--no-stack", "--json");
    expect(JSON.parse(stdout).threads).toBe(3);
    expect(stderr).toContain("its 3 threads take turns on one simulated core");
    expect(await record(programOf(executable(exit(0))))).toMatchObject({ threads: 1 });
  });
});

it("sleepers wake in the order of their timeouts, and their sleeps overlap", () => {
  const tellTime = [systemCall(Call.time, 1, DATA), systemCall(Call.write, 1, DATA, 1)];
  const file = executable(
    [spawn("long", DATA + 32), spawn("short", DATA + 40), sleep(50, 0), tellTime, exit(1)],
    ["long", sleep(70, 0), tellTime, exit(2), "short", sleep(30, 0), tellTime, exit(3)],
  );
  const { stdout, exitCode } = run(file);
  expect([[...Buffer.from(stdout)], exitCode]).toEqual([[30, 50, 70], 2]);
});

it("the number of processors is told to the program, and is 1 by default", async () => {
  const folder = temporaryFolder({
    mask: executable(systemCall(Call.affinity, 0, 8, DATA), li(x.t0, DATA), ld(x.a0, x.t0, 0), exit()),
    "three.json": '{ "version": 1, "executable": "mask", "cpus": 3 }',
  });
  const withCpus = (cpus?: number) => program(`${folder}/mask`, { cpus });
  expect(withCpus(1)).toEqual(withCpus());
  expect((await execute(withCpus())).exitCode).toBe(0b1);
  expect((await execute(programNamed(`${folder}/three.json`))).exitCode).toBe(0b111);
  expect(phaselabSync("exec", `${folder}/mask`, "--cpus", "4").status).toBe(0b1111);
  expect(() => withCpus(0)).toThrow(/cpus must be a whole number from 1 to 1,?024/);
});
