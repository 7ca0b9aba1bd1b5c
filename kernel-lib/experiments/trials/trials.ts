import { InputError } from "../../base/input-error.js";
import { readOptions, SEED, seed, whole } from "../../base/options.js";
import type { PoolOptions } from "../../executors/options.js";
import type { Cost } from "../../model/target.js";
import { isPublished } from "../../programs/published.js";
import { isAsRecorded, type Run, wholeRunOf } from "../record.js";
import { type Score, score } from "../score.js";
import { requireRuns } from "../require-run.js";
import { storedResults } from "../stored-results.js";
import { type BareSetting, listOfSeeds, TRIAL_COLUMNS, type TrialInput, trialTask } from "../tasks/trial.js";
import { thinnedTrials } from "./thinned-trials.js";
import {
  type AnySetting,
  asMethodSetting,
  nameOf,
  type Resolved,
  resolveSetting,
  type SamplerSetting,
  type TrialSetting,
} from "./trial-setting.js";
import { trialsHere } from "./trials-here.js";

/** One estimate, as a row for a table. */
export interface Trial extends Cost, Score {
  program: string;
  machine: string;
  seed: number;
  instructions: number;
  cpi: number;
}

/** A setting's fields in a row, where a method has become its name. */
type Labels<Setting> = Setting extends unknown ? Omit<Setting, "method" | "sampler"> & { method: string } : never;

/**
 * Samples every run with every setting, once for each of these seeds or of those from 1 to this many. Bundled methods
 * run on all cores and through the store; your own run here, every time. Each row also has its setting's fields, so a
 * setting can carry labels of yours.
 *
 * @example const rows = await trials(runs, [{ method: "smarts" }, { method: "pgss", options: { threshold: 0.1 } }], 100);
 */
export function trials<Setting extends TrialSetting>(
  runs: readonly Run[],
  settings: readonly Setting[],
  seeds: number | readonly number[],
  options?: PoolOptions,
): Promise<(Trial & Setting)[]>;
export function trials<Setting extends AnySetting>(
  runs: readonly Run[],
  settings: readonly Setting[],
  seeds: number | readonly number[],
  options?: PoolOptions,
): Promise<(Trial & Labels<Setting>)[]>;
export function trials<Setting extends AnySetting | SamplerSetting>(
  runs: readonly Run[],
  settings: readonly Setting[],
  seeds: number | readonly number[],
  options?: PoolOptions,
): Promise<(Trial & Labels<Setting>)[]>;
export async function trials(
  runs: readonly Run[],
  asGiven: readonly (AnySetting | SamplerSetting)[],
  seeds: number | readonly number[],
  options: PoolOptions = {},
): Promise<Trial[]> {
  requireRuns("trials", runs);
  const settings = asGiven.map((setting) => asMethodSetting("trials", setting));
  const seedList = listOf(seeds);
  // Workers tell a report's provenance nothing, so it hears of listed seeds here.
  if (Array.isArray(seeds)) {
    for (const { method } of settings)
      for (const one of seeds) readOptions(nameOf(method), { seed: seed() }, { seed: one });
  }
  // A job for each run and method: changing one method's settings leaves the others' results in place.
  const byMethod = [...new Set(settings.map(({ method }) => method))].map((one) =>
    settings.filter(({ method }) => method === one),
  );
  const groups = runs.flatMap((run) =>
    byMethod.map((given) => ({
      run,
      given,
      settings: given.map((one) => resolveSetting("trials", one, run, seedList[0])),
    })),
  );
  const keyed = groups.filter(({ run, settings: [{ bare }] }) => bare && isAsRecorded(run));
  const others = groups.filter((group) => !keyed.includes(group));
  const thinned = keyed.filter(({ run }) => isPublished(run.program));
  const toStore = keyed.filter((group) => !thinned.includes(group));
  // The user's own first, as they are the likeliest to fail.
  const computed = others.length > 0 ? await trialsHere(others, seedList, options) : [];
  const inputs = toStore.map(({ run, settings }) => inputFor(run, settings, seeds));
  const ofThinned = thinned.length > 0 ? await thinnedTrials(thinned, seedList, options) : [];
  const tables = [...computed, ...ofThinned, ...(await storedResults(trialTask, "Sampling", inputs, options))];
  const tablesOf = new Map([...others, ...thinned, ...toStore].map((group, index) => [group, tables[index]]));
  return groups.flatMap((group) =>
    group.given.flatMap((setting, index) => rowsOf(group.run, setting, seedList, (tablesOf.get(group) ?? [])[index])),
  );
}

function inputFor(run: Run, resolved: readonly Resolved[], seeds: TrialInput["seeds"]): TrialInput {
  const { snapshot, instructions: length } = wholeRunOf(run);
  return { snapshot, machine: run.machine, length, settings: resolved.map(({ bare }) => bare as BareSetting), seeds };
}

function listOf(seeds: number | readonly number[]): readonly number[] {
  if (!Array.isArray(seeds)) {
    const { seeds: length } = readOptions("trials", { seeds: whole(1, 1) }, { seeds: (seeds as number) ?? NaN });
    return listOfSeeds(length);
  }
  if (SEED.array().nonempty().safeParse(seeds).success) return seeds;
  throw new InputError(`trials: a list of seeds must have at least one, each ${SEED.description}, not [${seeds}]`);
}

function rowsOf(
  { program, machine, truth }: Run,
  setting: AnySetting,
  seeds: readonly number[],
  table: Float64Array,
): Trial[] {
  const labels = { ...setting, method: nameOf(setting.method) };
  return seeds.map((seed, row) => {
    const [cpi, low, high, skipped, warmed, detailed, profiled, passes] = table.subarray(row * TRIAL_COLUMNS.length);
    const { error, margin, covered } = score({ cpi, interval: Number.isNaN(low) ? null : [low, high] }, truth.cpi);
    const place = { program: program.name, machine: machine.name, seed, instructions: truth.instructions };
    return Object.assign({}, labels, place, {
      cpi,
      error,
      margin,
      covered,
      skipped,
      warmed,
      detailed,
      profiled,
      passes,
    });
  });
}
