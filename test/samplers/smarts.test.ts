import { mean } from "simple-statistics";
import { expect, test } from "vitest";
import { smarts, turboSmarts } from "../../kernel-lib/entry-points/samplers.js";
import { noise, plant, run } from "./planted.js";

// Uniform within ±60%: the SCV is 0.12, so ±3% at 99.7% needs (2.968 / 0.03)² × 0.12 = 1,174 units.
const noisy = plant(noise(40_000, 0.6));

test("SMARTS stops after one run that meets its bound, and pays for each unit's warm-up", () => {
  const { runs, samples, cost } = run(noisy, smarts({ initialSamples: 2000, seed: 3 }));
  expect(runs).toMatchObject([{ period: 20, samples: 2000 }]);
  expect(runs[0].margin).toBeCloseTo(2.968 * Math.sqrt(0.12 / 2000), 3);
  expect(cost.detailed).toBeGreaterThanOrEqual(3000 * samples - 2000);
  expect(cost.detailed).toBeLessThanOrEqual(3000 * samples);
});

test("SMARTS runs again with the tuned n, and counts every run", () => {
  const { runs, samples, cost, interval, cpi } = run(noisy, smarts({ initialSamples: 200, warmUp: 0 }));
  expect(runs.length).toBeGreaterThan(1);
  expect(runs.at(-1)!.samples / 1174).toBeCloseTo(1, 0.5);
  expect(runs.slice(0, -1).every(({ margin }) => margin > 0.03)).toBe(true);
  expect((interval![1] - cpi) / cpi).toBeLessThanOrEqual(0.03);
  expect(samples).toBe(runs.reduce((total, one) => total + one.samples, 0));
  expect(cost).toMatchObject({ detailed: 1000 * samples, passes: runs.length });
});

test("SMARTS can be held to one run", () => {
  expect(run(noisy, smarts({ initialSamples: 200, maxRuns: 1 })).cost.passes).toBe(1);
});

test.each(Object.entries({ smarts, turboSmarts }))(
  "%s measures every unit if its bound is out of reach",
  (_, create) => {
    const { cpi, interval, truth } = run(plant(noise(300, 0.9)), create({ tolerance: 1e-4 }));
    expect([cpi, ...interval!]).toEqual([truth, truth, truth]);
  },
);

test("TurboSMARTS stops near the n of the formula, and wastes little past it", () => {
  const results = [1, 2, 3, 4, 5, 6, 7, 8].map((seed) => run(noisy, turboSmarts({ warmUp: 0, seed })));
  expect(mean(results.map(({ samples }) => samples)) / 1174).toBeCloseTo(1, 1);
  for (const { samples, cost } of results) expect(cost.detailed / (1000 * samples)).toBeLessThan(1.15);
});

test.each([
  ["SMARTS", (seed) => smarts({ initialSamples: 100, tolerance: 0.5, confidence: 0.9, seed })],
  ["TurboSMARTS", (seed) => turboSmarts({ tolerance: 0.05, confidence: 0.9, seed })],
])("%s's interval at a confidence of 0.9 holds the truth nine times in ten", (_, create) => {
  const covered = Array.from({ length: 400 }, (_, seed) => {
    const { interval, truth } = run(noisy, create(seed));
    return Number(interval![0] <= truth && truth <= interval![1]);
  });
  expect(Math.abs(mean(covered) - 0.9)).toBeLessThan(0.05);
});

test.each([1, 2, 3])("TurboSMARTS that runs out of SMARTS's samples has SMARTS's estimate, with seed %i", (seed) => {
  const systematic = run(noisy, smarts({ initialSamples: 400, maxRuns: 1, seed }));
  const turbo = run(noisy, turboSmarts({ spacing: 100_000, seed }));
  expect([turbo.samples, turbo.cpi]).toEqual([400, systematic.cpi]);
  expect(turbo.interval![1]).toBeCloseTo(systematic.interval![1], 9);
  expect(turbo.interval![1] / turbo.cpi).toBeGreaterThan(1.03);
});
