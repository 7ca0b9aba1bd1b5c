import type { Command } from "commander";
import { exportTrace, exportVectors } from "../../experiments/files/export-files.js";
import { addExecutorOptions } from "../executor.js";
import { addSourceArguments, resolveSource, type SourceFlags, wholeNumber } from "../source.js";

const OUT = ["--out <file>", "the file to write, through gzip if it ends in .gz"] as const;

/** The commands that write a program's run for other tools. */
export function addTraceCommands(cli: Command): void {
  addExecutorOptions(addSourceArguments(cli.command("trace")))
    .description("write a program's run as a ChampSim trace")
    .requiredOption(...OUT)
    .option("--skip <count>", "instructions to leave out at the start", wholeNumber)
    .option("--instructions <count>", "the most instructions to write", wholeNumber)
    .action(
      async (
        source: string,
        args: string[],
        flags: SourceFlags & { out: string; skip?: number; instructions?: number },
      ) => {
        const { out, skip, instructions } = flags;
        const written = await exportTrace(resolveSource(source, args, flags), out, { skip, instructions });
        console.log(`${out}: ${written} instructions`);
      },
    );

  addExecutorOptions(addSourceArguments(cli.command("bbv")))
    .description("write a program's basic block vectors as SimPoint reads them")
    .requiredOption(...OUT)
    .option("--interval <count>", "instructions in each vector (default: 100 of the finest periods)", wholeNumber)
    .action(async (source: string, args: string[], flags: SourceFlags & { out: string; interval?: number }) => {
      const interval = await exportVectors(resolveSource(source, args, flags), flags.out, { interval: flags.interval });
      console.log(`${flags.out}: a vector for every ${interval} instructions`);
    });
}
