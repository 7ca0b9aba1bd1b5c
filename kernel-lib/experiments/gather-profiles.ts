import type { PoolOptions } from "../executors/options.js";
import type { ProfileName } from "../model/profiles.js";
import { replay } from "../model/replay.js";
import type { Sampler } from "../model/sampler.js";
import { drive } from "./drive.js";
import { profileAll, profileOf } from "./profiles.js";
import type { Run } from "./record.js";

/**
 * Has the executor gather the profiles that a sampler reads, which `sample` would gather in this process. A sampler
 * does not declare them, so it is run as far as each one that it asks for.
 */
export async function gatherProfilesFor(run: Run, sampler: Sampler, options: PoolOptions): Promise<void> {
  const ready = new Set<ProfileName>();
  for (;;) {
    let wanted: ProfileName | undefined;
    const target = replay(run.recording, (name) => {
      if (ready.has(name)) return profileOf(run, name);
      wanted = name;
      throw new Error(`the profile ${name} is not ready`);
    });
    try {
      drive(sampler, target);
    } catch (error) {
      if (wanted === undefined) throw error;
    }
    if (wanted === undefined) return;
    await profileAll([run], [wanted], options);
    ready.add(wanted);
  }
}
