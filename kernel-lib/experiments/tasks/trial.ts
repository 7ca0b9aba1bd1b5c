import { METHODS } from "../../samplers/methods.js";
import { replay } from "../../model/replay.js";
import { type ProfileSource, SamplingTarget } from "../../model/target.js";
import { livePass } from "../live-pass.js";
import type { Report } from "./observe.js";
import { profileOf } from "../profiles.js";
import type { Run } from "../record.js";
import type { BareSetting } from "../trial-setting.js";

/** What is kept of each estimate. With no interval, `low` and `high` are NaN. */
export const TRIAL_COLUMNS = ["cpi", "low", "high", "skipped", "warmed", "detailed", "profiled", "passes"] as const;

/** For each setting, a row of TRIAL_COLUMNS for each seed. */
export function trial(
  { run, settings, seeds }: { run: Run; settings: readonly BareSetting[]; seeds: readonly number[] },
  report: Report,
): Float64Array[] {
  const profiles: ProfileSource = (name) => profileOf(run, name);
  const tables = settings.map(() => new Float64Array(seeds.length * TRIAL_COLUMNS.length));
  // Seed by seed, since settings with one seed share a projection.
  for (const [place, seed] of seeds.entries()) {
    settings.forEach(({ method, options, live }, index) => {
      const target = live
        ? new SamplingTarget(run.recording.instructions, () => livePass(run.program, run.machine), profiles)
        : replay(run.recording, profiles);
      try {
        const { cpi, interval } = METHODS[method]({ ...options, seed })(target);
        const row = { cpi, low: interval?.[0] ?? NaN, high: interval?.[1] ?? NaN, ...target.cost };
        tables[index].set(
          TRIAL_COLUMNS.map((name) => row[name]),
          place * TRIAL_COLUMNS.length,
        );
      } finally {
        target.restart();
      }
      report(0);
    });
  }
  return tables;
}
