import { InputError } from "../base/input-error.js";
import { remembered } from "../base/remembered.js";
import type { PoolOptions } from "../executors/options.js";
import type { ProfileName, Profiles } from "../model/profiles.js";
import { PROFILERS } from "../profile/profilers.js";
import { isPublished } from "../programs/published.js";
import { Store } from "../store/store.js";
import { publishedProfile } from "./published/recordings.js";
import { type Run, wholeRunOf } from "./record.js";
import { requireRun, requireRuns } from "./require-run.js";
import { storedResults } from "./stored-results.js";
import { obtain } from "./tasks/task.js";
import { profileTask, type WholeRun } from "./tasks/whole-run.js";

function requireName(name: ProfileName): void {
  if (!Object.hasOwn(PROFILERS, name))
    throw new InputError(`${name}: no such profile; the profiles are ${Object.keys(PROFILERS).join(", ")}`);
}

const inputFor = (run: Run, name: ProfileName): WholeRun & { name: ProfileName } => ({ ...wholeRunOf(run), name });

/** Runs of one program on several machines share its profiles, and what is derived from them. */
function kept<Profile extends object>({ fingerprint }: Run, name: ProfileName, load: () => Profile): Profile {
  return remembered(profileTask, `${fingerprint} ${name}`, "", load);
}

/**
 * Gathers these profiles of the runs' programs on all cores, so that samplers and `profileOf` find them ready.
 *
 * @example await profileAll(runs, ["blocks"])
 */
export async function profileAll(
  runs: readonly Run[],
  names: readonly ProfileName[],
  options: PoolOptions = {},
): Promise<void> {
  requireRuns("profileAll", runs);
  names.forEach(requireName);
  const simulated = runs.filter(({ program }) => !isPublished(program));
  const wanted = simulated.flatMap((run) => names.map((name) => ({ run, name })));
  const inputs = wanted.map(({ run, name }) => inputFor(run, name));
  const profiles = await storedResults(profileTask, "Profiling", inputs, options);
  wanted.forEach(({ run, name }, index) => kept(run, name, () => profiles[index]));
}

/**
 * A profile of a run's program: from memory, from the store, or else gathered here and now, on one core.
 *
 * @example const blocks = profileOf(run, "blocks");
 */
export function profileOf<Name extends ProfileName>(run: Run, name: Name): Profiles[Name] {
  requireRun("profileOf", run);
  requireName(name);
  if (isPublished(run.program)) return publishedProfile(run.program, name);
  return kept(run, name, () => obtain(new Store(), profileTask, inputFor(run, name))) as Profiles[Name];
}
