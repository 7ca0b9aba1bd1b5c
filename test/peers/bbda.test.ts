import { beforeAll, describe, expect, test } from "vitest";
import { sample } from "../../kernel-lib/index.js";
import { bbda } from "../../kernel-lib/entry-points/samplers.js";
import { build, markedRun } from "./nests/build.js";

describe.each(["-O1", "-O3"])("built with %s", (flags) => {
  let executable: string;
  beforeAll(() => void (executable = build("periodic", flags)));

  test.each([
    ["none", 0, 20],
    ["under one period", 20_000, 10],
    ["about one period", 50_000, 9],
    ["many periods", 80_000, 47],
    ["over a quarter of the run", 250_000, 23],
  ])("finds the period and an initialisation of %s", (_, setUp, rounds) => {
    const { run, marks } = markedRun(executable, String(setUp), String(rounds), "regular");
    const { period, initialisation, step, error, points } = sample(run, bbda());
    expect(Math.abs(period! / (marks[2] - marks[1]) - 1)).toBeLessThan(0.01);
    expect(Math.abs(initialisation - marks[0])).toBeLessThanOrEqual(2 * step);
    expect(Math.abs(points[0].instructions - period!)).toBeLessThanOrEqual(500);
    if (setUp === 0) expect(Math.abs(error)).toBeLessThan(0.01);
  });

  test.each(["irregular", "steady"])("finds no period in %s rounds, but still the initialisation", (kind) => {
    const { run, marks } = markedRun(executable, "80000", "60", kind);
    const { period, initialisation } = sample(run, bbda());
    expect(period).toBeNull();
    expect(Math.abs(initialisation - marks[0])).toBeLessThan(0.02 * run.truth.instructions);
  });
});
