import { describe, expect, test } from "vitest";
import { machine, record, sample, sampleLive, workload } from "../../kernel-lib/index.js";
import { ar, onlineSimpoint, pgss, simpoint, smarts, turboSmarts } from "../../kernel-lib/entry-points/samplers.js";

describe.each([
  ["compiler", "simplescalar"],
  ["sparse", "ar-2"],
])("%s on %s", async (name, hardware) => {
  const run = await record(workload(name, { scale: "tiny" }), hardware);

  test.each([
    ["smarts", smarts({ initialSamples: 200, maxRuns: 1 })],
    ["turbo-smarts", turboSmarts({ tolerance: 0.9, minSamples: 200 })],
    ["ar", ar({ intervals: 8, order: 2, tolerance: 0.9 })],
    ["simpoint", simpoint({ maxK: 5 })],
    ["online-simpoint", onlineSimpoint()],
  ])("%s live agrees with replay but for warming error", async (_, sampler) => {
    const [replayed, live] = [sample(run, sampler), await sampleLive(run.program, hardware, sampler)];
    expect(live.cost).toEqual(replayed.cost);
    expect(live.cost.detailed).toBeLessThan(0.8 * run.truth.instructions);
    expect(Math.abs(live.cpi / replayed.cpi - 1)).toBeLessThan(0.005);
  });

  test("pgss sees the same phases live", async () => {
    const [replayed, live] = [sample(run, pgss()), await sampleLive(run.program, hardware, pgss())];
    expect(live.labels).toEqual(replayed.labels);
    expect(Math.abs(live.cpi / replayed.cpi - 1)).toBeLessThan(0.005);
  });

  test("with no warming, live pays for cold caches and replay does not", async () => {
    const cold = simpoint({ interval: 10_000, k: 5, warming: 0, warmUp: 0 });
    expect((await sampleLive(run.program, hardware, cold)).cpi).toBeGreaterThan(1.05 * sample(run, cold).cpi);
  });
});

describe("what warming leaves out", async () => {
  const blocksort = workload("blocksort", { scale: "tiny" });
  const few = { initialSamples: 30, maxRuns: 1 };

  test("store sets are trained in detail from their last clearing, so the units take the cycles of the full run", async () => {
    const run = await record(blocksort, machine("modern", { storeSets: { clearEvery: 10_000 } }));
    const [replayed, live] = [sample(run, smarts(few)), await sampleLive(blocksort, run.machine, smarts(few))];
    expect(live.cpi / replayed.cpi).toBeCloseTo(1, 3);
    expect(live.cost.detailed + live.cost.warmed).toBe(replayed.cost.detailed + replayed.cost.warmed);
    expect(live.cost.detailed).toBeGreaterThan(5 * replayed.cost.detailed);
    expect(live.cost.warmed).toBeGreaterThan(0.3 * run.truth.instructions);
  });

  test("the error of too short a warm-up is measured, and widens the interval until it holds the truth", async () => {
    const run = await record(workload("stencil", { scale: "tiny" }), "ar-2");
    const [warm, cold] = [2000, 0].map((warmUp) => smarts({ initialSamples: 1000, maxRuns: 1, warmUp }));
    expect((await sampleLive(run.program, run.machine, warm)).warmingError).toBeLessThan(0.002);
    const live = await sampleLive(run.program, run.machine, cold);
    const bias = live.cpi / sample(run, cold).cpi - 1;
    expect(bias).toBeGreaterThan(0.02);
    expect(live.warmingError! / bias).toBeCloseTo(1, 0);
    expect(live.interval![1] / live.cpi - 1).toBeGreaterThan(live.runs[0].margin + live.warmingError!);
    expect(live.interval![0]).toBeLessThan(run.truth.cpi);
  });

  test("a method that skips is told that its interval does not allow for stale caches", async () => {
    const skipping = (target) => {
      target.skip(100_000);
      const cpi = target.measureCycles(1000) / 1000;
      return { cpi, interval: [cpi, cpi] as [number, number] };
    };
    expect(await sampleLive(blocksort, "ar-1", skipping)).toMatchObject({ warning: expect.stringContaining("stale") });
  });
});
