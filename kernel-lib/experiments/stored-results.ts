import { sha256, SIMULATOR_VERSION } from "../programs/fingerprint.js";
import { chooseExecutor } from "../executors/executor-options.js";
import type { Job } from "../executors/job.js";
import { type PoolOptions, workerCount } from "../executors/options.js";
import { runJobs } from "../executors/pool/pool.js";
import { noteMachineIn } from "./provenance.js";
import { runOnSlurm } from "../executors/slurm/executor.js";
import { Store } from "../store/store.js";
import type { TaskInput, TaskName, TaskResult } from "./tasks/table.js";

export interface Request<Name extends TaskName> {
  input: TaskInput<Name>;
  /** Everything that the result depends on, apart from the simulator itself. */
  identity: readonly unknown[];
  instructions?: number;
}

export function keyOf(task: TaskName, identity: readonly unknown[]): string {
  return `${task}-${sha256(JSON.stringify([SIMULATOR_VERSION, ...identity]))}`;
}

/** The results of one task for many inputs: from the store, or else computed on all cores or a cluster, and stored. */
export async function storedResults<Name extends TaskName>(
  task: Name,
  label: string,
  requests: readonly Request<Name>[],
  options: PoolOptions,
): Promise<TaskResult<Name>[]> {
  workerCount(options);
  const chosen = { ...options, ...chooseExecutor(options) };
  for (const { input } of requests) noteMachineIn(input);
  const store = new Store();
  const jobs: Job[] = requests.map(({ input, identity, instructions }) => ({
    task,
    input,
    instructions,
    key: keyOf(task, identity),
  }));
  const distinct = [...new Map(jobs.map((job) => [job.key, job])).values()];
  const results = new Map(distinct.map(({ key }) => [key, store.read(key)]));
  const missing = distinct.filter(({ key }) => results.get(key) === undefined);
  if (missing.length > 0) {
    store.requireWritable();
    const run = chosen.executor === "slurm" ? runOnSlurm : runJobs;
    for (const [key, result] of await run(label, missing, store.folder, chosen)) results.set(key, result);
  }
  return jobs.map(({ key }) => results.get(key) as TaskResult<Name>);
}
