import fc from "fast-check";
import { expect, test } from "vitest";
import type { EventSource } from "../../kernel-lib/model/events.js";
import type { Hardware } from "../../kernel-lib/timing/machine-type.js";
import { machine, MACHINE_NAMES } from "../../kernel-lib/timing/machine.js";
import { canBeMemoised } from "../../kernel-lib/timing/mechanisms.js";
import { Budget } from "../../kernel-lib/timing/memo/budget.js";
import { type ModelOptions, TimingModel } from "../../kernel-lib/timing/model.js";
import { batchOf, sourceOf, startTiny } from "../support/events.js";
import { always, never } from "../support/memo.js";
import { copiesFor } from "../support/typed-copies.js";
import { anyMachine, anyModernMachine, anySeed, randomStream } from "./arbitraries.js";
import { ideal, loop } from "./synthetic.js";

type Move = readonly ["detail" | "core" | "warm" | "skip" | "drain", number];

/** All that each move gives. */
function resultsOf(source: EventSource, hardware: Hardware, moves: readonly Move[], options: ModelOptions) {
  // Accounts are kept only of runs that never drain.
  const model = new TimingModel(hardware, { keepsAccounts: moves.every(([move]) => move !== "drain"), ...options });
  return moves.map(([move, length]) => {
    if (move === "skip") return source.skip(length);
    if (move === "drain") return model.drain();
    let [cycles, robCycles] = [0, 0];
    for (let left = length, batch; left > 0 && (batch = source.read(left)); left -= batch.instructions) {
      const { instructions } = batch;
      const time = () => ([cycles, robCycles] = [cycles + model.detail(instructions), robCycles + model.robCycles]);
      model.load(batch);
      if (move === "warm") model.warm(instructions);
      else if (move === "core") model.withoutMemo(time);
      else time();
    }
    return [cycles, robCycles, model.events.join(), model.accountant?.take()];
  });
}

const WITHIN_MEMO = {
  core: { issueQueue: null, loadQueue: null, storeQueue: null, lateStores: null, squashWidth: null },
};
const anyMemoised = fc
  .oneof(anyMachine, anyModernMachine)
  .map((base) => machine(base, WITHIN_MEMO))
  .filter(canBeMemoised);

const movesAmong = (...others: Move[0][]) =>
  fc.array(
    fc.oneof(
      { weight: 6, arbitrary: fc.tuple(fc.constant("detail" as const), fc.oneof(fc.nat(9), fc.nat(3000))) },
      fc.tuple(fc.constantFrom(...others), fc.nat(40)),
    ),
    { minLength: 20, maxLength: 40 },
  );
const anyMoves = fc.oneof(movesAmong("core", "warm", "skip"), movesAmong("core", "warm", "skip", "drain"));

test("a memo gives the core's cycles, events and stack, however often it starts, stops and fills up", () => {
  fc.assert(
    fc.property(anyMemoised, anySeed, anyMoves, fc.constantFrom(2 ** 12, 2 ** 24), (hardware, seed, moves, bytes) => {
      // What comes twice finds some of its schedules known.
      const stream = randomStream(seed, 4000);
      const batch = batchOf([...stream, ...stream, ...stream, ...stream]);
      const [budget, start] = [always(), () => sourceOf(batch, { piece: 777 })];
      expect(resultsOf(start(), hardware, moves, { budget, memoBytes: bytes })).toEqual(
        resultsOf(start(), hardware, moves, { budget: never() }),
      );
      expect(budget.misses).toBeGreaterThan(0);
    }),
    { numRuns: 25, endOnFailure: true },
  );
});

const PROGRAMS = ["compiler", "raytrace", "stencil", "objectdb"];
const memoised = MACHINE_NAMES.map((name) => machine(name)).filter(canBeMemoised);

test("it serves all the papers' machines", () =>
  expect(memoised.map(({ name }) => name).sort()).toEqual(
    MACHINE_NAMES.filter((name) => name !== "modern" && !name.startsWith("gem5")).sort(),
  ));

test.each(
  [...memoised, machine("ar-1", { ...copiesFor(machine("ar-1")), name: "typed parts" })].map((hardware, turn) => ({
    hardware,
    name: hardware.name,
    program: PROGRAMS[turn % PROGRAMS.length],
  })),
)("and does so for $program on $name", ({ hardware, program }) => {
  const moves = Array<Move>(1000).fill(["detail", 1000]);
  const [withMemo, without] = [always(), never()].map((budget) =>
    resultsOf(startTiny(program), hardware, moves, { budget }),
  );
  expect(withMemo).toEqual(without);
});

test("a long block is timed in pieces, and a steady loop soon misses no more", () => {
  const body = Array.from({ length: 100 }, (_, place) => ({
    ...{ kind: place % 7 === 0 ? ("load" as const) : ("intMultiply" as const), to: 1 + (place % 5) },
    from: [1 + (place % 3)],
  }));
  const hardware = ideal({ core: { rob: 32, lsq: 16, storeBuffer: 8, fetchQueue: 8 } });
  const missesIn = (rounds: number) => {
    const [batch, budget] = [batchOf(loop(rounds, () => body)), always()];
    const run = (options: ModelOptions) => resultsOf(sourceOf(batch), hardware, [["detail", Infinity]], options);
    expect(run({ budget })).toEqual(run({ budget: never() }));
    return budget.misses;
  };
  expect(missesIn(20)).toBeGreaterThan(3);
  expect(missesIn(200)).toBe(missesIn(20));
});

test.each([
  ["stays with a memo that seldom misses", 1, 0.99, 1],
  ["spends little on one that misses often", 20, 0, 0.02],
])("a budget %s", (_, missesInUnit, least, most) => {
  const budget = new Budget();
  let memoised = 0;
  for (let thousands = 0; thousands < 10_000; thousands++) {
    memoised += Number(budget.allowsMemo);
    if (budget.allowsMemo) budget.timedByMemo(1e6, 1000 * missesInUnit);
    else budget.timedByCore(1e6);
  }
  expect(memoised / 10_000).toBeGreaterThan(least);
  expect(memoised / 10_000).toBeLessThan(most + 1e-9);
});
