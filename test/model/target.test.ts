import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../kernel-lib/base/input-error.js";
import { rates, zeroCounters } from "../../kernel-lib/model/counters.js";
import { totals } from "../../kernel-lib/model/reader-of.js";
import { UNIT } from "../../kernel-lib/model/recording.js";
import { replay } from "../../kernel-lib/model/replay.js";
import { machine } from "../../kernel-lib/timing/machine.js";
import { Recorder } from "../../kernel-lib/timing/recorder.js";
import { batchOf } from "../support/events.js";
import { randomStream } from "../timing/arbitraries.js";

const LENGTH = 10_500;
const MOVES = ["skip", "warm", "measure"] as const;

const recorder = new Recorder(machine());
recorder.consume(batchOf(randomStream(1, LENGTH)));
const recording = recorder.finish();

test("moves cost what they cover, over all passes, and measure their own units", () => {
  const accounts = { skip: "skipped", warm: "warmed", measure: "detailed" } as const;
  fc.assert(
    fc.property(fc.array(fc.array(fc.tuple(fc.constantFrom(...MOVES), fc.nat(5)), { minLength: 1 })), (passes) => {
      const target = replay(recording);
      const cost = { skipped: 0, warmed: 0, detailed: 0, passes: passes.length };
      for (const moves of passes) {
        let unit = 0;
        for (const [move, units] of moves) {
          const covered = totals(recording, unit, (unit += units));
          expect(target[move](units * UNIT)).toEqual(move === "measure" ? covered : undefined);
          cost[accounts[move]] += covered.instructions;
          expect(target.position).toBe(Math.min(unit * UNIT, LENGTH));
          expect(target.done).toBe(unit * UNIT >= LENGTH);
        }
        target.restart();
      }
      expect(target.cost).toMatchObject(cost);
    }),
  );
});

test.each([500, 501, 1000, Infinity])("a length of %d measures the short last unit, and then nothing", (length) => {
  const target = replay(recording);
  target.skip(10 * UNIT);
  expect(target.measure(length)).toMatchObject({ instructions: 500, cycles: recording.cycles[10] });
  expect(target.measure(length)).toEqual(zeroCounters());
});

test.each([-1000, 1, 1500, 1000.5, NaN, -Infinity, undefined])("a length of %s is refused, at no cost", (length) => {
  const target = replay(recording);
  for (const move of MOVES) {
    expect(() => target[move](length as number)).toThrow(
      new InputError(`${move}(${length}): the length must be 0 or a positive multiple of 1000 instructions`),
    );
  }
  expect(target.position).toBe(0);
  expect(target.cost).toEqual(replay(recording).cost);
});

test("a sampler cannot lower its own cost", () => {
  const target = replay(recording);
  target.measure(UNIT);
  target.cost.detailed = 0;
  expect(target.cost.detailed).toBe(UNIT);
});

test("each miss rate is over the accesses to its own structure, and 0 if there were none", () => {
  const counters = {
    ...{ instructions: 1000, cycles: 2000, robCycles: 9000, loads: 300, stores: 100, branches: 50, writeBacks: 7 },
    ...{ mispredictions: 5, l1iMisses: 20, l1dMisses: 80, l2Misses: 25, itlbMisses: 1, dtlbMisses: 2 },
  };
  expect(rates(counters)).toEqual({
    ...{ cpi: 2, ipc: 0.5, robOccupancy: 4.5, branchMissRate: 0.1 },
    ...{ l1iMissRate: 0.02, l1dMissRate: 0.2, l2MissRate: 0.25, itlbMissRate: 0.001, dtlbMissRate: 0.005 },
  });
  expect(new Set(Object.values(rates(zeroCounters())))).toEqual(new Set([0]));
});
