import type { Command } from "commander";
import { constants } from "node:os";

interface RunFlags {
  parameter?: string[];
  out: string;
  update?: boolean;
}

export function addRunCommand(program: Command): void {
  program
    .command("run")
    .description("execute notebooks in tslab and write their reports")
    .argument("[notebook...]", "a bundled notebook's name, or a .ts or .ipynb file (default: all bundled)")
    .option("-p, --parameter <name=value>", 'override a variable of the cell tagged "parameters" (repeatable)', collect)
    .option("--out <dir>", "where to write the reports", "reports")
    .option("--update", "also save each executed notebook as the .ipynb beside its source")
    .action(run);
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

async function run(notebooks: string[], { parameter = [], out, update = false }: RunFlags): Promise<void> {
  // Loaded on demand, so that the other commands start quickly.
  const { runNotebooks } = await import("../notebook/run.js");
  const stop = new AbortController();
  // Not `once`: npm passes on a Ctrl-C that the terminal has already sent, and the second must not cut off the saving.
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => stop.abort(constants.signals[signal]));

  const failures = await runNotebooks(notebooks, { out, parameters: parameter, update, signal: stop.signal });
  for (const failure of failures) console.error(failure);
  if (stop.signal.aborted) process.exitCode = 128 + stop.signal.reason;
  else if (failures.length > 0) process.exitCode = 1;
}
