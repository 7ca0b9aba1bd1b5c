import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { JobFolder } from "./job-folder.js";

export interface Guard {
  /** There is nothing left for it to do. */
  dismiss(): void;
  /** It cleans up now, for as long as that takes, and nobody waits for it. */
  takeOver(): void;
}

const GUARD_MAIN = fileURLToPath(new URL("../../../dist/executors/slurm/guard-main.js", import.meta.url));

/**
 * Starts a process that cancels the jobs and removes their folder if this one ends first. No signal handler would do:
 * a kernel that is stopped or restarted gets SIGKILL.
 */
export function startGuard(folder: JobFolder): Guard {
  // Sharing standard error makes whoever reads ours to its end wait for the cancelling too.
  const child = spawn(process.execPath, [GUARD_MAIN, folder.path], {
    detached: true,
    stdio: ["pipe", "ignore", "inherit"],
  });
  // The work can go on unguarded.
  child.on("error", () => {}).unref();
  return { dismiss: () => void child.kill("SIGKILL"), takeOver: () => void child.stdin?.destroy() };
}
