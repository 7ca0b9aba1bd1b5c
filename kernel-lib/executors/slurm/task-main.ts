// Runs one task on a compute node: node task-main.js FOLDER TASK
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Job, totalWeight } from "../job.js";
import { runJobs } from "../pool/pool.js";
import type { ProgressListener } from "../progress.js";
import { sendable } from "../sent-error.js";
import { Store } from "../../store/store.js";
import { ERROR_REPORTED, JobFolder } from "./job-folder.js";
import { pacer } from "./pacer.js";
import { readTask } from "./task-file.js";

const folder = new JobFolder(process.argv[2]);
const task = Number(process.argv[3]);
const store = new Store(dirname(folder.path));
// Tasks open the store too, and the site may not have passed the submitter's environment on.
process.env.PHASELAB_CACHE = store.folder;

const stop = new AbortController();
for (const signal of ["SIGTERM", "SIGINT"]) process.on(signal, () => stop.abort(new Error(`stopped by ${signal}`)));

/** A shared file system can be slow to show new files. */
async function awaitJobs(): Promise<Job[]> {
  for (let triesLeft = 30; ; triesLeft--) {
    try {
      return readTask(folder, task);
    } catch (error) {
      const { name, message } = error as Error;
      if (name === "InputError") throw error;
      const advice = "The store must be on a file system that the nodes share: set PHASELAB_CACHE";
      if (triesLeft === 0) throw new Error(`cannot read the job's files (${message}). ${advice}`, { cause: error });
      await sleep(1000, undefined, { signal: stop.signal });
    }
  }
}

function statusWriter(doneBefore: number): ProgressListener {
  const isDue = pacer(0.5, 15);
  return ({ done }) => {
    if (!isDue()) return;
    try {
      folder.writeStatus(task, { done: doneBefore + done });
    } catch {
      // This ends a task that scancel could not reach.
      if (!existsSync(folder.path) && existsSync(store.folder)) stop.abort(new Error("the submitter has gone"));
    }
  };
}

async function runTask(): Promise<void> {
  const jobs = await awaitJobs();
  // An earlier try, or somebody else, may have done some.
  const missing = jobs.filter(({ key }) => store.read(key) === undefined);
  const onProgress = statusWriter(totalWeight(jobs) - totalWeight(missing));
  try {
    await runJobs("", missing, store.folder, { workers: 1, onProgress, signal: stop.signal });
  } catch (error) {
    stop.signal.throwIfAborted();
    folder.writeStatus(task, { done: 0, error: sendable(error) });
    process.exitCode = ERROR_REPORTED;
    return;
  }
  folder.writeStatus(task, { done: totalWeight(jobs), finished: true });
}

// What fails outside the jobs may be this node's fault, so it goes to the log and the task counts as lost.
await runTask().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
