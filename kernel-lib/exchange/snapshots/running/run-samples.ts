import { existsSync, readdirSync, statSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { hashFile, sha256 } from "../../../base/hash.js";
import { InputError } from "../../../base/input-error.js";
import { oneOf, type OptionTable, readOptions } from "../../../base/options.js";
import { chooseExecutor } from "../../../executors/executor-options.js";
import { delayTermination, interruptibly } from "../../../executors/interruption.js";
import { type PoolOptions, splitOptions, workerCount } from "../../../executors/options.js";
import { watchProgress } from "../../../executors/progress.js";
import { runOnSlurm } from "../../../executors/slurm/executor.js";
import { Store } from "../../../store/store.js";
import { TEXT } from "../../reading-options.js";
import { type Manifest, type ManifestSample, readManifest, snapshotPath, studyHash } from "../manifest.js";
import { readRecord, removeResults, resultsFolder, writeRecord } from "../results-folder.js";
import { jobOf, SAMPLE_RUNS } from "./on-slurm.js";
import { runSample, type SampleRun } from "./sample-run.js";

/** The options of `runSamples`. */
export interface RunSamplesOptions extends PoolOptions {
  /** The folder that gets a folder of results for each sample. By default, `results` among the samples. */
  results?: string;
  /** Runs those that have finished too, and replaces their results. Default false. */
  again?: boolean;
}

const OPTIONS: OptionTable<Omit<RunSamplesOptions, keyof PoolOptions>> = { results: TEXT, again: oneOf(false, true) };

const LABEL = "Running the samples";

/**
 * Runs a command on each snapshot of a folder that `exportSamples` wrote, on all cores or on Slurm. No shell reads the
 * command. In its words, {snapshot} stands for the file, {out} for its folder of results, {arguments} for what the
 * snapshot is to be given, and {skip} and {measured} for its counts. Returns how many it ran, and how many had finished.
 *
 * @example await runSamples("lz-samples", ["gem5.opt", "-d", "{out}", "lz-samples/run_in_gem5.py", "{snapshot}"])
 */
export async function runSamples(
  folder: string,
  command: readonly string[],
  options: RunSamplesOptions = {},
): Promise<{ ran: number; kept: number }> {
  const [own, pool] = splitOptions(options);
  const { results, again } = readOptions("runSamples", OPTIONS, own);
  const manifest = readManifest(folder);
  if (!Array.isArray(command) || !command.some((word) => String(word).includes("{snapshot}")))
    throw new InputError("the simulator's command must be a list of words, with {snapshot} where it takes a program");
  const shared = { study: studyHash(manifest), simulator: identityOf(command), workingDirectory: process.cwd() };
  const all = manifest.samples.map((sample): SampleRun => {
    const snapshot = resolve(snapshotPath(folder, sample));
    if (!existsSync(snapshot)) throw new InputError(`${snapshot}: no such file, though the manifest has it`);
    const out = resolve(resultsFolder(folder, results), sample.name);
    return { ...shared, out, command: filledIn(command, manifest, sample, { snapshot, out }) };
  });
  const runs = all.filter((run) => isToRun(run, again));
  // All at once, so that an interrupt leaves no mixture of old results and new.
  for (const { out, study, simulator, command: filled } of runs) {
    removeResults(out);
    writeRecord(out, { study, simulator, command: filled, finished: false });
  }
  const chosen = { ...pool, ...chooseExecutor(pool) };
  if (runs.length > 0) await (chosen.executor === "slurm" ? runOnCluster : runHere)(runs, chosen);
  return { ran: runs.length, kept: all.length - runs.length };
}

/** A simulator that was built again, or a script that was edited, is another. */
function identityOf(command: readonly string[]): string {
  const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, command[0]));
  const files = [onPath.find(isFile) ?? "", ...command.map((word) => word.replace(/^-[^=]*=/, ""))].filter(isFile);
  return sha256(JSON.stringify([command, files.map((file) => hashFile(file))]));
}

function filledIn(
  command: readonly string[],
  manifest: Manifest,
  { skip, measured }: ManifestSample,
  paths: { snapshot: string; out: string },
): string[] {
  const values: Record<string, string | number> = { ...paths, skip, measured, arguments: manifest.arguments.join(" ") };
  const fill = (word: string): string =>
    word.replace(/\{(snapshot|out|skip|measured|arguments)\}/g, (_, name: string) => String(values[name]));
  return command.flatMap((word) => (word === "{arguments}" ? manifest.arguments : [fill(word)]));
}

function isToRun({ out, study, simulator }: SampleRun, again: boolean): boolean {
  const record = readRecord(out);
  const advice = "name another folder with results (--results)";
  if (record === undefined && existsSync(out) && readdirSync(out).length > 0)
    throw new InputError(`${out}: holds files that Phaselab did not put there; ${advice}`);
  if (again || !record?.finished) return true;
  if (record.study === study && record.simulator === simulator) return false;
  const source = record.study === study ? "another command, or of this one before its files changed" : "another study";
  throw new InputError(`${out}: holds the results of ${source}; ${advice}, or replace them with again (--again)`);
}

async function runOnCluster(runs: readonly SampleRun[], options: PoolOptions): Promise<void> {
  const store = new Store();
  store.requireWritable();
  await runOnSlurm({ label: LABEL, jobs: runs.map(jobOf), table: SAMPLE_RUNS, store }, options);
}

/** After a failure, those under way are left to finish. */
function runHere(runs: readonly SampleRun[], options: PoolOptions): Promise<void> {
  const workers = workerCount(options);
  return interruptibly(options.signal, async (interrupted) => {
    const queue = [...runs];
    const stop = new AbortController();
    const abort = (reason: unknown): void => stop.abort(reason);
    interrupted.addEventListener("abort", () => abort(interrupted.reason));
    const letTerminate = delayTermination(abort);
    const failures: unknown[] = [];
    let done = 0;
    const finish = watchProgress(LABEL, runs.length, () => done, abort, options.onProgress);
    const work = async (): Promise<void> => {
      for (let run; failures.length === 0 && (run = queue.shift()); done++) await runSample(run, stop.signal);
    };
    await Promise.all(Array.from({ length: workers }, () => work().catch((error: unknown) => failures.push(error))));
    finish();
    letTerminate();
    if (failures.length > 0) throw failures[0];
  });
}
