import fc from "fast-check";
import { mean, sum } from "simple-statistics";
import { describe, expect, test } from "vitest";
import { AverageCode } from "../../kernel-lib/hls/average-code.js";
import { byFrequency, byMap } from "../../kernel-lib/hls/block-order.js";
import { newDice, normalCount, weighted } from "../../kernel-lib/hls/draws.js";
import { type InstructionType, TYPE_AT, typeOf } from "../../kernel-lib/hls/instruction-types.js";
import { mergedDistances } from "../../kernel-lib/hls/merge-dependencies.js";
import { NO_RUNGS, ORIGINAL_OPTIONS, type OriginalHlsOptions } from "../../kernel-lib/hls/options.js";
import type { HlsBlock, HlsProfile } from "../../kernel-lib/hls/profile.js";
import { blockMaker, type Rungs } from "../../kernel-lib/hls/synthetic-blocks.js";
import { syntheticTrace } from "../../kernel-lib/hls/synthetic-trace.js";
import { singleLoop, wire } from "../../kernel-lib/hls/wiring.js";
import { seededRandom } from "../../kernel-lib/stats/random.js";
import { machine } from "../../kernel-lib/timing/machine.js";
import { distanceIn, kindIn } from "../../kernel-lib/timing/script.js";
import { INSTRUCTION_KINDS } from "../../kernel-lib/model/events.js";
import { readOptions } from "../../kernel-lib/base/options.js";
import { startTiny } from "../support/events.js";
import { profileOf, SEEDED } from "./support.js";

const seeds = fc.integer({ min: 0, max: 2 ** 32 - 1 });

/** A trace's statistics, counted from its scripts alone, each beside the profile's. */
function compare(profile: HlsProfile, rungs: Partial<Rungs>, blocks: number, seed = 1): Record<string, number[]> {
  const { code, locality } = profile;
  const dice = newDice(seededRandom(seed));
  const made = blockMaker(profile, { ...NO_RUNGS, ...rungs })(blocks, dice);
  const length = sum(made.map(({ instructions }) => instructions.length));
  const seen = { integer: 0, float: 0, load: 0, store: 0, branch: 0 };
  let [instructions, codeMisses, dataMisses, taken, mispredicted, near] = [0, 0, 0, 0, 0, 0];
  for (const script of syntheticTrace(made, singleLoop(blocks), locality, dice)) {
    for (let index = 0; index < script.length && instructions < length; index++, instructions++) {
      const type = TYPE_AT[kindIn(script.instructions[index])];
      seen[type]++;
      codeMisses += Number(script.codeMisses[index] > 0);
      dataMisses += Number(script.dataMisses[index] > 0);
      if (type === "branch")
        [taken, mispredicted] = [taken + script.taken[index], mispredicted + script.mispredicted[index]];
      const distance = distanceIn(script.instructions[index], 0);
      near += Number(distance > 0 && distance <= 4);
    }
    if (instructions === length) break;
  }
  const shareOf = (type: InstructionType) =>
    sum(Object.entries(code.mix).map(([kind, share]) => (typeOf(kind as never) === type ? share : 0)));
  const nearInProgram = sum(Object.values(code.distances).flatMap(([first]) => first.slice(1, 5)));
  return {
    ...Object.fromEntries(
      Object.entries(seen).map(([type, count]) => [type, [count / length, shareOf(type as never)]]),
    ),
    blockLength: [length / blocks, code.blockLength.mean],
    taken: [taken / seen.branch, code.takenRate],
    mispredicted: [mispredicted / seen.branch, locality.branchMissRate],
    codeMisses: [codeMisses / length, locality.l1iMissRate],
    dataMisses: [dataMisses / (seen.load + seen.store), locality.l1dMissRate],
    // Drawn distances are redrawn when they land on a store, so they have tests of their own.
    ...(rungs.dependencies && { nearProducers: [near / length, nearInProgram / code.instructions] }),
  };
}

describe("a long synthetic trace", () => {
  // Small caches, so that every kind of miss is common enough to count.
  const hardware = machine("simplescalar", { l1i: { bytes: 1024 }, l1d: { bytes: 1024 } });
  const profile = profileOf(startTiny("compiler"), hardware, 10_000);
  const perBlock = { sequences: true, dependencies: true, missRates: true, branchRates: true };

  test.each<[string, Partial<Rungs>]>([
    ["no rung", {}],
    ["real sequences", { sequences: true }],
    ["statistics for each block", perBlock],
    ["streams and maps too", { ...perBlock, streamInfo: true, blockMaps: true }],
  ])("has its program's statistics with %s", (_, rungs) => {
    for (const [name, [synthetic, real]] of Object.entries(compare(profile, rungs, 200_000))) {
      expect(Math.abs(synthetic - real), name).toBeLessThanOrEqual(0.05 * real + 1e-4);
    }
  });

  test("draws distances as its program has them", () => {
    const loads = new Array(100_000).fill(INSTRUCTION_KINDS.indexOf("load"));
    const drawn = new AverageCode(profile.code).distances(loads, seededRandom(1)).filter((_, at) => at % 3 === 0);
    const [counts] = profile.code.distances.load;
    const times = counts.map(() => 0);
    for (const distance of drawn) times[distance]++;
    counts.forEach((count, distance) => expect(times[distance] / loads.length).toBeCloseTo(count / sum(counts), 2));
  });

  test("all but avoids depending on a store of the same block", () => {
    const kinds = ["store", "load"].map((kind) => INSTRUCTION_KINDS.indexOf(kind as never));
    const [average, random] = [new AverageCode(profile.code), seededRandom(1)];
    const onStore = Array.from({ length: 10_000 }, () => Number(average.distances(kinds, random)[3] === 1));
    const [counts] = profile.code.distances.load;
    expect(mean(onStore)).toBeLessThan(counts[1] / sum(counts) / 10);
  });

  test("is much nearer to them than a short one", () => {
    const gap = (blocks: number) =>
      mean(
        [1, 2, 3].flatMap((seed) => Object.values(compare(profile, {}, blocks, seed)).map(([a, b]) => Math.abs(a - b))),
      );
    expect(gap(50_000)).toBeLessThan(gap(100) / 4);
  });

  test.each([
    ["sequences", ["instructions"]],
    ["branchRates", ["takenRate", "branchMissRate"]],
    ["missRates", []],
  ])("changes nothing else in its blocks for %s", (rung, fields) => {
    const make = (rungs: Rungs) => blockMaker(profile, rungs)(100, newDice(seededRandom(1)));
    const [without, withIt] = [make(NO_RUNGS), make({ ...NO_RUNGS, [rung]: true })];
    const differs = (field: string) =>
      without.some((block, index) => String(block[field as never]) !== String(withIt[index][field as never]));
    expect(["instructions", "takenRate", "branchMissRate"].filter(differs)).toEqual(fields);
  });
});

