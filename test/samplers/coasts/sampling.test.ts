import fc from "fast-check";
import { sum } from "simple-statistics";
import { describe, expect, test } from "vitest";
import { type Effort, impliedCostRatio, modelledSpeedup, paperData } from "../../../kernel-lib/entry-points/papers.js";
import { vectorCourse } from "../../../kernel-lib/entry-points/papers.js";
import { bbda, coasts, type Estimate, givenPoints, type Loop } from "../../../kernel-lib/entry-points/samplers.js";
import { multiLevel, type Sampler } from "../../../kernel-lib/entry-points/samplers.js";
import { principalComponent } from "../../../kernel-lib/stats/principal-component.js";
import { replay } from "../../../kernel-lib/model/replay.js";
import { anyStretches, plant, type Planted, plantPhases } from "../planted.js";

const CPIS = [1, 2.5, 0.5, 7, 1.25, 3];

/** One execution of a loop, given by the units at which its iterations start and at which it ends. */
function loopAt(units: number[], inner: Loop[] = []): Loop {
  const times = units.map((unit) => 1000 * unit);
  const [start, end] = [times[0], times.at(-1)!];
  const [starts, ends, cuts] = [[start], [end], times.slice(1, -1)].map((list) => Float64Array.from(list));
  return {
    kind: "loop",
    address: start,
    instructions: end - start,
    iterations: units.length - 1,
    starts,
    ends,
    cuts,
    inner,
  };
}

const steps = (from: number, to: number, step: number) =>
  Array.from({ length: (to - from) / step + 1 }, (_, index) => from + index * step);

function run<Result extends Estimate>({ recording, profile }: Planted, outermost: Loop[], sampler: Sampler<Result>) {
  const loops = { instructions: recording.instructions, grain: profile.period, outermost };
  const target = replay(recording, (name) => (name === "loops" ? loops : profile) as never);
  return { ...sampler(target), cost: target.cost, position: target.position };
}

const inUnits = ({ points }: { points: { start: number; instructions: number }[] }) =>
  points.map(({ start, instructions }) => [start / 1000, instructions / 1000]);

test("COASTS takes the earliest iteration of each phase, weights it by instructions, and stops there", () => {
  const planted = plantPhases(
    [
      [0, 20],
      [0, 40],
      [1, 30],
      [0, 50],
      [1, 60],
    ],
    CPIS,
  );
  const result = run(planted, [loopAt([0, 20, 60, 90, 140, 200])], coasts());
  expect(inUnits(result)).toEqual([
    [0, 20],
    [60, 30],
  ]);
  expect(result.points.map(({ weight }) => weight)).toEqual([0.55, 0.45]);
  expect(result.cpi).toBeCloseTo(0.55 + 0.45 * 2.5, 12);
  expect(result.position).toBe(90_000);
});

test("a long stretch outside the loops is a phase, and a scrap is not", () => {
  const planted = plantPhases(
    [
      [1, 100],
      [0, 895],
      [3, 5],
    ],
    CPIS,
  );
  const result = run(planted, [loopAt(steps(100, 995, 179))], coasts());
  expect(inUnits(result)).toEqual([
    [0, 100],
    [100, 179],
  ]);
  expect(result.outsideShare).toBe(0.105);
  expect(sum(result.points.map(({ weight }) => weight))).toBeCloseTo(1, 12);
});

