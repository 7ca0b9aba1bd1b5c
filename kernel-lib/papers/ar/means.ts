import { max, mean } from "simple-statistics";
import type { LengthPoint } from "../../display/chart/length-chart.js";
import { combinations } from "../../display/data/tabulate.js";
import { analyseAll } from "../../experiments/published/analyse-all.js";
import type { Run } from "../../experiments/record.js";
import type { ArOptions } from "../../samplers/ar/options.js";
import type { RunsAtLength } from "../by-scale.js";
import type { OptionsFor } from "./options.js";

/** Over some runs. The units are those that AR asks for. */
export type Means = Record<"mean units" | "mean error" | "worst error" | "mean interval", number>;

/** AR with these options on each run, repeated so many times end to end. */
export async function meansOf(runs: readonly Run[], options: ArOptions, laps: number = 1): Promise<Means> {
  const estimates = await analyseAll("estimate", runs, [{ method: "ar", options: { ...options }, laps }]);
  const errors = estimates.map(({ error }) => Math.abs(error));
  return {
    "mean units": mean(estimates.map(({ wanted }) => Number(wanted))),
    "mean error": mean(errors),
    "worst error": max(errors),
    "mean interval": mean(estimates.map(({ margin }) => margin ?? 0)),
  };
}

/** Each mode's mean units and half-width at each length. */
export async function byLength(
  lengths: readonly RunsAtLength[],
  optionsFor: OptionsFor,
): Promise<Record<"samples" | "margin", LengthPoint[]>> {
  const samples: LengthPoint[] = [];
  const margin: LengthPoint[] = [];
  for (const { at, mode } of combinations({ at: lengths, mode: [1, 2] as const })) {
    const means = await meansOf(at.runs, optionsFor({ mode }), at.laps);
    const point = { length: at.length, method: `AR Mode ${mode}`, repeated: at.laps > 1 };
    samples.push({ ...point, value: means["mean units"] });
    margin.push({ ...point, value: means["mean interval"] });
  }
  return { samples, margin };
}
