// A typed copy of a built-in part must give exactly its numbers, by every way of timing a machine.
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { countMisses, perceptron, ship } from "../../kernel-lib/entry-points/parts.js";
import { smarts } from "../../kernel-lib/entry-points/samplers.js";
import { wholeRunOf } from "../../kernel-lib/experiments/record.js";
import { stretchTimingTask } from "../../kernel-lib/experiments/tasks/stretch-timing.js";
import { cpiStacks, machine, record, recordAll, sampleLive, sweep, workload } from "../../kernel-lib/index.js";
import { Simulator } from "../../kernel-lib/timing/simulator.js";
import { batchOf, sourceOf } from "../support/events.js";
import { copiesFor } from "../support/typed-copies.js";
import { anyModernMachine, anySeed, randomStream, STREAM_LENGTH } from "../timing/arbitraries.js";

const program = workload("compiler", { scale: "tiny" });
const copyOf = (hardware) => machine(hardware, copiesFor(hardware));
/** Its small caches miss often, even in a short run. */
const small = machine("modern", {
  core: { rob: 128 },
  predictor: { kind: "gshare", historyBits: 12 },
  l1d: { bytes: 6144, replacement: "fifo" },
  l2: { bytes: 20_480 },
  l3: { bytes: 61_440 },
});
const without = (names: string[], value: unknown) =>
  JSON.parse(JSON.stringify(value, (key, part) => (names.includes(key) ? undefined : part)));

test("on random machines and programs, in warming and in detail", () => {
  fc.assert(
    fc.property(anyModernMachine, anySeed, fc.nat(2000), (hardware, seed, warmed) => {
      const batch = batchOf(randomStream(seed, STREAM_LENGTH));
      const [builtIn, typed] = [hardware, copyOf(hardware)].map((one) => {
        const simulator = new Simulator(sourceOf(batch), one);
        return [simulator.warm(warmed), simulator.measure(Infinity)];
      });
      expect(typed).toEqual(builtIn);
    }),
    { numRuns: 25 },
  );
});

test("in a real program's recording and CPI stack, from workers", async () => {
  const [builtIn, typed] = await cpiStacks([program], [small, copyOf(small)]);
  expect(without(["machine"], typed)).toEqual(without(["machine"], builtIn));
  const runs = await recordAll([program], [small, copyOf(small)]);
  expect(runs[1].truth).toEqual(runs[0].truth);
  expect(runs[1].parts?.map(({ field }) => field).sort()).toEqual([
    "l1d.prefetcher",
    "l1d.replacement",
    "l2.prefetcher",
    "l2.replacement",
    "l3.replacement",
    "predictor.kind",
  ]);
});

test("in live sampling, with the copy of the model that checks the warm-up", async () => {
  const sampler = smarts({ initialSamples: 100, maxRuns: 1, warmUp: 0 });
  const builtIn = await sampleLive(program, small, sampler);
  const typed = await sampleLive(program, copyOf(small), sampler);
  expect(builtIn.warmingError).toBeGreaterThan(0);
  expect(without(["seconds"], typed)).toEqual(without(["seconds"], builtIn));
});

const ofExamples = { predictor: { kind: perceptron }, l2: { replacement: ship } };

test("in a sweep by live-points, which also has each design's own counters", async () => {
  const designs = [{}, copiesFor(small), ofExamples];
  const [builtIn, typed, examples] = (await sweep(program, small, designs, { tolerance: 0.2 })).objects();
  expect(builtIn.interval[1]).toBeGreaterThan(builtIn.interval[0]);
  for (const name of ["cpi", "interval", "branchMpki", "l1dMpki", "l2Mpki"]) expect(typed[name]).toEqual(builtIn[name]);

  const { parts = [] } = await record(program, machine(small, ofExamples));
  expect(examples.parts).toEqual(expect.arrayContaining([...parts]));
  expect(examples["ship.fills"]).toBeGreaterThan(1000);
  expect([builtIn.storageBits, examples.storageBits]).toEqual([null, parts[0].storageBits! + parts[1].storageBits!]);
});

test("in a sweep by stretches, whose timers repeat what the parts answered in warming", async () => {
  const base = machine(small, { storeSets: { clearEvery: 30_000 } });
  const input = { ...wholeRunOf(await record(program, small)), machine: base, clearEvery: 30_000, seed: 1, round: 0 };
  const [builtIn, { parts, ...typed }] = [base, copyOf(base)].map(
    (design) => stretchTimingTask.compute({ ...input, machine: design, designs: [design] }, { report() {} })[0],
  );
  expect(builtIn.lackingCycles.length).toBeGreaterThan(0);
  expect(typed).toEqual(builtIn);
  expect(parts).toHaveLength(6);
});

test("with no pipeline, where the counts are those of a full run and its stack", async () => {
  const [{ truth }, [{ counts }]] = [await record(program, small), await cpiStacks([program], [small])];
  const { instructions, branches, mispredictions, l1iMisses, l1dMisses, l2Misses, writeBacks } = truth;
  const { l3Misses, memoryReads, prefetches, usefulPrefetches } = counts;
  const ofCaches = { l1iMisses, l1dMisses, l2Misses, l3Misses, writeBacks, memoryReads, prefetches, usefulPrefetches };
  const expected = { branches: { branches, mispredictions }, caches: ofCaches, both: { mispredictions, ...ofCaches } };
  expect(Math.min(...Object.values(expected.both))).toBeGreaterThan(0);
  for (const of of ["branches", "caches", "both"] as const) {
    for (const row of (await countMisses(program, small, [{}, copiesFor(small)], { of, stretches: 7 })).objects()) {
      expect(row).toMatchObject({ instructions, ...expected[of] });
      const [name, total] = Object.entries(expected[of])[1];
      expect(row.timeline.map((stretch) => stretch[name]).reduce((sum, count) => sum + count)).toBe(total);
      expect(row.timeline[6].start + row.timeline[6].instructions).toBe(instructions);
    }
  }
});

test("a typed predictor cannot learn at commit, and says so", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  const typed = machine(machine("gem5-wide", { predictor: { kind: perceptron } }));
  expect(typed.predictor.learnsAtCommit).toBeUndefined();
  expect(warn.mock.calls).toEqual([[expect.stringContaining("predictor.learnsAtCommit is off")]]);
});
