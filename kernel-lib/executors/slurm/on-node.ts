// What one task does on its compute node.
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { ProgressListener } from "../../base/progress.js";
import { InputError } from "../../base/input-error.js";
import { Store } from "../../store/store.js";
import { type Job, type TaskTable, totalWeight } from "../job.js";
import { runJobs } from "../pool/pool.js";
import { sendable } from "../sent-error.js";
import { ERROR_REPORTED, JobFolder } from "./job-folder.js";
import { pacer } from "./pacer.js";
import { readTask } from "./task-file.js";

/** Runs the task that this process's arguments name, FOLDER TASK, and sets its exit code. */
export async function runSlurmTask(table: TaskTable): Promise<void> {
  const stop = new AbortController();
  for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => stop.abort(new Error(`stopped by ${signal}`)));
  // What fails outside the jobs may be this node's fault, so it goes to the log and the task counts as lost.
  await runTask(new JobFolder(process.argv[2]), Number(process.argv[3]), table, stop).catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
}

async function runTask(folder: JobFolder, task: number, table: TaskTable, stop: AbortController): Promise<void> {
  const store = new Store(dirname(folder.path));
  const all = await patiently(() => readTask(folder, task, table), stop.signal);
  // An earlier try, or somebody else, may have done some.
  const jobs = all.filter(({ key }) => store.read(key) === undefined);
  jobs.forEach(table.requireVisible);

  const isDue = pacer(0.5, 15);
  const onProgress: ProgressListener = ({ done, total }) => {
    if (!isDue()) return;
    try {
      folder.writeStatus(task, { done: totalWeight(all) - total + done });
    } catch {
      // This ends a task that scancel could not reach.
      if (!existsSync(folder.path) && existsSync(store.folder)) stop.abort(new Error("the submitter has gone"));
    }
  };
  try {
    await runJobs({ label: "", jobs, table, store }, { workers: 1, onProgress, signal: stop.signal });
  } catch (error) {
    stop.signal.throwIfAborted();
    folder.writeStatus(task, { done: 0, error: sendable(error) });
    process.exitCode = ERROR_REPORTED;
    return;
  }
  folder.writeStatus(task, { done: totalWeight(all), finished: true });
}

/** A shared file system can be slow to show new files. */
async function patiently(read: () => Job[], signal: AbortSignal): Promise<Job[]> {
  for (let triesLeft = 30; ; triesLeft--) {
    try {
      return read();
    } catch (error) {
      if (error instanceof InputError) throw error;
      const advice = "The store must be on a file system that the nodes share: set PHASELAB_CACHE";
      const { message } = error as Error;
      if (triesLeft === 0) throw new Error(`cannot read the job's files (${message}). ${advice}`, { cause: error });
      await sleep(1000, undefined, { signal });
    }
  }
}
