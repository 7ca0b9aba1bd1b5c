import { InputError } from "../base/input-error.js";
import { readOptions, seed, whole } from "../base/options.js";
import type { Cost } from "../model/target.js";
import { machineFingerprint } from "../programs/fingerprint.js";
import type { PoolOptions } from "../executors/pool/pool.js";
import type { Run } from "./record.js";
import { type Score, score } from "./sample.js";
import { storedResults } from "./stored-results.js";
import { bareSetting, type TrialSetting } from "./trial-setting.js";
import { TRIAL_COLUMNS } from "./tasks/trial.js";

export type { TrialSetting };

/** One estimate, as a row for a table. */
export interface Trial extends Cost, Score {
  program: string;
  machine: string;
  seed: number;
  instructions: number;
  cpi: number;
}

/**
 * Samples every run with every setting, once for each of these seeds or of those from 1 to this many, on all cores and
 * through the store. Each row also has its setting's fields, so a setting can carry labels of yours.
 *
 * @example aq.from(await trials(runs, [{ method: "smarts" }, { method: "pgss", options: { threshold: 0.1 } }], 100))
 */
export async function trials<Setting extends TrialSetting>(
  runs: readonly Run[],
  settings: readonly Setting[],
  seeds: number | readonly number[],
  options: PoolOptions = {},
): Promise<(Trial & Setting)[]> {
  const seedList = listOf(seeds);
  // Workers tell a report's provenance nothing, so it hears of listed seeds here.
  if (Array.isArray(seeds)) {
    for (const { method } of settings) for (const one of seeds) readOptions(method, { seed: seed() }, { seed: one });
  }
  // A job for each run and method: changing one method's settings leaves the others' results in place.
  const groups = [...new Set(settings.map(({ method }) => method))].map((name) =>
    settings.filter(({ method }) => method === name),
  );
  const jobs = runs.flatMap((run) => groups.map((group) => ({ run, group })));
  const requests = jobs.map(({ run, group }) => {
    const bare = group.map((setting) => bareSetting("trials", setting, run, seedList[0]));
    return {
      input: { run, settings: bare, seeds: seedList },
      identity: [run.fingerprint, machineFingerprint(run.machine), bare, seeds],
    };
  });
  const results = await storedResults("trial", "Sampling", requests, options);
  return jobs.flatMap(({ run, group }, job) =>
    group.flatMap((setting, index) => rowsOf(run, setting, seedList, results[job][index])),
  );
}

function listOf(seeds: number | readonly number[]): readonly number[] {
  if (!Array.isArray(seeds)) {
    const { seeds: length } = readOptions("trials", { seeds: whole(1, 1) }, { seeds: (seeds as number) ?? NaN });
    return Array.from({ length }, (_, index) => index + 1);
  }
  const { accepts, expected } = seed();
  if (seeds.length > 0 && seeds.every((one) => accepts(one))) return seeds;
  throw new InputError(`trials: a list of seeds must have at least one, each ${expected}, not [${seeds}]`);
}

function rowsOf<Setting>(
  { program, machine, truth }: Run,
  setting: Setting,
  seeds: readonly number[],
  table: Float64Array,
): (Trial & Setting)[] {
  return seeds.map((seed, row) => {
    const [cpi, low, high, skipped, warmed, detailed, profiled, passes] = table.subarray(row * TRIAL_COLUMNS.length);
    const { error, margin, covered } = score({ cpi, interval: Number.isNaN(low) ? null : [low, high] }, truth.cpi);
    const place = { program: program.name, machine: machine.name, seed, instructions: truth.instructions };
    return Object.assign({}, setting, place, {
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
