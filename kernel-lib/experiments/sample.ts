import { machine as checkedMachine } from "../timing/machine.js";
import type { Machine } from "../timing/machine-type.js";
import { InputError } from "../base/input-error.js";
import { replay } from "../model/replay.js";
import type { Estimate, Sampler } from "../model/sampler.js";
import { type Cost, type ProfileSource, SamplingTarget } from "../model/target.js";
import { breakingOnInterrupt } from "../executors/interruption.js";
import { livePass } from "./live-pass.js";
import type { PoolOptions } from "../executors/pool/pool.js";
import { profileOf } from "./profiles.js";
import type { Program } from "../programs/program.js";
import { noteMachineIn } from "./provenance.js";
import type { Run } from "./record.js";
import { survey } from "./survey.js";
import { profile } from "./tasks/profile.js";

export interface Accounting {
  cost: Cost;
  /** Instructions simulated in detail over the program's length. Above 1, sampling cost more than a full run. */
  detailedShare: number;
}

export interface Score {
  /** (estimate − truth) / truth. */
  error: number;
  /** Half the confidence interval over the estimate; null, like `covered`, if there is no interval. */
  margin: number | null;
  /** Whether the interval holds the true CPI. */
  covered: boolean | null;
}

/** An interval of no width, from a sampler that measured everything, still holds a truth that differs by rounding. */
const ROUNDING = 1e-12;

/**
 * Samples a recorded run, as if warming were perfect, and scores the estimate against the truth.
 *
 * @example sample(await record(workload("lz")), smarts()).error
 */
export function sample<Result extends Estimate>(run: Run, sampler: Sampler<Result>): Result & Accounting & Score {
  if (run?.recording === undefined)
    throw new InputError("sample: the first argument must be a run, as `await record(…)` gives");
  const result = drive(
    sampler,
    replay(run.recording, (name) => profileOf(run, name)),
  );
  return { ...result, ...score(result, run.truth.cpi) };
}

export function score({ cpi, interval }: Estimate, truth: number): Score {
  return {
    error: (cpi - truth) / truth,
    margin: interval && (interval[1] - interval[0]) / 2 / cpi,
    covered: interval && interval[0] <= truth * (1 + ROUNDING) && truth * (1 - ROUNDING) <= interval[1],
  };
}

/** Samples the simulator itself, with real warming error. `seconds` is the wall-clock time, profiling included. */
export async function sampleLive<Result extends Estimate>(
  program: Program,
  machine: string | Machine,
  sampler: Sampler<Result>,
  options: PoolOptions = {},
): Promise<Result & Accounting & { seconds: number; profilingSeconds: number }> {
  const hardware = checkedMachine(machine);
  noteMachineIn({ machine: hardware });
  const [{ outcome }] = await survey([program], options);
  const { instructions } = outcome;
  const secondsSince = (start: number): number => (performance.now() - start) / 1000;
  let profilingSeconds = 0;
  const gather: ProfileSource = (name) => {
    const start = performance.now();
    const gathered = profile({ program, name, instructions }, () => undefined);
    profilingSeconds += secondsSince(start);
    return gathered;
  };
  const start = performance.now();
  const result = drive(
    (target) => breakingOnInterrupt(() => sampler(target)),
    new SamplingTarget(instructions, () => livePass(program, hardware), gather),
  );
  return { ...result, seconds: secondsSince(start), profilingSeconds };
}

export function drive<Result extends Estimate>(sampler: Sampler<Result>, target: SamplingTarget): Result & Accounting {
  try {
    const estimate = sampler(target);
    if (!Number.isFinite(estimate?.cpi)) {
      throw new InputError(
        `a sampler must return { cpi, interval } with a finite cpi, and this one's cpi is ${estimate?.cpi}`,
      );
    }
    const { cost } = target;
    return {
      ...estimate,
      interval: estimate.interval ?? null,
      cost,
      detailedShare: cost.detailed / target.instructions,
    };
  } finally {
    target.restart();
  }
}
