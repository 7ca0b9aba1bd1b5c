import { PROFILERS } from "../profile/profilers.js";
import { InputError } from "../base/input-error.js";
import type { ProfileName, Profiles } from "../model/profiles.js";
import { programFingerprint } from "../programs/fingerprint.js";
import type { PoolOptions } from "../executors/pool/pool.js";
import type { Run } from "./record.js";
import { Store } from "../store/store.js";
import { keyOf, type Request, storedResults } from "./stored-results.js";
import { profile } from "./tasks/profile.js";

/** Profiles stay in memory for as long as a run that asked for them does. */
const loaded: WeakMap<Run, Partial<Profiles>> = new WeakMap();

function loadedFor(run: Run): Partial<Profiles> {
  const profiles = loaded.get(run) ?? {};
  loaded.set(run, profiles);
  return profiles;
}

function requestFor({ program, fingerprint, recording: { instructions } }: Run, name: ProfileName): Request<"profile"> {
  if (!Object.hasOwn(PROFILERS, name))
    throw new InputError(`${name}: no such profile; the profiles are ${Object.keys(PROFILERS).join(", ")}`);
  if (programFingerprint(program) !== fingerprint) {
    throw new InputError(
      `${program.name}: the program or its files have changed since it was recorded; record it again`,
    );
  }
  return { input: { program, name, instructions }, identity: [fingerprint, name], instructions };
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
  const wanted = runs.flatMap((run) =>
    names.filter((name) => !(name in loadedFor(run))).map((name) => ({ run, name })),
  );
  const profiles = await storedResults(
    "profile",
    "Profiling",
    wanted.map(({ run, name }) => requestFor(run, name)),
    options,
  );
  wanted.forEach(({ run, name }, index) => Object.assign(loadedFor(run), { [name]: profiles[index] }));
}

/** A profile of a run's program: from memory, from the store, or else gathered here and now, on one core. */
export function profileOf<Name extends ProfileName>(run: Run, name: Name): Profiles[Name] {
  return (loadedFor(run)[name] ??= readOrGather(run, name)) as Profiles[Name];
}

function readOrGather<Name extends ProfileName>(run: Run, name: Name): Profiles[Name] {
  const { input, identity } = requestFor(run, name);
  const key = keyOf("profile", identity);
  const store = new Store();
  const stored = store.read(key);
  if (stored !== undefined) return stored as Profiles[Name];
  const gathered = profile({ ...input, name }, () => undefined);
  store.write(key, gathered);
  return gathered;
}
