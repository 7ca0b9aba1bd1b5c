import type { Command } from "commander";
import { addExecutorOptions, type ExecutorFlags, kernelEnvironment } from "../executor.js";
import { untilStopped } from "../until-stopped.js";

export function addPackCommand(program: Command): void {
  addExecutorOptions(program.command("pack"))
    .description("gather a study, with its files and this Phaselab, so that someone else can rerun it")
    .argument("[notebook...]", "a name, or an executed .ipynb file (default: all that you have run or changed)")
    .option("--out <path>", "a new folder, or an archive that ends in .tar.gz", "artifact")
    .option("--include <path...>", "further files or folders, such as your programs' sources")
    .action(async (notebooks: string[], flags: ExecutorFlags & { out: string; include?: string[] }) => {
      const { packStudy } = await import("../../notebook/pack/pack.js");
      const { out, include = [] } = flags;
      await untilStopped(async (signal) => {
        await packStudy(notebooks, { out, include, signal, environment: kernelEnvironment(flags) });
        console.log(out);
        return true;
      });
    });
}
