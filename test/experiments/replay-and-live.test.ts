import { describe, expect, test } from "vitest";
import { record } from "../../kernel-lib/experiments/record.js";
import { sample, sampleLive } from "../../kernel-lib/experiments/sample.js";
import { timeline } from "../../kernel-lib/experiments/timeline.js";
import { workload } from "../../kernel-lib/programs/workloads.js";
import type { Counters } from "../../kernel-lib/model/counters.js";
import type { Estimate } from "../../kernel-lib/model/sampler.js";
import type { SamplingTarget } from "../../kernel-lib/model/target.js";

const run = await record(workload("lz", { scale: "tiny" }), "ar-1");

const sumOf = (rows: readonly Counters[], name: keyof Counters) => rows.reduce((sum, row) => sum + row[name], 0);

/** Measures 10 units at a time, with `gap` instructions of warming and then 2 units of detailed warm-up before each. */
const periodic = (gap: number) => (target: SamplingTarget) => {
  const samples: Counters[] = [];
  while (!target.done) {
    target.warm(gap);
    target.measure(2000);
    samples.push(target.measure(10_000));
  }
  return { cpi: sumOf(samples, "cycles") / sumOf(samples, "instructions"), interval: null, samples };
};

test("replay equals live when everything is measured", async () => {
  const { samples, cost } = sample(run, periodic(0));
  expect(await sampleLive(run.program, run.machine, periodic(0))).toMatchObject({ samples, cost, detailedShare: 1 });
});

test("with warming between the samples, they differ only in time, and little", async () => {
  const replayed = sample(run, periodic(50_000));
  const live = await sampleLive(run.program, run.machine, periodic(50_000));
  const untimed = (samples: Counters[]) => samples.map((counters) => ({ ...counters, cycles: 0, robCycles: 0 }));
  expect(untimed(live.samples)).toEqual(untimed(replayed.samples));
  expect(live.cost).toEqual(replayed.cost);
  expect(Math.abs(live.cpi / replayed.cpi - 1)).toBeLessThan(0.001);
});

test("a live restart is cold again, and a skip leaves the caches cold", async () => {
  const twice = (target: SamplingTarget) => {
    const passes = (["skip", "warm", "skip"] as const).map((move) => {
      target.restart();
      target[move](1_000_000);
      return target.measure(1000);
    });
    return { cpi: 1, interval: null, passes };
  };
  const [cold, warm, coldAgain] = (await sampleLive(run.program, run.machine, twice)).passes;
  expect(coldAgain).toEqual(cold);
  expect(cold.l2Misses).toBeGreaterThan(warm.l2Misses);
});

describe("scoring", () => {
  const { cpi } = run.truth;

  test("is against the truth", () => {
    const scoreOf = (interval: Estimate["interval"]) => sample(run, () => ({ cpi: 2 * cpi, interval }));
    expect(scoreOf(null)).toMatchObject({ error: 1, margin: null, covered: null, detailedShare: 0 });
    expect(scoreOf([0, 4 * cpi])).toMatchObject({ margin: 1, covered: true });
    expect(scoreOf([1.5 * cpi, 2.5 * cpi]).covered).toBe(false);
  });

  test.each([undefined, cpi, { cpi: NaN }])("refuses %j as an estimate", (estimate) => {
    expect(() => sample(run, () => estimate as Estimate)).toThrow("a sampler must return { cpi, interval }");
  });
});

test("a timeline's stretches add up to the run", () => {
  const rows = timeline(run.recording, 37);
  expect(rows).toHaveLength(37);
  for (const name of ["instructions", "cycles", "l1dMisses"] as const) expect(sumOf(rows, name)).toBe(run.truth[name]);
  expect(rows[36].start + rows[36].instructions).toBe(run.truth.instructions);
});