describe("the level", () => {
  const planted = plantPhases([[0, 400]], CPIS);
  const inner = [loopAt(steps(0, 200, 50)), loopAt([200, 203])];
  const cutsOf = (outer: number[], options = {}) =>
    run(planted, [loopAt(outer, inner)], coasts(options)).boundaries.map((at) => at / 1000);

  test("is the outermost loop that has four iterations", () => {
    expect(cutsOf([0, 250, 300, 350, 400])).toEqual([0, 250, 300, 350, 400]);
    expect(cutsOf([0, 250, 400])).toEqual([0, 50, 100, 150, 200, 400]);
    expect(cutsOf([0, 250, 400], { minIterations: 2 })).toEqual([0, 250, 400]);
  });

  test("leaves out loops of too little coverage, and then keeps the outer one", () => {
    expect(cutsOf([0, 250, 400], { minCoverage: 0 })).toContain(203);
    expect(cutsOf([0, 250, 400], { minCoverage: 0.6 })).toEqual([0, 250, 400]);
  });

  test("joins iterations that are too short", () => {
    expect(cutsOf(steps(0, 400, 4), { shortest: 99_000 })).toEqual([0, 100, 200, 300, 400]);
  });
});

test("a phase's point comes from the loop that has most of it, unless any loop may give it", () => {
  const planted = plantPhases([[0, 440]], CPIS);
  const loops = [loopAt(steps(0, 40, 10)), loopAt(steps(40, 440, 100))];
  expect(inUnits(run(planted, loops, coasts()))).toEqual([[40, 100]]);
  expect(inUnits(run(planted, loops, coasts({ earliestOf: "any-loop" })))).toEqual([[0, 10]]);
});

test("multi-level sampling resamples a point only if it is over the threshold", () => {
  const planted = plantPhases(
    Array(4)
      .fill([
        [0, 300],
        [1, 100],
      ])
      .flat(),
    CPIS,
  );
  const loops = [loopAt(steps(0, 1600, 400))];
  const result = run(planted, loops, multiLevel());
  expect(inUnits({ points: result.coarsePoints })).toEqual([[0, 400]]);
  expect(result.points.map(({ instructions, weight }) => [instructions, weight])).toEqual([
    [10_000, 0.75],
    [10_000, 0.25],
  ]);
  expect(result.cpi).toBeCloseTo(0.75 + 0.25 * 2.5, 12);
  expect(inUnits(run(planted, loops, multiLevel({ threshold: 400_000 })))).toEqual([[0, 400]]);
});

test.each(Object.entries({ coasts, multiLevel, bbda }))(
  "%s gets a constant CPI exactly, for any length, loop and seed",
  (_, create) => {
    fc.assert(
      fc.property(
        anyStretches,
        fc.nat(999),
        fc.uniqueArray(fc.double({ min: 0, max: 1, noNaN: true })),
        fc.nat(),
        (stretches, missing, places, seed) => {
          const phases = stretches.flatMap(([phase, units]) => Array(units).fill(phase));
          const instructions = 1000 * phases.length - missing;
          const cycles = phases.map((_, unit) => 3 * (unit === phases.length - 1 ? 1000 - missing : 1000));
          const units = places.map((place) => (place * instructions) / 1000).sort((a, b) => a - b);
          const result = run(
            plant(cycles, phases, instructions),
            units.length > 1 ? [loopAt(units)] : [],
            create({ seed }),
          );
          expect(result.cpi).toBeCloseTo(3, 9);
          expect(sum(result.points.map(({ weight }) => weight))).toBeCloseTo(1, 12);
          expect(result.cost.skipped + result.cost.warmed + result.cost.detailed).toBe(result.position);
        },
      ),
      { numRuns: 50 },
    );
    expect(run(plant([21], [0], 7), [], create()).cpi).toBe(3);
  },
);

test("Table III and the paper's 6.78× imply a cost ratio of 33, which gives multi-level sampling 14.4×", () => {
  const { points, speedup } = paperData<{
    numbers: { points: Record<string, Effort>; speedup: Record<string, number> };
  }>("coasts").numbers;
  const ratio = impliedCostRatio(points.SimPoint, points.COASTS, speedup.COASTS)!;
  // (93.76 − 6.78 × 2.21) / (6.78 × 0.37 − 0.09), by hand.
  expect(ratio).toBeCloseTo(32.57, 2);
  expect(modelledSpeedup(points.SimPoint, points.COASTS, ratio)).toBeCloseTo(6.78, 10);
  expect(modelledSpeedup(points.SimPoint, points["Multi-level"], 33)).toBeCloseTo(14.4, 1);
  expect(impliedCostRatio(points.SimPoint, points.COASTS, 100)).toBeNull();
});

