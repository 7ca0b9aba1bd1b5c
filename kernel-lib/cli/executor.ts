// The flags that say where results are computed, shared by every command that computes any.
import { type Command, Option } from "commander";
import {
  checkedText,
  chooseExecutor,
  EXECUTOR_OPTIONS,
  type ExecutorOptionName,
} from "../executors/executor-options.js";
import { InputError } from "../base/input-error.js";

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

export const usingSlurm = (): boolean => chooseExecutor().executor === "slurm";

export function addExecutorOptions(command: Command): Command {
  for (const [flags, description] of Object.values(FLAGS)) {
    command.addOption(new Option(flags, description).helpGroup("On a cluster (see docs/slurm.md):"));
  }
  return command.hook("preAction", () => exportFlags(command.opts()));
}

/** Through the environment they reach every call, in this process and in the kernels that it starts. */
function exportFlags(flags: ExecutorFlags): void {
  const given = (Object.keys(FLAGS) as ExecutorOptionName[]).filter((name) => flags[name] !== undefined);
  const flagOf = (name: ExecutorOptionName): string => `${new Option(FLAGS[name][0]).long}`;
  for (const name of given) process.env[EXECUTOR_OPTIONS[name].variable] = checkedText(name, flags[name], flagOf(name));
  const forSlurm = given.find((name) => name !== "executor");
  if (!usingSlurm() && forSlurm) throw new InputError(`${flagOf(forSlurm)} is for Slurm; add --executor slurm`);
}
