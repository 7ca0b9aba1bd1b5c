import { setImmediate as breathe } from "node:timers/promises";
import { interruptibly } from "../interruption.js";
import { type Job, longestFirst, totalWeight, type Work } from "../job.js";
import type { PoolOptions } from "../options.js";
import { watchProgress } from "../progress.js";
import { Batch } from "./batch.js";
import { cancelTasks, requireClients } from "./cluster.js";
import { startGuard } from "./guard.js";
import { JobFolder } from "./job-folder.js";
import { taskWriter } from "./task-file.js";
import { Task } from "./task.js";

/** As `runJobs`, but as job arrays whose tasks put their results in the store. */
export function runOnSlurm(work: Work, options: PoolOptions): Promise<Map<string, unknown>> {
  const { label, jobs, store, perTask = 1 } = work;
  return interruptibly(options.signal, async (interrupted) => {
    await requireClients(interrupted);
    const stop = new AbortController();
    if (interrupted.aborted) stop.abort(interrupted.reason);
    interrupted.addEventListener("abort", () => stop.abort(interrupted.reason));

    const tasks = dealt(jobs, options.perTask ?? perTask);
    const folder = JobFolder.create(store.folder);
    const guard = startGuard(folder);
    const batch = new Batch(tasks, folder, work, options, stop.signal);
    const done = (): number => tasks.reduce((sum, task) => sum + task.done, 0);
    const fail = (error: unknown): void => stop.abort(error);
    const finish = watchProgress(label, totalWeight(jobs), done, fail, options.onProgress, () => batch.note);
    try {
      await writeFiles(folder, tasks, stop.signal);
      await batch.run();
    } finally {
      // Tasks that have just finished are left to exit, so that the accounts show them as completed.
      const which = tasks.every(({ finished }) => finished) ? "pending" : "all";
      const cancelled = !batch.hasSubmitted || (await cancelTasks(folder.name, which).catch(() => false));
      if (folder.remove() && cancelled) guard.dismiss();
      else guard.takeOver();
      finish();
    }
    stop.signal.throwIfAborted();
    return new Map(tasks.flatMap(({ results }) => [...results]));
  });
}

/** Like cards, longest first, so that the tasks take about as long as each other. */
function dealt(jobs: readonly Job[], perTask: number): Task[] {
  const hands = Array.from({ length: Math.ceil(jobs.length / perTask) }, (): Job[] => []);
  longestFirst(jobs).forEach((job, index) => hands[index % hands.length].push(job));
  return hands.map((hand, number) => new Task(number, hand));
}

async function writeFiles(folder: JobFolder, tasks: readonly Task[], signal: AbortSignal): Promise<void> {
  folder.writeScript();
  const write = taskWriter(folder);
  for (const { number, jobs } of tasks) {
    write(number, jobs);
    // Thousands of files on a slow file system must not hold up an interrupt.
    await breathe();
    signal.throwIfAborted();
  }
}
