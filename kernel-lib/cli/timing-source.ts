// A SOURCE that is another tool's timing, shared by simulate, sample and combine.
import { type Command, Option } from "commander";
import { FILE_KINDS } from "../formats/file-kind.js";
import { totalOf } from "../formats/intervals/runs.js";
import { READING_OPTIONS } from "../exchange/reading-options.js";
import { type FileTiming, readTiming, type TimingOptions } from "../exchange/timing.js";
import { InputError } from "../base/input-error.js";
import type { SimulationFlags } from "./simulation.js";
import { refuseFlags, refuseProgramFlags, sourceKind, wholeNumber } from "./source.js";

export type TimingFlags = TimingOptions;

const TIMING_FLAGS = [...Object.keys(READING_OPTIONS), "intervalLength", "vectors"] as (keyof TimingFlags)[];

/** The library checks it, and knows which words it takes. */
export const numberOrWord = (text: string): number | string => (/^\d+(\.\d+)?$/.test(text) ? Number(text) : text);

export function addReadingOptions(command: Command): Command {
  const choice = (flag: string, help: string, ...choices: string[]): Option => new Option(flag, help).choices(choices);
  const styles = ["reset", "cumulative", "cumulative-instructions", "cumulative-cycles"];
  return command
    .option("--cpu <name>", "which CPU, core or thread of a file's, or all")
    .addOption(choice("--counters <style>", "how a file's rows count, if it does not show", ...styles))
    .addOption(choice("--decimal <mark>", "a table's decimal mark, if it does not show", "point", "comma"))
    .option("--columns <measure=name,...>", "the columns or perf events to use, as instructions=r00c0,cycles=r003c")
    .option("--select <column=value,...>", "which rows of a table, or all to take them as one run")
    .addOption(
      choice("--summaries <choice>", 'what to do with rows such as "sum", if it does not show', "keep", "drop"),
    )
    .addOption(
      choice("--rows <choice>", "what rows with only a CPI have in common", "equal-instructions", "equal-time"),
    )
    .option("--run <number>", "which of the runs that were joined into one file, or all", numberOrWord);
}

export function printNotices(notices: readonly string[]): void {
  for (const notice of notices) console.error(`phaselab: ${notice}`);
}

export const addTimingOptions = (command: Command): Command =>
  addReadingOptions(command).option(
    "--interval-length <count>",
    "the instructions in each row of a table of cpi or ipc",
    wholeNumber,
  );

/** Undefined if SOURCE is something to run. */
export function timingSource(
  source: string,
  args: string[],
  flags: SimulationFlags & TimingFlags & { live?: boolean },
): FileTiming | undefined {
  const kind = sourceKind(source);
  if (kind === "vectors") {
    throw new InputError(
      `${source}: holds block vectors but no timing, so it gives no CPI. Choose points with "phaselab simpoint -loadFVFile", or sample a table or stats.txt of the same intervals with --vectors`,
    );
  }
  if (kind !== "table" && kind !== "gem5") {
    refuseFlags(source, "not another tool's timing", flags, TIMING_FLAGS);
    return undefined;
  }
  const timing = readTiming(source, Object.fromEntries(TIMING_FLAGS.map((name) => [name, flags[name]])));
  refuseProgramFlags(source, kind, args, flags);
  refuseFlags(source, `${FILE_KINDS[kind]} of a finished run`, flags, ["machine", "parts", "live", "executor"]);
  printNotices(timing.notices);
  return timing;
}

export function timingSummary({ name, cycles, instructions, hasLengths, cpi }: FileTiming): Record<string, unknown> {
  return {
    program: name,
    intervals: cycles.length,
    instructions: hasLengths ? totalOf(instructions) : null,
    cycles: hasLengths ? totalOf(cycles) : null,
    cpi,
    ipc: 1 / cpi,
  };
}
