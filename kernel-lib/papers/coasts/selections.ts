// The points that each method chooses, and what they cost.
import type { ColumnTable } from "arquero";
import { logAverage, mean } from "simple-statistics";
import { tabulate } from "../../display/data/tabulate.js";
import { rowsWhere, valuesWhere } from "../../display/data/where.js";
import { formatPercent } from "../../display/words.js";
import type { Run } from "../../experiments/record.js";
import { sample } from "../../experiments/sample.js";
import type { Sampler } from "../../model/sampler.js";
import { coasts, type CoastsEstimate, type CoastsOptions } from "../../samplers/coasts/coasts.js";
import { type Effort, modelledSpeedup } from "../../samplers/coasts/speedup.js";
import { effectiveIntervals, type PhasedEstimate, type PointStatistics, pointStatistics } from "./points.js";
import type { Reading } from "./readings.js";

type AnyEstimate = PhasedEstimate & Partial<CoastsEstimate>;

export const COARSE_METHODS = ["COASTS", "Multi-level"] as const;

/** The paper's three, for one run. */
export type Methods = Record<"SimPoint" | (typeof COARSE_METHODS)[number], Sampler<AnyEstimate>>;

export interface Tried extends PointStatistics {
  run: Run;
  program: string;
  method: string;
  estimate: AnyEstimate & { error: number };
  /** As `effectiveIntervals` counts them. */
  iterations: number;
}

/** One method's points in one run. */
export interface Selection extends Tried {
  /** SimPoint's. */
  baseline: Effort;
  speedup: number;
}

export function tryOut(run: Run, method: string, sampler: Sampler<AnyEstimate>): Tried {
  const estimate = sample(run, sampler);
  const iterations = effectiveIntervals(estimate);
  return { run, program: run.program.name, method, estimate, ...pointStatistics(run, estimate), iterations };
}

/** Each method's points in each run, with their speedup over SimPoint's at this price of a detailed instruction. */
export function choosePoints(runs: readonly Run[], methodsFor: (run: Run) => Methods, price: number): Selection[] {
  return runs.flatMap((run) => {
    const methods = methodsFor(run);
    const baseline = tryOut(run, "SimPoint", methods.SimPoint);
    const all = [baseline, ...COARSE_METHODS.map((method) => tryOut(run, method, methods[method]))];
    return all.map((one) => ({ ...one, baseline, speedup: modelledSpeedup(baseline, one, price) }));
  });
}

/** A geometric mean needs numbers above 0, and a point at the very start needs no functional simulation. */
export const typical = (values: readonly number[]): number => logAverage(values.map((value) => Math.max(value, 1e-6)));

export const typicalOf = (found: readonly Selection[], method: string, column: keyof Selection): number =>
  typical(valuesWhere(found, column, { method }));

/** The phases that COASTS found, beside those under options for one phase and for ten; and what to notice, with any warnings. */
export function splits(
  found: readonly Selection[],
  options: Record<"ofOne" | "ofTen", CoastsOptions>,
): { table: ColumnTable; note: string; warnings: string[] } {
  const ofCoasts = rowsWhere(found, { method: "COASTS" });
  const table = tabulate(ofCoasts, ({ run, iterations, points, last, longest, estimate }) => {
    const single = tryOut(run, "COASTS", coasts(options.ofOne));
    return {
      iterations,
      phases: points,
      mismatch: estimate.mismatch,
      "last point": last,
      longest,
      "mismatch with one": single.estimate.mismatch,
      "last point with one": single.last,
      "phases of 10": tryOut(run, "COASTS", coasts(options.ofTen)).points,
    };
  });
  const alike = table.filter((d) => d["mismatch with one"] < 0.01);
  const split = alike.filter((d) => d.phases > 1);
  return {
    table,
    note: `One point is within 1% of the code of ${alike.numRows()} programs, and the criterion splits ${split.numRows()} of those.`,
    warnings: ofCoasts.flatMap(({ program, estimate }) =>
      estimate.warning ? `⚠ ${program}: ${estimate.warning}.` : [],
    ),
  };
}

export type Counts = Effort & { length: number; points: number };

export const countsOf = (found: readonly Selection[], method: string): Counts => ({
  length: typicalOf(found, method, "length"),
  points: typicalOf(found, method, "points"),
  detailed: typicalOf(found, method, "detailed"),
  functional: typicalOf(found, method, "functional"),
});

/** Each method's geometric means, here and in the paper. */
export function tableIII(
  found: readonly Selection[],
  reading: Reading,
): (Counts & { method: string; source: string })[] {
  return ["SimPoint", ...COARSE_METHODS].flatMap((method) => [
    { method, source: "here", ...countsOf(found, method) },
    { method, source: "paper", ...reading.data.numbers.points[method] },
  ]);
}

/** What that table does not show. */
export function tableIIIInWords(found: readonly Selection[], reading: Reading): string {
  const outside = mean(rowsWhere(found, { method: "COASTS" }).map(({ estimate }) => estimate.outsideShare ?? 0));
  const onePoint = ({ detailed, points }: Counts): string => formatPercent(detailed / points, 2);
  const heavy = found.filter(({ detailed }) => detailed > 0.5).map(({ method, program }) => `${method} on ${program}`);
  return (
    `On average ${formatPercent(outside)} of a program runs outside its chosen loops. ` +
    `A coarse point is ${onePoint(countsOf(found, "COASTS"))} of its program here, ` +
    `and ${onePoint(reading.data.numbers.points.COASTS)} in the paper. ` +
    `Runs with over half in detail: ${heavy.join(", ") || "none"}.`
  );
}
