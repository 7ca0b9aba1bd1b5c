// The arguments of the commands that take several programs and many designs.
import { type Command, Option } from "commander";
import { InputError } from "../base/input-error.js";
import type { PoolOptions } from "../executors/options.js";
import type { Variations } from "../experiments/sweep/grid.js";
import type { Program } from "../programs/program.js";
import { isWorkload } from "../programs/workloads.js";
import type { Machine } from "../timing/machine-type.js";
import { machine } from "../timing/machine.js";
import { type KnownParts, PART_FIELDS, partNamed } from "../timing/typed/fields.js";
import { partsFrom } from "./parts.js";
import { addSimulationOptions, prepareProgram, type SimulationFlags, warnOfBadEndings } from "./simulation.js";
import { addSourceOptions, collect, resolveSource, type SourceFlags, splitAssignment, typed } from "./source.js";

export interface DesignFlags extends SimulationFlags {
  vary?: string[];
}

export function addDesignArguments(command: Command, { mustVary }: { mustVary: boolean }): Command {
  const vary = new Option(
    "--vary <field=values>",
    "such as core.rob=16,32 or l2.bytes=512KB,1MB (repeatable: every combination)",
  );
  return addSimulationOptions(addSourceOptions(command))
    .argument("<sources...>", "workloads' names, RISC-V executables or traces; after --, a single program's arguments")
    .addOption(vary.argParser(collect).makeOptionMandatory(mustVary));
}

export async function designsIn(flags: DesignFlags): Promise<{ base: Machine; vary: Variations }> {
  const parts = await partsFrom(flags);
  return { base: machine(flags.machine, {}, parts), vary: flags.vary ? variationsIn(flags.vary, parts) : [{}] };
}

function variationsIn(texts: readonly string[], parts: KnownParts): Variations {
  const axes = texts.map((text) => splitAssignment("--vary", text));
  const repeated = axes.find(([field], index) => axes.findIndex(([other]) => other === field) < index);
  if (repeated) throw new InputError(`--vary ${repeated[0]}: is given twice; list all its values once, with commas`);
  const valueOf = (field: string, text: string): unknown =>
    PART_FIELDS.has(field) && !["none", "null"].includes(text) ? partNamed("--vary", field, text, parts) : typed(text);
  const valuesIn = (field: string, list: string): unknown[] =>
    list === "" ? [] : list.split(",").map((text) => valueOf(field, text.trim()));
  return Object.fromEntries(axes.map(([field, list]) => [field, valuesIn(field, list)])) as Variations;
}

export async function programsIn(operands: string[], flags: SourceFlags, pool: PoolOptions): Promise<Program[]> {
  // Commander does not say which of the operands came after the two dashes.
  const args = process.argv.includes("--") ? process.argv.slice(process.argv.indexOf("--") + 1) : [];
  const sources = operands.slice(0, operands.length - args.length);
  if (sources.length === 0) return [await prepareProgram(args[0], args.slice(1), flags, pool)];
  if (sources.length === 1) return [await prepareProgram(sources[0], args, flags, pool)];
  if (args.length > 0)
    throw new InputError("sweep: arguments after -- are for a single program; give each of several a description file");
  // A scale is for the workloads among them, and is refused only if there is none.
  const ofOthers = sources.some(isWorkload) ? { ...flags, scale: undefined } : flags;
  const programs = sources.map((source) => resolveSource(source, [], isWorkload(source) ? flags : ofOthers));
  await warnOfBadEndings(programs, pool);
  return programs;
}
