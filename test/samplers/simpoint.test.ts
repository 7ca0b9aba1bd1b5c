import { expect, test } from "vitest";
import { readOptions } from "../../kernel-lib/base/options.js";
import { seededRandom, simpoint } from "../../kernel-lib/entry-points/samplers.js";
import { choosePhases, CLUSTERING_OPTIONS } from "../../kernel-lib/samplers/simpoint/choose.js";
import { projectIntervals } from "../../kernel-lib/samplers/simpoint/project.js";
import { plantPhases, run } from "./planted.js";

const options = (given) => readOptions("simpoint", CLUSTERING_OPTIONS, given);

/** `count` tight blobs of 40 points each in 15 dimensions, interleaved. */
function blobs(count: number) {
  const random = seededRandom(count);
  const centres = Array.from({ length: count }, () => Array.from({ length: 15 }, random));
  return Array.from({ length: 40 * count }, (_, index) =>
    centres[index % count].map((value) => value + 0.01 * random()),
  );
}

test.each([2, 5, 11])("no phase mixes two of %i planted clusters, by bisection or by trying all", (count) => {
  const points = blobs(count);
  const [binary, all, given] = [{ search: "binary" }, { search: "all" }, { k: count }].map((chosen) =>
    choosePhases(
      points,
      points.map(() => 1),
      options(chosen),
    ),
  );
  expect(given.labels).toEqual(points.map((_, index) => index % count));
  for (const { labels, representatives } of [binary, all]) {
    expect(labels.map((phase) => representatives[phase].interval % count)).toEqual(given.labels);
    // SimPoint's starts need clusters to spare before they find every blob.
    expect(representatives.length).toBeLessThanOrEqual(2 * count);
  }
  expect(all.scores).toHaveLength(30);
  expect(binary.scores.length).toBeLessThanOrEqual(7);
});

test("a lower BIC threshold settles for fewer clusters, and a sample still labels every interval", () => {
  const points = blobs(8);
  const phasesWith = (given) =>
    choosePhases(
      points,
      points.map(() => 1),
      options(given),
    );
  expect(phasesWith({ bicThreshold: 0 }).representatives).toHaveLength(1);
  expect(phasesWith({ k: 8, sampleSize: 100 }).labels).toEqual(points.map((_, index) => index % 8));
});

test("a cluster's point is the one nearest its weighted centre", () => {
  const pointFor = (lengths) => choosePhases([[0], [4], [10]], lengths, options({ k: 1 })).representatives;
  expect(pointFor([1, 1, 1])).toEqual([{ interval: 1, weight: 1 }]);
  expect(pointFor([1, 1, 8])).toEqual([{ interval: 2, weight: 1 }]);
});

test("projection ignores an interval's length, and is linear in its mix of blocks", () => {
  const { profile } = plantPhases(
    [
      [0, 7],
      [1, 3],
    ],
    [1, 1],
  );
  const [short, long, mixed, other] = projectIntervals(profile, [0, 1000, 6000, 8000, 10_000], 15, 1);
  short.forEach((value, axis) => {
    expect(long[axis]).toBeCloseTo(value, 12);
    expect(mixed[axis]).toBeCloseTo((value + other[axis]) / 2, 12);
  });
  expect(projectIntervals(profile, [0, 1000], 15, 2)[0]).not.toEqual(short);
});

test("planted phases give one point each, and the exact CPI", () => {
  const planted = plantPhases(
    [
      [0, 300],
      [1, 100],
      [0, 200],
      [2, 400],
    ],
    [1, 4, 0.5],
  );
  const { points, cpi, cost } = run(planted, simpoint({ interval: 10_000, warming: 5000, warmUp: 0 }));
  expect(points.map(({ weight, cpi }) => [cpi, weight]).sort()).toEqual([
    [0.5, 0.4],
    [1, 0.5],
    [4, 0.1],
  ]);
  expect(cpi).toBeCloseTo(1.1, 12);
  expect(cost.detailed).toBe(30_000);
  expect(cost.warmed).toBeLessThanOrEqual(15_000);
});

test("intervals of varying length are weighted by instructions, not by number", () => {
  const planted = plantPhases(
    [
      [0, 6],
      [1, 94],
    ],
    [10, 1],
  );
  const { labels, cpi } = run(planted, simpoint({ cuts: [1000, 3000, 6000, 50_000] }));
  expect(labels).toEqual([0, 0, 0, 1, 1]);
  expect(cpi).toBeCloseTo(0.06 * 10 + 0.94, 12);
});
