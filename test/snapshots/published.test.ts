// The published studies in gem5 still follow from their samples, so a change to the estimator cannot leave them stale.
import { autoType, csvParse } from "d3-dsv";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DEFAULT_DRAWS } from "../../kernel-lib/exchange/snapshots/choose.js";
import { estimateCpi, LEAST_COLD_START } from "../../kernel-lib/exchange/snapshots/estimate.js";
import { gem5Studies } from "../../kernel-lib/papers/gem5-studies.js";

const table = (name: string) =>
  csvParse(readFileSync(new URL(`../../data/results/gem5/${name}.csv`, import.meta.url), "utf8"), autoType);

test.each(gem5Studies())("$program's estimate and interval are what its samples give", (study) => {
  const { program, gem5Cpi, phaselabError, error, low, high } = study;
  const rows = table("samples").filter((row) => row.program === program);
  const samples = rows.map(({ weight, snapshotCpi, fullRunCpi }) => ({ weight, control: { snapshotCpi, fullRunCpi } }));
  const { cpi, interval } = estimateCpi(
    { draws: DEFAULT_DRAWS, control: { cpi: gem5Cpi * (1 + phaselabError) }, samples },
    rows.map((row) => row.gem5Cpi),
    0.997,
    LEAST_COLD_START,
  );
  expect([cpi, ...interval!].map((value) => value / gem5Cpi - 1)).toEqual(
    [error, low, high].map((value) => expect.closeTo(value, 4)),
  );
});
