import type { Command } from "commander";
import { addExecutorOptions, type ExecutorFlags, kernelEnvironment } from "../executor.js";
import { untilStopped } from "../until-stopped.js";

interface RunFlags extends ExecutorFlags {
  parameter?: string[];
  out: string;
  update?: boolean;
  force?: boolean;
}

export function addRunCommand(program: Command): void {
  addExecutorOptions(program.command("run"))
    .description("execute notebooks in tslab and write their reports")
    .argument("[notebook...]", "a notebook's name, or a .ts or .ipynb file (default: all named ones)")
    .option("-p, --parameter <name=value>", 'override a variable of the cell tagged "parameters" (repeatable)', collect)
    .option("--out <dir>", "where to write the reports", "reports")
    .option("--update", "also save each executed notebook as the .ipynb beside its source")
    .option("--force", "replace an .ipynb even if it has been edited since it was written")
    .action(run);
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

async function run(notebooks: string[], flags: RunFlags): Promise<void> {
  const { parameter = [], out, update = false, force } = flags;
  const environment = kernelEnvironment(flags);
  // Loaded on demand, so that the other commands start quickly.
  const { runNotebooks } = await import("../../notebook/run.js");
  await untilStopped(async (signal) => {
    const options = { out, parameters: parameter, update, force, signal, environment };
    const failures = await runNotebooks(notebooks, options);
    for (const failure of failures) console.error(failure);
    return failures.length === 0;
  });
}
