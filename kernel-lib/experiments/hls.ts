// Statistical simulation through the store: statistics, synthetic runs, and a truth over the same window.
import { type HlsCodeStatistics, type HlsProfile, requireProfile } from "../hls/profile.js";
import type { HlsEstimate, HlsJob } from "../hls/simulate.js";
import { machine as checkedMachine } from "../timing/machine.js";
import type { Machine } from "../timing/machine-type.js";
import { type Counters, type Rates, rates } from "../model/counters.js";
import { numberOption, oneOf, readOptions, seed, whole } from "../base/options.js";
import { machineFingerprint, sha256 } from "../programs/fingerprint.js";
import { type PoolOptions, splitOptions } from "../executors/options.js";
import type { Program } from "../programs/program.js";
import { encodeEntry } from "../store/entry-format.js";
import { storedResults } from "./stored-results.js";
import { survey } from "./survey.js";

export interface WindowOptions extends PoolOptions {
  /** The share of each program to cover, from its start. Default 1. */
  window?: number;
}

export interface ProfiledProgram {
  program: Program;
  profile: HlsProfile;
  /** The profile's size in the store. */
  bytes: number;
  /** How long the profiling took, when it was done. */
  seconds: number;
}

export interface DetailedWindow {
  program: Program;
  machine: Machine;
  truth: Counters & Rates;
  /** How long the simulation took, when it was done. */
  seconds: number;
}

const share = numberOption(1, "above 0 and at most 1", (value) => value > 0 && value <= 1);

/**
 * Each program's statistics, with the misses and mispredictions of one machine. No pipeline runs.
 *
 * @example const [{ profile }] = await hlsProfiles([workload("lz")], "simplescalar", { window: 0.2 });
 */
export async function hlsProfiles(
  programs: readonly Program[],
  machine: string | Machine = "simplescalar",
  options: WindowOptions & { streamExecutions?: number } = {},
): Promise<ProfiledProgram[]> {
  const [own, pool] = splitOptions(options);
  const chosen = readOptions("hlsProfiles", { window: share, streamExecutions: whole(100, 1, 10_000) }, own);
  const { streamExecutions } = chosen;
  const checked = checkedMachine(machine);
  const requests = (await windowsOf(programs, chosen.window, pool)).map(({ program, fingerprint, instructions }) => ({
    input: { program, instructions, machine: checked, streamExecutions },
    identity: [fingerprint, instructions, machineFingerprint(checked), streamExecutions],
    instructions,
  }));
  const results = await storedResults("hlsProfile", "Profiling blocks", requests, pool);
  return results.map(({ profile, seconds }, index) => {
    const bytes = saved(profile).length;
    return { program: programs[index], profile, bytes, seconds };
  });
}

/**
 * Only the `code` part of each profile, which needs no machine. `autoIncrement` recreates a fault of the original
 * profiler, to which every load and store seemed to write its base register. A `coverage` below 1 saves time by
 * looking at only that share of the window, in short stretches spread evenly over it.
 */
export async function hlsCodeStatistics(
  programs: readonly Program[],
  options: WindowOptions & { autoIncrement?: boolean; coverage?: number } = {},
): Promise<HlsCodeStatistics[]> {
  const [own, pool] = splitOptions(options);
  const chosen = readOptions(
    "hlsCodeStatistics",
    { window: share, coverage: share, autoIncrement: oneOf(false, true) },
    own,
  );
  const { autoIncrement, coverage } = chosen;
  const requests = (await windowsOf(programs, chosen.window, pool)).map(({ program, fingerprint, instructions }) => ({
    input: { program, instructions, autoIncrement, coverage },
    identity: [fingerprint, instructions, autoIncrement, coverage],
    instructions,
  }));
  return storedResults("hlsCode", "Profiling code", requests, pool);
}

/** The start of every program in detail on every machine, ordered by program. */
export async function simulateWindows(
  programs: readonly Program[],
  machines: readonly (string | Machine)[] = ["simplescalar"],
  options: WindowOptions = {},
): Promise<DetailedWindow[]> {
  const [own, pool] = splitOptions(options);
  const chosen = readOptions("simulateWindows", { window: share }, own);
  const checked = machines.map((machine) => checkedMachine(machine));
  const requests = (await windowsOf(programs, chosen.window, pool)).flatMap(({ program, fingerprint, instructions }) =>
    checked.map((machine) => ({
      input: { program, instructions, machine },
      identity: [fingerprint, instructions, machineFingerprint(machine)],
      instructions,
    })),
  );
  const results = await storedResults("detailedWindow", "Simulating in detail", requests, pool);
  return results.map(({ counters, seconds }, index) => {
    const { program, machine } = requests[index].input;
    return { program, machine, truth: { ...counters, ...rates(counters) }, seconds };
  });
}

/**
 * Many calls of `originalHls` and `improvedHls`, from the store or else on all cores. Each job comes back with its
 * estimate added, and with how long that took when it was computed.
 *
 * @example await hlsEstimates(profiled.map(({ profile }) => ({ profile, model: "improved" })))
 */
export async function hlsEstimates<Job extends HlsJob>(
  jobs: readonly Job[],
  pool: PoolOptions = {},
): Promise<(Job & HlsEstimate & { seconds: number })[]> {
  const profiles = new Set(jobs.map(({ profile }) => profile));
  const fingerprints = new Map([...profiles].map((profile) => [profile, sha256(saved(requireProfile(profile)))]));
  const requests = jobs.map(({ model, profile, machine, options }) => {
    readOptions("hlsEstimates", { model: oneOf<HlsJob["model"]>("original", "improved") }, { model: model ?? "none" });
    // Read here too, as a report's provenance hears nothing from the workers.
    readOptions(`${model}Hls`, { seed: seed() }, { seed: options?.seed });
    const checked = checkedMachine(machine);
    return {
      input: { model, profile, machine: checked, options },
      identity: [model, fingerprints.get(profile), machineFingerprint(checked), options],
    };
  });
  const estimates = await storedResults("hlsEstimate", "Running synthetic traces", requests, pool);
  return jobs.map((job, index) => ({ ...job, ...estimates[index] }));
}

const saved = (profile: HlsProfile): Buffer => Buffer.concat(encodeEntry(profile));

async function windowsOf(
  programs: readonly Program[],
  window: number,
  pool: PoolOptions,
): Promise<{ program: Program; fingerprint: string; instructions: number }[]> {
  return (await survey(programs, pool)).map(({ program, fingerprint, outcome }) => ({
    program,
    fingerprint,
    instructions: Math.ceil(window * outcome.instructions),
  }));
}
