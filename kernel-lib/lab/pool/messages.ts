import type { TaskInput, TaskName } from "../tasks.js";

export interface Job<Name extends TaskName = TaskName> {
  task: Name;
  input: TaskInput<Name>;
  /** Where its result goes in the store. */
  key: string;
  /** How many instructions it will run, if that is known. */
  instructions?: number;
}

/** What a worker is started with. The arrays are shared, since a busy worker takes no messages. */
export interface WorkerSetup {
  storeFolder: string;
  /** How many instructions of its current job it has run. */
  progress: Float64Array;
  /** Not zero once it should stop. */
  cancelled: Int32Array;
}

export type Reply =
  { result: unknown } | { error: { name: string; message: string; stack?: string; exitCode?: number } };
