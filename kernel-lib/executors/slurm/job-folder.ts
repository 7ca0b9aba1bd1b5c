// One call's files, in a folder of the store that is named as its Slurm jobs are:
//   task.sh      the batch script
//   N.task       task N's jobs, and N.input the large inputs that tasks share (task-file.ts)
//   N.status     how far task N is, as JSON
//   A-I.log      the output of index I of the A-th array
import {
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../base/input-error.js";
import type { SentError } from "../sent-error.js";

/** Of the script and the statuses. Task files have a version of their own. */
const JOB_FORMAT = 1;

/** The exit code of a task that has put its error in its status. */
export const ERROR_REPORTED = 70;

export interface TaskStatus {
  /** In the jobs' weights. */
  done: number;
  /** All its results are in the store. */
  finished?: boolean;
  error?: SentError;
}

const PREFIX = "phaselab-job-";
const FOLDER_NAME = new RegExp(`^${PREFIX}[A-Za-z0-9]{6}$`);
const ABANDONED_MILLISECONDS = 7 * 24 * 3_600_000;

/** The same text for every job: paths arrive as arguments, so that none is ever read as shell or as #SBATCH. */
const SCRIPT = `#!/bin/sh
# Phaselab job files, format ${JOB_FORMAT}. Arguments: NODE MAIN FOLDER, and the task for each index of the array.
node=$1 main=$2 folder=$3
shift $((3 + SLURM_ARRAY_TASK_ID))
for path in "$node" "$main"; do
  [ -e "$path" ] && continue
  printf '%s: not found. Node.js and Phaselab must be on a file system that the nodes share\\n' "$path" >&2
  exit 1
done
exec "$node" "$main" "$folder" "$1"
`;

export class JobFolder {
  readonly path: string;
  readonly name: string;

  constructor(path: string) {
    this.path = path;
    this.name = basename(path);
  }

  static create(storeFolder: string): JobFolder {
    removeAbandoned(storeFolder);
    return new JobFolder(writing(storeFolder, () => mkdtempSync(resolve(storeFolder, PREFIX))));
  }

  write(name: string, contents: string | Uint8Array): void {
    writing(this.path, () => writeFileSync(join(this.path, name), contents));
  }

  read(name: string): Buffer {
    return readFileSync(join(this.path, name));
  }

  writeScript(): void {
    this.write("task.sh", SCRIPT);
  }

  /** The script and its arguments, for an array of these tasks. */
  command(main: URL, tasks: readonly number[]): string[] {
    return [join(this.path, "task.sh"), process.execPath, fileURLToPath(main), this.path, ...tasks.map(String)];
  }

  /** Slurm expands % anywhere in the path. After a backslash it expands nothing, so then an array has one log. */
  logPattern(array: number): string {
    return this.path.includes("\\")
      ? join(this.path.replaceAll("\\", "\\\\"), `${array}.log`)
      : join(this.path.replaceAll("%", "%%"), `${array}-%a.log`);
  }

  /** Undefined if there is none to be seen. */
  readLog(array: number, index: number): string | undefined {
    try {
      return this.read(this.path.includes("\\") ? `${array}.log` : `${array}-${index}.log`).toString();
    } catch {
      return undefined;
    }
  }

  writeStatus(task: number, status: TaskStatus): void {
    const draft = `${task}.${process.pid}.draft`;
    this.write(draft, JSON.stringify({ format: JOB_FORMAT, ...status }));
    renameSync(join(this.path, draft), join(this.path, `${task}.status`));
  }

  /** Of these tasks, those that have one. What a stumbling file system hides now is seen the next time. */
  readStatuses(tasks: readonly number[]): Map<number, TaskStatus> {
    const present = new Set(this.#list());
    const statuses = new Map<number, TaskStatus>();
    for (const task of tasks.filter((task) => present.has(`${task}.status`))) {
      try {
        const status = JSON.parse(this.read(`${task}.status`).toString()) as TaskStatus & { format: number };
        if (status.format === JOB_FORMAT) statuses.set(task, status);
      } catch {
        continue;
      }
    }
    return statuses;
  }

  /** Shows that it is not abandoned, however long its tasks wait. */
  touch(): void {
    attempt(() => utimesSync(this.path, new Date(), new Date()));
  }

  /** Says whether it went: NFS keeps a folder while a task has its log open. */
  remove(): boolean {
    return attempt(() => rmSync(this.path, { recursive: true, force: true }));
  }

  #list(): string[] {
    try {
      return readdirSync(this.path);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ENOENT") return [];
      throw new InputError(`${this.path}: the job's files were removed while it ran; finished simulations are kept`);
    }
  }
}

/** The folders of submitters that went down with their machines. */
function removeAbandoned(storeFolder: string): void {
  const names = writing(storeFolder, () => readdirSync(storeFolder)).filter((name) => FOLDER_NAME.test(name));
  for (const path of names.map((name) => join(storeFolder, name))) {
    attempt(() => Date.now() - statSync(path).mtimeMs > ABANDONED_MILLISECONDS && new JobFolder(path).remove());
  }
}

function attempt(action: () => unknown): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

function writing<Result>(folder: string, write: () => Result): Result {
  try {
    return write();
  } catch (error) {
    throw new InputError(`${folder}: cannot write the job's files (${(error as Error).message})`);
  }
}
