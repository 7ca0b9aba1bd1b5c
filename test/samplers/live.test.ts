import { describe, expect, test } from "vitest";
import {
  ar,
  onlineSimpoint,
  pgss,
  record,
  sample,
  sampleLive,
  simpoint,
  smarts,
  turboSmarts,
  workload,
} from "../../kernel-lib/index.js";

describe.each([
  ["compiler", "simplescalar"],
  ["sparse", "ar-2"],
])("%s on %s", async (name, machine) => {
  const run = await record(workload(name, { scale: "tiny" }), machine);

  test.each([
    ["smarts", smarts({ initialSamples: 200, maxRuns: 1 })],
    ["turbo-smarts", turboSmarts({ tolerance: 0.9, minSamples: 200 })],
    ["ar", ar({ intervals: 8, order: 2, tolerance: 0.9 })],
    ["simpoint", simpoint({ maxK: 5 })],
    ["online-simpoint", onlineSimpoint()],
  ])("%s live agrees with replay but for warming error", async (_, sampler) => {
    const [replayed, live] = [sample(run, sampler), await sampleLive(run.program, machine, sampler)];
    expect(live.cost).toEqual(replayed.cost);
    expect(live.cost.detailed).toBeLessThan(0.8 * run.truth.instructions);
    expect(Math.abs(live.cpi / replayed.cpi - 1)).toBeLessThan(0.005);
  });

  test("pgss sees the same phases live", async () => {
    const [replayed, live] = [sample(run, pgss()), await sampleLive(run.program, machine, pgss())];
    expect(live.labels).toEqual(replayed.labels);
    expect(Math.abs(live.cpi / replayed.cpi - 1)).toBeLessThan(0.005);
  });

  test("with no warming, live pays for cold caches and replay does not", async () => {
    const cold = simpoint({ interval: 10_000, k: 5, warming: 0, warmUp: 0 });
    expect((await sampleLive(run.program, machine, cold)).cpi).toBeGreaterThan(1.05 * sample(run, cold).cpi);
  });
});
