// Programs with all that it takes to score a model of HLS on them.
import { max, mean, min, sampleStandardDeviation } from "simple-statistics";
import type { HlsProfile } from "../../hls/profile.js";
import type { HlsJob } from "../../hls/simulate.js";
import type { Counters, Rates } from "../../model/counters.js";
import type { Program } from "../../programs/program.js";
import { isPublished } from "../../programs/published.js";
import { workloadNames } from "../../programs/workloads.js";
import type { Machine } from "../../timing/machine-type.js";
import type { UnthinnedEstimate } from "../../experiments/hls/published.js";
import {
  hlsCodeStatistics,
  hlsEstimates,
  hlsProfiles,
  simulateWindows,
  type ThinOptions,
} from "../../experiments/hls/stored.js";
import type { WindowOptions } from "../../experiments/hls/windows.js";

export interface HlsSubject {
  /** Its name. */
  program: string;
  /** "integer", "floating-point", "stream", "stream-pair" or "your own". */
  suite: string;
  source: Program;
  /** The window in detail. */
  truth: Counters & Rates;
  profile: HlsProfile;
  /** The profile's size, and the seconds that it took. */
  bytes: number;
  seconds: number;
  /** Only of a published program: what the improved model gave before the profile was thinned. */
  unthinned?: UnthinnedEstimate[];
}

/** A model, its options and its machine: a job of `hlsEstimates` without the profile. */
export type HlsVariant = HlsJob extends infer Job ? (Job extends HlsJob ? Omit<Job, "profile"> : never) : never;

export interface HlsError {
  program: string;
  suite: string;
  variant: string;
  ipc: number;
  /** The standard error of that mean over the runs. */
  noise: number;
  /** Of the IPC, so a positive one is optimistic: the mean over the runs, and the extremes. */
  error: number;
  lowest: number;
  highest: number;
}

const SUITES = {
  integer: ["integer", "debian-integer"],
  "floating-point": ["floating-point", "debian-floating-point"],
  stream: ["stream"],
  "stream-pair": ["stream-pair"],
} as const;

export interface SubjectOptions extends WindowOptions, ThinOptions {
  /** Default "simplescalar". */
  machine?: string | Machine;
}

/**
 * Simulates the start of each program in detail on a `machine`, by default `simplescalar`, and profiles the same window.
 *
 * @example await hlsSubjects([workload("lz")], { window: 0.2 });
 */
export async function hlsSubjects(programs: readonly Program[], options: SubjectOptions = {}): Promise<HlsSubject[]> {
  const { machine = "simplescalar", thin, ...window } = options;
  const detailed = await simulateWindows(programs, [machine], window);
  const profiled = await hlsProfiles(programs, machine, { ...window, thin, ownRungs: true });
  return profiled.map(({ program: source, ...profile }, index) => {
    const known = Object.entries(SUITES).find(([, suites]) => workloadNames(...suites).includes(source.name));
    const suite = known && ("suite" in source || isPublished(source)) ? known[0] : "your own";
    return { program: source.name, suite, source, truth: detailed[index].truth, ...profile };
  });
}

/**
 * The same programs as the original profiler saw them: every load and store seems to write its base register, and the
 * mix and the dependencies come from an evenly spread tenth of this window, by default the whole program.
 *
 * @example await hlsErrors(await withProfilerFaults(subjects), { published: { model: "original" } })
 */
export async function withProfilerFaults(
  subjects: readonly HlsSubject[],
  options: WindowOptions = {},
): Promise<HlsSubject[]> {
  const sources = subjects.map(({ source }) => source);
  const codes = await hlsCodeStatistics(sources, { ...options, autoIncrement: true, coverage: 0.1 });
  return subjects.map((subject, index) => ({ ...subject, profile: { ...subject.profile, code: codes[index] } }));
}

/**
 * Runs each named variant on each program, and scores it against the detailed simulation.
 *
 * @example await hlsErrors(subjects, { "no maps": { model: "improved", options: { blockMaps: false } } })
 */
export async function hlsErrors(
  subjects: readonly HlsSubject[],
  variants: Readonly<Record<string, HlsVariant>>,
): Promise<HlsError[]> {
  const jobs = subjects.flatMap((subject) =>
    Object.entries(variants).map(([variant, job]) => ({ ...job, profile: subject.profile, subject, variant })),
  );
  return (await hlsEstimates(jobs)).map(({ subject: { program, suite, truth }, variant, ipc, runs }) => {
    const errors = runs.map((one) => one / truth.ipc - 1);
    const noise = runs.length > 1 ? sampleStandardDeviation(runs) / Math.sqrt(runs.length) : 0;
    return { program, suite, variant, ipc, noise, error: mean(errors), lowest: min(errors), highest: max(errors) };
  });
}
