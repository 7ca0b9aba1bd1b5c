import fc from "fast-check";
import { expect, test } from "vitest";
import type { EventBatch } from "../../kernel-lib/model/events.js";
import type { Hardware } from "../../kernel-lib/timing/machine-type.js";
import { machine } from "../../kernel-lib/timing/machine.js";
import { warmsExactly } from "../../kernel-lib/timing/mechanisms.js";
import { TimingModel } from "../../kernel-lib/timing/model.js";
import { batchOf } from "../support/events.js";
import { anyMachineAtAll, anySeed, randomStream } from "./arbitraries.js";
import { ideal, layOut, type Operation } from "./synthetic.js";

function loaded(hardware: Hardware, batch: EventBatch) {
  const model = new TimingModel(hardware, { keepsAccounts: true });
  model.load(batch);
  return model;
}

function timed(model: TimingModel, instructions: number) {
  model.events.fill(0);
  model.accountant!.take();
  return [model.detail(instructions), model.robCycles, [...model.events], model.accountant!.take()];
}

test("from the moment that a late start has the true prospects, it has the true cycles", () => {
  const [LENGTH, STEP] = [4000, 25];
  let [runs, met] = [0, 0];
  fc.assert(
    fc.property(anyMachineAtAll.filter(warmsExactly), anySeed, fc.nat(1500), (hardware, seed, start) => {
      const batch = batchOf(randomStream(seed, LENGTH));
      const [truth, late] = [loaded(hardware, batch), loaded(hardware, batch)];
      truth.detail(start);
      late.warm(start);
      let place = start;
      for (; place < LENGTH / 2 && truth.prospects() !== late.prospects(); place += STEP)
        for (const model of [truth, late]) model.detail(STEP);
      runs++;
      if (place >= LENGTH / 2) return;
      met++;
      for (; place + STEP <= LENGTH; place += STEP) expect(timed(late, STEP)).toEqual(timed(truth, STEP));
      expect(late.prospects()).toBe(truth.prospects());
    }),
    { numRuns: 30 },
  );
  expect(met / runs).toBeGreaterThan(0.6);
});

test("asking for the prospects changes no later cycle", () => {
  fc.assert(
    fc.property(anyMachineAtAll, anySeed, (hardware, seed) => {
      const batch = batchOf(randomStream(seed, 2000));
      const [asked, left] = [loaded(hardware, batch), loaded(hardware, batch)];
      for (let step = 0; step < 20; step++) {
        asked.prospects();
        expect(timed(asked, 100)).toEqual(timed(left, 100));
      }
    }),
    { numRuns: 10 },
  );
});

/** Warms on some operations, and times the others. */
function prospectsAfter(hardware: Hardware, warmed: Operation[], timed: Operation[]) {
  const model = loaded(hardware, batchOf(layOut([...warmed, ...timed, ALU])));
  model.warm(warmed.length);
  model.detail(timed.length);
  return model.prospects();
}

const ALU: Operation = { kind: "intAlu" };
const DIVIDE: Operation = { kind: "intDivide" };
const load = (address: number): Operation => ({ kind: "load", address });
const store = (address: number): Operation => ({ kind: "store", address });
const alus = (count: number) => Array<Operation>(count).fill(ALU);

const NARROW = ideal({ core: { rob: 4, fetchQueue: 4, fetchWidth: 1, dispatchWidth: 1, commitWidth: 1 } });
const ONE_LINE = { bytes: 64, ways: 1, perfect: false };

// The parts' outlooks overlap, so the property above would miss the loss of one. Each of these differs in one alone.
test.each<[string, Hardware, Operation[], Operation[]]>([
  ["a register", ideal(), [{ kind: "intMultiply", to: 1 }], [{ kind: "intMultiply", to: 2 }]],
  ["a unit", ideal({ latencies: { fpAlu: 1 } }), [ALU], [{ kind: "fpAlu" }]],
  ["the address of a store", ideal(), [store(0)], [store(8)]],
  [
    "an entry of the LSQ",
    ideal({ core: { commitWidth: 1 } }),
    [DIVIDE, load(0), ALU, ALU],
    [DIVIDE, ALU, load(0), ALU],
  ],
  [
    "a write-back on the bus",
    machine(NARROW, { l1d: ONE_LINE, l2: ONE_LINE, memory: { nextLatency: 50 } }),
    [store(0), ...alus(1000), load(64), ...alus(20)],
    [load(0), ...alus(1000), load(64), ...alus(20)],
  ],
])("the prospects tell of %s", (_, hardware, one, other) =>
  expect(prospectsAfter(hardware, [], one)).not.toBe(prospectsAfter(hardware, [], other)),
);

test("they tell of a line while it is on its way, and no longer", () => {
  const hardware = machine(NARROW, {
    l1d: { perfect: false, prefetcher: "next-line" },
    l2: { perfect: true, latency: 500 },
  });
  // The second load hits and starts a prefetch, and the divide fills both pipelines alike.
  const agreeAfter = (count: number) =>
    prospectsAfter(hardware, [load(0)], [load(64), DIVIDE, ...alus(count)]) ===
    prospectsAfter(hardware, [load(0), load(64)], [DIVIDE, ...alus(count)]);
  expect([agreeAfter(100), agreeAfter(1000)]).toEqual([false, true]);
});

test("and of what warming has left", () => {
  const hardware = ideal({ l1d: { perfect: false } });
  expect(prospectsAfter(hardware, [load(0)], [ALU])).not.toBe(prospectsAfter(hardware, [load(64)], [ALU]));
});
