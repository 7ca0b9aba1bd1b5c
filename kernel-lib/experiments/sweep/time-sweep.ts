import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { showingProgress } from "../../base/blocking-progress.js";
import { oneOf, readOptions, seed } from "../../base/options.js";
import { breakingOnInterrupt } from "../../executors/interruption.js";
import type { Program } from "../../programs/program.js";
import { Store } from "../../store/store.js";
import type { Machine } from "../../timing/machine-type.js";
import { machineFingerprint } from "../../timing/machine.js";
import { revisionsOf } from "../revisions.js";
import { surveyWithinReach } from "../survey.js";
import { livePointsTask } from "../tasks/live-points.js";
import { pointTimingTask } from "../tasks/point-timing.js";
import { keyFrom, obtain } from "../tasks/task.js";
import { type LiveTimingOptions, thisComputer } from "../time-live.js";
import type { Variations } from "./grid.js";
import { planSweep, runSweep } from "./sweep.js";

/**
 * The seconds that a sweep takes from an empty store on this thread, to set beside those of `timeLive`. The store keeps
 * the time, for this kind of processor and this version of Node.
 *
 * @example await timeSweep(workload("lz"), "ar-1", { "core.rob": [16, 32, 64] })
 */
export async function timeSweep(
  program: Program,
  base: string | Machine,
  vary: Variations,
  options: LiveTimingOptions = {},
): Promise<number> {
  const { retime, ...chosen } = readOptions("timeSweep", { seed: seed(), retime: oneOf(false, true) }, options);
  const plan = planSweep(base, vary, chosen);
  const [{ snapshot }] = await surveyWithinReach([program], {});
  const machines = [plan.base, ...plan.designs.map(({ machine }) => machine)].map(machineFingerprint);
  const revisions = revisionsOf(livePointsTask.name, pointTimingTask.name);
  const key = keyFrom("sweepTiming", [snapshot.fingerprint, machines, plan.seed, thisComputer(), ...revisions]);
  const store = new Store();
  const stored = retime ? undefined : (store.read(key) as number | undefined);
  if (stored !== undefined) return stored;

  store.requireWritable();
  const empty = new Store(mkdtempSync(join(tmpdir(), "phaselab-sweep-")));
  try {
    const start = performance.now();
    await runSweep([program], plan, {
      store: empty,
      workers: 1,
      results: async (task, _, inputs) =>
        showingProgress(() => breakingOnInterrupt(() => inputs.map((input) => obtain(empty, task, input)))),
    });
    const seconds = (performance.now() - start) / 1000;
    store.write(key, seconds);
    return seconds;
  } finally {
    rmSync(empty.folder, { recursive: true, force: true });
  }
}
