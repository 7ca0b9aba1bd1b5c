import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { inMemory } from "../../kernel-lib/base/spool.js";
import { EVENT_NAMES } from "../../kernel-lib/model/counters.js";
import type { EventSource } from "../../kernel-lib/model/events.js";
import { OPERATION_CLASSES, POINT_EVENTS } from "../../kernel-lib/model/point-events.js";
import { UNIT } from "../../kernel-lib/model/recording.js";
import { blocksIn } from "../../kernel-lib/timing/live-points/block-table.js";
import { boundsOf, outside, warmUpFor } from "../../kernel-lib/timing/live-points/bounds.js";
import { Capture } from "../../kernel-lib/timing/live-points/capture.js";
import { pointReader } from "../../kernel-lib/timing/live-points/library.js";
import { causesOn, everyCause } from "../../kernel-lib/timing/live-points/meanings.js";
import { memorySystemOf } from "../../kernel-lib/timing/live-points/memory-system.js";
import { Signals } from "../../kernel-lib/timing/live-points/signals.js";
import { PointTimer } from "../../kernel-lib/timing/live-points/point-timer.js";
import type { Machine, MachineChanges } from "../../kernel-lib/timing/machine-type.js";
import { machine, MACHINE_NAMES } from "../../kernel-lib/timing/machine.js";
import { beyondLivePoints } from "../../kernel-lib/timing/mechanisms.js";
import { Simulator } from "../../kernel-lib/timing/simulator.js";
import { batchOf, sourceOf, startTiny } from "../support/events.js";
import { anyDeeperMachine, anyMachine, anyModernMachine, anySeed, randomStream } from "./arbitraries.js";

/** Those of a point's events that a simulator counts too. */
const ofCounters = (events) => EVENT_NAMES.map((name) => events[POINT_EVENTS.indexOf(name)]);

function capture(source: EventSource, machines: Machine[], warmUp: number, isKept: (unit: number) => boolean) {
  const seen: number[][] = [];
  const see = ({ unit, events }, keep) => {
    seen.push(ofCounters(events));
    if (isKept(unit)) keep(0, { weight: 1 });
  };
  const pass = new Capture(boundsOf(machines, warmUp), machines[0], { shelves: 1, see }, inMemory);
  for (let batch; (batch = source.read(Infinity));) pass.consume(batch);
  source.close();
  const library = pass.finish();
  const read = pointReader(library.shelves[0], blocksIn(library.blocks));
  return { library, seen, points: library.shelves[0].index.map((_, place) => read(place)) };
}

const eventsIn = (counters) => EVENT_NAMES.map((name) => counters[name]);

/** Warms through the program, and measures these units on the way. */
function live(source: EventSource, hardware: Machine, units: number[], warmUp: number) {
  const simulator = new Simulator(source, hardware);
  let position = 0;
  const measured = units.map((unit) => {
    const start = Math.max(0, unit * UNIT - warmUp);
    simulator.warm(start - position);
    simulator.measure(unit * UNIT - start);
    position = (unit + 1) * UNIT;
    const counters = simulator.measure(UNIT);
    return { cycles: counters.cycles, events: eventsIn(counters) };
  });
  simulator.close();
  return measured;
}

const timed = (timer: PointTimer, point, warmUp: number) => ({
  cycles: timer.cycles(point, warmUp),
  events: ofCounters(timer.events(point)),
});

/** With a share of the ways, and of the sets, of its L2 and its TLBs. */
function shrunk(hardware: Machine, shareOfWays: number, setHalvings: number): Machine {
  const smaller = (size: number, ways: number, halvings: number) => {
    const fewer = Math.ceil(ways * shareOfWays);
    return { ways: fewer, size: fewer * Math.max(1, size / ways / 2 ** halvings) };
  };
  const { l2 } = hardware;
  const lines = smaller(l2.bytes / l2.lineBytes, l2.ways, setHalvings);
  const [itlb, dtlb] = [hardware.itlb, hardware.dtlb]
    .map(({ entries, ways }) => smaller(entries, ways, Math.min(1, setHalvings)))
    .map(({ ways, size }) => ({ ways, entries: size }));
  return machine(hardware, { l2: { ways: lines.ways, bytes: lines.size * l2.lineBytes }, itlb, dtlb });
}

