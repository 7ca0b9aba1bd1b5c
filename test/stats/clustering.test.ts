import fc from "fast-check";
import { kmeans } from "ml-kmeans";
import { expect, test } from "vitest";
import { analyseVectors } from "../../kernel-lib/samplers/simpoint/analyse.js";
import { kMeansOf } from "../../kernel-lib/stats/clustering.js";
import { refineCentres } from "../../kernel-lib/stats/lloyd.js";
import { pointsFrom, rowOf } from "../../kernel-lib/stats/points.js";
import { seededRandom } from "../../kernel-lib/stats/random.js";
import { drawnCentres, startingCentres } from "../../kernel-lib/stats/starting-centres.js";

const RULES = {
  drawn: drawnCentres,
  spread: (points, k, random) => startingCentres(points, k, "spread", random),
  furthest: (points, k, random) => startingCentres(points, k, "furthest", random),
};
const anyCase = fc.tuple(fc.nat(), fc.integer({ min: 1, max: 12 }), fc.constantFrom(...Object.values(RULES)));
const rowsFrom = (random) => Array.from({ length: 150 }, () => [random(), random(), random(), random()]);
const evenly = (rows: number[][]) => pointsFrom(rows, Array(rows.length).fill(1));
const OPTIONS = { maxK: 30, search: "binary", bicThreshold: 0.9, starts: 5, iterations: 100, seed: 1 } as const;

test("our kernel is where ml-kmeans is after any number of steps", () => {
  fc.assert(
    fc.property(anyCase, fc.constantFrom(1, 2, 5, Infinity), ([seed, k, rule], steps) => {
      const random = seededRandom(seed);
      const points = evenly(rowsFrom(random));
      const start = rule(points, k, random);
      const [ours, theirs] = [refineCentres(points, start, steps), kMeansOf(points, steps)(start)];
      expect(ours.labels).toEqual(theirs.labels);
      ours.centres.forEach((value, at) => expect(value).toBeCloseTo(theirs.centres[at], 12));
    }),
  );
});

test("to our kernel, a weight is what copies are to ml-kmeans", () => {
  fc.assert(
    fc.property(anyCase, ([seed, k, rule]) => {
      const random = seededRandom(seed);
      const rows = rowsFrom(random);
      const weights = rows.map(() => 1 + Math.floor(3 * random()));
      const start = rule(pointsFrom(rows, weights), k, random);
      const initialization = Array.from({ length: start.length / 4 }, (_, centre) => rowOf(start, centre, 4));
      const repeated = (values) => weights.flatMap((weight, index) => Array(weight).fill(values[index]));
      const theirs = kmeans(repeated(rows), initialization.length, {
        initialization,
        tolerance: 0,
        maxIterations: 500,
      });
      expect(repeated(kMeansOf(pointsFrom(rows, weights), 500)(start).labels)).toEqual(theirs.clusters);
    }),
    { numRuns: 50 },
  );
});

test("a given k is kept, unless fewer points are distinct", () => {
  const count = (rows, k) => analyseVectors(evenly(rows), { ...OPTIONS, listed: [k] }).points.length;
  expect([count([[1], [1], [2], [2]], 3), count([...Array(99).fill([1]), [2], [3]], 3)]).toEqual([2, 3]);
});

test("a search finds a vector that comes once, where there are few different ones", () => {
  const { points } = analyseVectors(evenly([...Array(999).fill([0]), [1]]), { ...OPTIONS, listed: [] });
  expect(points.map(({ interval }) => interval)).toEqual([0, 999]);
});

test("the BIC score is the log likelihood less half the parameters times log n", () => {
  const points = pointsFrom([[0], [2], [9], [10], [11], [10]], Array(6).fill(5));
  const variance = 4 / 6;
  const logDensity = (distance, share) =>
    Math.log((share * Math.exp(-(distance ** 2) / (2 * variance))) / Math.sqrt(2 * Math.PI * variance));
  const likelihood = 2 * logDensity(1, 1 / 3) + 2 * logDensity(1, 2 / 3) + 2 * logDensity(0, 2 / 3);
  // Two means, one free share and one variance.
  const bic = expect.closeTo(likelihood - (4 / 2) * Math.log(6), 12);
  expect(analyseVectors(points, { ...OPTIONS, listed: [2] }).scores).toEqual([{ k: 2, bic }]);
});
