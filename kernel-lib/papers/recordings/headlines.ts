// One program's share of each paper's headline, under its notebook's defaults, to show how far thinning moves it.
import { ar } from "../../samplers/ar/ar.js";
import { bbda } from "../../samplers/bbda/bbda.js";
import { coasts } from "../../samplers/coasts/coasts.js";
import { multiLevel } from "../../samplers/coasts/multi-level.js";
import { modelledSpeedup } from "../../samplers/coasts/speedup.js";
import { pgss } from "../../samplers/pgss/pgss.js";
import { simpoint } from "../../samplers/simpoint/simpoint.js";
import { smarts } from "../../samplers/smarts.js";
import { pointStatistics } from "../coasts/points.js";
import type { Run } from "../../experiments/record.js";
import { sample } from "../../experiments/sample.js";
import type { Thinning } from "../../experiments/published/thinning.js";

/** Null where the program has no such figure. */
export type Figures = Record<string, number | null>;

export type Headline = (run: Run, thinning: Thinning) => Figures;

const MILLION = 1_000_000;

export const pgssHeadline: Headline = (run, { grid, resolution }) => {
  const guided = sample(run, pgss({ period: MILLION, spacing: MILLION, bound: "by-weight", resolution }));
  const initialSamples = Math.max(30, Math.floor(run.truth.instructions / MILLION));
  const even = sample(run, smarts({ initialSamples, maxRuns: 1, warmUp: 3000, grid }));
  return { "saving over SMARTS": even.cost.detailed / guided.cost.detailed, "PGSS's error": Math.abs(guided.error) };
};

export const arHeadline: Headline = (run, { grid }) => {
  const first = sample(run, ar({ withoutPrediction: "initial", initialSamples: 2000, grid }));
  const second = sample(run, ar({ withoutPrediction: "initial", initialSamples: 1000, grid, mode: 2 }));
  return {
    "SMARTS's units": sample(run, smarts({ grid })).samples,
    "Mode 1's units": first.wanted,
    "Mode 1's error": Math.abs(first.error),
    "Mode 1's interval": first.margin,
    "Mode 2's units": second.wanted,
    "Mode 2's error": Math.abs(second.error),
    "Mode 2's interval": second.margin,
  };
};

export const coastsHeadline: Headline = (run, { folded }) => {
  const clustering = { sampleSize: 500, folded };
  const coarse = { ...clustering, aimedIterations: 432, weighting: "equal" } as const;
  const baseline = pointStatistics(run, sample(run, simpoint({ ...clustering, interval: MILLION })));
  const oneLevel = sample(run, coasts(coarse));
  const twoLevels = sample(run, multiLevel({ ...coarse, interval: MILLION }));
  return {
    "COASTS's speedup": modelledSpeedup(baseline, pointStatistics(run, oneLevel), 10),
    "multi-level speedup": modelledSpeedup(baseline, pointStatistics(run, twoLevels), 10),
    "COASTS's error": Math.abs(oneLevel.error),
  };
};

export const bbdaHeadline: Headline = (run, { folded }) => {
  const { period, error } = sample(run, bbda({ folded }));
  const ofIpc = Math.abs(1 / (1 + error) - 1);
  return {
    period,
    "one period's error": period === null ? null : ofIpc,
    "with no period, the budget's error": period === null ? ofIpc : null,
  };
};
