import { InputError } from "../../base/input-error.js";
import type { Job, TaskTable } from "../../executors/job.js";
import { takeSnapshot } from "../../programs/fingerprint.js";
import { mayNeverEnd } from "../../programs/program.js";
import { analysisTask } from "./analysis.js";
import { cpiStackTask } from "./cpi-stack.js";
import { detailedWindowTask, hlsCodeTask, hlsEstimateTask, hlsProfileTask } from "./hls.js";
import { ledgerTask } from "./ledger.js";
import { legTask } from "./leg.js";
import { livePointsTask } from "./live-points.js";
import { missCountTask } from "./miss-count.js";
import { outcomeTask, readsInputTask } from "./outcome.js";
import { pointTimingTask } from "./point-timing.js";
import { stretchTimingTask } from "./stretch-timing.js";
import { computeInto, type Input, keyOf, storedResult, type Task, titleOf } from "./task.js";
import { trialTask } from "./trial.js";
import { upgradeJobs } from "./old-releases.js";
import { observeTogether, profileTask, recordingTask, type WatchingTask, type WholeRun } from "./whole-run.js";

export const TASKS: readonly Task<Input, unknown>[] = [
  outcomeTask,
  readsInputTask,
  recordingTask,
  cpiStackTask,
  legTask,
  ledgerTask,
  profileTask,
  trialTask,
  analysisTask,
  hlsCodeTask,
  hlsProfileTask,
  detailedWindowTask,
  hlsEstimateTask,
  livePointsTask,
  pointTimingTask,
  stretchTimingTask,
  missCountTask,
];

/** The others read what a run has left in the store. */
const runsItsProgram = (task: string): boolean => task !== trialTask.name && task !== pointTimingTask.name;

export function jobFor<Given extends Input>(task: Task<Given, unknown>, input: Given): Job {
  const { snapshot, instructions } = input;
  const job = { task: task.name, input, key: keyOf(task, input), title: titleOf(task, input), instructions };
  if (!snapshot || !runsItsProgram(task.name)) return job;
  // A program that is slow to run is slow to simulate.
  const name = JSON.stringify([snapshot.program.path, snapshot.program.args]);
  const shares = "observer" in task ? { shares: snapshot.fingerprint } : {};
  const openEnded = instructions === undefined ? { openEnded: { mayNeverEnd: mayNeverEnd(snapshot.program) } } : {};
  return { ...job, pace: { name, probe: task.name === outcomeTask.name }, ...shares, ...openEnded };
}

/** The key is made again from what has arrived, by the code that will compute it, so neither can differ from it. */
function taskFor({ task: name, input, key, title }: Job): Task<Input, unknown> {
  const task = TASKS.find((known) => known.name === name);
  if (task && keyOf(task, input) === key) return task;
  throw new InputError(`${title}: its input or Phaselab has changed since the job was submitted; submit it again`);
}

/** By way of the package's root, so that tests of the sources find the compiled scripts too. */
const script = (name: string): URL => new URL(`../../../dist/experiments/tasks/${name}.js`, import.meta.url);

export const TASK_TABLE: TaskTable = {
  scripts: { thread: script("bundled-thread-main"), node: script("node-main") },
  perform: (job, store, report) => computeInto(store, taskFor(job), job.input, report),
  performTogether(jobs, store, report) {
    const tasks = jobs.map(taskFor) as WatchingTask<WholeRun, unknown>[];
    const inputs = jobs.map(({ input }) => input as WholeRun);
    store.writeSeveralFrom(
      jobs.map(({ key }) => key),
      (spools) => {
        const observers = tasks.map((task, index) => task.observer(inputs[index], spools[index]));
        return observeTogether(inputs[0], observers, report);
      },
    );
  },
  resultOf: (job, store) => storedResult(store, taskFor(job), job.input),
  upgrade: upgradeJobs,

  // A node with a /tmp of its own should lose its task to another, and not fail the whole call.
  requireVisible({ task, input }) {
    const { snapshot } = input as Input;
    if (!snapshot || !runsItsProgram(task)) return;
    const advice = "A program and its files must be on a file system that the nodes share, and stay as they are";
    let seenHere: string;
    try {
      seenHere = takeSnapshot(snapshot.program, snapshot.ignored, snapshot.systemFiles).fingerprint;
    } catch (error) {
      throw new InputError(`${(error as Error).message.replace(/\.$/, "")}. ${advice}`);
    }
    if (seenHere !== snapshot.fingerprint) {
      throw new InputError(`${snapshot.program.path}: it or its files are not as they were at submission. ${advice}`);
    }
  },
};
