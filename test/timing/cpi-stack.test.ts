import fc from "fast-check";
import { sum } from "simple-statistics";
import { expect, test } from "vitest";
import { byPart, STACK_PARTS } from "../../kernel-lib/model/cpi-stack.js";
import { totals } from "../../kernel-lib/model/reader-of.js";
import type { Hardware, MachineChanges } from "../../kernel-lib/timing/machine-type.js";
import { machine } from "../../kernel-lib/timing/machine.js";
import { Recorder } from "../../kernel-lib/timing/recorder.js";
import { StackRecorder } from "../../kernel-lib/timing/stack-recorder.js";
import { batchOf, type Executed } from "../support/events.js";
import { anyMachine, anyModernMachine, anySeed, randomStream, STREAM_LENGTH } from "./arbitraries.js";
import { type Body, IDEAL, ideal, loop, unroll } from "./synthetic.js";

function stacked(hardware: Hardware, stream: Executed[]) {
  const recorder = new StackRecorder(hardware, stream.length);
  recorder.consume(batchOf(stream));
  return recorder.finish();
}

const anyWithStoreSets = anyMachine.map((hardware) => machine(hardware, { storeSets: { entries: 4, grainBytes: 64 } }));

test("on any machine, no part of a stretch is negative, the parts sum to its cycles, and no time changes", () => {
  const seen = new Set<string>();
  fc.assert(
    fc.property(fc.oneof(anyMachine, anyModernMachine, anyWithStoreSets), anySeed, (hardware, seed) => {
      const stream = randomStream(seed, STREAM_LENGTH);
      const { recording, stack } = stacked(hardware, stream);
      const plain = new Recorder(hardware);
      plain.consume(batchOf(stream));
      expect(recording).toEqual(plain.finish());
      expect(stack.instructions).toEqual([1000, 1000, 1000, 1000, 500]);
      stack.instructions.forEach((_, unit) => {
        const parts = STACK_PARTS.map((part) => stack.cycles[part][unit]);
        expect(Math.min(...parts)).toBeGreaterThanOrEqual(0);
        expect(sum(parts)).toBeCloseTo(totals(recording, unit, unit + 1).cycles, 8);
      });
      const { l3Misses, memoryReads, prefetches, usefulPrefetches, latePrefetches, heldLoads } = stack.counts;
      expect([latePrefetches, usefulPrefetches, prefetches].toSorted((a, b) => a - b)).toEqual([
        latePrefetches,
        usefulPrefetches,
        prefetches,
      ]);
      if (prefetches === 0) expect(memoryReads).toBe(hardware.l3 ? l3Misses : totals(recording).l2Misses);
      if (!hardware.storeSets) expect(heldLoads + sum(stack.cycles.storeSets)).toBe(0);
      if (!hardware.l3) expect(sum(stack.cycles.l3)).toBe(0);
      if (hardware.predictor.kind === "perfect") expect(sum(stack.cycles.branches)).toBe(0);
      for (const part of STACK_PARTS) if (sum(stack.cycles[part]) > 100) seen.add(part);
    }),
    { numRuns: 30 },
  );
  expect(seen).toEqual(new Set(STACK_PARTS));
});

const NARROW = { core: { dispatchWidth: 1 } };
const realL1d = { l1d: { perfect: false } };
const chase =
  (bytes: number): Body =>
  (round) => ({ kind: "load", to: 1, from: [1], address: round * bytes });
const [HIT, L2, MEMORY] = [1 + IDEAL.l1d.latency, IDEAL.l2.latency, IDEAL.memory.firstLatency];
const L3 = { l3: { bytes: 4096, ways: 2, lineBytes: 64, latency: 20 } };

test.each<[string, MachineChanges[], Executed[], object]>([
  ["separate adds", [], unroll(4000, () => ({ kind: "intAlu" })), {}],
  ["a chain of multiplies", [], unroll(4000, () => ({ kind: "intMultiply", to: 1, from: [1] })), { dependences: 2 }],
  ["pointers in memory", [realL1d], unroll(4000, chase(64)), { dependences: HIT - 1, l2: L2, memory: MEMORY }],
  [
    "the same past an L3",
    [realL1d, L3],
    unroll(4000, chase(64)),
    { dependences: HIT - 1, l2: L2, l3: 20, memory: MEMORY },
  ],
  [
    "pointers in new pages",
    [{ dtlb: { perfect: false } }],
    unroll(4000, chase(4096)),
    { dependences: HIT - 1, tlbs: 31 },
  ],
  [
    "stores that wait for the buffer",
    [realL1d, { core: { storeBuffer: 1, lateStores: true } }],
    unroll(4000, (line) => ({ kind: "store", address: 64 * line })),
    { memory: HIT - 2 + L2 + MEMORY },
  ],
  [
    "jumps to new lines of code",
    [{ l1i: { perfect: false, lineBytes: 64 } }],
    unroll(4000, () => ({ kind: "jump", over: 60 })),
    { fetch: L2 + MEMORY },
  ],
  [
    "jumps that are all mispredicted",
    [{ predictor: { kind: "bimodal" } }],
    unroll(4000, () => ({ kind: "jump", over: 4 })),
    { branches: 1 + IDEAL.core.mispredictPenalty + IDEAL.l1i.latency },
  ],
  [
    "a prefetched line that is late",
    [realL1d, { l1d: { prefetcher: "next-line" } }],
    loop(2000, chase(64)),
    { memory: expect.closeTo(25, -1), dependences: expect.closeTo(0, -1) },
  ],
])("%s", (_, changes, stream, parts) => {
  const { cycles } = stacked(ideal(NARROW, ...changes), stream).stack;
  expect(byPart((part) => cycles[part][3] / 1000)).toEqual({ ...byPart(() => 0), base: 1, ...parts });
});

test("a stream that two prefetchers run ahead of waits for memory, and each line is counted once at each level", () => {
  const lines = 2000;
  const ahead = { l1d: { prefetcher: "stride" }, l2: { prefetcher: "next-line", prefetchDegree: 2 } } as const;
  const { cycles, counts } = stacked(ideal(NARROW, realL1d, L3, ahead), loop(lines, chase(64))).stack;
  expect(cycles.memory[3] / sum(STACK_PARTS.map((part) => cycles[part][3]))).toBeGreaterThan(0.85);
  expect(cycles.l2[3] + cycles.l3[3]).toBeLessThan(0.05 * cycles.memory[3]);
  const about = (count: number) => expect.closeTo(count, -1.5);
  expect(counts).toEqual({
    ...{ l3Misses: 1, memoryReads: about(lines), heldLoads: 0 },
    ...{ prefetches: about(2 * lines), usefulPrefetches: about(2 * lines), latePrefetches: expect.any(Number) },
  });
  expect(counts.latePrefetches).toBeGreaterThan(lines);
});

test("a load that waits for a store only because they once shared a grain is held, and gets a part of its own", () => {
  const body: Body = () => [
    { kind: "intMultiply", to: 2, from: [1] },
    { kind: "store", from: [2], address: 0 },
    { kind: "load", to: 1, address: 8 },
  ];
  const [apart, together] = [8, 16].map(
    (grainBytes) => stacked(ideal({ storeSets: { grainBytes } }), loop(1000, body)).stack,
  );
  expect([apart.counts.heldLoads, sum(apart.cycles.storeSets)]).toEqual([0, 0]);
  expect(together.counts.heldLoads).toBeGreaterThan(990);
  expect(together.cycles.storeSets[3]).toBeGreaterThanOrEqual(250);
});