describe("block order", () => {
  const graph = (...nodes: [executions: number, successors: [number, number][]][]) =>
    nodes.map(([executions, edges]) => ({
      executions,
      successors: edges.map(([block, count]) => ({ block, count })),
    })) as HlsBlock[];
  const changes = (order: number[]) => order.filter((block, index) => index > 0 && block !== order[index - 1]).length;

  test("keeps two long loops apart with the map, and jumbles them without", () => {
    const loops = graph(
      [
        1e6,
        [
          [0, 1e6 - 1],
          [1, 1],
        ],
      ],
      [1e6, [[1, 1e6 - 1]]],
    );
    expect(changes(byMap(loops)(1000, seededRandom(1)))).toBe(1);
    expect(changes(byFrequency(loops)(1000, seededRandom(1)))).toBeGreaterThan(400);
  });

  test("follows edges by their counts", () => {
    const diamond = graph(
      [
        1000,
        [
          [1, 900],
          [2, 100],
        ],
      ],
      [900, [[0, 900]]],
      [100, [[0, 100]]],
    );
    const start = byMap(diamond)(40_000, seededRandom(1)).slice(0, 4000);
    expect(start.filter((block) => block === 0)).toHaveLength(2000);
    expect(start.filter((block) => block === 2).length / 2000).toBeCloseTo(0.1, 1);
  });

  test("gives every block of any map its share, to within one", () => {
    const count = fc.integer({ min: 1, max: 1000 });
    const node = fc.tuple(count, fc.array(fc.tuple(fc.nat(5), count), { maxLength: 3 }));
    const property = fc.property(
      fc.array(node, { minLength: 6, maxLength: 9 }),
      count,
      seeds,
      (nodes, length, seed) => {
        const order = byMap(graph(...nodes))(length, seededRandom(seed));
        const total = sum(nodes.map(([executions]) => executions));
        nodes.forEach(([executions], index) => {
          const times = order.filter((block) => block === index).length;
          expect(Math.abs(times - (length * executions) / total)).toBeLessThan(1);
        });
      },
    );
    fc.assert(property, SEEDED);
  });
});

test("blocks with one sequence share their smallest distances, and none is larger than any", () => {
  expect(
    mergedDistances([
      { kinds: ["load"], distances: [5, 0, 0] },
      { kinds: ["store"], distances: [1, 1, 0] },
      { kinds: ["load"], distances: [3, 0, 0] },
      { kinds: ["load"], distances: [9, 200, 0] },
    ]),
  ).toEqual([
    [3, 200, 0],
    [1, 1, 0],
    [3, 200, 0],
    [3, 200, 0],
  ]);
});

test("the original graph has the jumps that were asked for", () => {
  const blocks = 20_000;
  const wired = (options: OriginalHlsOptions) =>
    wire(readOptions("test", ORIGINAL_OPTIONS, { blocks, ...options }), seededRandom(1));
  const { taken, notTaken } = wired({ backwardShare: 0.3, backwardDistance: 20, forwardDistance: 5 });
  const jumps = taken.map((target, block) => target - block).slice(100, -100);
  const backward = jumps.filter((jump) => jump < 0);
  expect(backward.length / jumps.length).toBeCloseTo(0.3, 1);
  expect(mean(backward)).toBeCloseTo(-20, 0);
  expect(mean(jumps.filter((jump) => jump >= 0))).toBeCloseTo(5, 1);
  expect(notTaken.slice(0, 3)).toEqual([1, 2, 3]);
  expect(mean(wired({ wiring: "random-not-taken" }).notTaken.slice(0, 2000)) / blocks).toBeCloseTo(0.5, 1);
});

test("a weighted draw never gives an index of no weight", () => {
  const weights = fc.array(fc.nat(2), { minLength: 1 }).filter((some) => sum(some) > 0);
  const property = fc.property(
    weights,
    fc.constantFrom(0, 0.25, 0.5, 1 - 2 ** -32),
    (some, at) => some[weighted(some)(() => at)] > 0,
  );
  fc.assert(property, SEEDED);
});

test("a normal count is at least 1 and keeps its mean, however wide it is", () => {
  const property = fc.property(fc.integer({ min: 10, max: 100 }), fc.nat(30), seeds, (tenths, deviation, seed) => {
    const random = seededRandom(seed);
    const counts = Array.from({ length: 10_000 }, () => normalCount(tenths / 10, deviation, random));
    expect(Math.min(...counts)).toBeGreaterThanOrEqual(1);
    expect(mean(counts) / (tenths / 10)).toBeCloseTo(1, 1);
  });
  fc.assert(property, SEEDED);
});
