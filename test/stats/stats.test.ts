import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { mean, sampleCorrelation, sampleVariance } from "simple-statistics";
import { expect, test } from "vitest";
import { ridgeForecaster, yuleWalkerForecaster } from "../../kernel-lib/stats/autoregression.js";
import { samplesNeeded, stratifiedMean, zScore } from "../../kernel-lib/stats/intervals.js";
import { PointSet } from "../../kernel-lib/stats/nearest.js";
import { randomOrder, seededRandom } from "../../kernel-lib/stats/random.js";
import { RecursiveRidge } from "../../kernel-lib/stats/ridge.js";
import { risingOrder } from "../../kernel-lib/stats/rising-order.js";
import { RunningMean } from "../../kernel-lib/stats/running-mean.js";

test("z scores and sample sizes match the tables", () => {
  expect(zScore(0.95)).toBeCloseTo(1.959964, 5);
  expect(zScore(0.997)).toBeCloseTo(2.967738, 5);
  expect(samplesNeeded(1, 3, 0.03)).toBe(10_000);
});

test("the stratified variance is Eq. 14", () => {
  const { mean, variance } = stratifiedMean([
    { weight: 100, size: 100, samples: 10, mean: 1, variance: 4 },
    { weight: 300, size: 300, samples: 150, mean: 3, variance: 30 },
  ]);
  expect(mean).toBe(2.5);
  expect(variance).toBeCloseTo((1 / 16) * 0.9 * 0.4 + (9 / 16) * 0.5 * 0.2, 12);
});

test("random numbers are uniform, and neighbouring seeds are unrelated", () => {
  const draws = Array.from({ length: 20_000 }, seededRandom(1));
  expect(mean(draws)).toBeCloseTo(1 / 2, 2);
  expect(sampleVariance(draws)).toBeCloseTo(1 / 12, 2);
  const firsts = draws.map((_, seed) => seededRandom(seed)());
  for (const series of [draws, firsts])
    expect(Math.abs(sampleCorrelation(series.slice(1), series.slice(0, -1)))).toBeLessThan(0.03);
});

test("a random order is a permutation, and each is as likely", () => {
  const counts = new Map<string, number>();
  for (let seed = 0; seed < 6000; seed++) {
    const order = [...randomOrder(3, seededRandom(seed))].join("");
    counts.set(order, (counts.get(order) ?? 0) + 1);
  }
  expect([...counts.keys()].sort()).toEqual(["012", "021", "102", "120", "201", "210"]);
  for (const count of counts.values()) expect(Math.abs(count - 1000)).toBeLessThan(100);
});

test("a running mean equals the one taken at the end", () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 9999 }), { minLength: 2 }), (values) => {
      const running = new RunningMean();
      for (const value of values) running.add(value);
      expect(running.mean).toBeCloseTo(mean(values), 6);
      expect(running.variance).toBeCloseTo(sampleVariance(values), 4);
    }),
  );
});

test("recursive ridge equals the closed form, with more rows than columns or fewer", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 12 }), fc.nat(), (rows, columns, seed) => {
      const random = seededRandom(seed);
      const [x, y, prior] = [
        Matrix.rand(rows, columns, { random }),
        Matrix.rand(rows, 1, { random }),
        Matrix.rand(columns, 1, { random }),
      ];
      const model = new RecursiveRidge(prior.to1DArray(), 0.3);
      for (let row = 0; row < rows; row++) model.observe(Float64Array.from(x.getRow(row)), y.get(row, 0));
      const expected = solve(
        x.transpose().mmul(x).add(Matrix.eye(columns).mul(0.3)),
        x.transpose().mmul(y).add(prior.clone().mul(0.3)),
      );
      expected
        .to1DArray()
        .forEach((value, index) =>
          expect(model.predict(new Float64Array(columns).fill(1, index, index + 1))).toBeCloseTo(value, 9),
        );
    }),
  );
});

function forecastError(forecaster, next: (last: number, before: number) => number) {
  const random = seededRandom(4);
  let [last, before] = [0, 0];
  const errors = [];
  for (let step = 0; step < 1500; step++) {
    const expected = next(last, before);
    if (step >= 1400) errors.push(Math.abs(forecaster.predict() - expected));
    [last, before] = [expected + random() - 0.5, last];
    forecaster.observe(last);
  }
  return mean(errors);
}

test("both fits learn a linear process, and only the interactions learn a product", () => {
  const linear = (last, before) => 1 + 0.6 * last - 0.3 * before;
  const product = (last, before) => 0.9 * last * before;
  expect(forecastError(yuleWalkerForecaster(2), linear)).toBeLessThan(0.02);
  expect(forecastError(ridgeForecaster(2, false, 1), linear)).toBeLessThan(0.02);
  expect(forecastError(ridgeForecaster(2, true, 1), product)).toBeLessThan(0.02);
  expect(forecastError(ridgeForecaster(2, false, 1), product)).toBeGreaterThan(0.04);
});

test("risingOrder is a stable sort of the places, however large the values", () => {
  fc.assert(
    fc.property(fc.oneof(fc.array(fc.nat(5)), fc.array(fc.nat()), fc.array(fc.maxSafeNat())), (values) => {
      expect(risingOrder(values)).toEqual([...values.keys()].sort((a, b) => values[a] - values[b]));
    }),
  );
});

test("a point set finds what a plain search finds, as points are added and moved", () => {
  const point = fc.array(fc.nat(9), { minLength: 4, maxLength: 4 });
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(), point), { maxLength: 60, size: "max" }),
      point,
      fc.nat(60),
      (placings, target, limit) => {
        const [set, plain] = [new PointSet(4), []];
        for (const [choice, position] of placings) {
          const index = choice % 3 ? plain.length : choice % (plain.length + 1);
          plain[index] = position;
          set.place(index, Float64Array.from(position), 1);
        }
        const distances = plain.map((position) =>
          position.reduce((sum, value, axis) => sum + (value - target[axis]) ** 2, 0),
        );
        const least = Math.min(...distances);
        expect(set.nearest(Float64Array.from(target), limit)).toBe(
          least < limit ? distances.indexOf(least) : undefined,
        );
      },
    ),
  );
});
