import { cpus } from "node:os";
import { METHODS } from "../samplers/methods.js";
import { oneOf, readOptions, seed } from "../base/options.js";
import type { Sampler } from "../model/sampler.js";
import type { Cost } from "../model/target.js";
import { machineFingerprint, sha256, SIMULATOR_VERSION } from "../programs/fingerprint.js";
import type { Run } from "./record.js";
import { sampleLive } from "./sample.js";
import { Store } from "../store/store.js";
import { bareSetting, type TrialSetting } from "./trial-setting.js";

export interface LiveTimingOptions {
  /** Default 1. */
  seed?: number;
  /** Times the run again, and replaces what the store has. Default false. */
  retime?: boolean;
}

export interface LiveTiming {
  cpi: number;
  cost: Cost;
  /** Wall-clock time, profiling included. */
  seconds: number;
}

const fullDetail: Sampler = (target) => ({
  cpi: target.measureCycles(target.instructions) / target.instructions,
  interval: null,
});

/**
 * Times a built-in method as it drives the simulator, or with `null` a full detailed run. The store keeps the time,
 * for this kind of processor and this version of Node. It runs on this thread, so that nothing of ours competes with it.
 *
 * @example (await timeLive(run, null)).seconds / (await timeLive(run, { method: "pgss" })).seconds
 */
export async function timeLive(
  run: Run,
  setting: TrialSetting | null,
  options: LiveTimingOptions = {},
): Promise<LiveTiming> {
  const chosen = readOptions("timeLive", { seed: seed(), retime: oneOf(false, true) }, options);
  const bare = setting && bareSetting("timeLive", { ...setting, live: true }, run, chosen.seed);
  const computer = [cpus()[0]?.model, process.version];
  const identity = [SIMULATOR_VERSION, run.fingerprint, machineFingerprint(run.machine), bare, chosen.seed, computer];
  const key = `liveTiming-${sha256(JSON.stringify(identity))}`;
  const store = new Store();
  const stored = chosen.retime ? undefined : store.read(key);
  if (stored !== undefined) return stored as LiveTiming;

  store.requireWritable();
  const sampler = bare ? METHODS[bare.method]({ ...bare.options, seed: chosen.seed }) : fullDetail;
  const { cpi, cost, seconds } = await sampleLive(run.program, run.machine, sampler);
  store.write(key, { cpi, cost, seconds });
  return { cpi, cost, seconds };
}
