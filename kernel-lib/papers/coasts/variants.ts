// COASTS under other readings of the paper.
import { max, mean } from "simple-statistics";
import { mostBy, rowsWhere, valuesWhere, valueWhere } from "../../display/data/where.js";
import { formatPercent, formatRatio } from "../../display/words.js";
import { coasts, type CoastsOptions } from "../../samplers/coasts/coasts.js";
import { modelledSpeedup } from "../../samplers/coasts/speedup.js";
import { pointErrors } from "./points.js";
import { type Selection, tryOut, typical } from "./selections.js";

/** Means over the programs. `ifCheap` and `ifDear` are the speedups at the least and the most price. */
export interface Variant extends Record<"phases" | "last point" | "speedup" | "ifCheap" | "ifDear", number> {
  reading: string;
  "mean error": number;
  "worst error": number;
  /** The program of the worst error. */
  on: string;
  "error in L1": number;
  says: string;
}

/** COASTS with these options, and each reading's changes to them, against SimPoint's points in `found`. */
export function tryReadings(
  found: readonly Selection[],
  options: CoastsOptions,
  readings: Readonly<Record<string, CoastsOptions>>,
  prices: Record<"price" | "least" | "most", number>,
): Variant[] {
  const baselines = rowsWhere(found, { method: "SimPoint" });
  return Object.entries(readings).map(([reading, changes]) => {
    const rows = baselines.map(({ run }) => tryOut(run, "COASTS", coasts({ ...options, ...changes })));
    const speedupAt = (price: number): number =>
      typical(rows.map((row, place) => modelledSpeedup(baselines[place], row, price)));
    const errors = rows.map(({ estimate }) => Math.abs(estimate.error));
    const inL1 = rows.map(({ run, estimate }) =>
      valueWhere(pointErrors(run, estimate), "error", { metric: "L1 hit rate" }),
    );
    return {
      reading,
      phases: mean(valuesWhere(rows, "points")),
      "last point": mean(valuesWhere(rows, "last")),
      speedup: speedupAt(prices.price),
      ifCheap: speedupAt(prices.least),
      ifDear: speedupAt(prices.most),
      "mean error": typical(errors),
      "worst error": max(errors),
      on: mostBy(rows, ({ estimate }) => Math.abs(estimate.error)).program,
      "error in L1": typical(inL1.map(Math.abs).filter(Number.isFinite)),
      says: `${formatRatio(speedupAt(prices.price), 1)}, ${formatPercent(typical(errors))} off`,
    };
  });
}

/** The headline in a sentence. The first variant is the notebook's own reading. */
export function whatItTakes(variants: readonly Variant[]): string {
  const [own] = variants;
  const fastest = mostBy(variants, ({ speedup }) => speedup);
  return (
    `The prices of detail that the paper allows give ${formatRatio(own.ifDear, 1)} to ${formatRatio(own.ifCheap, 1)}. ` +
    `The CPI is ${formatPercent(own["mean error"])} off in the geometric mean, and ${formatPercent(own["worst error"], 0)} at worst. ` +
    `The fastest reading, ${fastest.reading}, gives ${formatRatio(fastest.speedup, 1)}, and is ${formatPercent(fastest["worst error"], 0)} off at worst.`
  );
}
