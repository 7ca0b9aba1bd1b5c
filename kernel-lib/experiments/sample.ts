import { reportProgress, showingProgress } from "../base/blocking-progress.js";
import { aWholeNumber, requireValue } from "../base/schemas.js";
import { InputError } from "../base/input-error.js";
import { breakingOnInterrupt } from "../executors/interruption.js";
import type { PoolOptions } from "../executors/options.js";
import { totals } from "../model/reader-of.js";
import { UNIT } from "../model/recording.js";
import { lapOf, repeatedReplay } from "../model/repeated-replay.js";
import { replay } from "../model/replay.js";
import type { Estimate, Sampler } from "../model/sampler.js";
import type { ProfileSource } from "../model/target.js";
import { PROFILERS } from "../profile/profilers.js";
import type { Program } from "../programs/program.js";
import { packingInMemory } from "../store/packing.js";
import { Store } from "../store/store.js";
import type { Machine } from "../timing/machine-type.js";
import { machine as checkedMachine } from "../timing/machine.js";
import { type Accounting, drive } from "./drive.js";
import { liveTarget } from "./live-target.js";
import { profileOf } from "./profiles.js";
import { noteMachineIn } from "./provenance.js";
import type { Run } from "./record.js";
import { requireRun } from "./require-run.js";
import { type Score, score } from "./score.js";
import { surveyWithinReach } from "./survey.js";
import { observe, type WholeRun } from "./tasks/whole-run.js";

/** Samplers keep a little for every period, so this is about what memory allows. */
const LONGEST_REPEATED = 1e13;

/**
 * Samples a recorded run, as if warming were perfect, and scores the estimate against the truth.
 *
 * @example sample(await record(workload("lz")), smarts()).error
 */
export function sample<Result extends Estimate>(run: Run, sampler: Sampler<Result>): Result & Accounting & Score {
  requireRun("sample", run);
  const result = drive(
    sampler,
    replay(run.recording, (name) => profileOf(run, name)),
  );
  return { ...result, ...score(result, run.truth.cpi) };
}

/**
 * Samples a recorded run as if it came this many times in a row. That projects a method to a length that was never
 * simulated, on a program that does nothing new after its first lap.
 *
 * @example sampleRepeated(run, 40, pgss({ period: 1_000_000 })).detailedShare
 */
export function sampleRepeated<Result extends Estimate>(
  run: Run,
  laps: number,
  sampler: Sampler<Result>,
): Result & Accounting & Score {
  requireRun("sampleRepeated", run);
  const lap = lapOf(run.recording);
  if (lap === 0) throw new InputError(`sampleRepeated: ${run.program.name} is shorter than ${UNIT} instructions`);
  requireValue("sampleRepeated: laps", laps, aWholeNumber(1, Math.floor(LONGEST_REPEATED / lap)));
  const result = drive(
    sampler,
    repeatedReplay(run.recording, laps, (name) => profileOf(run, name)),
  );
  return { ...result, ...score(result, totals(run.recording, 0, lap / UNIT).cycles / lap) };
}

/**
 * Samples the simulator itself, with real warming error. `seconds` is the wall-clock time, profiling included.
 *
 * @example const { cpi, seconds } = await sampleLive(workload("lz"), "ar-1", pgss());
 */
export async function sampleLive<Result extends Estimate>(
  program: Program,
  machine: string | Machine,
  sampler: Sampler<Result>,
  options: PoolOptions = {},
): Promise<Result & Accounting & { seconds: number; profilingSeconds: number }> {
  const hardware = checkedMachine(machine);
  noteMachineIn({ machine: hardware });
  const [wholeRun] = await surveyWithinReach([program], options);
  return showingProgress(() => driveLive(wholeRun, hardware, sampler, new Store()), options.onProgress);
}

/** With a store, live-points are taken from there and kept there. */
export function driveLive<Result extends Estimate>(
  { snapshot, instructions }: WholeRun,
  hardware: Machine,
  sampler: Sampler<Result>,
  store?: Store,
): Result & Accounting & { seconds: number; profilingSeconds: number } {
  const secondsSince = (start: number): number => (performance.now() - start) / 1000;
  let profilingSeconds = 0;
  const gather: ProfileSource = (name) => {
    const start = performance.now();
    const profiler = PROFILERS[name](instructions, packingInMemory());
    const gathered = observe({ snapshot, instructions }, profiler, (done) =>
      reportProgress("Profiling", done, instructions),
    );
    profilingSeconds += secondsSince(start);
    return gathered;
  };
  const start = performance.now();
  const result = drive(
    (target) => breakingOnInterrupt(() => sampler(target)),
    liveTarget({ snapshot, instructions }, hardware, gather, store),
  );
  return { ...result, seconds: secondsSince(start), profilingSeconds };
}
