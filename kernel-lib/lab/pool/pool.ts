import { once, setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { InputError } from "../../trace/input-error.js";
import { interruptibly } from "../interruption.js";
import type { Job, Reply, WorkerSetup } from "./messages.js";
import { type ProgressListener, watchProgress } from "./progress.js";

export interface PoolOptions {
  /** By default, PHASELAB_WORKERS or else one for each core. */
  workers?: number;
  /** By default, a progress bar. */
  onProgress?: ProgressListener;
  /** Stops the work. What has finished stays in the store. */
  signal?: AbortSignal;
}

const WORKER_SCRIPT = new URL("../../../dist/lab/pool/worker.js", import.meta.url);
/** How long a cancelled worker has to notice and tidy up. One that is still starting or compiling is then cut off. */
const GRACE_MILLISECONDS = 500;

export function workerCount({ workers }: PoolOptions): number {
  const { PHASELAB_WORKERS } = process.env;
  const count = workers ?? (PHASELAB_WORKERS ? Number(PHASELAB_WORKERS) : availableParallelism());
  if (Number.isInteger(count) && count >= 1) return count;
  const name = workers === undefined ? "PHASELAB_WORKERS" : "workers";
  throw new InputError(`${name} must be a whole number of at least 1, not ${workers ?? PHASELAB_WORKERS}`);
}

/** Runs the jobs, longest first, and gives their results by key. The first failure stops the rest. */
export function runJobs(
  label: string,
  jobs: readonly Job[],
  storeFolder: string,
  options: PoolOptions,
): Promise<Map<string, unknown>> {
  const weightOf = (job: Job): number => job.instructions ?? 1;
  const queue = [...jobs].sort((a, b) => weightOf(b) - weightOf(a));
  const results = new Map<string, unknown>();
  const cancelled = new Int32Array(new SharedArrayBuffer(4));
  const running = new Map<Job, Float64Array>();
  const graceOver = new AbortController();
  setMaxListeners(0, graceOver.signal);
  let finishedWeight = 0;
  let failure: { reason: unknown } | undefined;

  const stop = (reason: unknown): void => {
    failure ??= { reason };
    Atomics.store(cancelled, 0, 1);
    setTimeout(() => graceOver.abort(), GRACE_MILLISECONDS).unref();
  };

  async function work(): Promise<void> {
    const workerData: WorkerSetup = { storeFolder, cancelled, progress: new Float64Array(new SharedArrayBuffer(8)) };
    // The parent's flags, such as --input-type, are not meant for the worker.
    const worker = new Worker(WORKER_SCRIPT, { workerData, execArgv: [] });
    try {
      for (let job = queue.shift(); job !== undefined && failure === undefined; job = queue.shift()) {
        running.set(job, workerData.progress.fill(0));
        worker.postMessage(job);
        const [reply] = (await once(worker, "message", { signal: graceOver.signal })) as [Reply];
        if ("error" in reply)
          throw Object.assign(reply.error.name === "InputError" ? new InputError() : new Error(), reply.error);
        running.delete(job);
        finishedWeight += weightOf(job);
        results.set(job.key, reply.result);
      }
    } catch (error) {
      stop(error);
    } finally {
      await worker.terminate();
    }
  }

  return interruptibly(options.signal, async (signal) => {
    signal.addEventListener("abort", () => stop(signal.reason));
    const done = (): number =>
      [...running].reduce((sum, [job, [progress]]) => sum + Math.min(progress, job.instructions ?? 0), finishedWeight);
    const total = jobs.reduce((sum, job) => sum + weightOf(job), 0);
    const finish = watchProgress(label, total, done, stop, options.onProgress);
    await Promise.all(Array.from({ length: Math.min(workerCount(options), jobs.length) }, work));
    finish();
    if (failure) throw failure.reason;
    return results;
  });
}
