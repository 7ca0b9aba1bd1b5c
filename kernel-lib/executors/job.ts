import { InputError } from "../base/input-error.js";
import type { Store } from "../store/store.js";

/** One result to compute. Plain data, to which only its table of tasks gives a meaning. */
export interface Job {
  task: string;
  input: object;
  /** Where its result goes in the store. */
  key: string;
  /** For messages, such as "recording of lz on ar-1". */
  title: string;
  /** How many instructions it will run, if that is known. */
  instructions?: number;
  /** Set if it runs a program whose length is not yet known. */
  openEnded?: { mayNeverEnd: boolean };
  /** Jobs of one name are slow or quick together. The time of one that is a `probe` tells which. */
  pace?: { name: string; probe: boolean };
  /** Jobs that have the same take less time together than one by one. */
  shares?: string;
}

/** Told often how many instructions have run, or by a job that runs none what share is done. It throws to cancel. */
export type Report = (instructions: number) => void;

/** What an executor is handed, to compute with. */
export interface TaskTable {
  /** Scripts that give this table to `serveJobs`, and to `runSlurmTask`. */
  readonly scripts: { readonly thread: URL; readonly node: URL };
  /** Puts the job's result in the store. */
  perform(job: Job, store: Store, report: Report): void;
  /** The same for jobs that share their work. It reports the progress of one. */
  performTogether(jobs: readonly Job[], store: Store, report: Report): void;
  /** Undefined if the store does not have it. */
  resultOf(job: Job, store: Store): unknown;
  /** Throws if this machine cannot see what the job needs as its submitter saw it. */
  requireVisible(job: Job): void;
  /** Today's form of the jobs in a Slurm task file of version 1. */
  upgrade(file: object, store: Store): Job[];
}

/** One call's jobs. */
export interface Work {
  /** For the progress bar. */
  label: string;
  jobs: readonly Job[];
  table: TaskTable;
  store: Store;
  /** How many of them are worth one task on a cluster, unless the user says. */
  perTask?: number;
  /** The pool calls it as soon as a job's result is in the store. */
  onStored?(job: Job): void;
}

/** A job's share of the progress bar. */
export const weightOf = (job: Job): number => job.instructions ?? 1;
export const totalWeight = (jobs: readonly Job[]): number => jobs.reduce((sum, job) => sum + weightOf(job), 0);
export const longestFirst = (jobs: readonly Job[]): Job[] => [...jobs].sort((a, b) => weightOf(b) - weightOf(a));

export function vanished(title: string, { folder }: Store): never {
  throw new InputError(`${title}: its result was removed from ${folder} as soon as it was written`);
}
