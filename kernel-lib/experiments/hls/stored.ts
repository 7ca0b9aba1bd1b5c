// Statistical simulation through the store: statistics, synthetic runs, and a truth over the same window.
import { sha256 } from "../../base/hash.js";
import { oneOf, readOptions, seed, whole } from "../../base/options.js";
import { type PoolOptions, splitOptions } from "../../executors/options.js";
import { columnsOf } from "../../hls/frozen.js";
import { type HlsCodeStatistics, type HlsProfile, requireProfile } from "../../hls/profile.js";
import type { HlsEstimate, HlsJob } from "../../hls/simulate.js";
import { thinned } from "../../hls/thin.js";
import { type Counters, type Rates, rates } from "../../model/counters.js";
import type { Program } from "../../programs/program.js";
import { encodeValue } from "../../store/value-format.js";
import type { Machine } from "../../timing/machine-type.js";
import { machine as checkedMachine } from "../../timing/machine.js";
import { withinHls } from "../../timing/mechanisms.js";
import { storedResults } from "../stored-results.js";
import { detailedWindowTask, hlsCodeTask, hlsEstimateTask, hlsProfileTask } from "../tasks/hls.js";
import { publishedCode, publishedProfile, publishedTruth, type UnthinnedEstimate } from "./published.js";
import { forEachWindow, share, WINDOW, type WindowOptions } from "./windows.js";

export interface ProfiledProgram {
  program: Program;
  profile: HlsProfile;
  /** The profile's size as the store encodes it, before it is thinned or compressed. */
  bytes: number;
  /** How long the profiling took, when it was done. */
  seconds: number;
  /** Only of a published program: what the improved model gave before the profile was thinned. */
  unthinned?: UnthinnedEstimate[];
}

export interface DetailedWindow {
  program: Program;
  machine: Machine;
  truth: Counters & Rates;
  /** How long the simulation took, when it was done. */
  seconds: number;
}

export interface ThinOptions {
  /**
   * Keeps at most this many blocks: each that ran one part in so many of the instructions, and an even sample of the
   * rest. Merged dependencies stay as they were. By default all are kept; the published profiles have 10,000.
   */
  thin?: number;
}

const PROFILE = {
  ...WINDOW,
  streamExecutions: whole(100, 1, 10_000),
  ownRungs: oneOf(false, true),
  thin: WINDOW.windowLimit,
};

/**
 * Each program's statistics, with the misses and mispredictions of one machine. No pipeline runs. With
 * `ownRungs`, they also have what the rungs above the paper's need.
 *
 * @example const [{ profile }] = await hlsProfiles([workload("lz")], "simplescalar", { window: 0.2 });
 */
export async function hlsProfiles(
  programs: readonly Program[],
  machine: string | Machine = "simplescalar",
  options: WindowOptions & ThinOptions & { streamExecutions?: number; ownRungs?: boolean } = {},
): Promise<ProfiledProgram[]> {
  const [own, pool] = splitOptions(options);
  const { streamExecutions, ownRungs, thin, ...extent } = readOptions("hlsProfiles", PROFILE, own);
  const request = { machine: asProfiled(machine), streamExecutions, ownRungs };
  const results = await forEachWindow<Omit<ProfiledProgram, "program">>(programs, extent, pool, {
    read: (program, instructions) => publishedProfile(program, { ...request, instructions, thin }),
    async simulate(windows) {
      const inputs = windows.map((window) => ({ ...window, ...request }));
      const measured = await storedResults(hlsProfileTask, "Profiling blocks", inputs, pool);
      return measured.map(({ profile, seconds }) => ({
        profile: thin < Infinity ? thinned(profile, thin) : profile,
        bytes: encodeValue(profile).length,
        seconds,
      }));
    },
  });
  return results.map((result, index) => ({ program: programs[index], ...result }));
}

/**
 * Only the `code` part of each profile, which needs no machine. `autoIncrement` recreates a fault of the original
 * profiler, to which every load and store seemed to write its base register. A `coverage` below 1 saves time by looking
 * at only that share of the window, in short stretches spread evenly over it. See Bell and others, Section 3.4.
 *
 * @example const [code] = await hlsCodeStatistics([workload("lz")], { coverage: 0.1 });
 */
