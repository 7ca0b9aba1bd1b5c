import fc from "fast-check";
import { mean } from "simple-statistics";
import { expect, test } from "vitest";
import { POINT_EVENTS } from "../../kernel-lib/model/point-events.js";
import { drawer, drawnFor, drawsIn, roundsFor } from "../../kernel-lib/samplers/paired/draws.js";
import { fitCpi } from "../../kernel-lib/samplers/paired/estimate.js";
import { marginOf } from "../../kernel-lib/samplers/paired/margin.js";
import { steering } from "../../kernel-lib/samplers/paired/steering.js";
import { seededRandom } from "../../kernel-lib/stats/random.js";
import { noise } from "./planted.js";

const UNITS = 20_000;
const eventsOf = (l2Misses: number, fpAlu = 0) => POINT_EVENTS.map((name) => ({ l2Misses, fpAlu })[name] ?? 0);
const random = seededRandom(3);
const misses = Array.from({ length: UNITS }, () => Math.floor(Math.min(500, 1 / random() ** 0.8)));
const events = misses.map((count) => eventsOf(count));
const whole = { instructions: 1000 * UNITS, events: eventsOf(UNITS * mean(misses)) };

/** Each event is a cause, and there is one more that only another design has. */
const CAUSES = new Map([...POINT_EVENTS, "l1dMisses" as const].entries());
const OTHERS = POINT_EVENTS.length;

function chancesOf(ofUnits: number[][], ofOthers: (unit: number) => number = () => 0) {
  const see = steering(whole.instructions, CAUSES);
  return ofUnits.map((events, unit) => see({ unit, length: 1000, events, causes: [...events, ofOthers(unit)] }));
}
const chances = chancesOf(events);

function draw(seed: number, among = chances, round = 0, hasCause = (cause) => cause !== OTHERS) {
  const next = drawer(seed, round);
  return among.flatMap((ofUnit) => {
    const kept = next(ofUnit);
    const { copies, weight } = kept ? drawnFor(kept, round, hasCause) : { copies: 0, weight: 0 };
    return Array(copies).fill({ unit: ofUnit.unit, weight });
  });
}

const fit = (drawn, cycles: number[], ofUnits = events, ofWhole = whole) =>
  fitCpi(
    ofWhole,
    drawn.map(({ unit, weight }) => ({
      label: unit,
      instructions: 1000,
      events: ofUnits[unit],
      weight,
      cycles: cycles[unit],
    })),
    { draws: drawsIn(1), landed: drawn.length, worstPrices: POINT_EVENTS.map(() => 200) },
  );

const isInBurst = (start: number) => (unit: number) => unit >= start && unit < start + 6;

test.each([0, 2])("the weights of round %i's draws add up to the units, in the program and in a burst", (round) => {
  const among = chancesOf(events, (unit) => (unit % 50 === 0 ? 900 : 0));
  const draws = Array.from({ length: 40 }, (_, seed) => draw(seed, among, round, () => true)).flat();
  const unitsIn = (some) =>
    some.reduce((sum, { weight }) => sum + weight, 0) / 40 / (drawsIn(round + 1) - drawsIn(round));
  expect(unitsIn(draws) / UNITS).toBeCloseTo(1, 2);
  expect(unitsIn(draws.filter(({ unit }) => unit % 50 === 0)) / (UNITS / 50)).toBeCloseTo(1, 1);
  expect([1, 1000, 1001, 4000].map(roundsFor).map(drawsIn)).toEqual([1000, 1000, 2000, 4000]);
});

test("a burst of one design's events is drawn for it wherever it lies, and changes no other design's draws", () => {
  fc.assert(
    fc.property(fc.nat(), fc.nat(UNITS - 6), (seed, start) => {
      const among = chancesOf(events, (unit) => (isInBurst(start)(unit) ? 300 : 0));
      expect(draw(seed, among, 0, () => true).some(({ unit }) => isInBurst(start)(unit))).toBe(true);
      expect(draw(seed, among)).toEqual(draw(seed));
    }),
    { numRuns: 10 },
  );
});

test("events that the sample lacks widen the intervals by the most that they can cost", () => {
  const cycles = misses.map((count) => 700 + 230 * count);
  const withAdditions = { ...whole, events: eventsOf(UNITS * mean(misses), 5000) };
  const [plain, lacking] = [whole, withAdditions].map((ofWhole) => fit(draw(1), cycles, events, ofWhole));
  expect([plain.unseen, lacking.unseen]).toEqual([0, expect.closeTo((5000 * 200) / (UNITS * mean(cycles)), 5)]);
  expect(marginOf(0.997, [lacking], [plain])).toBeGreaterThan(lacking.unseen);
});

test("cycles that are linear in the events are found exactly, at a price far from the guess", () => {
  const cycles = misses.map((count) => 700 + 230 * count);
  expect(fit(draw(1), cycles).cpi / (mean(cycles) / 1000)).toBeCloseTo(1, 4);
});

test("intervals cover though the truth is not linear, and though a phase that no event shows is mostly missed", () => {
  const jitter = noise(UNITS, 0.5);
  const base = misses.map((count, unit) => jitter[unit] * Math.sqrt(count) + 50 * count);
  const other = base.map((cycles, unit) => (unit >= 5000 && unit < 5010 ? 2 * cycles : cycles));
  const results = Array.from({ length: 100 }, (_, seed) => {
    const drawn = draw(seed);
    const [first, second] = [fit(drawn, base), fit(drawn, other)];
    const [cpiMargin, ratioMargin] = [marginOf(0.9, [first]), marginOf(0.997, [second], [first])];
    expect(ratioMargin).toBeLessThan(cpiMargin);
    return {
      error: first.cpi / (mean(base) / 1000) - 1,
      cpiMargin,
      ratioHolds: Math.abs(mean(other) / mean(base) / (second.cpi / first.cpi) - 1) <= ratioMargin,
      missed: first.cpi === second.cpi,
    };
  });
  const shareThat = (is) => mean(results.map((result) => Number(is(result))));
  expect(Math.abs(mean(results.map(({ error }) => error)))).toBeLessThan(0.002);
  expect(shareThat(({ error, cpiMargin }) => Math.abs(error) <= cpiMargin)).toBeGreaterThan(0.85);
  expect(shareThat(({ error, cpiMargin }) => Math.abs(error) <= cpiMargin / 3)).toBeLessThan(0.7);
  expect(shareThat(({ missed }) => missed)).toBeGreaterThan(0.3);
  expect(shareThat(({ ratioHolds }) => ratioHolds)).toBe(1);
});

test("the warm-up's bias widens an interval by itself, and cancels between designs that share it", () => {
  const [first, second] = [1, 2].map((seed) => fit(draw(1), noise(UNITS, 0.1, seed)));
  const biased = (fitted) => [{ ...fitted, warmingErrors: Float64Array.of(-0.005, -0.005) }];
  expect(marginOf(0.997, biased(first)) - marginOf(0.997, [first])).toBeCloseTo(0.01, 12);
  expect(marginOf(0.997, biased(first), biased(second))).toBe(marginOf(0.997, [first], [second]));
});
