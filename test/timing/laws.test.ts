import { describe, expect, test } from "vitest";
import type { InstructionKind } from "../../kernel-lib/model/events.js";
import { totals } from "../../kernel-lib/model/reader-of.js";
import type { Hardware, MachineChanges } from "../../kernel-lib/timing/machine-type.js";
import { machine } from "../../kernel-lib/timing/machine.js";
import { Recorder } from "../../kernel-lib/timing/recorder.js";
import { Simulator } from "../../kernel-lib/timing/simulator.js";
import { batchOf, type Executed, sourceOf } from "../support/events.js";
import { CycleModel } from "./reference/cycle-model.js";
import { type Body, IDEAL, ideal, layOut, type Operation, unroll } from "./synthetic.js";

const measure = (hardware: Hardware, stream: Executed[]) =>
  new Simulator(sourceOf(batchOf(stream)), hardware).measure(Infinity);

const onePass = (hardware: Hardware, stream: Executed[]) => measure(hardware, stream).cycles;
const cycleByCycle = (hardware: Hardware, stream: Executed[]) => new CycleModel(hardware).run(stream);

/** A multiple of the period of every pattern below. */
const ITERATIONS = 480;

const LINE = 64;
const PAGE = 4096;
const L1_HIT = 1 + IDEAL.l1d.latency;
const L2_HIT = L1_HIT + IDEAL.l2.latency;
const MISS = L2_HIT + IDEAL.memory.firstLatency;
/** An instruction holds its ROB entry for a cycle before it issues and for a cycle after its result. */
const OVERHEAD = 2;

const realL1d = { l1d: { perfect: false } };
const realDtlb = { dtlb: { perfect: false } };
const alu: Operation = { kind: "intAlu" };
const chase = (address: number): Operation => ({ kind: "load", to: 1, from: [1], address });
const loadOfNewLine = (line: number): Operation => ({ kind: "load", address: line * LINE });
const storeToNewLine = (line: number): Operation => ({ kind: "store", address: line * LINE });

