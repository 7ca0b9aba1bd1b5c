import { expect, test } from "vitest";
import * as phaselab from "../support/everything.js";
import { useEmptyStore } from "../support/programs.js";

const { HLS_RUNGS, hlsLadder, withoutEach, withRungs, workload } = phaselab;

test("a knee and the statistics of phases, worked by hand", () => {
  expect(
    phaselab.knee(
      [9, 2, 1, 0].map((y, x) => ({ x: x + 5, y })),
      "x",
      "y",
    ),
  ).toBe(6);
  expect(phaselab.phaseStatistics([0, 1, 1, 0], [1, 7, 9, 3])).toEqual({ phases: 2, changes: 2, deviation: 1 });
  expect(phaselab.effectiveIntervals({ boundaries: [0, 10, 20, 30] })).toBe(3);
});

test("each mode's seconds follow from the live runs' prices", () => {
  const live = (method, seconds, detailed, warmed) => ({ program: "p", method, seconds, cost: { detailed, warmed } });
  const timings = [live("Full detail", 100, 1000, 0), live("SMARTS", 19, 100, 900), live("PGSS", 28, 100, 900)];
  const costs = ["SimPoint", "PGSS"].map((name) => ({ name, program: "p", profiled: 4e6, warmed: 500, detailed: 10 }));
  const rows = phaselab.secondsByMode(timings as never, costs as never, { profilingMips: 2, ownPrice: ["PGSS"] });
  expect(rows.map(({ seconds }) => seconds)).toEqual([100, 2, 5, 1, 2, 10, 1]);
});

test("a ladder adds one rung at a time, and a rung that is left out is the only one missing", () => {
  const rungsOf = (variants) =>
    Object.entries<{ options: object }>(variants).map(([name, { options }]) => [
      name,
      HLS_RUNGS.filter((rung) => options[rung]),
    ]);
  expect(rungsOf(hlsLadder(["missRates", "sequences"], withRungs(["blockMaps"])))).toEqual([
    ["baseline", ["blockMaps"]],
    ["missRates", ["missRates", "blockMaps"]],
    ["sequences", ["sequences", "missRates", "blockMaps"]],
  ]);
  expect(rungsOf(withoutEach(["sequences"], withRungs(HLS_RUNGS)))).toEqual([["no sequences", HLS_RUNGS.slice(1)]]);
});

test("an HLS window stops at its limit, and its error is against that window in detail", async () => {
  useEmptyStore();
  const subjects = await phaselab.hlsSubjects([workload("sdot", { scale: "tiny" })], {
    window: 0.5,
    windowLimit: 200_000,
  });
  const [{ suite, truth, profile }] = subjects;
  expect([suite, truth.instructions]).toEqual(["stream", 200_000]);
  const results = await phaselab.hlsErrors(subjects, { full: withRungs(HLS_RUNGS, { runs: 2 }) });
  const error = phaselab.improvedHls(profile, "simplescalar", { runs: 2 }).ipc / truth.ipc - 1;
  expect(results[0].error).toBeCloseTo(error, 12);
  const published = [{ suite: "all", variant: "full", paper: 0.04 }];
  expect(phaselab.errorsBySuite(results, published).objects()).toEqual([
    { suite: "stream", variant: "full", error: Math.abs(results[0].error) },
    { suite: "all", variant: "full", error: Math.abs(results[0].error), paper: 0.04 },
  ]);
  expect(["stream", "integer"].map((one) => phaselab.meanError(results, "full", { suite: one }))).toEqual([
    Math.abs(results[0].error),
    NaN,
  ]);
});

test("points that cover the whole run cost all of it, and have no error", async () => {
  useEmptyStore();
  const [{ runs, length }, repeated] = await phaselab.recordByLength(["sdot"], "ar-1", { scale: "tiny", repeats: [3] });
  const [run] = runs;
  expect([length, repeated.length]).toEqual([run.truth.instructions, 3 * length]);
  const whole = phaselab.sample(run, phaselab.givenPoints([{ start: 0, instructions: length, weight: 1 }]));
  expect(phaselab.pointStatistics(run, whole)).toEqual({
    length,
    points: 1,
    detailed: 1,
    functional: 0,
    longest: 1,
    last: 1,
  });
  for (const { error } of phaselab.pointErrors(run, whole)) expect(error).toBeCloseTo(0, 12);
});
