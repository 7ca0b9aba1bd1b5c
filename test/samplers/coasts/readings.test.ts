import { logAverage, probit } from "simple-statistics";
import { expect, test } from "vitest";
import { impliedCostRatio, impliedPrice, modelledSpeedup, readPaper } from "../../../kernel-lib/entry-points/papers.js";
import { seededRandom } from "../../../kernel-lib/entry-points/samplers.js";
import { chooseLevel } from "../../../kernel-lib/samplers/coasts/level.js";

const LENGTH = 2e10;

const loop = (address: number, share: number, pieces: number, ...inner) => ({
  kind: "loop" as const,
  address,
  instructions: share * LENGTH,
  iterations: pieces,
  starts: new Float64Array(1),
  ends: new Float64Array(1),
  cuts: new Float64Array(pieces - 1),
  inner,
});

test.each([
  ["leaves a loop over files for the blocks inside", loop(1, 1, 5, loop(2, 0.9, 300, loop(3, 0.9, 15_000))), [2]],
  ["keeps the outer loop where that is nearer", loop(1, 1, 200, loop(2, 1, 15_000)), [1]],
  ["counts iterations as they will be joined", loop(1, 1, 20, loop(2, 1, 20_000)), [2]],
  ["does not leave most of a loop uncut", loop(1, 1, 20, loop(2, 0.1, 43)), [1]],
])("the level that is aimed at 432 iterations %s", (_, outermost, addresses) => {
  const profile = { instructions: LENGTH, grain: 1e6, outermost: [outermost] };
  const level = chooseLevel(profile, { minCoverage: 0.01, minIterations: 4, aimedIterations: 432 });
  expect(level.map(({ address }) => address)).toEqual(addresses);
});

test.each([5, 33])("a price of %d comes back from the geometric means of unlike programs", (price) => {
  const random = seededRandom(1);
  const around = (typical: number) => typical * Math.exp(1.5 * probit(random()));
  const programs = Array.from({ length: 4000 }, () => ({ detailed: around(0.002), functional: around(0.01) }));
  const baseline = { detailed: 0.001, functional: 0.9 };
  const typical = (valueOf) => logAverage(programs.map(valueOf));
  const coarse = { detailed: typical((one) => one.detailed), functional: typical((one) => one.functional) };
  const twoLevels = { detailed: 0, functional: typical((one) => one.detailed + one.functional) };
  const speedup = typical((one) => modelledSpeedup(baseline, one, price));

  const implied = impliedPrice({ SimPoint: baseline, COASTS: coarse, "Multi-level": twoLevels }, speedup);
  expect(implied.likeliest / price).toBeCloseTo(1, 1);
  expect(implied.least).toBeLessThan(price);
  expect(implied.most).toBeGreaterThan(1.2 * price);
  expect(implied.most).toBeCloseTo(impliedCostRatio(baseline, coarse, speedup)!, 4);
});

test("the notebook's price is the one that the paper's Table III implies", () => {
  const { points, speedup } = readPaper("coasts").data.numbers;
  expect(impliedPrice(points, speedup.COASTS).likeliest).toBeCloseTo(10, 1);
});