test("the first principal component of points on a line is their place along it", () => {
  const scores = principalComponent([2, 0, -1, -1].map((place) => [1 + 3 * place, 5 - 4 * place, 7]));
  [10, 0, -5, -5].forEach((expected, index) => expect(scores[index]).toBeCloseTo(expected, 9));
});

const short = plantPhases([[0, 100]], CPIS);
test.each([
  [() => coasts({ minCoverage: 5 }), /coasts: minCoverage must be from 0 to 1, not 5/],
  [() => coasts({ maxK: 0 }), /coasts: maxK must be a whole number of at least 1/],
  [() => multiLevel({ threshold: 1.5 }), /multi-level: threshold must be a multiple of 1000/],
  [() => multiLevel({ interval: 1e6 }), /multi-level: interval must be a multiple of 1000 from 1000 to 100000/],
  [() => bbda({ budget: 1e6 }), /bbda: budget must be a multiple of 1000 from 1000 to 100000/],
  [() => bbda({ match: 2 }), /bbda: match must be above 0 and below 1/],
  [() => givenPoints([]), /at least one/],
  [() => givenPoints([{ start: 99_000, instructions: 2000, weight: 1 }]), /within the program's 100000 instructions/],
  [() => givenPoints([0, 1000].map((start) => ({ start, instructions: 2000, weight: 0.5 }))), /no overlap/],
  [() => vectorCourse(short.profile, [0, 1500]), /boundaries must be two or more rising multiples of 1000/],
  [
    () => modelledSpeedup({ detailed: 1, functional: 1 }, { detailed: 1, functional: 1 }, 0),
    /costRatio must be a number above 0/,
  ],
])("nonsense is refused by name and range: %#", (create, message) => {
  expect(() => run(short, [], create() as Sampler)).toThrow(message);
});

describe("a loop's fit", () => {
  const iterations = (phases: number[]) =>
    plantPhases(
      phases.map((phase) => [phase, 20]),
      CPIS,
    );

  test.each([coasts, multiLevel])("is perfect where the iterations repeat a few kinds of work", (method) => {
    const { mismatch, warning } = run(iterations([0, 1, 0, 1, 0, 1]), [loopAt(steps(0, 120, 20))], method());
    expect(mismatch).toBeCloseTo(0, 12);
    expect(warning).toBeUndefined();
  });

  test.each([coasts, multiLevel])("is refused where each does something new", (method) => {
    // Three points have the code of three iterations out of six.
    const { mismatch, warning } = run(iterations([0, 1, 2, 3, 4, 5]), [loopAt(steps(0, 120, 20))], method({ k: 3 }));
    expect(mismatch).toBeCloseTo(0.5, 12);
    expect(warning).toMatch(/^no loop fits: .* 50% of the program/);
  });

  test("is refused where most of the program is in no loop", () => {
    const { warning } = run(iterations([0, 0, 0, 0, 0]), [loopAt(steps(0, 40, 10))], coasts());
    expect(warning).toContain("60% of the program runs outside");
  });
});

test("with equal weighting, many short iterations draw a centre that their instructions would not", () => {
  const stretches: [number, number][] = [[0, 1000], [1, 1000], ...Array(20).fill([2, 10])];
  const loop = loopAt([0, 1000, ...steps(2000, 2200, 10)]);
  const longOnesShareAPhase = (weighting) => {
    const { labels } = run(plantPhases(stretches, CPIS), [loop], coasts({ k: 2, weighting }));
    return labels[0] === labels[1];
  };
  expect(["instructions", "equal"].map(longOnesShareAPhase)).toEqual([false, true]);
});
