import fc from "fast-check";
import { expect, test } from "vitest";
import { angleBetween, detectPhases, hashedVectors, onlineSimpoint } from "../../kernel-lib/entry-points/samplers.js";
import { pgss, randomBits } from "../../kernel-lib/entry-points/samplers.js";
import { hashAddress } from "../../kernel-lib/model/vectors.js";
import { anyStretches, BITS, noise, plant, plantPhases, run } from "./planted.js";

const atAngle = (turn: number, length = 1) =>
  Float64Array.of(length * Math.cos(turn * Math.PI), length * Math.sin(turn * Math.PI));

test("the hash puts the chosen bits side by side", () => {
  // 0x10a6c is 1 0000 1010 0110 1100.
  expect(hashAddress(0x10a6c, [1, 2, 5, 8, 11])).toBe(0b10110);
  expect(hashAddress(0x10a6c, [16])).toBe(1);
});

test("the seed picks five different bits that can vary", () => {
  const draws = Array.from({ length: 200 }, (_, seed) => randomBits(seed));
  for (const bits of draws) expect(new Set(bits).size).toBe(5);
  expect([...new Set(draws.flat())].sort((a, b) => a - b)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
});

test("a coarser vector is the sum of the finer ones", () => {
  const { profile } = plantPhases(
    [
      [0, 3],
      [1, 2],
    ],
    [1, 1],
  );
  expect(hashedVectors(profile, 2000, [1, 2]).map((vector) => [...vector])).toEqual([
    [1500, 500, 0, 0],
    [750, 250, 750, 250],
    [0, 0, 750, 250],
  ]);
});

test("angles are fractions of π and ignore length", () => {
  expect(angleBetween(Float64Array.of(1, 0), Float64Array.of(0, 9))).toBe(0.5);
  expect(angleBetween(Float64Array.of(1, 1, 0), Float64Array.of(0, 5, 5))).toBeCloseTo(1 / 3, 12);
  expect(angleBetween(Float64Array.of(1, 2, 3), Float64Array.of(10, 20, 30))).toBe(0);
});

test("a vector is matched with the last one first, then with the closest phase, and else starts a phase", () => {
  // 0.08 is 0.04 from the last, so it stays, though it is 0.06 from the phase's mean.
  expect(
    detectPhases(
      [0, 0.04, 0.08].map((turn) => atAngle(turn, 7)),
      0.05,
    ),
  ).toEqual([0, 0, 0]);
  // 0.04 is within reach of both earlier phases and nearer the second; 0.01 then follows the last vector.
  expect(
    detectPhases(
      [0, 0.07, 0.4, 0.04, 0.01, 0.41].map((turn) => atAngle(turn)),
      0.05,
    ),
  ).toEqual([0, 1, 2, 1, 1, 2]);
  expect(detectPhases([atAngle(0), atAngle(0.3), Float64Array.of(0, 0), atAngle(0.3)], 0.05)).toEqual([0, 1, 1, 1]);
});

test("planted phases are recovered, and weighted by instructions", () => {
  const planted = plantPhases(
    [
      [0, 300],
      [1, 100],
      [0, 200],
      [2, 400],
    ],
    [1, 4, 0.5],
  );
  const { labels, phases, cpi } = run(planted, pgss({ bits: BITS }));
  expect(labels).toEqual(
    [
      [0, 30],
      [1, 10],
      [0, 20],
      [2, 40],
    ].flatMap(([phase, periods]) => Array(periods).fill(phase)),
  );
  expect(phases).toEqual([
    { weight: 0.5, samples: 8, cpi: 1 },
    { weight: 0.1, samples: 8, cpi: 4 },
    { weight: 0.4, samples: 8, cpi: 0.5 },
  ]);
  expect(cpi).toBeCloseTo(0.5 + 0.4 + 0.2, 12);
});

test("sampling keeps its spacing, stops at the bound, and costs 4,000 instructions a sample", () => {
  const { sampledPeriods, cost } = run(plant(noise(2000, 0.01)), pgss({ spacing: 50_000 }));
  expect(sampledPeriods).toEqual([0, 5, 10, 15, 20, 25, 30, 35]);
  expect(cost).toMatchObject({ detailed: 8 * 4000, warmed: 2_000_000 - 8 * 4000, skipped: 0, profiled: 0 });
  expect(run(plant(noise(2000, 0.9)), pgss({ spacing: 50_000 })).sampledPeriods).toHaveLength(40);
});

test("a phase that is over before it is known gets no sample, and borrows from the one most like it", () => {
  const first = Array(200).fill(0);
  const second = Array(200).fill(1);
  const brief = [1, 1, 1, 1, 1, 1, 2, 2, 2, 2];
  const phases = [...first, ...second, ...brief, ...first];
  const result = run(
    plant(
      phases.map((phase) => [1000, 2000, 9000][phase]),
      phases,
    ),
    pgss({ bits: BITS }),
  );
  expect(result.phases[2]).toMatchObject({ samples: 0, cpi: 2 });
});

test("changing the future changes no earlier decision", () => {
  fc.assert(
    fc.property(anyStretches, anyStretches, anyStretches, fc.nat(), (past, future, otherFuture, seed) => {
      const phasesOf = (stretches) => stretches.flatMap(([phase, units]) => Array(units).fill(phase));
      const shared = phasesOf(past).length;
      const [one, other] = [future, otherFuture].map((rest, index) => {
        const phases = phasesOf([...past, ...rest]);
        const cycles = [...noise(shared, 0.05, seed), ...noise(phases.length - shared, 0.9, index)];
        return run(plant(cycles, phases), pgss({ period: 5000, spacing: 5000, seed }));
      });
      // The decision for the first period of the future was already taken in the past.
      const periods = Math.floor(shared / 5);
      expect(one.labels.slice(0, periods)).toEqual(other.labels.slice(0, periods));
      expect(one.sampledPeriods.filter((period) => period <= periods)).toEqual(
        other.sampledPeriods.filter((period) => period <= periods),
      );
    }),
  );
});

test("online SimPoint simulates the first interval of each phase", () => {
  const planted = plantPhases(
    [
      [0, 30],
      [1, 10],
      [0, 20],
      [2, 40],
    ],
    [1, 4, 0.5],
  );
  const { points, cost } = run(planted, onlineSimpoint({ interval: 10_000, bits: BITS, warmUp: 0 }));
  expect(points).toEqual([
    { start: 0, instructions: 10_000, weight: 0.5, cpi: 1 },
    { start: 30_000, instructions: 10_000, weight: 0.1, cpi: 4 },
    { start: 60_000, instructions: 10_000, weight: 0.4, cpi: 0.5 },
  ]);
  expect(cost).toMatchObject({ detailed: 30_000, profiled: 100_000 });
});

test("an adaptive threshold tightens when similar code has different CPIs, and loosens when it does not", () => {
  // Periods mix two phases 10:0 or 7:3, which is 0.13π apart.
  const mixed = (period: number) => (period >> 3) % 2 === 1;
  const phases = Array.from({ length: 8000 }, (_, unit) => Number(mixed(Math.floor(unit / 10)) && unit % 10 >= 7));
  const thresholdFor = (cycles: number[]) =>
    run(plant(cycles, phases), pgss({ threshold: "adaptive", bits: BITS })).threshold;
  const jitter = noise(8000, 0.3);
  expect(thresholdFor(jitter.map((cycles, unit) => cycles * (mixed(Math.floor(unit / 10)) ? 3 : 1)))).toBeLessThan(
    0.13,
  );
  expect(thresholdFor(phases.map((_, unit) => (Math.floor(unit / 10) % 2 ? 700 : 1300)))).toBeGreaterThan(0.13);
});

test("a bound by weight samples each phase in proportion to its share, and meets the tolerance over the run", () => {
  // Both phases have an SCV of 1/12, so ±3% takes 815 samples of each, or that many between them.
  const cycles = noise(50_000, 0.5);
  const phases = cycles.map((_, unit) => Number(unit % 1000 >= 800));
  const planted = plant(cycles, phases);
  const options = { period: 4000, spacing: 0, bits: BITS };
  const samplesOf = (estimate) => estimate.phases.map(({ samples }) => samples / 815);
  const near = (shares: number[]) => shares.map((share) => expect.closeTo(share, 0.7));

  expect(samplesOf(run(planted, pgss(options)))).toEqual(near([1, 1]));
  const byWeight = run(planted, pgss({ ...options, bound: "by-weight" }));
  expect(samplesOf(byWeight)).toEqual(near([0.8, 0.2]));
  expect((byWeight.interval![1] - byWeight.cpi) / byWeight.cpi).toBeCloseTo(0.029, 2);
});
