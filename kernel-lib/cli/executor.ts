// The flags that say where results are computed, shared by every command that computes any.
import { type Command, Option } from "commander";
import { InputError } from "../base/input-error.js";
import {
  checkedText,
  chooseExecutor,
  EXECUTOR_OPTIONS,
  type ExecutorOptionName,
  type ExecutorOptions,
} from "../executors/executor-options.js";

export type ExecutorFlags = Partial<Record<ExecutorOptionName, string>>;

const FLAGS: Record<ExecutorOptionName, [flags: string, description: string]> = {
  executor: ["--executor <name>", "where to compute what the store lacks: local (the default) or slurm"],
  partition: ["--partition <name>", "Slurm's partition"],
  account: ["--account <name>", "the account to charge"],
  qos: ["--qos <name>", "the quality of service"],
  time: ["--time <limit>", "each task's time limit, such as 30 (minutes) or 2:00:00"],
  memory: ["--mem, --memory <size>", "each task's memory, such as 2G"],
  maxTasks: ["--max-tasks <count>", "the most tasks queued or running at once"],
  perTask: ["--per-task <count>", "simulations that one task does in turn"],
  retries: ["--retries <count>", "how often a lost task is submitted again (default: 2)"],
};

export function addExecutorOptions(command: Command): Command {
  for (const [flags, description] of Object.values(FLAGS)) {
    command.addOption(new Option(flags, description).helpGroup("On a cluster (see docs/slurm.md):"));
  }
  return command.hook("preAction", () => checkFlags(command.opts()));
}

const givenIn = (flags: ExecutorFlags): ExecutorOptionName[] =>
  (Object.keys(FLAGS) as ExecutorOptionName[]).filter((name) => flags[name] !== undefined);

/** The flags as the library's options. */
export const executorOptions = (flags: ExecutorFlags): ExecutorOptions => chooseExecutor(flags as ExecutorOptions);

export const usingSlurm = (flags: ExecutorFlags): boolean => executorOptions(flags).executor === "slurm";

/** The flags as the defaults of a kernel, whose cells make their own calls and which Jupyter may be the one to start. */
export function kernelEnvironment(flags: ExecutorFlags): Record<string, string> {
  return Object.fromEntries(givenIn(flags).map((name) => [EXECUTOR_OPTIONS[name].variable, String(flags[name])]));
}

function checkFlags(flags: ExecutorFlags): void {
  const flagOf = (name: ExecutorOptionName): string => `${new Option(FLAGS[name][0]).long}`;
  for (const name of givenIn(flags)) checkedText(name, flags[name], flagOf(name));
  const forSlurm = givenIn(flags).find((name) => name !== "executor");
  if (!usingSlurm(flags) && forSlurm) throw new InputError(`${flagOf(forSlurm)} is for Slurm; add --executor slurm`);
}
