import { spawn } from "node:child_process";
import { join } from "node:path";
import { packageRoot } from "../package-root.js";

/** Variables for a kernel, over those of this process. */
export type Environment = Readonly<Record<string, string>>;

export interface KernelProcess {
  /** Says how the process ended, once it has. */
  ended: Promise<string>;
  kill(): void;
}

export const launcher: string = join(packageRoot, "dist", "notebook", "kernel", "main.js");

/** Starts the kernel with this very Node, so that nothing needs to be on PATH. */
export function spawnKernel(connectionFile: string, folder: string, environment?: Environment): KernelProcess {
  const child = spawn(process.execPath, [launcher, connectionFile, "--unattended"], {
    cwd: folder,
    env: {
      ...process.env,
      ...environment,
      JPY_PARENT_PID: String(process.pid),
      PHASELAB_STARTED_IN: process.env.INIT_CWD ?? process.cwd(),
    },
    stdio: ["ignore", "ignore", "pipe"],
  });
  // Cells write over the protocol. What arrives here is Node's last words, such as that it ran out of memory.
  let lastWords = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => (lastWords = (lastWords + text).slice(-20_000)));
  const ended = new Promise<string>((resolve) => {
    child.once("error", (error) => resolve(error.message));
    child.once("exit", (code, signal) => {
      const how = signal === "SIGKILL" ? "SIGKILL, perhaps for lack of memory" : (signal ?? `exit code ${code}`);
      // The pause lets its last output arrive.
      const pause = child.killed ? 0 : 200;
      setTimeout(() => {
        child.stderr.destroy();
        resolve([how, ...(/^.*(?:Error|ERROR)\b.*:.*$/m.exec(lastWords) ?? [])].join("; "));
      }, pause);
    });
  });
  return { ended, kill: () => child.kill("SIGKILL") };
}
