import fc from "fast-check";
import { sum } from "simple-statistics";
import { expect, test } from "vitest";
import { drawSamples, inBands, sampleBoundaries } from "../../kernel-lib/exchange/snapshots/draw.js";
import { estimateCpi } from "../../kernel-lib/exchange/snapshots/estimate.js";
import { inRun } from "../../kernel-lib/exchange/snapshots/in-run.js";
import { seededRandom } from "../../kernel-lib/stats/random.js";

const UNITS = 5000;
const SEEDS = 400;

/** How often the interval holds, where a unit has the first CPI in Phaselab and the second in the other simulator. */
function coverage(cpisOf: (unit: number, random: () => number) => number[], isAssisted: boolean) {
  const random = seededRandom(7);
  const cpis = Array.from({ length: UNITS }, (_, unit) => cpisOf(unit, random));
  const [ours, theirs] = [0, 1].map((side) => cpis.map((pair) => pair[side]));
  const sizes = isAssisted ? ours : ours.map(() => 1);
  const order = isAssisted ? inBands(ours) : [...ours.keys()];
  const control = isAssisted ? { machine: "", cpi: sum(ours) / UNITS } : undefined;
  const truth = sum(theirs) / UNITS;
  let held = 0;
  for (let seed = 1; seed <= SEEDS; seed++) {
    const drawn = drawSamples(sampleBoundaries(UNITS, 1), sizes, order, 100, seededRandom(seed));
    const samples = drawn.map(({ start, weight }) => ({
      weight,
      control: control && { snapshotCpi: ours[start], fullRunCpi: ours[start] },
    }));
    const { interval } = estimateCpi(
      { draws: 100, control, samples },
      drawn.map(({ start }) => theirs[start]),
      0.997,
    );
    held += Number(interval![0] <= truth && truth <= interval![1]);
  }
  return held / SEEDS;
}

const PROGRAMS: Record<string, Parameters<typeof coverage>[0]> = {
  "noise with a long tail": (_, random) => [1, 1 - 0.2 * Math.log(1 - random())],
  "a loop in step with the draws": (unit) => [1, unit % 50 < 10 ? 2 : 1],
  "one short phase, twice as slow only there": (unit) => [1, unit >= 1010 && unit < 1050 ? 2 : 1],
};

test.each(Object.keys(PROGRAMS).flatMap((name) => [true, false].map((isAssisted) => [name, isAssisted] as const)))(
  "the interval holds for %s, assisted: %s",
  (name, isAssisted) => expect(coverage(PROGRAMS[name], isAssisted)).toBeGreaterThanOrEqual(0.99),
);

test("rare slow units that are scattered through a run are found only with Phaselab's help", () => {
  const scattered = (_, random) => (random() < 0.01 ? [3, 6] : [1, 1]);
  expect(coverage(scattered, true)).toBeGreaterThanOrEqual(0.99);
  // Which is why combining SMARTS's samples says that its interval is no promise.
  expect(coverage(scattered, false)).toBeLessThan(0.9);
});

test("a worked example", () => {
  const samples = [2, 1].map((snapshotCpi) => ({
    weight: 0.5,
    control: { snapshotCpi, fullRunCpi: snapshotCpi / 1.01 },
  }));
  const { cpi, interval, coldStart } = estimateCpi(
    { draws: 101, control: { machine: "", cpi: 3 }, samples },
    [2.2, 0.9],
    0.95,
  );
  expect([cpi, coldStart]).toEqual([expect.closeTo(3, 9), expect.closeTo(0.01, 9)]);
  // Student's t for 100 degrees of freedom is 1.984.
  expect(interval![1] / 3 - 1).toBeCloseTo(1.984 * Math.hypot(0.1 / 10, 0.5 / 101) + 0.01, 4);
});

test("each sample is drawn about as often as its size says", () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 1000 }), { minLength: 1 }), fc.nat(), (sizes, seed) => {
      const drawn = drawSamples(sampleBoundaries(sizes.length, 1), sizes, inBands(sizes), 100, seededRandom(seed));
      sizes.forEach((size, index) => {
        expect(Math.abs(drawn.filter(({ start }) => start === index).length - (100 * size) / sum(sizes))).toBeLessThan(
          2,
        );
      });
    }),
    { seed: 1 },
  );
});

test("a span is cut to the visit of its anchor, and its warm-up is what ran before", () => {
  const visits = Float64Array.of(100, 110, 500, 520, 900, 1000);
  expect(inRun({ start: 5, end: 50, anchor: 12 }, 30, visits)).toEqual({
    bounds: { start: 470, measuredFrom: 500, end: 520 },
    start: 10,
    length: 20,
  });
  expect(inRun({ start: 5, end: 50, anchor: 12 }, 30).bounds).toEqual({ start: 0, measuredFrom: 5, end: 50 });
});