export async function hlsCodeStatistics(
  programs: readonly Program[],
  options: WindowOptions & { autoIncrement?: boolean; coverage?: number } = {},
): Promise<HlsCodeStatistics[]> {
  const [own, pool] = splitOptions(options);
  const chosen = readOptions(
    "hlsCodeStatistics",
    { ...WINDOW, coverage: share, autoIncrement: oneOf(false, true) },
    own,
  );
  const { autoIncrement, coverage } = chosen;
  return forEachWindow(programs, chosen, pool, {
    read: (program, instructions) => publishedCode(program, { instructions, autoIncrement, coverage }),
    simulate(windows) {
      const inputs = windows.map((window) => ({ ...window, autoIncrement, coverage }));
      return storedResults(hlsCodeTask, "Profiling code", inputs, pool);
    },
  });
}

/**
 * Simulates the start of every program in detail on every machine, ordered by program: the truth for HLS's estimates.
 *
 * @example const [{ truth }] = await simulateWindows([workload("lz")], ["simplescalar"], { window: 0.2 });
 */
export async function simulateWindows(
  programs: readonly Program[],
  machines: readonly (string | Machine)[] = ["simplescalar"],
  options: WindowOptions = {},
): Promise<DetailedWindow[]> {
  const [own, pool] = splitOptions(options);
  const chosen = readOptions("simulateWindows", WINDOW, own);
  const checked = machines.map((machine) => checkedMachine(machine));
  const byProgram = await forEachWindow(programs, chosen, pool, {
    read: (program, instructions) => checked.map((machine) => publishedTruth(program, instructions, machine)),
    async simulate(windows) {
      const inputs = windows.flatMap((window) => checked.map((machine) => ({ ...window, machine })));
      const results = await storedResults(detailedWindowTask, "Simulating in detail", inputs, pool);
      return windows.map(() => results.splice(0, checked.length));
    },
  });
  return byProgram.flatMap((results, row) =>
    results.map(({ counters, seconds }, column) => {
      const truth = { ...counters, ...rates(counters) };
      return { program: programs[row], machine: checked[column], truth, seconds };
    }),
  );
}

/**
 * Many calls of `originalHls` and `improvedHls`, from the store or else on all cores. Each job comes back with its
 * estimate added, and with how long that took when it was computed.
 *
 * @example const [{ ipc }] = await hlsEstimates([{ profile, model: "improved" }]);
 */
export async function hlsEstimates<Job extends HlsJob>(
  jobs: readonly Job[],
  pool: PoolOptions = {},
): Promise<(Job & HlsEstimate & { seconds: number })[]> {
  const profiles = new Set(jobs.map(({ profile }) => profile));
  const encoded = new Map([...profiles].map((profile) => [profile, encodedProfile(profile)]));
  const given = new Set(jobs.map(({ machine }) => machine));
  const machines = new Map([...given].map((machine) => [machine, withinHls(checkedMachine(machine))]));
  const inputs = jobs.map(({ model, profile, machine, options }) => {
    readOptions("hlsEstimates", { model: oneOf<HlsJob["model"]>("original", "improved") }, { model: model ?? "none" });
    // Read here too, as a report's provenance hears nothing from the workers.
    readOptions(`${model}Hls`, { seed: seed() }, { seed: options?.seed });
    return {
      model,
      ...(encoded.get(profile) as ReturnType<typeof encodedProfile>),
      machine: machines.get(machine) as Machine,
      options,
    };
  });
  const estimates = await storedResults(hlsEstimateTask, "Running synthetic traces", inputs, pool);
  return jobs.map((job, index) => ({ ...job, ...estimates[index] }));
}

/** A profile has no times in it, so one serves a machine whether or not its write-backs are free. */
function asProfiled(machine: string | Machine): Machine {
  const given = withinHls(checkedMachine(machine));
  return given.memory.freeWriteBacks ? checkedMachine(given, { memory: { freeWriteBacks: null } }) : given;
}

function encodedProfile(profile: HlsProfile): { profile: Uint8Array; profileHash: string } {
  const bytes = encodeValue(requireProfile(profile).thinned ? columnsOf(profile) : profile);
  return { profile: bytes, profileHash: sha256(bytes) };
}
