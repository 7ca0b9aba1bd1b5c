import fc from "fast-check";
import { mean, standardDeviation, sum } from "simple-statistics";
import { describe, expect, test } from "vitest";
import { CodeProfiler } from "../../kernel-lib/hls/code-profiler.js";
import { INSTRUCTION_TYPES, typeOf } from "../../kernel-lib/hls/instruction-types.js";
import { wholeBlocks } from "../../kernel-lib/hls/whole-blocks.js";
import { machine } from "../../kernel-lib/timing/machine.js";
import { Simulator } from "../../kernel-lib/timing/simulator.js";
import { rates } from "../../kernel-lib/model/counters.js";
import { batchOf, isTaken, sourceOf, startTiny, transfersControl, windowOf } from "../support/events.js";
import { distancesIn, profileOf, SEEDED, toLastBranch } from "./support.js";

describe.each(["compiler", "raytrace"])("a stretch of %s", (name) => {
  const stream = toLastBranch(windowOf(name, 20_000));
  const batch = batchOf(stream);
  const profile = profileOf(sourceOf(batch));

  test.each([false, true])("has the distances that looking back finds, auto-increment %s", (autoIncrement) => {
    const expected = Object.fromEntries(
      INSTRUCTION_TYPES.map((type) => [type, [0, 1, 2].map(() => new Array(256).fill(0))]),
    );
    distancesIn(stream, autoIncrement).forEach((distances, index) =>
      distances.forEach((distance, source) => expected[typeOf(stream[index].instruction.kind)][source][distance]++),
    );
    const profiler = new CodeProfiler(autoIncrement);
    for (const records of wholeBlocks(sourceOf(batch), Infinity)) profiler.consume(records);
    expect(profiler.finish().distances).toEqual(expected);
  });

  test("has the mix, the taken rate and the block lengths that counting finds", () => {
    for (const [kind, share] of Object.entries(profile.code.mix)) {
      expect(share).toBe(stream.filter(({ instruction }) => instruction.kind === kind).length / stream.length);
    }
    const branches = stream.filter(({ instruction }) => transfersControl(instruction.kind));
    expect(profile.code.takenRate).toBe(branches.filter(isTaken).length / branches.length);
    const lengths = profile.blocks.flatMap(({ executions, kinds }) => new Array(executions).fill(kinds.length));
    expect(profile.code.blockLength.mean).toBeCloseTo(mean(lengths), 9);
    expect(profile.code.blockLength.deviation).toBeCloseTo(standardDeviation(lengths), 9);
  });

  test("enters and leaves each block as often as it runs it, but for the first and the last", () => {
    const edges = profile.blocks.flatMap(({ successors }) => successors);
    const total = (some: typeof edges) => sum(some.map(({ count }) => count));
    const notLeft = profile.blocks.map(({ executions, successors }) => executions - total(successors));
    const notEntered = profile.blocks.map(
      ({ executions }, index) => executions - total(edges.filter(({ block }) => block === index)),
    );
    expect([notLeft.filter(Boolean), notEntered.filter(Boolean)]).toEqual([[1], [1]]);
  });

  test("does not depend on where batches are cut", () => {
    const property = fc.property(
      fc.integer({ min: 1, max: 500 }),
      (piece) => void expect(profileOf(sourceOf(batch, { piece }))).toEqual(profile),
    );
    fc.assert(property, { ...SEEDED, numRuns: 4 });
  });
});

test.each(["compiler", "netflow"])("%s misses and mispredicts as it does in detailed simulation", (name) => {
  const truth = new Simulator(startTiny(name), machine()).measure(Infinity);
  const { code, locality, blocks } = profileOf(startTiny(name));
  expect(code.instructions).toBe(truth.instructions);
  expect(rates(truth)).toMatchObject(locality);

  const misses = blocks.flatMap((block) =>
    (["load", "store"] as const).map((type) => {
      const accesses = block.executions * block.kinds.filter((kind) => typeOf(kind) === type).length;
      return accesses * (block[`${type}s`]?.l1 ?? 0);
    }),
  );
  expect(sum(misses)).toBeCloseTo(truth.l1dMisses, 3);
  expect(sum(blocks.map((block) => block.executions * block.branchMissRate))).toBeCloseTo(truth.mispredictions, 3);
});

test("in saxpy each load misses once a line, and the store never", () => {
  const { blocks } = profileOf(startTiny("saxpy"), machine(), 96);
  const loop = blocks.toSorted((a, b) => b.executions - a.executions)[0];
  const floatsInLine = machine().l1d.lineBytes / 4;
  expect(loop.loads!.l1).toBeCloseTo(1 / floatsInLine, 3);
  expect(loop.stores!.l1).toBe(0);
  expect(loop.stream).toHaveLength(3 * 96);
  const missesOf = (access: number) => loop.stream.filter((misses, at) => at % 3 === access && misses > 0).length;
  expect([0, 1, 2].map(missesOf)).toEqual([96 / floatsInLine, 96 / floatsInLine, 0]);
});

test("a short stream is the end of a longer one", () => {
  const batch = batchOf(toLastBranch(windowOf("netflow", 20_000)));
  const long = profileOf(sourceOf(batch), machine(), 10_000).blocks;
  const property = fc.property(fc.integer({ min: 1, max: 200 }), (executions) => {
    profileOf(sourceOf(batch), machine(), executions).blocks.forEach(({ stream }, index) => {
      const whole = long[index].stream;
      const length = Math.min(whole.length, (executions * whole.length) / long[index].executions);
      expect(stream).toEqual(whole.slice(whole.length - length));
    });
  });
  fc.assert(property, { ...SEEDED, numRuns: 8 });
});
