import type { PoolOptions } from "../../executors/options.js";
import { requireProgram } from "../../programs/program.js";
import type { EstimateSummary } from "../published/analyses.js";
import type { PublishedProgram } from "../published/recordings.js";
import { storedResults } from "../stored-results.js";
import { analysisTask } from "../tasks/analysis.js";
import { type BareSetting, rowOf } from "../tasks/trial.js";
import type { Group } from "./trial-setting.js";

/** A trial's row has no place for this, and its cost would pass for that of a method that got all that it asked for. */
function warnOfThinGrids(
  inputs: readonly { program: PublishedProgram }[],
  estimates: readonly EstimateSummary[],
): void {
  const isShort = ({ samples, wanted, warning }: EstimateSummary): boolean =>
    samples !== null && (samples !== wanted || warning !== null);
  const short = new Set(inputs.filter((_, index) => isShort(estimates[index])).map(({ program }) => program.name));
  if (short.size > 0)
    console.warn(`phaselab: the grid has fewer units than a method asked for, on ${[...short].join(", ")}`);
}

/** What the trial task gives for each of these, of published recordings. Each estimate is stored on its own. */
export async function thinnedTrials(
  groups: readonly Group[],
  seeds: readonly number[],
  pool: PoolOptions,
): Promise<Float64Array[][]> {
  const inputs = groups.flatMap(({ run: { program, machine }, settings }) =>
    settings.flatMap(({ bare }) => {
      const { method, options, live } = bare as BareSetting;
      if (live) requireProgram(program);
      const requests = seeds.map((seed) => ({ method, options: { ...options, seed } }));
      const common = { program: program as PublishedProgram, machine, analysis: "estimate" as const };
      return requests.map((request) => ({ ...common, options: request }));
    }),
  );
  const estimates = (await storedResults(analysisTask, "Sampling", inputs, pool)) as EstimateSummary[];
  warnOfThinGrids(inputs, estimates);
  const nextTable = (): Float64Array => Float64Array.from(estimates.splice(0, seeds.length).flatMap(rowOf));
  return groups.map(({ settings }) => settings.map(nextTable));
}
