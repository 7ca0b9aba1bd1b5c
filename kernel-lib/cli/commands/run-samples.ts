import type { Command } from "commander";
import { resultsFolder } from "../../exchange/snapshots/results-folder.js";
import { runSamples } from "../../exchange/snapshots/running/run-samples.js";
import { addExecutorOptions, type ExecutorFlags, executorOptions } from "../executor.js";
import { printResult } from "../simulation.js";

interface RunSamplesFlags extends ExecutorFlags {
  results?: string;
  again?: boolean;
  json?: boolean;
}

export function addRunSamplesCommand(cli: Command): void {
  addExecutorOptions(cli.command("run-samples"))
    .description("run another simulator on each snapshot of a folder of samples")
    .argument("<folder>", "a folder that snapshot --method wrote")
    .argument(
      "<command...>",
      "after --, the simulator's command, with {snapshot}, {out}, {arguments}, {skip}, {measured}",
    )
    .option("--results <folder>", "where the results go (default: results, in the folder)")
    .option("--again", "run those that have finished too, and replace their results")
    .option("--json", "print one JSON object")
    .action(async (folder: string, command: string[], flags: RunSamplesFlags) => {
      const { results, again, json } = flags;
      const { ran, kept } = await runSamples(folder, command, { results, again, ...executorOptions(flags) });
      if (kept > 0) console.error(`phaselab: ${kept} samples had finished under this command; --again runs them too`);
      printResult({ results: resultsFolder(folder, results), ran, kept }, json);
    });
}
