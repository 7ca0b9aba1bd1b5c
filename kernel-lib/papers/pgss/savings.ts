// PGSS's saving over SMARTS, which is the paper's headline.
import { logAverage, max, mean } from "simple-statistics";
import type { ColumnTable } from "arquero";
import type { LengthPoint } from "../../display/chart/length-chart.js";
import { rowsWhere, valuesWhere } from "../../display/data/where.js";
import { formatPercent, formatRatio } from "../../display/words.js";
import { analyseAll } from "../../experiments/published/analyse-all.js";
import { UNIT } from "../../model/recording.js";
import type { PgssOptions } from "../../samplers/pgss/pgss.js";
import type { Run } from "../../experiments/record.js";
import type { RunsAtLength } from "../by-scale.js";
import type { NamedSetting } from "../named-settings.js";
import { tryOut } from "./contest.js";

export interface Saving {
  /** The name of the setting. */
  bound: string;
  "mean error": number;
  "worst error": number;
  /** The geometric mean of its detailed instructions. */
  detail: number;
  "saving over SMARTS": number;
  says: string;
}

/** For each setting, how much less detail it needs than SMARTS did in the contest. */
export async function savings(
  runs: readonly Run[],
  settings: readonly NamedSetting[],
  seeds: readonly number[],
  contest: ColumnTable,
): Promise<Saving[]> {
  const tried = await tryOut(runs, settings, seeds);
  const ofSmarts = logAverage(valuesWhere(contest, "detailed", { method: "SMARTS" }));
  return settings.map(({ setting }) => {
    const rows = rowsWhere(tried, { setting });
    const errors = valuesWhere(rows, "error");
    const detail = logAverage(valuesWhere(rows, "detailed"));
    return {
      bound: setting,
      "mean error": mean(errors),
      "worst error": max(errors),
      detail,
      "saving over SMARTS": ofSmarts / detail,
      says: `${formatRatio(ofSmarts / detail, 1)}, ${formatPercent(mean(errors))} off`,
    };
  });
}

/** The geometric mean of that saving at each length that has room for two periods. */
export async function savingByLength(
  byLength: readonly RunsAtLength[],
  options: PgssOptions & { period: number; warmUp: number },
): Promise<LengthPoint[]> {
  // SMARTS would take a sample and its warm-up in every period.
  const ofSmarts = (options.warmUp + UNIT) / options.period;
  const points = [];
  for (const { runs, length, laps } of byLength) {
    if (runs.some(({ truth }) => truth.instructions < 2 * options.period)) continue;
    const estimates = await analyseAll("estimate", runs, [{ method: "pgss", options: { ...options }, laps }]);
    const value = logAverage(estimates.map(({ detailedShare }) => ofSmarts / detailedShare));
    points.push({ length, method: "PGSS", value, repeated: laps > 1 });
  }
  return points;
}
