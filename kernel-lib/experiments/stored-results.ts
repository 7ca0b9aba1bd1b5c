import { InputError } from "../base/input-error.js";
import { chooseExecutor } from "../executors/executor-options.js";
import type { Job } from "../executors/job.js";
import { type PoolOptions, workerCount } from "../executors/options.js";
import { runOnSlurm } from "../executors/slurm/executor.js";
import { Store } from "../store/store.js";
import { removeCutOffDrafts } from "../store/upkeep.js";
import { withOwnPlaces } from "../timing/typed/places.js";
import { warnIfShortOfRoom } from "./limits.js";
import { noteMachineIn } from "./provenance.js";
import { noteQuestions, publishedAnswer } from "./published/answers.js";
import { removeStrandedLegs, runWithRelays } from "./relays.js";
import { isLegOf } from "./tasks/leg.js";
import { jobFor, TASK_TABLE } from "./tasks/table.js";
import type { Input, Task } from "./tasks/task.js";

/** The results of one task for many inputs: from the store, or else computed on all cores or a cluster, and stored. */
export async function storedResults<Given extends Input, Result>(
  task: Task<Given, Result>,
  label: string,
  inputs: readonly Given[],
  options: PoolOptions,
): Promise<Result[]> {
  workerCount(options);
  const chosen = { ...options, ...chooseExecutor(options) };
  inputs.forEach(noteMachineIn);
  const store = new Store();
  const all = inputs.map((input) => jobFor(task, input));
  const distinct = [...new Map(all.map((job) => [job.key, job])).values()];
  const results = new Map(distinct.map((job) => [job.key, TASK_TABLE.resultOf(job, store) ?? publishedAnswer(job)]));
  noteQuestions(distinct);
  const jobs = distinct.filter(({ key }) => results.get(key) === undefined);
  if (jobs.length > 0) {
    const { byProduct } = task;
    prepare(store, byProduct ? jobs.map(({ input }) => jobFor(byProduct, input as Given)) : jobs);
    const run = chosen.executor === "slurm" ? runOnSlurm : runWithRelays;
    const work = { label, jobs, table: TASK_TABLE, store, perTask: task.perSlurmTask };
    for (const [key, result] of await run(work, chosen).catch(rethrowWithPlaces)) results.set(key, result);
  }
  return all.map(({ key }) => results.get(key) as Result);
}

function rethrowWithPlaces(error: unknown): never {
  if (error instanceof InputError) {
    error.message = withOwnPlaces(error.message);
    error.stack &&= withOwnPlaces(error.stack);
  }
  throw error;
}

function prepare(store: Store, jobs: readonly Job[]): void {
  store.requireWritable();
  const cutOff = [...removeCutOffDrafts(store), ...removeStrandedLegs(store)].map(({ key }) => key);
  const wasCutOff = ({ key }: Job): boolean => cutOff.some((left) => left === key || isLegOf(key, left));
  for (const { title } of jobs.filter(wasCutOff))
    console.warn(`phaselab: an earlier ${title} was killed before it finished, so it starts again`);
  warnIfShortOfRoom(store, jobs);
}
