import fc from "fast-check";
import { expect, test } from "vitest";
import { trendAt } from "../../kernel-lib/entry-points/papers.js";

test("a power law is followed between its points and beyond both ends, in any order", () => {
  const lengths = fc.uniqueArray(fc.integer({ min: 1, max: 1000 }), { minLength: 2, maxLength: 5 });
  const property = fc.property(lengths, fc.integer({ min: 1, max: 5000 }), (measured, length) => {
    const points = measured.map((at) => ({ length: at, value: 3 * at ** 0.4 }));
    expect(trendAt(points, length) / (3 * length ** 0.4)).toBeCloseTo(1, 6);
  });
  fc.assert(property, { seed: 1 });
});

test("only the two nearest lengths count, and one length has no trend", () => {
  const points = [1, 50, 2, 8].map((value, at) => ({ length: 10 ** at, value }));
  expect(trendAt(points, 10 ** 2.5)).toBeCloseTo(4);
  expect(trendAt(points, 1e4)).toBeCloseTo(32);
  expect(trendAt(points.slice(1, 2), 1e9)).toBe(50);
});
