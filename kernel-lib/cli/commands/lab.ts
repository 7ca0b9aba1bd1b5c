import type { Command } from "commander";
import { InputError } from "../../base/input-error.js";
import { followingEnvironment } from "../../notebook/dataflow/follow.js";
import { addExecutorOptions, type ExecutorFlags, kernelEnvironment } from "../executor.js";

interface LabFlags extends ExecutorFlags {
  registerOnly?: boolean;
  force?: boolean;
  follow?: boolean;
}

export function addLabCommand(program: Command): void {
  addExecutorOptions(program.command("lab"))
    .description("register the kernel, and open JupyterLab or Jupyter Notebook")
    .argument("[arguments...]", "passed on to Jupyter, such as a notebook's path or --no-browser")
    .option("--register-only", "open nothing, as for VS Code or a Jupyter that is already running")
    .option("--force", 'replace a "tslab" kernel that Phaselab did not register')
    .option("--follow", "when a cell is run again, recompute and redraw all that depends on it")
    .allowUnknownOption()
    .action(async (args: string[], flags: LabFlags) => {
      const { registerOnly, force = false, executor, follow } = flags;
      if (registerOnly && executor) {
        throw new InputError(
          "--executor does not apply with --register-only; set PHASELAB_EXECUTOR where Jupyter starts",
        );
      }
      if (registerOnly && follow) {
        throw new InputError("--follow does not apply with --register-only; call followChanges() in a cell");
      }
      const { registerKernel } = await import("../../notebook/kernel/kernelspec.js");
      const { openJupyter } = await import("../../notebook/jupyter.js");
      console.error(`Registered the kernel "TypeScript (Phaselab)" in ${await registerKernel(force)}`);
      const environment = { ...kernelEnvironment(flags), ...(follow && followingEnvironment) };
      if (!registerOnly) process.exitCode = await openJupyter(args, environment);
    });
}
