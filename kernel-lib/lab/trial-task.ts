import { METHODS } from "../samplers/methods.js";
import { replay } from "../trace/replay.js";
import { type ProfileSource, SamplingTarget } from "../trace/target.js";
import { livePass } from "./live-pass.js";
import type { Report } from "./observe.js";
import { profileOf } from "./profiles.js";
import type { Run } from "./record.js";

export interface TrialSetting {
  /** A method's name on the command line. */
  method: string;
  /** Its options, but for the seed. */
  options?: Readonly<Record<string, unknown>>;
  /** Drives the simulator, not the recording. */
  live?: boolean;
}

/** What is kept of each estimate. With no interval, `low` and `high` are NaN. */
export const TRIAL_COLUMNS = ["cpi", "low", "high", "skipped", "warmed", "detailed", "profiled", "passes"] as const;

/** For each setting, a row of TRIAL_COLUMNS for each seed from 1. */
export function trial(
  { run, settings, seeds }: { run: Run; settings: readonly TrialSetting[]; seeds: number },
  report: Report,
): Float64Array[] {
  const profiles: ProfileSource = (name) => profileOf(run, name);
  const tables = settings.map(() => new Float64Array(seeds * TRIAL_COLUMNS.length));
  // Seed by seed, since settings with one seed share a projection.
  for (let seed = 1; seed <= seeds; seed++) {
    settings.forEach(({ method, options, live }, index) => {
      const target = live
        ? new SamplingTarget(run.recording.instructions, () => livePass(run.program, run.machine), profiles)
        : replay(run.recording, profiles);
      try {
        const { cpi, interval } = METHODS[method]({ ...options, seed })(target);
        const row = { cpi, low: interval?.[0] ?? NaN, high: interval?.[1] ?? NaN, ...target.cost };
        tables[index].set(
          TRIAL_COLUMNS.map((name) => row[name]),
          (seed - 1) * TRIAL_COLUMNS.length,
        );
      } finally {
        target.restart();
      }
      report(0);
    });
  }
  return tables;
}
