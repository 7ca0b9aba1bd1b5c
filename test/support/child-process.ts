import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const built = (path: string): URL => new URL(`../../dist/${path}`, import.meta.url);

export interface ChildOptions {
  cwd?: string;
  env?: Record<string, string>;
  /** Without it, standard input is a pipe that stays open. */
  input?: string;
}

/** Starts Node, and ends it with the current test if it is still running then. */
export function startNode(args: readonly string[], { cwd, env, input }: ChildOptions = {}) {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  if (input !== undefined) child.stdin.end(input);
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => (printed[name] += text));
  }
  return { child, finished: once(child, "close").then(([status]) => ({ status: status as number, ...printed })) };
}

export const startPhaselab = (args: readonly string[], options?: ChildOptions) =>
  startNode([fileURLToPath(built("cli/main.js")), ...args], options);
