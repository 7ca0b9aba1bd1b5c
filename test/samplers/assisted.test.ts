import { mean } from "simple-statistics";
import { expect, test } from "vitest";
import { record, sample, sampleLive, trials, workload } from "../../kernel-lib/index.js";
import { assisted, seededRandom, smarts } from "../../kernel-lib/entry-points/samplers.js";
import { tScore } from "../../kernel-lib/stats/intervals.js";
import { noise, plant, run } from "./planted.js";

/** Units whose cycles follow their misses, at a price far from the sampler's guess, plus what `unseen` adds. */
function withMisses(misses: number[], unseen: (unit: number) => number) {
  const planted = plant(misses.map((count, unit) => 700 + 230 * count + unseen(unit)));
  planted.recording.events.l2Misses.set(misses);
  return planted;
}

const random = seededRandom(9);
const heavyTailed = Array.from({ length: 8000 }, () => Math.floor(Math.min(500, 1 / random() ** 0.8)));
const jitter = noise(8000, 0.3);

test("cycles that are linear in the events are found from the first round, however heavy the tail", () => {
  const planted = withMisses(heavyTailed, () => 0);
  const { cpi, truth, samples, cost } = run(planted, assisted({ tolerance: 0.1 }));
  expect(cpi / truth).toBeCloseTo(1, 3);
  expect(samples).toBeLessThanOrEqual(84);
  expect(cost.passes).toBe(2);
  expect(run(planted, smarts({ initialSamples: 100 })).samples).toBeGreaterThan(10 * samples);
});

test("samples that all agree are not enough for a tight bound, and it still comes to an end", () => {
  const { samples, cpi, interval } = run(plant(Array(8000).fill(2000)), assisted());
  expect(samples).toBeGreaterThan(200);
  expect(interval![1] / cpi - 1).toBeGreaterThan(0.01);
});

test("in one pass it finds cycles that are linear in the events, and says that it promises no interval", () => {
  const planted = withMisses(heavyTailed, () => 0);
  const { cpi, truth, samples, cost, warning } = run(planted, assisted({ onePass: 400 }));
  expect(cpi / truth).toBeCloseTo(1, 3);
  expect([samples, cost.passes, cost.warmed + cost.detailed]).toEqual([400, 1, 8_000_000]);
  expect(warning).toContain("its interval is no promise");
  expect(run(plant(noise(8000, 0.6)), assisted({ onePass: 100 })).warning).toContain(
    "100 units do not meet the tolerance",
  );
  const whole = run(plant(noise(50, 0.6)), assisted({ onePass: 100 }));
  expect(whole.interval![1] / whole.truth).toBeCloseTo(1, 9);
});

test("live, one pass sees the events of the recording, also where store sets put warming in detail", async () => {
  for (const machine of ["ar-1", "gem5-narrow"]) {
    const recorded = await record(workload("compiler", { scale: "tiny" }), machine);
    const live = await sampleLive(recorded.program, machine, assisted({ onePass: 200 }));
    expect(live.cost.passes).toBe(1);
    expect(live.cpi / sample(recorded, assisted({ onePass: 200 })).cpi).toBeCloseTo(1, 2);
  }
});

test("where the events explain nothing, it takes about the n of random sampling and meets its bound", () => {
  const { samples, cpi, interval } = run(plant(noise(8000, 0.6)), assisted());
  expect(samples / 1174).toBeGreaterThan(0.7);
  expect(samples / 1174).toBeLessThan(1.7);
  expect(interval![1] / cpi - 1).toBeLessThanOrEqual(0.03);
});

test("it is unbiased and its 90% interval covers, though the truth is not linear", () => {
  const planted = withMisses(heavyTailed, (unit) => Math.round(jitter[unit] * Math.sqrt(heavyTailed[unit])));
  const results = Array.from({ length: 300 }, (_, seed) => run(planted, assisted({ confidence: 0.9, seed })));
  expect(Math.abs(mean(results.map(({ cpi, truth }) => cpi / truth - 1)))).toBeLessThan(0.002);
  expect(
    mean(results.map(({ interval, truth }) => Number(interval![0] <= truth && truth <= interval![1]))),
  ).toBeGreaterThan(0.87);
});

test("the cycles of a unit that it did not measure cannot reach it", () => {
  const planted = withMisses(heavyTailed, (unit) => jitter[unit]);
  const read = new Set<number>();
  const spying = (target) => {
    const measure = target.measureCycles.bind(target);
    target.measureCycles = (length) => (read.add(target.position / 1000), measure(length));
    return assisted()(target);
  };
  const before = run(planted, spying);
  planted.recording.cycles.forEach((_, unit, cycles) => read.has(unit) || (cycles[unit] = 1));
  expect(run(planted, assisted())).toMatchObject({ cpi: before.cpi, interval: before.interval });
});

test("a bound out of reach ends in measuring every unit", () => {
  const { cpi, interval, truth, samples } = run(plant(noise(300, 0.9)), assisted({ tolerance: 1e-6 }));
  expect(samples).toBe(300);
  for (const value of [cpi, ...interval!]) expect(value).toBeCloseTo(truth, 9);
});

test("t scores match the tables", () => {
  expect(tScore(0.95, 10)).toBeCloseTo(2.228, 3);
  expect(tScore(0.99, 5) / 4.032).toBeCloseTo(1, 1.7);
  expect(tScore(0.95, Infinity)).toBeCloseTo(1.96, 3);
});

const real = await record(workload("sparse", { scale: "tiny" }), "ar-1");

test("live, it takes the same census and reaches nearly the same estimate", async () => {
  const census = (target) => ({ cpi: 1, interval: null, census: target.census() });
  expect((await sampleLive(real.program, real.machine, census)).census).toEqual(sample(real, census).census);
  const live = await sampleLive(real.program, real.machine, assisted());
  expect(live.cpi / sample(real, assisted()).cpi).toBeCloseTo(1, 2);
});

test("trials give what `sample` gives, seed by seed, with the setting's labels", async () => {
  const rows = await trials([real], [{ method: "assisted", options: { tolerance: 0.05 }, label: "mine" }], 3);
  expect(rows).toMatchObject(
    [1, 2, 3].map((seed) => {
      const { cpi, error, covered, cost } = sample(real, assisted({ tolerance: 0.05, seed }));
      return { label: "mine", program: "sparse", machine: "ar-1", seed, cpi, error, covered, ...cost };
    }),
  );
  await expect(trials([real], [{ method: "smart" }], 1)).rejects.toThrow(
    /smart: no such method; the methods are smarts/,
  );
});

test("it does not stop on a first round that has missed a rare slow phase of other code", () => {
  // The strata are spent on the misses, which explain all else.
  const phases = Array.from({ length: 8000 }, (_, unit) => (unit % 50 === 7 ? 1 : 0));
  const misses = noise(8000, 1, 5).map((count) => Math.floor(count / 20));
  const planted = plant(
    misses.map((count, unit) => Math.round(jitter[unit] / 10 + (300 + 80 * count) * (1 + 2 * phases[unit]))),
    phases,
  );
  planted.recording.events.l2Misses.set(misses);
  const results = Array.from({ length: 100 }, (_, seed) => run(planted, assisted({ seed })));
  expect(Math.max(...results.map(({ cpi, truth }) => Math.abs(cpi / truth - 1)))).toBeLessThan(0.03);
});
