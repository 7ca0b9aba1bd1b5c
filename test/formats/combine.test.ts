import fc from "fast-check";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { type CombineOptions, combinePoints } from "../../kernel-lib/exchange/combine.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { cpu, stats, ticks } from "./support.js";

const WEIGHTS = { "p.weights": "0.8 0\n0.2 1\n" };
/** Cluster 1 runs first. */
const BOTH = { ...WEIGHTS, "p.simpoints": "7 0\n2 1\n" };

/** The results are the files that are not SimPoint's, in the order written. */
function combine(files: Record<string, string>, options: CombineOptions = {}) {
  const folder = temporaryFolder(files);
  const results = Object.keys(files).filter((name) => !name.startsWith("p."));
  const simpoints = options.simpoints && join(folder, options.simpoints);
  return combinePoints(
    join(folder, "p.weights"),
    results.map((name) => join(folder, name)),
    { ...options, simpoints },
  );
}

/** One run of gem5, which resets after each dump of this CPI and length. */
function run(...dumps: [cpi: number, instructions: number][]) {
  let [tick, simInsts] = [0, 0];
  return stats(
    ...dumps.map(([cpi, count]) => ({
      ...ticks(cpi * count, (tick += cpi * count)),
      simInsts: (simInsts += count),
      ...cpu(cpi * count, count),
    })),
  );
}
const [FAST, SLOW] = [run([1, 1e6]), run([3, 1e6])];

describe("pairing", () => {
  const checkpoint = (index: number, weight: string) =>
    `cpt.simpoint_0${index}_inst_${index}000_weight_${weight}_interval_1000_warmup_0/stats.txt`;

  test.each<[string, Record<string, string>]>([
    ["the cluster column", { ...BOTH, r: "cluster,cpi\n1,3\n0,1\n" }],
    ["the weights that the results state", { ...WEIGHTS, r: "weight,cpi\n20%,3\n80%,1\n" }],
    [
      "the weights that the results state",
      { ...WEIGHTS, [checkpoint(0, "0.200000")]: SLOW, [checkpoint(1, "0.800000")]: FAST },
    ],
    ["the clusters in their names", { ...BOTH, cluster1: SLOW, cluster0: FAST }],
    ["the intervals in their names", { ...BOTH, "gcc2/at_2": SLOW, "gcc2/at_7": FAST }],
    ["the intervals in their names", { ...BOTH, r: "interval,cpi\n2,3\n7,1\n" }],
    ["the order given", { ...WEIGHTS, b: FAST, a: SLOW }],
    ["the order given", { ...WEIGHTS, r: "misses,cpi\n1000,1\n300,3\n" }],
    ["the order given", { ...WEIGHTS, "x1q/r": FAST, "f0k/r": SLOW }],
    ["the numbers in their names", { "p.weights": "0.2 1\n0.8 0\n", point1: SLOW, point0: FAST }],
  ])("by %s", (how, files) => {
    expect(combine(files)).toMatchObject({
      cpi: expect.closeTo(1.4),
      pairedBy: expect.stringContaining(how),
      notices: [],
    });
  });

  test("the shell's order is not the points'", () => {
    const clusters = [...Array(11).keys()];
    const weights = clusters.map((cluster) => `${cluster === 2 ? 0.5 : 0.05} ${cluster}\n`).join("");
    const files = clusters.map((cluster) => [`point${cluster}.csv`, `cpi\n${cluster === 2 ? 4 : 1}\n`]).sort();
    expect(combine({ "p.weights": weights, ...Object.fromEntries(files) }).cpi).toBeCloseTo(2.5);
    expect(combine({ "p.weights": weights, ...Object.fromEntries(files) }, { order: "given" }).cpi).toBeCloseTo(1.15);
  });

  test("two orders with two answers are asked about, and with one answer are not", () => {
    const files = { ...BOTH, "cpt0/stats.txt": SLOW, "cpt1/stats.txt": FAST };
    expect(() => combine(files)).toThrow(/--order\) as running .*CPI 1.4000.* as cluster .*CPI 2.6000/);
    for (const options of [{ order: "running" }, { simpoints: "p.simpoints" }] as const)
      expect(combine(files, options).cpi).toBeCloseTo(1.4);
    expect(combine(files, { order: "cluster" }).cpi).toBeCloseTo(2.6);
    expect(combine({ ...files, "p.weights": "0.5 0\n0.5 1\n" }).cpi).toBe(2);
    expect(() => combine({ ...WEIGHTS, point1: SLOW, point0: FAST })).toThrow(/more than one order/);
    expect(combine({ ...WEIGHTS, cpt0: SLOW, cpt1: FAST }).notices).toEqual([expect.stringContaining("--simpoints")]);
  });

  test("points within gem5's warm-up tie, and its older script keeps their file's order", () => {
    const files = {
      ...WEIGHTS,
      "p.simpoints": "2 0\n1 1\n",
      cpt0: run([9, 2e6], [1, 1e6]),
      cpt1: run([9, 1e6], [3, 1e6]),
    };
    expect(() => combine(files, { order: "running" })).toThrow(
      /as start, .*warm-up of 2 .*CPI 1.4000.* as interval, .*CPI 2.6000/,
    );
    expect(combine(files, { order: "running", warmUp: 2, numberedBy: "start" }).cpi).toBeCloseTo(1.4);
  });

  test("results of other points are refused", () => {
    expect(() => combine({ ...WEIGHTS, r: "cluster,cpi\n1,3\n1,1\n" })).toThrow(/clusters \(1, 1\) are not those/);
    expect(() => combine({ ...WEIGHTS, r: "weight,cpi\n0.5,3\n0.5,1\n" })).toThrow(
      /weights \(0.5, 0.5\) are not those/,
    );
  });

  test("named by cluster and listed in any order, results give the right CPI or a question", () => {
    const points = fc.array(
      fc.record({ share: fc.integer({ min: 1, max: 9 }), cpi: fc.integer({ min: 1, max: 9 }), place: fc.nat() }),
      { minLength: 2, maxLength: 13, size: "max" },
    );
    const property = fc.property(points, fc.constantFrom("point", "cluster"), (all, word) => {
      const total = all.reduce((sum, { share }) => sum + share, 0);
      const right = all.reduce((sum, { share, cpi }) => sum + (share / total) * cpi, 0);
      const results = [...all.keys()]
        .sort((a, b) => all[a].place - all[b].place)
        .map((at) => [`${word}${at}.csv`, `cpi\n${all[at].cpi}\n`]);
      const files = {
        "p.weights": all.map(({ share }, at) => `${share / total} ${at}\n`).join(""),
        ...Object.fromEntries(results),
      };
      let cpi;
      try {
        ({ cpi } = combine(files));
      } catch (error) {
        expect((error as Error).message).toContain("(--order) as cluster");
        ({ cpi } = combine(files, { order: "cluster" }));
      }
      expect(cpi).toBeCloseTo(right, 9);
    });
    fc.assert(property, { numRuns: 30 });
  });
});

