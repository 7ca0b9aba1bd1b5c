import { availableParallelism } from "node:os";
import type { ProgressListener } from "../base/progress.js";
import { aWholeNumber, requireValue } from "../base/schemas.js";
import { EXECUTOR_OPTIONS, type ExecutorOptions } from "./executor-options.js";

/** Where simulations run, how their progress is shown, and how to stop them. */
export interface PoolOptions extends ExecutorOptions {
  /** On this machine. By default, PHASELAB_WORKERS or else one for each core. */
  workers?: number;
  /** By default, a progress bar. */
  onProgress?: ProgressListener;
  /** Stops the work. What has finished stays in the store. */
  signal?: AbortSignal;
}

export function workerCount({ workers }: PoolOptions): number {
  const { PHASELAB_WORKERS } = process.env;
  const count = workers ?? (PHASELAB_WORKERS ? Number(PHASELAB_WORKERS) : availableParallelism());
  requireValue(
    workers === undefined ? "PHASELAB_WORKERS" : "workers",
    count,
    aWholeNumber(1),
    workers ?? PHASELAB_WORKERS,
  );
  return count;
}

const POOL_OPTION_NAMES = ["workers", "onProgress", "signal", ...Object.keys(EXECUTOR_OPTIONS)];

/** Parts a function's own options from those that say how to run its work. */
export function splitOptions<Options extends PoolOptions>(
  options: Options,
): [Omit<Options, keyof PoolOptions>, PoolOptions] {
  const entries = Object.entries(options);
  const own = entries.filter(([name]) => !POOL_OPTION_NAMES.includes(name));
  const pool = entries.filter(([name]) => POOL_OPTION_NAMES.includes(name));
  return [Object.fromEntries(own) as Omit<Options, keyof PoolOptions>, Object.fromEntries(pool)];
}
