import type { TaskInput, TaskName } from "../experiments/tasks/table.js";
import type { SentError } from "./sent-error.js";

export interface Job<Name extends TaskName = TaskName> {
  task: Name;
  input: TaskInput<Name>;
  /** Where its result goes in the store. */
  key: string;
  /** How many instructions it will run, if that is known. */
  instructions?: number;
}

/** A job's share of the progress bar. */
export const weightOf = (job: Job): number => job.instructions ?? 1;
export const totalWeight = (jobs: readonly Job[]): number => jobs.reduce((sum, job) => sum + weightOf(job), 0);
export const longestFirst = (jobs: readonly Job[]): Job[] => [...jobs].sort((a, b) => weightOf(b) - weightOf(a));

/** What a worker is started with. The arrays are shared, since a busy worker takes no messages. */
export interface WorkerSetup {
  storeFolder: string;
  /** How many instructions of its current job it has run. */
  progress: Float64Array;
  /** Not zero once it should stop. */
  cancelled: Int32Array;
}

export type Reply = { result: unknown } | { error: SentError };
