import type { PoolOptions } from "../executors/options.js";
import { type Counters, type Rates, rates } from "../model/counters.js";
import { type PartReport, withReports } from "../model/part-report.js";
import { totals } from "../model/reader-of.js";
import { type Recording } from "../model/recording.js";
import type { Snapshot } from "../programs/fingerprint.js";
import { type Program, requireProgram } from "../programs/program.js";
import { isPublished } from "../programs/published.js";
import type { CodeImage } from "../riscv/code-images.js";
import { Store, storeFolder } from "../store/store.js";
import type { Machine } from "../timing/machine-type.js";
import { machine as checkedMachine, machineFingerprint } from "../timing/machine.js";
import { noteMachineIn, noteProgram } from "./provenance.js";
import { type PublishedProgram, publishedRecording } from "./published/recordings.js";
import { storedResults } from "./stored-results.js";
import { surveyWithinReach } from "./survey.js";
import { keyOf, storedResult, type Task } from "./tasks/task.js";
import { recordingTask, type WholeRun } from "./tasks/whole-run.js";

/** A program simulated in detail on a machine, from its first instruction to its last. */
export interface Run {
  readonly program: Program;
  readonly machine: Machine;
  readonly recording: Recording;
  /** The whole run's counters and rates, which a sampler tries to estimate. */
  readonly truth: Counters & Rates;
  /** The counters and the storage of each typed part, if the machine has any. */
  readonly parts?: readonly PartReport[];
  readonly exitCode: number;
  /** How many threads took turns on the one core. Only a run that you put together yourself can be without it. */
  readonly threads?: number;
  /** A hash of the program and all its inputs. */
  readonly fingerprint: string;
}

const origins: WeakMap<Recording, { key: string; snapshot: Snapshot; images?: readonly CodeImage[] }> = new WeakMap();
const publishedKeys: WeakMap<Recording, string> = new WeakMap();

const publishedKey = ({ published }: PublishedProgram, machine: Machine): string =>
  `${published.fingerprint} ${machineFingerprint(machine)}`;

/**
 * Every program on every machine, ordered by program. Runs that are not in the store are simulated on all cores.
 *
 * @example await recordAll([workload("lz"), workload("fft")], ["ar-1", machine("ar-1", { core: { rob: 64 } })])
 */
export async function recordAll(
  programs: readonly Program[],
  machines: readonly (string | Machine)[] = ["simplescalar"],
  options: PoolOptions = {},
): Promise<Run[]> {
  const checked = machines.map((machine) => checkedMachine(machine));
  const published = programs.map((program) =>
    isPublished(program) ? checked.map((machine) => publishedRun(program, machine)) : undefined,
  );
  const others = programs.filter((program) => !isPublished(program));
  const simulated = await simulateAll(others, checked, options);
  return published.flatMap((runs) => runs ?? simulated.splice(0, checked.length));
}

function runOf(known: Omit<Run, "truth">): Run {
  const { program, machine, recording, exitCode, threads = 1, fingerprint } = known;
  const counters = totals(recording);
  const truth = { ...counters, ...rates(counters) };
  return withReports({ program, machine, recording, truth, exitCode, threads, fingerprint }, recording.parts);
}

function publishedRun(program: PublishedProgram, machine: Machine): Run {
  const { exitCode, fingerprint } = program.published;
  const recording = publishedRecording(program, machine);
  noteProgram({ program, fingerprint });
  noteMachineIn({ machine });
  publishedKeys.set(recording, publishedKey(program, machine));
  return runOf({ program, machine, recording, exitCode, fingerprint });
}

async function simulateAll(
  programs: readonly Program[],
  checked: readonly Machine[],
  options: PoolOptions,
): Promise<Run[]> {
  const pairs = (await surveyWithinReach(programs, options)).flatMap((surveyed) =>
    checked.map((machine) => ({ ...surveyed, machine })),
  );
  const inputs = pairs.map(({ snapshot, instructions, machine }) => ({ snapshot, instructions, machine }));
  const recordings = await storedResults(recordingTask, "Simulating in detail", inputs, options);
  return pairs.map(({ snapshot, machine, exitCode, threads, images }, index) => {
    const { program, fingerprint } = snapshot;
    const recording = recordings[index];
    origins.set(recording, { key: keyOf(recordingTask, inputs[index]), snapshot, images });
    return runOf({ program, machine, recording, exitCode, threads, fingerprint });
  });
}

/**
 * Simulates a whole program in detail on one machine, or takes that run from the store. The run has the true counters
 * and rates, and a recording for samplers to read.
 *
 * @example
 * const run = await record(workload("lz"), "ar-1");
 * console.log(run.truth.cpi, run.truth.l2MissRate);
 */
export async function record(
  program: Program,
  machine: string | Machine = "simplescalar",
  options: PoolOptions = {},
): Promise<Run> {
  const [run] = await recordAll([program], [machine], options);
  return run;
}

/** Whether a task's result for a whole run is in the store. */
export async function isStored(
  task: Task<WholeRun & { machine: Machine }, unknown>,
  program: Program,
  machine: Machine,
  options: PoolOptions,
): Promise<boolean> {
  const [{ snapshot, instructions }] = await surveyWithinReach([program], options);
  return storedResult(new Store(), task, { snapshot, instructions, machine }) !== undefined;
}

/** The program as it was when it was recorded. */
export function wholeRunOf({ program, fingerprint, recording }: Run): WholeRun {
  if (isPublished(program)) requireProgram(program);
  const snapshot = { ignored: storeFolder(), ...origins.get(recording)?.snapshot, program, fingerprint };
  return { snapshot, instructions: recording.instructions };
}

/** Where its libraries were in memory. */
export const imagesOf = ({ recording }: Run): readonly CodeImage[] => origins.get(recording)?.images ?? [];

/** False for a run that the user has put together, of which the store must learn nothing. */
export function isAsRecorded(run: Run): boolean {
  if (isPublished(run.program)) return publishedKeys.get(run.recording) === publishedKey(run.program, run.machine);
  return origins.get(run.recording)?.key === keyOf(recordingTask, { ...wholeRunOf(run), machine: run.machine });
}