test("on random machines, and smaller ones, each unit has the cycles and the events of a live run", () => {
  fc.assert(
    fc.property(
      fc.array(fc.oneof(anyMachine, anyDeeperMachine, anyModernMachine), { minLength: 1, maxLength: 3 }),
      anySeed,
      fc.record({ piece: fc.integer({ min: 7, max: 3000 }), tenths: fc.integer({ min: 1, max: 10 }), sets: fc.nat(4) }),
      fc.constantFrom(1000, 2000),
      (machines, seed, { piece, tenths, sets }, warmUp) => {
        const batch = batchOf(randomStream(seed, 6321));
        const { library, points, seen } = capture(sourceOf(batch, { piece }), machines, 2000, () => true);
        expect(points).toHaveLength(7);
        const smaller = memorySystemOf(machines[0]) ? [] : [shrunk(machines[0], tenths / 10, sets)];
        for (const hardware of [...machines, ...smaller]) {
          expect(outside(library.bounds, hardware, warmUp)).toEqual([]);
          const timer = new PointTimer(library, hardware, warmUp);
          for (const unit of [6, 0, 1, 4]) {
            const [expected] = live(sourceOf(batch), hardware, [unit], warmUp);
            expect(timed(timer, points[unit], warmUp)).toEqual(expected);
            if (hardware === machines[0]) expect(seen[unit]).toEqual(expected.events);
          }
          expect(ofCounters(timer.totalEvents())).toEqual(
            eventsIn(new Simulator(sourceOf(batch), hardware).warm(Infinity)),
          );
        }
      },
    ),
    { numRuns: 25 },
  );
});

test.each(["compiler", "netflow", "stencil"])(
  "one pass over %s serves all the machines that it can, exactly",
  (name) => {
    const plainer = machine("gem5-wide", { storeSets: null, predictor: { learnsAtCommit: null } });
    // These share all, some or none of their caches with `modern`.
    const cousins = [
      { l3: null },
      { l2: { prefetcher: "stride" } },
      { l1d: { prefetcher: null } },
      { core: { rob: 64 } },
    ];
    const ofModern = cousins.map((changes) => machine("modern", changes as MachineChanges));
    const machines = [...MACHINE_NAMES.map((one) => machine(one)), plainer, ...ofModern].filter(
      (one) => !beyondLivePoints(one).length,
    );
    expect(machines).toHaveLength(12);
    const { library, points } = capture(startTiny(name), machines, 2000, (unit) => unit % 23 === 5);
    const units = points.map(({ unit }) => unit);
    expect(units.length).toBeGreaterThan(50);
    for (const hardware of [...machines, shrunk(machines[0], 0.5, 3)]) {
      const timer = new PointTimer(library, hardware, 2000);
      expect(points.map((point) => timed(timer, point, 2000))).toEqual(live(startTiny(name), hardware, units, 2000));
    }
  },
);

test("a machine's causes add up to its events, whatever else the pass serves, and operations are counted by class", () => {
  fc.assert(
    fc.property(
      fc.array(fc.oneof(anyMachine, anyModernMachine), { minLength: 2, maxLength: 3 }),
      anySeed,
      (machines, seed) => {
        const stream = randomStream(seed, 3000);
        const bounds = boundsOf(machines, 0);
        const signals = new Signals(bounds);
        const totals: number[] = [];
        const see = ({ causes }) => causes.forEach((count, cause) => (totals[cause] = (totals[cause] ?? 0) + count));
        const pass = new Capture(bounds, machines[0], { shelves: 0, see }, inMemory);
        pass.consume(batchOf(stream));
        const library = pass.finish();
        for (const hardware of machines) {
          const byEvent = Object.fromEntries(POINT_EVENTS.map((event) => [event, 0]));
          for (const cause of causesOn(signals, hardware)) byEvent[everyCause(signals).get(cause)!] += totals[cause];
          const events = new PointTimer(library, hardware, 0).totalEvents();
          expect(byEvent).toEqual({
            ...Object.fromEntries(POINT_EVENTS.map((event, at) => [event, events[at]])),
            writeBacks: 0,
          });
          for (const name of OPERATION_CLASSES)
            expect(byEvent[name]).toBe(stream.filter(({ instruction }) => instruction.kind === name).length);
        }
      },
    ),
    { numRuns: 10 },
  );
});

describe("the bounds of simplescalar", () => {
  const bounds = boundsOf([machine()], 2000);
  test.each<[MachineChanges, string[]]>([
    [{ core: { rob: 128 }, l1d: { latency: 3 }, memory: { firstLatency: 200 } }, []],
    [{ l2: { bytes: 16384 }, dtlb: { entries: 32, ways: 2 }, predictor: { kind: "perfect" } }, []],
    [{ l2: { perfect: true }, itlb: { perfect: true } }, []],
    [{ l2: { bytes: 524288 } }, ["L2"]],
    [{ l2: { bytes: 8192 } }, ["L2"]],
    [{ l2: { ways: 8 } }, ["L2"]],
    [{ l1d: { bytes: 8192 } }, ["L1s or line sizes"]],
    [{ l2: { lineBytes: 128 } }, ["L1s or line sizes"]],
    [{ dtlb: { entries: 256 }, predictor: { entries: 1024 } }, ["data TLB", "predictor"]],
    [{ l2: { prefetcher: "stride" } }, ["caches or prefetchers"]],
    [{ core: { rob: 1024 } }, ["need of warm-up"]],
  ])("%j lies outside in %j", (changes, parts) => {
    const hardware = machine("simplescalar", changes);
    expect(outside(bounds, hardware, warmUpFor(hardware))).toEqual(parts);
  });
});
