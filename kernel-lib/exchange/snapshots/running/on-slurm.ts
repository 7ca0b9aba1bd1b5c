// Runs of another simulator as Slurm's jobs. Their results are in their own folders, and none is in the store.
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { sha256 } from "../../../base/hash.js";
import { InputError } from "../../../base/input-error.js";
import type { Job, TaskTable } from "../../../executors/job.js";
import { readRecord } from "../results-folder.js";
import { runSampleAndWait, type SampleRun } from "./sample-run.js";

export const jobOf = (run: SampleRun): Job => ({
  task: "sampleRun",
  input: run,
  key: `sampleRun-${sha256(run.out)}`,
  title: `run of ${basename(run.out)}`,
});

const isFinished = ({ input }: Job): boolean => readRecord((input as SampleRun).out)?.finished === true;

function perform(job: Job): void {
  if (!isFinished(job)) runSampleAndWait(job.input as SampleRun);
}

/** By way of the package's root, so that tests of the sources find the compiled scripts too. */
const script = (name: string): URL =>
  new URL(`../../../../dist/exchange/snapshots/running/${name}.js`, import.meta.url);

export const SAMPLE_RUNS: TaskTable = {
  scripts: { thread: script("thread-main"), node: script("node-main") },
  perform,
  performTogether: (jobs) => jobs.forEach(perform),
  resultOf: (job) => isFinished(job) || undefined,
  requireVisible({ input }) {
    const { out, workingDirectory } = input as SampleRun;
    const unseen = [out, workingDirectory].find((path) => !existsSync(path));
    if (unseen)
      throw new InputError(`${unseen}: is not on this node. It must be on a file system that the nodes share`);
  },
  upgrade() {
    throw new Error("no task file of version 1 has runs of samples");
  },
};
