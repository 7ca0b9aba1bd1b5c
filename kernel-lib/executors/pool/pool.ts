import { once, setMaxListeners } from "node:events";
import type { Worker } from "node:worker_threads";
import { InputError } from "../../base/input-error.js";
import { instructionsSoFar } from "../../base/instruction-count.js";
import { delayTermination, interruptibly } from "../interruption.js";
import { type Job, totalWeight, vanished, weightOf, type Work } from "../job.js";
import { type PoolOptions, workerCount } from "../options.js";
import { watchProgress } from "../progress.js";
import { revived } from "../sent-error.js";
import { hireWorker, releaseWorker } from "./idle-workers.js";
import { noteSeconds, slowestFirst, takeGroup } from "./order.js";
import type { Assignment, Reply } from "./worker.js";

/** How long a cancelled worker has to notice and tidy up. One that is still starting or compiling is then cut off. */
const GRACE_MILLISECONDS = 500;

/** Runs the jobs, slowest first, and gives their results by key. The first failure stops the rest. */
export function runJobs(
  { label, jobs, table, store, onStored }: Work,
  options: PoolOptions,
): Promise<Map<string, unknown>> {
  const queue = slowestFirst(jobs);
  const results = new Map<string, unknown>();
  const cancelled = new Int32Array(new SharedArrayBuffer(4));
  const running = new Map<Job, Float64Array>();
  const workers = Math.min(workerCount(options), jobs.length);
  const graceOver = new AbortController();
  setMaxListeners(0, graceOver.signal);
  let finishedWeight = 0;
  let failure: { reason: unknown } | undefined;

  const stop = (reason: unknown): void => {
    failure ??= { reason };
    Atomics.store(cancelled, 0, 1);
    setTimeout(() => graceOver.abort(), GRACE_MILLISECONDS).unref();
  };

  const progressOfRunning = (): number =>
    [...running].reduce((sum, [job, [progress]]) => sum + (job.openEnded ? 0 : Math.min(progress, weightOf(job))), 0);

  async function work(): Promise<void> {
    const progress = new Float64Array(new SharedArrayBuffer(8));
    const worker = hireWorker(table.scripts.thread);
    try {
      while (queue.length > 0 && failure === undefined) {
        const group = takeGroup(queue, workers, totalWeight([...running.keys()]) - progressOfRunning());
        for (const job of group) running.set(job, progress.fill(0));
        const start = performance.now();
        worker.postMessage({ jobs: group, storeFolder: store.folder, progress, cancelled } satisfies Assignment);
        await finishing(group[0], worker, graceOver.signal);
        noteSeconds(group[0], (performance.now() - start) / 1000);
        for (const job of group) {
          running.delete(job);
          finishedWeight += weightOf(job);
          results.set(job.key, table.resultOf(job, store) ?? vanished(job.title, store));
          onStored?.(job);
        }
      }
    } catch (error) {
      stop(error);
    } finally {
      if (failure === undefined) releaseWorker(worker, table.scripts.thread);
      else await worker.terminate();
    }
  }

  return interruptibly(options.signal, async (signal) => {
    signal.addEventListener("abort", () => stop(signal.reason));
    const done = (): number => finishedWeight + progressOfRunning();
    const finish = watchProgress(label, totalWeight(jobs), done, stop, options.onProgress, () => longestOf(running));
    const letTerminate = delayTermination(stop);
    await Promise.all(Array.from({ length: workers }, work));
    finish();
    letTerminate();
    if (failure) throw failure.reason;
    return results;
  });
}

/** The count of the program that has run furthest, among those of unknown length. */
function longestOf(running: ReadonlyMap<Job, Float64Array>): string | undefined {
  const counts = [...running].flatMap(([{ openEnded }, [count]]) => (openEnded ? { ...openEnded, count } : []));
  const longest = counts.sort((a, b) => b.count - a.count).at(0);
  return longest && instructionsSoFar(longest.count, longest.mayNeverEnd);
}

async function finishing(job: Job, worker: Worker, signal: AbortSignal): Promise<void> {
  const [{ error }] = (await once(worker, "message", { signal }).catch((death: NodeJS.ErrnoException) => {
    if (death.code !== "ERR_WORKER_OUT_OF_MEMORY") throw death;
    throw new InputError(`${job.title}: its worker ran out of memory; finished simulations are kept`);
  })) as [Reply];
  if (error) throw revived(error);
}
