import { z } from "zod";
import { requireValue } from "../base/schemas.js";

/** Where results are computed; see docs/slurm.md. All but `executor` are for Slurm, and do nothing without it. */
export interface ExecutorOptions {
  /** By default, PHASELAB_EXECUTOR or else "local". */
  executor?: "local" | "slurm";
  partition?: string;
  account?: string;
  qos?: string;
  /** Each task's time limit: minutes, or as sbatch takes it, such as "2:00:00". */
  time?: string | number;
  /** Each task's memory: megabytes, or as sbatch takes it, such as "2G". */
  memory?: string | number;
  /** The most tasks that are queued or running at once. */
  maxTasks?: number;
  /** How many simulations one task does in turn. By default one, unless they are very short. */
  perTask?: number;
  /** How often a lost task is submitted again. Default 2. */
  retries?: number;
}

export type ExecutorOptionName = keyof ExecutorOptions;

interface Rule {
  /** The environment variable that gives its default, and so carries a command's flag to a kernel. */
  variable: string;
  pattern: RegExp;
  /** Completes "must be …". */
  expected: string;
}

const NAME = { pattern: /^\P{Cc}+$/u, expected: "a name" };
const COUNT = { pattern: /^[1-9]\d{0,8}$/, expected: "a whole number of at least 1" };

export const EXECUTOR_OPTIONS: Record<ExecutorOptionName, Rule> = {
  executor: { variable: "PHASELAB_EXECUTOR", pattern: /^(local|slurm)$/, expected: "local or slurm" },
  partition: { variable: "PHASELAB_SLURM_PARTITION", ...NAME },
  account: { variable: "PHASELAB_SLURM_ACCOUNT", ...NAME },
  qos: { variable: "PHASELAB_SLURM_QOS", ...NAME },
  time: {
    variable: "PHASELAB_SLURM_TIME",
    pattern: /^((\d+-)?\d+(:\d+){0,2}|unlimited|infinite)$/i,
    expected: "minutes, HOURS:MINUTES:SECONDS or DAYS-HOURS, such as 30, 2:00:00 or 1-12",
  },
  memory: {
    variable: "PHASELAB_SLURM_MEMORY",
    pattern: /^\d+([KMGT]B?)?$/i,
    expected: "a whole number of megabytes, or one with K, M, G or T, such as 1500M or 2G",
  },
  maxTasks: { variable: "PHASELAB_SLURM_MAX_TASKS", ...COUNT },
  perTask: { variable: "PHASELAB_SLURM_PER_TASK", ...COUNT },
  retries: { variable: "PHASELAB_SLURM_RETRIES", pattern: /^\d{1,9}$/, expected: "a whole number, 0 or more" },
};

/** `source` is what the user called it: an option, a flag or a variable. */
export function checkedText(name: ExecutorOptionName, value: unknown, source: string): string {
  const { pattern, expected } = EXECUTOR_OPTIONS[name];
  const asText = typeof value === "number" ? String(value) : value;
  requireValue(source, asText, z.string().regex(pattern).describe(expected), value);
  return String(value);
}

/** The options that are given, and for the others what the environment says. */
export function chooseExecutor(given: ExecutorOptions = {}): ExecutorOptions {
  const text = (name: ExecutorOptionName): string | undefined => {
    if (given[name] !== undefined) return checkedText(name, given[name], name);
    const { variable } = EXECUTOR_OPTIONS[name];
    return process.env[variable] ? checkedText(name, process.env[variable], variable) : undefined;
  };
  const count = (name: ExecutorOptionName): number | undefined =>
    text(name) === undefined ? undefined : Number(text(name));
  return {
    executor: text("executor") === "slurm" ? "slurm" : "local",
    partition: text("partition"),
    account: text("account"),
    qos: text("qos"),
    time: text("time"),
    memory: text("memory"),
    maxTasks: count("maxTasks"),
    perTask: count("perTask"),
    retries: count("retries"),
  };
}
