import type { Command } from "commander";
import { exportTrace, exportVectors } from "../../exchange/export-files.js";
import { addExecutorOptions, type ExecutorFlags, executorOptions } from "../executor.js";
import { addSourceArguments, resolveSource, type SourceFlags, wholeNumber } from "../source.js";

type WritingFlags = SourceFlags & ExecutorFlags & { out: string };

const OUT = ["--out <file>", "the file to write, through gzip if it ends in .gz"] as const;

/** The commands that write a program's run for other tools. */
export function addTraceCommands(cli: Command): void {
  addExecutorOptions(addSourceArguments(cli.command("trace")))
    .description("write a program's run as a ChampSim trace")
    .requiredOption(...OUT)
    .option("--skip <count>", "instructions to leave out at the start", wholeNumber)
    .option("--instructions <count>", "the most instructions to write", wholeNumber)
    .action(async (source: string, args: string[], flags: WritingFlags & { skip?: number; instructions?: number }) => {
      const { out, skip, instructions } = flags;
      const written = await exportTrace(resolveSource(source, args, flags), out, {
        skip,
        instructions,
        ...executorOptions(flags),
      });
      console.log(`${out}: ${written} instructions`);
    });

  addExecutorOptions(addSourceArguments(cli.command("bbv")))
    .description("write a program's basic block vectors as SimPoint reads them")
    .requiredOption(...OUT)
    .option("--interval <count>", "instructions in each vector (default: 100 of the finest periods)", wholeNumber)
    .action(async (source: string, args: string[], flags: WritingFlags & { interval?: number }) => {
      const interval = await exportVectors(resolveSource(source, args, flags), flags.out, {
        interval: flags.interval,
        ...executorOptions(flags),
      });
      console.log(`${flags.out}: a vector for every ${interval} instructions`);
    });
}
