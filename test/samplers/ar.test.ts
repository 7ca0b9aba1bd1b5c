import { mean, sum } from "simple-statistics";
import { expect, test } from "vitest";
import { ar } from "../../kernel-lib/entry-points/samplers.js";
import { noise, plant, run } from "./planted.js";

test("the first u intervals get 0.1% but at least 30 units, and later ones n = z·S", () => {
  const { intervals } = run(plant(noise(50_000, 0.3)), ar({ order: 5, intervals: 25 }));
  expect(intervals.slice(0, 5)).toMatchObject(Array(5).fill({ units: 2000, samples: 30, predictedScv: null }));
  for (const { samples, predictedScv } of intervals.slice(5)) {
    expect(samples).toBe(Math.ceil((2.9677379 / 0.03) ** 2 * predictedScv!));
    expect(Math.abs(predictedScv! / (0.3 ** 2 / 3) - 1)).toBeLessThan(0.3);
  }
});

test("it takes more samples once the program has become more variable, but never more than there are", () => {
  const { intervals } = run(plant([...noise(20_000, 0.02), ...noise(20_000, 0.9)]), ar({ order: 3, intervals: 40 }));
  expect(intervals[19].samples).toBe(30);
  expect(intervals[39].samples).toBe(1000);
});

test.each([1, 2] as const)("Mode %i's intervals tile the program, in one pass", (mode) => {
  const { intervals, cost } = run(plant(noise(12_345, 0.2)), ar({ mode }));
  intervals.forEach(({ firstUnit }, index) =>
    expect(firstUnit).toBe(sum(intervals.slice(0, index).map(({ units }) => units))),
  );
  expect(sum(intervals.map(({ units }) => units))).toBe(12_345);
  expect(cost.passes).toBe(1);
});

test("Mode 2 read literally never changes its size; the adaptive reading grows when steady and shrinks when not", () => {
  const sizesOf = (cycles: number[], sizes: "literal" | "adaptive") =>
    run(plant(cycles), ar({ mode: 2, order: 4, sizes }))
      .intervals.slice(0, -1)
      .map(({ units }) => units);
  const steady = noise(40_000, 0.01);
  const restless = steady.map((cycles, unit) => Math.round(cycles * (2 + Math.sin(unit / 150))));
  expect(new Set(sizesOf(restless, "literal"))).toEqual(new Set([200]));
  expect(mean(sizesOf(steady, "adaptive"))).toBeGreaterThan(4 * 200);
  expect(mean(sizesOf(restless, "adaptive"))).toBeLessThan(150);
});

test("the stratified 90% interval holds the truth nine times in ten", () => {
  const covered = Array.from({ length: 300 }, (_, seed) => {
    const cycles = [...noise(1500, 0.5, seed), ...noise(1500, 0.2, seed + 1000).map((value) => 3 * value)];
    const { interval, truth } = run(
      plant(cycles),
      ar({ order: 2, intervals: 10, tolerance: 0.05, confidence: 0.9, seed }),
    );
    return Number(interval![0] <= truth && truth <= interval![1]);
  });
  expect(Math.abs(mean(covered) - 0.9)).toBeLessThan(0.05);
});

test("initialSamples sets the start, and is what an interval with a negative prediction can fall back on", () => {
  // A wild interval among calm ones throws the fit off.
  const planted = plant(Array.from({ length: 60 }, (_, at) => noise(1000, at % 7 === 3 ? 0.99 : 0.05, at)).flat());
  const [fewest, initial] = (["fewest", "initial"] as const).map(
    (withoutPrediction) =>
      run(planted, ar({ order: 3, intervals: 60, penalty: 1e-6, initialSamples: 200, withoutPrediction })).intervals,
  );
  const afterNegative = (intervals) =>
    new Set(intervals.filter((one) => one.predictedScv < 0).map((one) => one.samples));
  expect(fewest.slice(0, 3).map(({ samples }) => samples)).toEqual([200, 200, 200]);
  expect([afterNegative(fewest), afterNegative(initial)]).toEqual([new Set([30]), new Set([200])]);
  expect(() => ar({ initialSamples: 200, initialRate: 0.1 })).toThrow("not both");
});