describe("the measurement", () => {
  const ONE = { "p.weights": "1 0\n" };

  test("is not the dump at exit", () => {
    expect(combine({ ...ONE, r: run([0.5, 1e6], [5, 20]) })).toMatchObject({
      cpi: 0.5,
      points: [{ part: "dump 1 of 2" }],
      notices: [expect.stringMatching(/left out the last dump, of 20 instructions/)],
    });
    expect(combine({ ...ONE, r: run([9, 1e6], [2, 1e7], [5, 20]) }).cpi).toBe(2);
    expect(combine({ ...WEIGHTS, r: run([1, 1e6], [3, 1e6], [5, 20]) }).cpi).toBeCloseTo(1.4);
    expect(() => combine({ ...WEIGHTS, r: run([1, 1e6], [5, 20]) })).toThrow(/1 intervals before the dump at exit/);
  });

  test("is asked for where it could be either of two dumps", () => {
    const files = { ...ONE, r: run([1, 1e6], [5, 4000]) };
    expect(() => combine(files)).toThrow(/give dump \(--dump\) as 1 or 2/);
    expect(([1, "last", "all"] as const).map((dump) => combine(files, { dump }).cpi)).toEqual([
      1,
      5,
      1_020_000 / 1_004_000,
    ]);
    expect(combine({ ...ONE, r: run([1, 1e6], [2, 1e6], [3, 1e6]) }).notices).toEqual([
      expect.stringContaining("as all"),
    ]);
  });

  test("is each run's own, where runs are joined or grepped into one file", () => {
    const [first, second] = [run([9, 1e5], [1, 1e6], [7, 9]), run([9, 1e5], [3, 1e6])];
    for (const r of [first + second, FAST + SLOW]) expect(combine({ ...WEIGHTS, r }).cpi).toBeCloseTo(1.4);
    const grepped = (name: string, text: string) =>
      text
        .match(/.*num.*\n/g)!
        .map((line) => `${name}/stats.txt:${line}`)
        .join("");
    expect(combine({ ...WEIGHTS, r: grepped("cluster1", SLOW) + grepped("cluster0", FAST) }).cpi).toBeCloseTo(1.4);
    expect(() => combine({ ...WEIGHTS, a: FAST + SLOW, b: SLOW })).toThrow(/holds 2 runs; give run/);
  });

  test("gets a warning if it is far shorter than the others", () => {
    const warning = [expect.stringMatching(/warning: .*point1.* ran 3,000 instructions, 0.3% of .* cut short/)];
    expect(combine({ ...WEIGHTS, point0: FAST, point1: run([5, 3000]) }).notices).toEqual(warning);
    const warmed = { point0: run([9, 1e6], [1, 1e6]), point1: run([9, 1e6], [5, 3000]) };
    expect(combine({ ...WEIGHTS, ...warmed })).toMatchObject({ cpi: expect.closeTo(1.8), notices: warning });
  });

  test("is the whole of Sniper's summary or ChampSim's log", () => {
    const sniper = "  | Core 0\n  Instructions | 2000\n  Cycles | 2000\n";
    const champsim =
      "Heartbeat CPU 0 instructions: 1000 cycles: 5000 \nHeartbeat CPU 0 instructions: 2000 cycles: 6000 \n";
    expect(combine({ ...WEIGHTS, "0/sim.out": sniper, "1/log": champsim }).cpi).toBeCloseTo(1.4);
  });
});
