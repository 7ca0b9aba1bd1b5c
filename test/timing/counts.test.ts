import fc from "fast-check";
import { expect, test } from "vitest";
import { machine, MACHINE_NAMES } from "../../kernel-lib/timing/machine.js";
import type { Hardware } from "../../kernel-lib/timing/machine-type.js";
import { Simulator } from "../../kernel-lib/timing/simulator.js";
import { EVENT_NAMES } from "../../kernel-lib/model/counters.js";
import { batchOf, type Executed, sourceOf, windowOf } from "../support/events.js";
import { anyMachine, anyModernMachine, anySeed, randomStream, STREAM_LENGTH } from "./arbitraries.js";
import { CycleModel } from "./reference/cycle-model.js";
import { naiveCounters } from "./reference/naive-machine.js";
import { ideal, unroll } from "./synthetic.js";

function expectNaiveCounts(hardware: Hardware, stream: Executed[], piece?: number) {
  const expected = naiveCounters(hardware, stream);
  const batch = batchOf(stream);
  const start = () => new Simulator(sourceOf(batch, { piece }), hardware);
  expect(start().warm(Infinity)).toEqual(expected);
  expect({ ...start().measure(Infinity), cycles: 0, robCycles: 0 }).toEqual(expected);
  return expected;
}

test.each(["compiler", "netflow", "objectdb", "stencil"])(
  "%s has a naive model's counts, warm or in detail",
  (name) => {
    const stream = windowOf(name, 40_000);
    for (const each of MACHINE_NAMES) expectNaiveCounts(machine(each, { predictor: { learnsAtCommit: null } }), stream);
  },
);

test("so have random programs on random machines, in batches of any size", () => {
  const seen = new Set<string>();
  fc.assert(
    fc.property(
      fc.oneof(anyMachine, anyModernMachine),
      anySeed,
      fc.integer({ min: 7, max: 5000 }),
      (hardware, seed, piece) => {
        const counters = expectNaiveCounts(hardware, randomStream(seed, STREAM_LENGTH), piece);
        for (const name of EVENT_NAMES) if (counters[name] > 100) seen.add(name);
      },
    ),
    { numRuns: 120 },
  );
  expect(seen).toEqual(new Set(EVENT_NAMES));
});

test("in warming, a predictor that learns at commit has learnt each branch before the next", () => {
  fc.assert(
    fc.property(anyMachine, anySeed, (base, seed) => {
      const stream = randomStream(seed, STREAM_LENGTH);
      const late = new Simulator(sourceOf(batchOf(stream)), machine(base, { predictor: { learnsAtCommit: true } }));
      expect(late.warm(Infinity)).toEqual(naiveCounters(base, stream));
    }),
    { numRuns: 20 },
  );
});

test("the most ways that a machine may have are all used", () => {
  const hardware = ideal({ l1d: { perfect: false, ways: 1024, bytes: 1024 * 64 } });
  const missesRound = (lines: number) =>
    expectNaiveCounts(
      hardware,
      unroll(2 * lines, (i) => ({ kind: "load", address: 64 * (i % lines) })),
    ).l1dMisses;
  expect(missesRound(1024)).toBe(1024);
  expect(missesRound(1025)).toBe(2 * 1025);
});

test("where no unit is held and nothing misses, the cycles equal the cycle-by-cycle model's exactly", () => {
  const perfect = { perfect: true };
  const latencies = { intDivide: 1, fpDivide: 1, fpSqrt: 1 };
  fc.assert(
    fc.property(fc.oneof(anyMachine, anyModernMachine), anySeed, fc.boolean(), (base, seed, learnsAtCommit) => {
      const predictor = { learnsAtCommit };
      const hardware = machine(base, {
        predictor,
        l1i: perfect,
        l1d: perfect,
        itlb: perfect,
        dtlb: perfect,
        latencies,
      });
      const stream = randomStream(seed, STREAM_LENGTH);
      const reference = new CycleModel(hardware);
      const cycles = reference.run(stream);
      const measured = new Simulator(sourceOf(batchOf(stream)), hardware).measure(Infinity);
      expect(measured).toMatchObject({
        cycles,
        robCycles: reference.robCycles,
        mispredictions: reference.mispredictions,
      });
    }),
    { numRuns: 100 },
  );
});
