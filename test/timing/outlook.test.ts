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

// In each case something outlasts the pipeline's own record of the instruction that left it.
const MISSING = ideal({
  core: { rob: 4, fetchQueue: 4, fetchWidth: 1, dispatchWidth: 1, commitWidth: 1 },
  l1d: { perfect: false },
  memory: { firstLatency: 5000 },
});
const store: Operation = { kind: "store", address: 0x4000 };
const load: Operation = { kind: "load", address: 0x4000, to: 1 };
const prefetching = (changes = {}) => machine(machine(MISSING, { l2: { prefetcher: "next-line" } }), changes);

test.each([
  ["a store that has not drained", MISSING, store],
  ["a prefetch that is still on the bus", prefetching({ memory: { nextLatency: 500 } }), load],
  ["a prefetch that waits for a miss register", prefetching({ l2: { missRegisters: 1 } }), load],
])("the prospects differ while only one model has %s", (_, hardware, first) => {
  // The divide fills both pipelines alike.
  const batch = batchOf(layOut([first, { kind: "intDivide" }, ...Array(20_000).fill({ kind: "intAlu" })]));
  const [truth, late] = [loaded(hardware, batch), loaded(hardware, batch)];
  truth.detail(1);
  late.warm(1);
  const agreeAfter = (instructions: number) => {
    for (const model of [truth, late]) model.detail(instructions);
    return truth.prospects() === late.prospects();
  };
  expect([agreeAfter(100), agreeAfter(19_000)]).toEqual([false, true]);
});
