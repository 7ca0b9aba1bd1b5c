import { from, op } from "arquero";
import { InputError } from "../../base/input-error.js";
import type { Run } from "../../experiments/record.js";
import { type LiveTiming, type LiveTimingOptions, timeLive } from "../../experiments/time-live.js";
import type { AnySetting } from "../../experiments/trials/trial-setting.js";
import { type Trial, trials } from "../../experiments/trials/trials.js";

export interface MethodTiming extends LiveTiming {
  program: string;
  /** The setting's name, or "Full detail". */
  method: string;
  /** How far its CPI is from the same method's on the recording, whose warming is perfect. */
  moved: number;
}

const FULL = "Full detail";

/**
 * `timeLive` for a full detailed run and then each setting, on each run. It goes program by program, so that a busy spell
 * on this computer hits every method.
 *
 * @example await methodTimings(runs, [{ name: "PGSS", method: "pgss" }])
 */
export async function methodTimings(
  runs: readonly Run[],
  settings: readonly (AnySetting & { name: string })[],
  options: LiveTimingOptions = {},
): Promise<MethodTiming[]> {
  const timings: MethodTiming[] = [];
  for (const run of runs) {
    for (const setting of [null, ...settings]) {
      const live = await timeLive(run, setting, options);
      const [replayed] = setting ? await trials([run], [setting], [options.seed ?? 1]) : [run.truth];
      const moved = live.cpi / replayed.cpi - 1;
      timings.push({ program: run.program.name, method: setting?.name ?? FULL, ...live, moved });
    }
  }
  return timings;
}

/**
 * Seconds by method and mode, as Figure 13 of the PGSS paper adds them up: each trial's instructions at the prices of
 * its own program's live runs. Detail costs what it did in the full run. Warming costs what is left of a live run once its
 * detail is paid for: the first method's run, or the method's own if it is among `ownPrice`. Profiling goes at `profilingMips`.
 *
 * @example
 * const settings = [{ name: "SMARTS", method: "smarts" }];
 * secondsByMode(await methodTimings(runs, settings), await trials(runs, settings, 1), { profilingMips: 300 });
 */
export function secondsByMode(
  timings: readonly MethodTiming[],
  costs: readonly (Trial & { name: string })[],
  { profilingMips, ownPrice = [] }: { profilingMips: number; ownPrice?: readonly string[] },
): { method: string; mode: string; seconds: number }[] {
  const rows = costs.flatMap(({ name: method, program, profiled, warmed, detailed }) => {
    const [full, ...others] = timings.filter((timing) => timing.program === program);
    const { seconds, cost } =
      others.find((timing) => timing.method === method && ownPrice.includes(method)) ?? others[0] ?? {};
    if (cost === undefined) throw new InputError(`secondsByMode: no method was timed on ${program}`);
    const ofDetail = full.seconds / full.cost.detailed;
    const ofWarming = Math.max(0, seconds - ofDetail * cost.detailed) / (cost.warmed || 1);
    return [
      { method, mode: "profiling", seconds: profiled / 1e6 / profilingMips },
      { method, mode: "warming", seconds: warmed * ofWarming },
      { method, mode: "detailed", seconds: detailed * ofDetail },
    ];
  });
  const fullRuns = timings.flatMap(({ method, seconds }) =>
    method === FULL ? { method, mode: "detailed", seconds } : [],
  );
  const totals = from([...fullRuns, ...rows])
    .groupby("method", "mode")
    .rollup({ seconds: op.sum("seconds") });
  return totals.objects() as typeof rows;
}