// The reference model has to obey the laws too, or agreeing with it would mean little.
describe.each([
  ["the one-pass model", onePass],
  ["the cycle-by-cycle model", cycleByCycle],
])("%s", (_, cyclesOf) => {
  /** Cycles for each iteration once the pipeline is full: the cost of starting and ending cancels out. */
  const period = (hardware: Hardware, body: Body, iterations = ITERATIONS) =>
    (cyclesOf(hardware, unroll(2 * iterations, body)) - cyclesOf(hardware, unroll(iterations, body))) / iterations;

  describe("dependences", () => {
    test("one instruction is fetched, dispatched, issued, executed and committed", () => {
      expect(cyclesOf(ideal({ l1i: { latency: 3 } }), layOut([{ kind: "fpSqrt" }]))).toBe(1 + 3 + 1 + 23 + 1);
    });

    test.each(Object.entries(IDEAL.latencies))("a chain of %s takes %i cycles a link", (kind, latency) => {
      expect(period(IDEAL, () => ({ kind: kind as InstructionKind, to: 1, from: [1] }))).toBe(latency);
    });

    test.each([[[255, 2, 3]], [[2, 255, 3]], [[2, 3, 255]]])("any of the sources %j can carry a chain", (from) => {
      expect(period(IDEAL, () => ({ kind: "fpMultiply", to: 255, from }))).toBe(5);
    });

    test("separate chains overlap", () => {
      expect(period(IDEAL, (i) => ({ kind: "fpMultiply", to: 1 + (i % 4), from: [1 + (i % 4)] }))).toBe(5 / 4);
    });

    test("writing a register that is still to be read or written costs nothing", () => {
      const hardware = ideal({ core: { issueWidth: 2 } });
      const body: Body = () => [
        { kind: "fpMultiply", to: 1 },
        { kind: "fpMultiply", to: 2, from: [1] },
      ];
      expect(period(hardware, body)).toBe(1);
    });
  });

  describe("limits", () => {
    test.each(["fetchWidth", "dispatchWidth", "issueWidth", "commitWidth"])("%s: 3 allows 3 a cycle", (width) => {
      expect(period(ideal({ core: { [width]: 3 } }), () => alu)).toBe(1 / 3);
    });

    test.each<[InstructionKind, string]>([
      ["intAlu", "intAlu"],
      ["branch", "intAlu"],
      ["intMultiply", "intMultiplier"],
      ["fpAlu", "fpAlu"],
      ["fpMultiply", "fpMultiplier"],
      ["load", "memoryPorts"],
      ["store", "memoryPorts"],
    ])("%s is pipelined on each of the %s", (kind, unit) => {
      expect(period(ideal({ units: { [unit]: 3 } }), () => ({ kind }))).toBe(1 / 3);
    });

    test("units of different kinds work side by side", () => {
      const hardware = ideal({ units: { intAlu: 1, intMultiplier: 1, memoryPorts: 1, fpAlu: 1, fpMultiplier: 1 } });
      const kinds = ["intAlu", "intMultiply", "load", "fpAlu", "fpMultiply"] as const;
      expect(period(hardware, () => kinds.map((kind) => ({ kind })))).toBe(1);
    });

    test.each([
      ["intDivide", "intMultiplier"],
      ["fpDivide", "fpMultiplier"],
      ["fpSqrt", "fpMultiplier"],
    ] as const)("%s blocks its %s", (kind, unit) => {
      expect(period(ideal({ units: { [unit]: 2 } }), () => ({ kind }))).toBe(IDEAL.latencies[kind] / 2);
    });

    test("a multiply waits for a divide on the same unit", () => {
      const hardware = ideal({ units: { intMultiplier: 1 } });
      expect(period(hardware, () => [{ kind: "intDivide" }, { kind: "intMultiply" }])).toBe(19 + 1);
    });

    test("a divider stays blocked however many divides are waiting", () => {
      const hardware = ideal({ core: { rob: 128 }, units: { intMultiplier: 1 }, latencies: { intDivide: 200 } });
      expect(period(hardware, () => ({ kind: "intDivide" }), 100)).toBe(200);
    });

    test("the fetch queue holds an instruction for the L1I's latency", () => {
      expect(period(ideal({ core: { fetchQueue: 4 }, l1i: { latency: 3 } }), () => alu)).toBe(3 / 4);
    });

    test("the ROB holds an instruction from dispatch to commit", () => {
      expect(period(ideal({ core: { rob: 6 } }), () => ({ kind: "fpMultiply" }))).toBe((5 + OVERHEAD) / 6);
    });
  });

  describe("fetch", () => {
    const jump: Operation = { kind: "jump", over: 4 };

    test("a taken branch ends the cycle's fetching", () => {
      expect(period(IDEAL, () => [alu, alu, jump])).toBe(1);
    });

    test.each([0, 3, 17])("a misprediction refills the pipeline and waits %i cycles more", (mispredictPenalty) => {
      const hardware = ideal({ core: { mispredictPenalty }, predictor: { kind: "bimodal" }, l1i: { latency: 2 } });
      // Every jump is at a new address, so the BTB never knows it.
      expect(period(hardware, () => jump)).toBe(2 + 1 + 1 + mispredictPenalty);
      const late: Body = () => [
        { kind: "fpSqrt", to: 1 },
        { ...jump, from: [1] },
      ];
      expect(period(hardware, late)).toBe(2 + 1 + 23 + 1 + mispredictPenalty);
    });

    test("a miss stops fetch until the page and the line are there", () => {
      const toNextPage: Body = () => ({ kind: "jump", over: PAGE - 4 });
      expect(period(ideal({ itlb: { perfect: false, missLatency: 29 } }), toNextPage)).toBe(1 + 29);
      expect(period(ideal({ l1i: { perfect: false }, l2: { perfect: true } }), toNextPage)).toBe(1 + 7);
      expect(period(ideal({ l1i: { perfect: false } }), toNextPage)).toBe(1 + 7 + 100);
    });
  });

  describe("latency of loads", () => {
    // A chase has no use for a large ROB, and the reference model would search all of it in every cycle.
    const chaser = (...changes: MachineChanges[]) => ideal({ core: { rob: 8 } }, ...changes);

    test.each([
      [16, L1_HIT],
      [32, L2_HIT],
      [64, L2_HIT],
      [128, MISS],
    ])("a pointer chase round %i lines takes %i cycles a load", (lines, latency) => {
      expect(period(chaser(realL1d), (i) => chase((i % lines) * LINE))).toBe(latency);
    });

    test("a line comes over the bus in pieces", () => {
      const hardware = chaser(realL1d, { memory: { nextLatency: 5, busBytes: 16 } });
      expect(period(hardware, (i) => chase(i * LINE))).toBe(MISS + 3 * 5);
    });

    test("a TLB miss adds its latency at any level", () => {
      expect(period(chaser(realDtlb), (i) => chase((i % 8) * PAGE))).toBe(L1_HIT);
      expect(period(chaser(realDtlb), (i) => chase((i % 9) * PAGE))).toBe(L1_HIT + 31);
      expect(period(chaser(realDtlb, realL1d), (i) => chase(i * PAGE))).toBe(MISS + 31);
    });

    test.each([
      ["an L1 line", realL1d, 8, MISS],
      ["an L2 line", { l1d: { perfect: false, lineBytes: 32 } }, 32, MISS],
      ["a TLB entry", realDtlb, 512, L1_HIT + 31],
    ])("a hit on %s that is on its way waits for it", (_, changes, distance, latency) => {
      const body: Body = (i) => [{ kind: "load", from: [1], address: i * PAGE }, chase(i * PAGE + distance)];
      expect(period(chaser(changes), body)).toBe(latency);
    });

    test("a hit that issues before the miss starts the fill itself", () => {
      const body: Body = (i) => [
        { kind: "fpSqrt", to: 2, from: [1] },
        { kind: "load", from: [2], address: i * LINE },
        chase(i * LINE + 8),
      ];
      expect(period(chaser(realL1d), body)).toBe(MISS);
    });
  });

  describe("overlap of misses", () => {
    test.each([8, 16, 48])("a ROB of %i overlaps the misses that it holds", (rob) => {
      const body: Body = (i) => [loadOfNewLine(i), alu, alu, alu];
      expect(period(ideal(realL1d, { core: { rob } }), body)).toBe((MISS + OVERHEAD) / (rob / 4));
    });

    test.each([1, 3, 16])("so does an LSQ of %i", (lsq) => {
      expect(period(ideal(realL1d, { core: { lsq } }), loadOfNewLine)).toBe((MISS + OVERHEAD) / lsq);
    });

    test.each([1, 3, 7])("a store buffer of %i overlaps its stores' misses with the one in the LSQ", (storeBuffer) => {
      const hardware = ideal(realL1d, { core: { lsq: 1, storeBuffer } });
      expect(period(hardware, storeToNewLine)).toBe((1 + MISS) / (storeBuffer + 1));
    });

    test("an in-order core stops at the use of a miss, and an out-of-order core goes on", () => {
      const body: Body = (i) => [
        { ...loadOfNewLine(i), to: 1 },
        { ...alu, from: [1] },
      ];
      const period8 = (order: Hardware["core"]["order"]) => period(ideal(realL1d, { core: { order, lsq: 8 } }), body);
      expect(period8("in-order")).toBe(MISS);
      expect(period8("out-of-order")).toBe((MISS + OVERHEAD) / 8);
    });

    test("an in-order core overlaps misses that nothing uses", () => {
      expect(period(ideal(realL1d, { core: { order: "in-order", lsq: 8 } }), loadOfNewLine)).toBe(
        (MISS + OVERHEAD) / 8,
      );
    });
  });

  describe("memory bandwidth", () => {
    const hardware = ideal(realL1d, { core: { lsq: 32, storeBuffer: 16 }, memory: { nextLatency: 5, busBytes: 16 } });
    const transfer = 4 * 5;

    test("independent misses go as fast as the bus", () => {
      expect(period(hardware, loadOfNewLine)).toBe(transfer);
    });

    test("a line that is written crosses the bus twice", () => {
      expect(period(hardware, storeToNewLine)).toBe(2 * transfer);
    });

    test("or once, if write-backs are free", () => {
      expect(period(machine(hardware, { memory: { freeWriteBacks: true } }), storeToNewLine)).toBe(transfer);
    });

    test("a copy keeps the bus busy, though its loads overtake its stores", () => {
      const copy: Body = (i) => [
        { ...loadOfNewLine(i), to: 1 },
        { ...storeToNewLine(10_000 + i), from: [1] },
      ];
      expect(period(hardware, copy, 4800)).toBeCloseTo(3 * transfer, 0);
    });
  });

  describe("forwarding", () => {
    const storeThenLoad =
      (store: Partial<Operation>, load: Partial<Operation>): Body =>
      (i) => [
        { kind: "store", from: [1], ...store, address: i * LINE + (store.address ?? 0) },
        { kind: "load", to: 1, ...load, address: i * LINE + (load.address ?? 0) },
      ];

    test.each([
      ["the same bytes", {}, {}],
      ["its last byte", {}, { address: 7, bytes: 1 }],
      ["a word around it", { address: 6, bytes: 2 }, {}],
    ])("a load waits for a store to %s", (_, store, load) => {
      expect(period(IDEAL, storeThenLoad(store, load))).toBe(1 + L1_HIT);
    });

    test.each([
      ["the next bytes", { bytes: 4 }, { address: 4, bytes: 4 }],
      ["the bytes before", { address: 4, bytes: 4 }, { bytes: 4 }],
      ["the same place in another page", {}, { address: 1024 * PAGE }],
    ])("a load of %s does not", (_, store, load) => {
      expect(period(ideal({ units: { memoryPorts: 2 } }), storeThenLoad(store, load))).toBe(1);
    });

    test("a forwarded load takes a hit's time even if the line is missing", () => {
      expect(period(ideal(realL1d), storeThenLoad({}, {}))).toBe(1 + L1_HIT);
    });

    test("only the youngest store to those bytes counts", () => {
      const body: Body = () => [
        { kind: "fpSqrt", to: 2, from: [1] },
        { kind: "store", from: [2] },
        { kind: "store", from: [1] },
        { kind: "store", from: [2], address: 7, bytes: 1 },
        { kind: "load", to: 1, bytes: 4 },
      ];
      expect(period(IDEAL, body)).toBe(1 + L1_HIT);
    });

    test("an atomic is a load that the next one waits for", () => {
      expect(period(IDEAL, () => ({ kind: "atomic" }))).toBe(L1_HIT);
    });
  });
});

test("ROB occupancy is the sum of the cycles from dispatch to commit", () => {
  const stream = unroll(ITERATIONS, () => ({ kind: "fpMultiply" }));
  expect(measure(ideal({ core: { rob: 6 } }), stream).robCycles).toBe(ITERATIONS * (5 + OVERHEAD));
});

test("cycles stay exact past 2^32, live and in a recording", () => {
  const hardware = ideal(realL1d, realDtlb, { dtlb: { missLatency: 10_000 }, memory: { firstLatency: 10_000 } });
  const [loads, laps] = [1000, 300];
  const lap = batchOf(unroll(loads, (i) => chase(i * PAGE)));
  const expected = 1 + IDEAL.l1i.latency + OVERHEAD + laps * loads * (L2_HIT + 20_000);
  expect(expected).toBeGreaterThan(2 ** 32);

  expect(new Simulator(sourceOf(lap, { times: laps }), hardware).measure(Infinity).cycles).toBe(expected);
  const recorder = new Recorder(hardware);
  for (let count = 0; count < laps; count++) recorder.consume(lap);
  expect(totals(recorder.finish()).cycles).toBe(expected);
});
