import { existsSync, realpathSync } from "node:fs";
import { showingProgress } from "../base/blocking-progress.js";
import { InputError } from "../base/input-error.js";
import { AUTOMATIC, readOptions, whole } from "../base/options.js";
import { type PoolOptions, splitOptions } from "../executors/options.js";
import { watchProgress } from "../executors/progress.js";
import { vectorLines } from "../formats/bbv.js";
import { writePieces } from "../formats/bytes/write.js";
import { champsimRecords } from "../formats/champsim/writer.js";
import { finestPeriod, requirePeriod, type VectorProfile } from "../model/vectors.js";
import { type Program } from "../programs/program.js";
import { reportingProgress } from "../programs/reporting.js";
import type { Running } from "../programs/start.js";
import { startChecked } from "../programs/start-checked.js";
import { requireWithinReach } from "../experiments/limits.js";
import { storedResults } from "../experiments/stored-results.js";
import { type Survey, survey } from "../experiments/survey.js";
import { profileTask } from "../experiments/tasks/whole-run.js";

/**
 * Writes a program's run as a ChampSim trace, through gzip if the name ends in .gz. `skip` and `instructions` choose
 * a part of it. Returns how many instructions were written.
 *
 * @example await exportTrace(workload("lz", { scale: "tiny" }), "lz.champsimtrace.gz")
 */
export async function exportTrace(
  program: Program,
  path: string,
  options: PoolOptions & { skip?: number; instructions?: number } = {},
): Promise<number> {
  const [own, pool] = splitOptions(options);
  const { skip, instructions } = readOptions(
    "exportTrace",
    { skip: whole(0, 0), instructions: whole(Infinity, 1) },
    own,
  );
  const { snapshot, instructions: length } = await surveyFor(program, path, pool);
  if (skip >= length)
    throw new InputError(`${program.name}: has only ${length} instructions, so ${skip} cannot be skipped`);
  const written = Math.min(instructions, length - skip);
  const running = startChecked(snapshot);
  try {
    showingProgress(() => reportingProgress(running, "Skipping", skip).skip(skip), pool.onProgress);
    await writeTrace(path, running, { skip, written }, pool);
  } finally {
    running.close();
  }
  return written;
}

async function writeTrace(
  path: string,
  running: Running,
  { skip, written }: { skip: number; written: number },
  { onProgress }: PoolOptions,
): Promise<void> {
  const failure = new AbortController();
  const done = (): number => Math.min(running.instructions - skip, written);
  const finish = watchProgress("Writing the trace", written, done, (error) => failure.abort(error), onProgress);
  await writePieces(path, champsimRecords(running, written)).finally(finish);
  failure.signal.throwIfAborted();
}

/**
 * Writes a program's basic block vectors as SimPoint reads them. `interval` is by default that of `simpoint`.
 * Returns the instructions in each vector; the last may have fewer.
 *
 * @example await exportVectors(workload("lz"), "lz.bb.gz", { interval: 1_000_000 })
 */
export async function exportVectors(
  program: Program,
  path: string,
  options: PoolOptions & { interval?: number } = {},
): Promise<number> {
  const [own, pool] = splitOptions(options);
  readOptions("exportVectors", { interval: whole(AUTOMATIC, 1) }, own);
  const { snapshot, instructions } = await surveyFor(program, path, pool);
  requireWithinReach(program, instructions);
  if (options.interval !== undefined) requirePeriod("interval", options.interval, instructions);
  const interval = options.interval ?? 100 * finestPeriod(instructions);
  const [blocks] = await storedResults(profileTask, "Profiling", [{ snapshot, name: "blocks", instructions }], pool);
  await writePieces(path, vectorLines(blocks as VectorProfile, interval));
  return interval;
}

export async function surveyFor(program: Program, output: string, pool: PoolOptions): Promise<Survey> {
  const [surveyed] = await survey([program], pool);
  if (existsSync(output) && realpathSync(output) === realpathSync(program.path))
    throw new InputError(`${output}: is the source itself; write to another file`);
  return surveyed;
}
