// How well one window stands for a whole run.
import type { ColumnTable } from "arquero";
import { max, mean, median } from "simple-statistics";
import { tabulate } from "../../display/data/tabulate.js";
import { mostBy, rowsWhere, valuesWhere } from "../../display/data/where.js";
import { formatPercent } from "../../display/words.js";
import { sample } from "../../experiments/sample.js";
import { finestPeriod } from "../../model/vectors.js";
import { bbda } from "../../samplers/bbda/bbda.js";
import { type Analysis, METRICS, metricsBetween, trueMetrics, withPeriod } from "./analysis.js";

/** The four that compete. */
export const WINDOWS = ["one period", "best within the budget", "just past initialisation", "from the start"] as const;

export type WindowName = (typeof WINDOWS)[number];
type Window = { start: number; instructions: number };

function windowsOf(analysis: Analysis, budgetShare: number): Partial<Record<WindowName, Window>> {
  const { run, points, period, initialisation, options } = analysis;
  const { instructions } = run.truth;
  const finest = finestPeriod(instructions);
  const snap = (length: number): number => finest * Math.round(length / finest);
  const budget = Math.max(finest, snap(budgetShare * instructions));
  const past = snap(Math.min(initialisation + (period ?? 0), instructions - 2 * budget));
  return {
    ...(period !== null && { "one period": points[0] }),
    "best within the budget": sample(run, bbda({ ...options, budget })).points[0],
    "just past initialisation": { start: past, instructions: budget },
    "from the start": { start: 0, instructions: budget },
  };
}

/** Each `window` of each program: its `start`, its `share` of the run, and its relative error in each metric. */
export function windowErrors(analyses: readonly Analysis[], budgetShare: number): ColumnTable {
  return tabulate(analyses, (analysis) => {
    const { run, period } = analysis;
    const truth = trueMetrics(run);
    return Object.entries(windowsOf(analysis, budgetShare)).map(([window, { start, instructions }]) => {
      const values = metricsBetween(run, start, start + instructions);
      const errors = METRICS.map((metric) => [metric, truth[metric] && Math.abs(values[metric] / truth[metric] - 1)]);
      const share = instructions / run.truth.instructions;
      return { window, isPeriodic: period !== null, start, share, ...Object.fromEntries(errors) };
    });
  });
}

/** One period's errors against the run after its initialisation, and its IPC beside that of a late period. */
export function afterInitialisation(analyses: readonly Analysis[]): ColumnTable {
  return tabulate(withPeriod(analyses), ({ run, points: [point], initialisation }) => {
    const { instructions } = run.truth;
    const lateStart = point.instructions * Math.max(0, Math.floor(instructions / point.instructions) - 2);
    const inPeriod = metricsBetween(run, point.start, point.start + point.instructions);
    const steadily = metricsBetween(run, initialisation, instructions);
    return {
      initialisation: initialisation / instructions,
      error: Math.abs(inPeriod.IPC / steadily.IPC - 1),
      "error in branch": Math.abs(inPeriod.branch / steadily.branch - 1),
      "chosen period": inPeriod.IPC,
      "last but one": metricsBetween(run, lateStart, lateStart + point.instructions).IPC,
    };
  });
}

/** The best window within the budget: its difference in code, its error in IPC, and its L2 miss rate beside the run's. */
export function chosenWindows(analyses: readonly Analysis[], windows: ColumnTable): ColumnTable {
  return tabulate(analyses, ({ run, program, options }) => {
    const [{ share, IPC: error }] = rowsWhere(windows, { program, window: "best within the budget" });
    const budget = Math.round(share * run.truth.instructions);
    const { difference, rates } = sample(run, bbda({ ...options, budget }));
    return { difference, error, "L2 misses": rates.l2MissRate, "in the whole run": run.truth.l2MissRate };
  });
}

/** The errors in IPC of the windows that every program has, with and without the program that is worst for the best. */
export function windowMeans(windows: ColumnTable): { table: object[]; outlier: string } {
  const outlier = mostBy(rowsWhere(windows, { window: "best within the budget" }), ({ IPC }) => IPC).program;
  const table = WINDOWS.slice(1).map((window) => {
    const rows = rowsWhere(windows, { window });
    const errors = rows.map(({ IPC }) => IPC);
    const ofOthers = rows.filter(({ program }) => program !== outlier).map(({ IPC }) => IPC);
    return {
      window,
      mean: mean(errors),
      median: median(errors),
      "mean of the others": ofOthers.length > 0 ? mean(ofOthers) : null,
    };
  });
  return { table, outlier };
}

export interface AtMatch {
  /** The match, and how many programs have a period under it. */
  label: string;
  errors: { match: string; program: string; IPC: number }[];
}

/** Under each match, from the strictest up: one period's error in IPC, in each program that then has one. */
export function errorsByMatch(analyses: readonly Analysis[], matches: readonly number[]): AtMatch[] {
  return [...new Set(matches)].sort().map((match) => {
    const periodic = analyses
      .map(({ run, program, options }) => ({ program, ...sample(run, bbda({ ...options, match })) }))
      .filter(({ period }) => period !== null);
    const label = `${match}: ${periodic.length} of ${analyses.length} programs`;
    return {
      label,
      errors: periodic.map(({ program, error }) => ({ match: label, program, IPC: Math.abs(1 / (1 + error) - 1) })),
    };
  });
}

/** The headline in a sentence. */
export function whatItTakes(analyses: readonly Analysis[], byMatch: readonly AtMatch[]): string {
  const loosest = valuesWhere(byMatch[byMatch.length - 1].errors, "IPC");
  const howFar = loosest.length > 0 ? `, and are up to ${formatPercent(max(loosest))} off` : "";
  return (
    `It takes a program that repeats, as ${withPeriod(analyses).length} of these ${analyses.length} do; ` +
    `under the loosest reading ${loosest.length} do${howFar}.`
  );
}
