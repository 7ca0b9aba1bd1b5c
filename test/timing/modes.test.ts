import fc from "fast-check";
import { expect, test } from "vitest";
import { type Counters, zeroCounters } from "../../kernel-lib/model/counters.js";
import type { EventSource } from "../../kernel-lib/model/events.js";
import { totals } from "../../kernel-lib/model/reader-of.js";
import { UNIT, unitCount } from "../../kernel-lib/model/recording.js";
import type { Hardware } from "../../kernel-lib/timing/machine-type.js";
import { machine } from "../../kernel-lib/timing/machine.js";
import { Recorder } from "../../kernel-lib/timing/recorder.js";
import { Simulator } from "../../kernel-lib/timing/simulator.js";
import { batchOf, type Executed, readStream, sourceOf, startTiny } from "../support/events.js";
import { anyMachine, anyModernMachine, anySeed, randomStream, STREAM_LENGTH } from "./arbitraries.js";
import { NaiveMachine } from "./reference/naive-machine.js";
import { ideal, unroll } from "./synthetic.js";

const eitherMachine = fc.oneof(anyMachine, anyModernMachine);
const lengths = (longest: number) => fc.oneof(fc.nat(5), fc.nat(longest));
const moves = (longest: number) =>
  fc.array(fc.tuple(fc.constantFrom("skip", "warm", "measure"), lengths(longest)), { minLength: 8, maxLength: 16 });

function sum(parts: Counters[]): Counters {
  const total = zeroCounters();
  for (const part of parts) for (const name of Object.keys(total) as (keyof Counters)[]) total[name] += part[name];
  return total;
}

function recordingOf(source: EventSource, hardware: Hardware) {
  const recorder = new Recorder(hardware);
  for (let batch = source.read(Infinity); batch; batch = source.read(Infinity)) recorder.consume(batch);
  return recorder.finish();
}

test("any split of a run gives the counters of one call, and each unit those of the recording", () => {
  fc.assert(
    fc.property(eitherMachine, anySeed, fc.array(lengths(900)), (hardware, seed, pieces) => {
      const batch = batchOf(randomStream(seed, STREAM_LENGTH));
      const measureIn = (split: number[]) => {
        const simulator = new Simulator(sourceOf(batch), hardware);
        return split.map((length) => simulator.measure(length));
      };
      const recording = recordingOf(sourceOf(batch, { piece: 777 }), hardware);
      const units = Array.from(recording.cycles, (_, unit) => totals(recording, unit, unit + 1));
      expect(measureIn([Infinity])).toEqual([totals(recording)]);
      expect(sum(measureIn([...pieces, Infinity]))).toEqual(totals(recording));
      expect(measureIn(units.map(() => UNIT))).toEqual(units);
    }),
    { numRuns: 20 },
  );
});

test("a real program measured in odd pieces has the counters of its recording", () => {
  const hardware = machine("ar-1");
  const recording = recordingOf(startTiny("compiler"), hardware);
  const simulator = new Simulator(startTiny("compiler"), hardware);
  const pieces = [...fc.sample(lengths(50_000), 150), Infinity];
  expect(sum(pieces.map((length) => simulator.measure(length)))).toEqual(totals(recording));
  expect(recording.cycles).toHaveLength(unitCount(recording.instructions));
});

/** The naive model sees exactly the instructions that are not skipped, so a move that is off by one shows. */
function expectExactMoves(hardware: Hardware, source: EventSource, stream: Executed[], plan: [string, number][]) {
  const simulator = new Simulator(source, hardware);
  const naive = new NaiveMachine(hardware);
  const seen: Counters[] = [];
  let position = 0;
  for (const [move, length] of plan) {
    const part = stream.slice(position, (position += length));
    if (move === "skip") simulator.skip(length);
    else {
      seen.push(move === "warm" ? simulator.warm(length) : simulator.measure(length));
      for (const executed of part) naive.step(executed);
    }
    expect({ ...sum(seen), cycles: 0, robCycles: 0 }).toEqual(naive.counters);
  }
  expect(readStream(source, 1).map(({ next }) => next)).toEqual(
    stream.slice(position, position + 1).map(({ next }) => next),
  );
  simulator.close();
}

test("any mix of modes lands on the same instructions of a random program", () => {
  fc.assert(
    fc.property(eitherMachine, anySeed, moves(1500), (hardware, seed, plan) => {
      const stream = randomStream(seed, STREAM_LENGTH);
      expectExactMoves(hardware, sourceOf(batchOf(stream), { piece: 333 }), stream, plan);
    }),
    { numRuns: 30 },
  );
});

test("and of a real one", () => {
  const stream = readStream(startTiny("compiler"), 16 * 20_000 + 1);
  fc.assert(
    fc.property(moves(20_000), (plan) => expectExactMoves(machine(), startTiny("compiler"), stream, plan)),
    { numRuns: 4 },
  );
});

test.each(["skip", "warm"] as const)("%s empties the pipeline, unless its length is 0", (move) => {
  const hardware = ideal();
  const batch = batchOf(unroll(30, () => ({ kind: "fpMultiply", to: 1, from: [1] })));
  const cyclesAfter = (gap: number) => {
    const simulator = new Simulator(sourceOf(batch), hardware);
    simulator.measure(10);
    simulator[move](gap);
    return simulator.measure(10).cycles;
  };
  expect(cyclesAfter(0)).toBe(10 * 5);
  expect(cyclesAfter(1)).toBe(hardware.l1i.latency + 1 + 10 * 5 + 1);
});

test("lines that warming brought in are there at once", () => {
  const hardware = ideal({ l1d: { perfect: false } });
  const batch = batchOf(unroll(16, (i) => ({ kind: "load", to: 1, from: [1], address: 64 * i })));
  const simulator = new Simulator(sourceOf(batch, { times: 2 }), hardware);
  simulator.warm(16);
  expect(simulator.measure(16)).toEqual(new Simulator(sourceOf(batch), ideal()).measure(16));
});

test("there is nothing to measure past the end", () => {
  const simulator = new Simulator(sourceOf(batchOf(randomStream(1, 100))), machine());
  expect(simulator.measure(1000).instructions).toBe(100);
  expect(simulator.measure(1000)).toEqual(zeroCounters());
});
