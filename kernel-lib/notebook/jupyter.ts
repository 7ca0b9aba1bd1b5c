import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { InputError } from "../base/input-error.js";
import { findProgram } from "./find-program.js";
import type { Environment } from "./kernel/process.js";

const advice = `Neither jupyter-lab nor jupyter-notebook is on PATH. Install one, then run this again:
  pipx install jupyterlab             (or: pip install jupyterlab)
  sudo apt install jupyter-notebook   (Debian and Ubuntu)
Or use VS Code: install its Jupyter extension, open an .ipynb, and choose
Select Kernel > Jupyter Kernel > TypeScript (Phaselab).
\`phaselab run\` needs neither.`;

/** Runs JupyterLab, or else Jupyter Notebook, until it ends, and gives its exit code. */
export async function openJupyter(args: readonly string[], environment: Environment): Promise<number> {
  const jupyter = findProgram(["jupyter-lab", "jupyter-notebook"]);
  if (!jupyter) throw new InputError(advice);
  const child = spawn(jupyter, args, { stdio: "inherit", env: { ...process.env, ...environment } });
  // A terminal sends Ctrl-C to Jupyter too, which then asks whether to stop, and would take a second one for "yes".
  process.on("SIGINT", () => process.stdin.isTTY || child.kill("SIGINT"));
  process.on("SIGTERM", () => child.kill("SIGTERM"));
  const [code, signal] = await once(child, "exit").catch((error: Error) => {
    throw new InputError(`${jupyter}: can't be started (${error.message}).`);
  });
  return code ?? 128 + constants.signals[signal as NodeJS.Signals];
}
