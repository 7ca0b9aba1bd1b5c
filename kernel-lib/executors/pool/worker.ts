import { parentPort, workerData } from "node:worker_threads";
import { Store } from "../../store/store.js";
import { TASKS } from "../../experiments/tasks/table.js";
import type { Job, Reply, WorkerSetup } from "../job.js";
import { sendable } from "../sent-error.js";

const { storeFolder, progress, cancelled } = workerData as WorkerSetup;

function report(instructions: number): void {
  progress[0] = instructions;
  if (Atomics.load(cancelled, 0) !== 0) throw new Error("cancelled");
}

function perform({ task, input, key }: Job): Reply {
  try {
    const result = TASKS[task](input as never, report);
    new Store(storeFolder).write(key, result);
    return { result };
  } catch (error) {
    return { error: sendable(error) };
  }
}

parentPort?.on("message", (job: Job) => parentPort?.postMessage(perform(job)));
