import fc from "fast-check";
import { sum } from "simple-statistics";
import { expect, test } from "vitest";
import { periodogram } from "../../../kernel-lib/entry-points/papers.js";
import { bbda, differenceGraph, findCycle, seededRandom } from "../../../kernel-lib/entry-points/samplers.js";
import { anyStretches, plantPhases, run } from "../planted.js";

const CPIS = [1, 2.5, 0.5, 7, 1.25, 3];
const series = (length: number, at: (time: number) => number) => Array.from({ length }, (_, time) => at(time));

test("the difference graph is the Manhattan distance of each window's shares from the whole run's", () => {
  fc.assert(
    fc.property(
      anyStretches,
      fc.integer({ min: 1, max: 9 }),
      fc.integer({ min: 1, max: 30 }),
      (stretches, step, duration) => {
        const phases = stretches.flatMap(([phase, units]) => Array<number>(units).fill(phase));
        fc.pre(Math.max(step, duration) <= phases.length);
        const share = (part: number[], phase: number) => part.filter((other) => other === phase).length / part.length;
        const expected = series(Math.floor((phases.length - duration) / step) + 1, (point) => {
          const window = phases.slice(point * step, point * step + duration);
          return sum(CPIS.map((_, phase) => Math.abs(share(window, phase) - share(phases, phase))));
        });
        const graph = differenceGraph(plantPhases(stretches, CPIS).profile, 1000 * step, 1000 * duration);
        expect(graph).toEqual(expected.map((value) => expect.closeTo(value, 9)));
      },
    ),
    { numRuns: 30 },
  );
});

test("a planted initialisation and period are found through noise", () => {
  fc.assert(
    fc.property(
      fc.nat(400),
      fc.integer({ min: 8, max: 110 }),
      fc.integer({ min: 2, max: 8 }),
      fc.nat(),
      (start, period, tenths, seed) => {
        const random = seededRandom(seed);
        const level = (time: number) =>
          time < start ? 1.8 : (time - start) % period < (period * tenths) / 10 ? 0.4 : 1;
        const cycle = findCycle(series(1000, (time) => level(time) + 0.03 * random()));
        expect(cycle.period).toBeCloseTo(period, 1);
        expect(Math.abs(cycle.initialisation - start)).toBeLessThanOrEqual(3);
      },
    ),
  );
});

test("a period that is no whole number of points is found to a fraction of one", () => {
  expect(findCycle(series(1000, (time) => 1 + Math.sin((2 * Math.PI * time) / 23.4))).period).toBeCloseTo(23.4, 1);
});

test("the corner is where the ramp ends, even when the initialisation is longer than the piece", () => {
  for (const start of [30, 250, 420]) {
    expect(findCycle(series(1000, (time) => (time < start ? 1.5 : 0.3)))).toMatchObject({
      corner: start,
      initialisation: start,
      period: null,
    });
  }
});

test("no period is invented for noise, a random walk, phases of random length, a drift or a constant", () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = seededRandom(seed);
      let [walk, level] = [1, 1];
      const signals = [
        series(1000, random),
        series(1000, () => (walk += 0.05 * (random() - 0.5))),
        series(1000, () => (random() < 0.05 ? (level = 2 * random()) : level)),
      ];
      expect(signals.map((signal) => findCycle(signal).period)).toEqual([null, null, null]);
    }),
    { numRuns: 50 },
  );
  for (const signal of [series(1000, (time) => time / 1000), series(1000, () => 1), [1, 0, 1, 0], []]) {
    expect(findCycle(signal).period).toBeNull();
  }
});

const rounds = (count: number, round: [number, number][]) => Array(count).fill(round).flat();

test("BBDA simulates one period, which has the CPI of a periodic program", () => {
  const result = run(
    plantPhases(
      rounds(12, [
        [0, 70],
        [1, 30],
      ]),
      CPIS,
    ),
    bbda(),
  );
  expect(result).toMatchObject({ period: 100_000, initialisation: 0, points: [{ instructions: 100_000 }] });
  expect(result.cpi).toBeCloseTo(result.truth, 12);
});

test("a budget goes to the window whose mix of code is the whole run's", () => {
  const result = run(
    plantPhases(
      [
        [0, 700],
        [1, 300],
      ],
      CPIS,
    ),
    bbda({ budget: 10_000 }),
  );
  expect(result).toMatchObject({ period: null, points: [{ start: 693_000, instructions: 10_000 }] });
  expect(result.cpi).toBeCloseTo(result.truth, 12);
});

test("a longer duration brings out the longer of two periods", () => {
  const planted = plantPhases(
    rounds(6, [
      ...rounds(24, [
        [0, 14],
        [1, 6],
      ]),
      [2, 3],
      [0, 17],
    ]),
    CPIS,
  );
  expect([4000, 20_000].map((duration) => run(planted, bbda({ interval: 1000, duration })).period)).toEqual([
    20_000, 500_000,
  ]);
});

test("the periodogram shares the variance among the waves that made it", () => {
  const wave = (time: number, period: number) => Math.cos((2 * Math.PI * time) / period + 1);
  const peaks = periodogram(series(120, (time) => 5 + 2 * wave(time, 30) + wave(time, 8))).filter(
    ({ power }) => power > 1e-9,
  );
  expect(peaks).toEqual([
    { period: 30, power: expect.closeTo(0.8, 9) },
    { period: 8, power: expect.closeTo(0.2, 9) },
  ]);
});
