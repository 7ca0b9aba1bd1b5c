import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { partsOf } from "../../kernel-lib/base/on-demand.js";
import type { EventBatch, EventSource } from "../../kernel-lib/model/events.js";
import { type Recording, UNIT } from "../../kernel-lib/model/recording.js";
import type { Hardware } from "../../kernel-lib/timing/machine-type.js";
import { machine } from "../../kernel-lib/timing/machine.js";
import { Board, newBoard } from "../../kernel-lib/timing/relay/board.js";
import { joinedRecording, joinedStack } from "../../kernel-lib/timing/relay/join.js";
import { runLeg } from "../../kernel-lib/timing/relay/leg.js";
import { StackRecorder } from "../../kernel-lib/timing/stack-recorder.js";
import { batchOf, sourceOf, startTiny } from "../support/events.js";
import { always } from "../support/memo.js";
import { copiesFor } from "../support/typed-copies.js";
import { anyMachineAtAll, anySeed, randomStream } from "./arbitraries.js";
import { ideal, layOut, loop } from "./synthetic.js";

/** Starts at a given stretch. The last leg is run first, so that its offers are there for the others. */
function fixedBoard(words: Int32Array, leg: number, start: number) {
  const board = new Board(words, leg);
  let place = 0;
  board.isTurn = () => place++ === start;
  return board;
}

const sumsOf = (recording: Recording) =>
  Object.entries(partsOf(recording).coarse!).map(([name, sums]) => [name, sums?.whole()]);

/** Long enough for several spans, between which alone a recording is joined. */
function repeated({ blocks, words, instructions }: EventBatch, times: number): EventBatch {
  const all = new Uint32Array(times * words.length);
  for (let time = 0; time < times; time++) all.set(words, time * words.length);
  return { blocks, words: all, offset: 0, instructions: times * instructions };
}

function expectExactRelay(start: () => EventSource, hardware: Hardware, length: number, starts: number[]) {
  const course = { machine: hardware, instructions: length, keepsAccounts: true };
  const words = newBoard(starts.length);
  const legs = [...starts.entries()]
    .toReversed()
    .map(([leg, first]) => runLeg(start(), course, fixedBoard(words, leg, first), { lead: UNIT, budget: always() }))
    .toReversed();

  const [recorder, source] = [new StackRecorder(hardware, length), start()];
  for (let batch; (batch = source.read(Infinity));) recorder.consume(batch);
  const { recording, stack } = recorder.finish();
  const joined = joinedRecording(legs, course);
  expect(joined).toEqual(recording);
  expect(sumsOf(joined)).toEqual(sumsOf(recording));
  expect(joinedStack(legs, course)).toEqual(stack);
  return legs;
}

test("wherever the legs start, and whether or not they meet, a relay gives what one core does", () => {
  const anyStarts = fc.noBias(fc.array(fc.integer({ min: 1, max: 1001 }), { minLength: 1, maxLength: 3 }));
  const ends = new Set<string>();
  fc.assert(
    fc.property(anyMachineAtAll, anySeed, anyStarts, (hardware, seed, later) => {
      const batch = repeated(batchOf(randomStream(seed, 4321)), 500);
      const starts = [0, ...later.toSorted((a, b) => a - b)];
      const [first] = expectExactRelay(() => sourceOf(batch, { piece: 7777 }), hardware, batch.instructions, starts);
      ends.add(first!.handover ? "handed over" : "timed on");
    }),
    { numRuns: 8 },
  );
  expect([...ends].sort()).toEqual(["handed over", "timed on"]);
});

test.each([
  ["ar-1", machine("ar-1")],
  ["modern", machine("modern")],
  ["gem5-wide", machine("gem5-wide", { storeSets: { clearEvery: 10_000 } })],
  ["typed parts", machine("ar-1", copiesFor(machine("ar-1")))],
])("a real program's legs meet soon on %s", (_, hardware) => {
  const length = startTiny("compiler").skip(Infinity);
  const legs = expectExactRelay(() => startTiny("compiler"), hardware, length, [0, 200, 500]);
  expect(legs.map((leg) => leg!.handover?.to)).toEqual([1, 2, undefined]);
  expect(legs[0]!.handover!.place).toBeLessThan(300);
});

test("a slow machine's carries are joined too, though only some legs have any", () => {
  const hardware = ideal({ core: { rob: 4096, lsq: 4096 }, l1d: { perfect: false }, memory: { firstLatency: 10_000 } });
  const chase = (step: number) => ({ kind: "load" as const, to: 1, from: [1], address: 4096 * step });
  const quick = layOut(Array(1000).fill({ kind: "intAlu", to: 1, from: [1] }));
  const parts = [loop(3000, chase), ...Array(1200).fill(quick)];
  const batch = batchOf(parts.flat());
  const legs = expectExactRelay(() => sourceOf(batch), hardware, batch.instructions, [0, 100]);
  expect(legs.map((leg) => "whole" in (partsOf(leg!.recording).coarse!.robCarries ?? {}))).toEqual([true, false]);
  expect(legs[0]!.handover).toBeDefined();
});

describe("the turns", () => {
  /** Threads that warm and time so many stretches in a tick. Gives the tick at which the last has done its share. */
  function ticksFor(legs: number, warming: number, timing: number) {
    const words = newBoard(legs);
    const runners = Array.from({ length: legs }, (_, leg) => ({ board: new Board(words, leg), place: 0, start: NaN }));
    const endOf = (leg: number) => (leg + 1 < legs && runners[leg + 1].start) || 1000;
    let ticks = 0;
    for (; runners.some(({ place, start }, leg) => Number.isNaN(start) || place < endOf(leg)); ticks++) {
      for (const [leg, runner] of runners.entries()) {
        if (Number.isNaN(runner.start) && runner.board.isTurn(1000)) runner.start = runner.place;
        if (Number.isNaN(runner.start)) runner.board.warmedTo((runner.place += warming));
        else if (runner.place < endOf(leg)) runner.board.timedTo((runner.place += timing));
      }
    }
    return ticks;
  }

  test.each([
    [2, 5],
    [2, 2],
    [4, 5],
    [8, 3],
  ])("come so that %i legs end together, if warming is %i times as fast", (legs, speed) => {
    const best = 1000 / speed / (1 - (1 - 1 / speed) ** legs);
    expect(ticksFor(legs, speed, 1) / best).toBeCloseTo(1, 1);
  });

  test("a leg gives up if the one before it has ended", () => {
    const [words, batch] = [newBoard(2), batchOf(randomStream(1, 5000))];
    const course = { machine: machine("ar-1"), instructions: 5000, keepsAccounts: false };
    const legs = [0, 1].map((leg) => runLeg(sourceOf(batch), course, new Board(words, leg)));
    expect(legs.map((leg) => leg?.recording.instructions)).toEqual([5000, undefined]);
  });
});
