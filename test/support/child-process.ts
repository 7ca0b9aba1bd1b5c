import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const built = (path: string): URL => new URL(`../../dist/${path}`, import.meta.url);
export const MAIN = fileURLToPath(built("cli/main.js"));

export interface ChildOptions {
  cwd?: string;
  env?: Record<string, string>;
  /** Without it, standard input is a pipe that stays open. */
  input?: string;
}

/** Progress is shown after a second's wait, so whether it is there depends on the computer's speed. */
export const withoutProgress = (stderr: string): string =>
  stderr.replace(/^[A-Z][\w ,-]*: (\d+%.*|.* so far.*|done|stopped)\n/gm, "");

/** Starts Node, and ends it with the current test if it is still running then. */
export function startNode(args: readonly string[], { cwd, env, input }: ChildOptions = {}) {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  if (input !== undefined) child.stdin.end(input);
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => (printed[name] += text));
  }
  const finished = once(child, "close").then(([status]) => ({
    status: status as number,
    stdout: printed.stdout,
    stderr: withoutProgress(printed.stderr),
  }));
  return { child, finished };
}

export const startPhaselab = (args: readonly string[], options?: ChildOptions) => startNode([MAIN, ...args], options);

export function phaselabSync(...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], { encoding: "utf8" });
  return { status, stdout, stderr: withoutProgress(stderr) };
}
