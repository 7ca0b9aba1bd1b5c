// Programs over time, and what PGSS does on the way.
import { type ColumnTable, op } from "arquero";
import { combinations, rounded, tabulate } from "../../display/data/tabulate.js";
import { formatPercent } from "../../display/words.js";
import { analyseAll } from "../../experiments/published/analyse-all.js";
import type { PgssCourse } from "../../experiments/published/analyses.js";
import type { Run } from "../../experiments/record.js";
import { ipcCourse, timeline } from "../../experiments/timeline.js";
import type { PgssOptions } from "../../samplers/pgss/pgss.js";
import { zScore } from "../../stats/intervals.js";
import { thinningOf } from "../recordings/effect.js";
import { samplesIn } from "./contest.js";

/** The IPC of each run's first so many instructions, at each of these periods that every run has room for. */
export function ipcAtStart(runs: readonly Run[], instructions: number, periods: readonly number[]): ColumnTable {
  const fitting = periods.filter((period) => runs.every(({ truth }) => period <= truth.instructions));
  return tabulate(
    combinations({ run: runs, period: fitting }),
    ({ run, period }) => ipcCourse(run.recording, period).slice(0, 1 + instructions / period),
    "period",
  );
}

/** The IPC and the cycles of so many stretches of each run. */
export function ipcOverTime(runs: readonly Run[], stretches: number): ColumnTable {
  const stretchesOf = (run: Run): object[] =>
    timeline(run.recording, stretches, thinningOf(run).step).map((row) => ({
      ...row,
      at: rounded(row.start / 1e6, 4),
    }));
  return tabulate(runs, stretchesOf)
    .derive({ IPC: (d) => op.round(100 * d.ipc) / 100 })
    .select("program", "at", "IPC", "cycles");
}

/** PGSS on each run, at several thresholds. */
export interface PgssAtWork {
  /** Some periods of each run, each with its `IPC`, its `phase`, and whether it was `sampled`. */
  periods: ColumnTable;
  /** The `error` at each threshold that was `tried`. */
  outcomes: ColumnTable;
  courses: (PgssCourse & { run: Run; request: PgssOptions & { period: number } })[];
}

/** Follows PGSS through each run, with these options and at each of these thresholds. */
export async function atWork(
  runs: readonly Run[],
  options: PgssOptions & { period: number },
  thresholds: readonly number[],
): Promise<PgssAtWork> {
  const requests = [...new Set(thresholds)].map((threshold) => ({ ...options, threshold }));
  const courses = await analyseAll("pgssCourse", runs, requests);
  const ipcs = new Map(runs.map((run) => [run, ipcCourse(run.recording, options.period)]));
  return {
    periods: tabulate(courses, ({ run, request: { threshold }, periods }) =>
      periods.map(({ period, phase, sampled }) => ({
        threshold,
        ...ipcs.get(run)?.[period],
        phase: phase + 1,
        sampled: Number(sampled),
      })),
    ),
    outcomes: tabulate(courses, ({ request, error, phases, samples }) => ({
      tried: request.threshold,
      error: Math.abs(error),
      says: `${phases} phases, ${samples} samples, ${formatPercent(Math.abs(error), 2)} off`,
    })),
    courses,
  };
}

/** The samples that a bound of ±3% needs, beside those of SMARTS and of PGSS at one threshold. */
export function whereSamplesGo({ courses }: PgssAtWork, threshold: number): ColumnTable {
  const atThreshold = courses.filter(({ request }) => request.threshold === threshold);
  return tabulate(atThreshold, ({ run, request, phases, samples, inSmallPhases }) => {
    const [{ scv }] = timeline(run.recording, 1);
    return {
      SCV: scv,
      "samples for ±3%": scv * (zScore(0.997) / 0.03) ** 2,
      "SMARTS's": samplesIn(run, request.period),
      "PGSS's": samples,
      phases,
      "in phases under 1%": inSmallPhases / samples,
    };
  });
}
