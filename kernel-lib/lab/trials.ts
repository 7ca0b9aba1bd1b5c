import { METHODS } from "../samplers/methods.js";
import { InputError } from "../trace/input-error.js";
import { readOptions, whole } from "../trace/options.js";
import type { Cost } from "../trace/target.js";
import { machineFingerprint } from "./fingerprint.js";
import type { PoolOptions } from "./pool/pool.js";
import type { Run } from "./record.js";
import { type Score, score } from "./sample.js";
import { storedResults } from "./stored-results.js";
import { TRIAL_COLUMNS, type TrialSetting } from "./trial-task.js";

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
 * Samples every run with every setting, once for each seed from 1 to `seeds`, on all cores and through the store. Each
 * row also has its setting's fields, so a setting can carry labels of yours.
 *
 * @example aq.from(await trials(runs, [{ method: "smarts" }, { method: "pgss", options: { threshold: 0.1 } }], 100))
 */
export async function trials<Setting extends TrialSetting>(
  runs: readonly Run[],
  settings: readonly Setting[],
  seeds: number,
  options: PoolOptions = {},
): Promise<(Trial & Setting)[]> {
  readOptions("trials", { seeds: whole(1, 1) }, { seeds: seeds ?? NaN });
  for (const { method, options: given = {} } of settings) {
    if (!Object.hasOwn(METHODS, method))
      throw new InputError(`${method}: no such method; the methods are ${Object.keys(METHODS).join(", ")}`);
    if ("seed" in given)
      throw new InputError(`trials: ${method} is run with every seed from 1 to ${seeds}, so leave its seed out`);
    METHODS[method](given);
  }
  // A job for each run and method: changing one method's settings leaves the others' results in place.
  const groups = [...new Set(settings.map(({ method }) => method))].map((name) =>
    settings.filter(({ method }) => method === name),
  );
  const jobs = runs.flatMap((run) => groups.map((group) => ({ run, group })));
  const requests = jobs.map(({ run, group }) => {
    const bare = group.map(({ method, options: given = {}, live = false }) => ({ method, options: given, live }));
    return {
      input: { run, settings: bare, seeds },
      identity: [run.fingerprint, machineFingerprint(run.machine), bare, seeds],
    };
  });
  const results = await storedResults("trial", "Sampling", requests, options);
  return jobs.flatMap(({ run, group }, job) =>
    group.flatMap((setting, index) => rowsOf(run, setting, results[job][index])),
  );
}

function rowsOf<Setting>({ program, machine, truth }: Run, setting: Setting, table: Float64Array): (Trial & Setting)[] {
  return Array.from({ length: table.length / TRIAL_COLUMNS.length }, (_, row) => {
    const [cpi, low, high, skipped, warmed, detailed, profiled, passes] = table.subarray(row * TRIAL_COLUMNS.length);
    const { error, margin, covered } = score({ cpi, interval: Number.isNaN(low) ? null : [low, high] }, truth.cpi);
    const place = { program: program.name, machine: machine.name, seed: row + 1, instructions: truth.instructions };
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
