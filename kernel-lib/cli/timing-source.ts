// A SOURCE that is another tool's timing, shared by simulate, sample and combine.
import { type Command, Option } from "commander";
import { FILE_KINDS } from "../formats/file-kind.js";
import { readTiming, type Timing, type TimingOptions, totalOf } from "../experiments/files/timing.js";
import { InputError } from "../base/input-error.js";
import type { SimulationFlags } from "./simulation.js";
import { refuseFlags, refuseProgramFlags, sourceKind, wholeNumber } from "./source.js";

export type TimingFlags = TimingOptions;

export function addReadingOptions(command: Command): Command {
  return command
    .option("--cpu <name>", "which CPU of gem5's statistics, or all")
    .addOption(
      new Option("--counters <style>", "how a file's rows count, if it does not show").choices(["reset", "cumulative"]),
    )
    .addOption(
      new Option("--decimal <mark>", "a table's decimal mark, if it does not show").choices(["point", "comma"]),
    );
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
): Timing | undefined {
  const kind = sourceKind(source);
  if (kind === "vectors") {
    throw new InputError(
      `${source}: holds block vectors but no timing, so it gives no CPI. Choose points with "phaselab simpoint -loadFVFile", or sample a table or stats.txt of the same intervals with --vectors`,
    );
  }
  if (kind !== "table" && kind !== "gem5") {
    refuseFlags(source, "not a table or gem5 statistics", flags, [
      "cpu",
      "counters",
      "decimal",
      "intervalLength",
      "vectors",
    ]);
    return undefined;
  }
  const { cpu, counters, decimal, intervalLength, vectors } = flags;
  const timing = readTiming(source, { cpu, counters, decimal, intervalLength, vectors });
  refuseProgramFlags(source, kind, args, flags);
  refuseFlags(source, `${FILE_KINDS[kind]} of a finished run`, flags, ["machine", "live", "executor"]);
  return timing;
}

export function timingSummary({ name, cycles, instructions, hasLengths, cpi }: Timing): Record<string, unknown> {
  return {
    program: name,
    intervals: cycles.length,
    instructions: hasLengths ? totalOf(instructions) : null,
    cycles: hasLengths ? totalOf(cycles) : null,
    cpi,
    ipc: 1 / cpi,
  };
}
