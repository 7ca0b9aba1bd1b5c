import { cpus } from "node:os";
import { oneOf, readOptions, seed } from "../base/options.js";
import type { Sampler } from "../model/sampler.js";
import type { Cost } from "../model/target.js";
import { Store } from "../store/store.js";
import { memorySystemOf } from "../timing/live-points/memory-system.js";
import { machine as checkedMachine, machineFingerprint } from "../timing/machine.js";
import { noteMachineIn, noteProgram } from "./provenance.js";
import { isAsRecorded, type Run, wholeRunOf } from "./record.js";
import { requireRun } from "./require-run.js";
import { revisionsOf } from "./revisions.js";
import { driveLive } from "./sample.js";
import { keyFrom } from "./tasks/task.js";
import { samplingRevisions } from "./tasks/trial.js";
import { type AnySetting, asMethodSetting, resolveSetting, type SamplerSetting } from "./trials/trial-setting.js";

/** The options of `timeLive` and `timeSweep`. */
export interface LiveTimingOptions {
  /** Default 1. */
  seed?: number;
  /** Times the run again, and replaces what the store has. Default false. */
  retime?: boolean;
}

/** What `timeLive` gives. */
export interface LiveTiming {
  cpi: number;
  cost: Cost;
  /** Wall-clock time, profiling included. */
  seconds: number;
}

/** What a stored time holds for. */
export const thisComputer = (): unknown[] => [cpus()[0]?.model, process.version];

const fullDetail: Sampler = (target) => ({
  cpi: target.measureCycles(target.instructions) / target.instructions,
  interval: null,
});

/**
 * Times a method as it drives the simulator, or with `null` a full detailed run. The store keeps the time, for this kind
 * of processor and this version of Node, unless the method is your own. It runs on this thread, so that nothing of ours
 * competes with it.
 *
 * @example (await timeLive(run, null)).seconds / (await timeLive(run, { method: "pgss" })).seconds
 */
export async function timeLive(
  run: Run,
  setting: AnySetting | SamplerSetting | null,
  options: LiveTimingOptions = {},
): Promise<LiveTiming> {
  requireRun("timeLive", run);
  const chosen = readOptions("timeLive", { seed: seed(), retime: oneOf(false, true) }, options);
  const resolved =
    setting && resolveSetting("timeLive", { ...asMethodSetting("timeLive", setting), live: true }, run, chosen.seed);
  const sampler = resolved?.samplerFor(chosen.seed) ?? fullDetail;
  const machine = checkedMachine(run.machine);
  const { snapshot, instructions } = wholeRunOf(run);
  const time = async (): Promise<LiveTiming> => {
    noteProgram(snapshot);
    noteMachineIn(run);
    // Up to a cell's first await, the kernel has SIGINT to itself.
    await Promise.resolve();
    const { cpi, cost, seconds } = driveLive({ snapshot, instructions }, machine, sampler);
    return { cpi, cost, seconds };
  };
  if ((resolved && !resolved.bare) || !isAsRecorded(run)) return time();

  const bare = resolved?.bare ?? null;
  // A timing has no interval, so on other machines the first revision of live sampling gave the same.
  const ofLive = machine.storeSets || memorySystemOf(machine) ? revisionsOf("live") : [];
  const revisions = bare ? [...samplingRevisions([bare], instructions), ...ofLive] : [];
  const identity = [run.fingerprint, machineFingerprint(machine), bare, chosen.seed, thisComputer(), ...revisions];
  const key = keyFrom("liveTiming", identity);
  const store = new Store();
  const stored = chosen.retime ? undefined : (store.read(key) as LiveTiming | undefined);
  // The first release could store a rebuilt program's time under the old one's key. Of a full run, that shows.
  if (stored && (bare || (stored.cpi === run.truth.cpi && stored.cost.detailed === instructions))) return stored;

  store.requireWritable();
  const timing = await time();
  store.write(key, timing);
  return timing;
}
