import type { Command } from "commander";
import { InputError } from "../../base/input-error.js";
import { showTable } from "../../display/table.js";
import { RATE_NAMES } from "../../experiments/sweep/event-rates.js";
import type { Variations } from "../../experiments/sweep/grid.js";
import { type Plan, planSweep, runSweep, type Sweep } from "../../experiments/sweep/sweep.js";
import type { Program } from "../../programs/program.js";
import { isWorkload } from "../../programs/workloads.js";
import { changesIn, machine } from "../../timing/machine.js";
import { beyondLivePoints } from "../../timing/mechanisms.js";
import { executorOptions } from "../executor.js";
import { addSimulationOptions, prepareSimulation, type SimulationFlags, warnOfBadEndings } from "../simulation.js";
import { addSourceOptions, collect, resolveSource, splitAssignment, typed, wholeNumber } from "../source.js";

interface SweepFlags extends SimulationFlags {
  vary: string[];
  tolerance?: number;
  confidence?: number;
  seed?: number;
}

export function addSweepCommand(cli: Command): void {
  addSimulationOptions(addSourceOptions(cli.command("sweep")))
    .description("estimate the CPI and the speedup of many designs, from one pass over each program")
    .argument("<sources...>", "workloads' names, RISC-V executables or traces; after --, a single program's arguments")
    .requiredOption(
      "--vary <field=values>",
      "such as core.rob=16,32 or l2.bytes=512KB,1MB (repeatable: every combination)",
      collect,
    )
    .option("--tolerance <fraction>", "the relative error of each CPI (default: 0.03)", typed)
    .option("--confidence <fraction>", "of each interval (default: 0.997)", typed)
    .option("--seed <number>", "picks the units (default: 1)", wholeNumber)
    .action(async (operands: string[], flags: SweepFlags) => {
      const { tolerance, confidence, seed } = flags;
      const options = { tolerance, confidence, seed, ...executorOptions(flags) };
      const plan = planSweep(machine(flags.machine), variationsIn(flags.vary), options);
      const result = await runSweep(await programsIn(operands, flags, plan), plan);
      if (!flags.json) return printRanking(plan, result);
      const asked = {
        machine: plan.base.name,
        tolerance: plan.tolerance,
        confidence: plan.confidence,
        seed: plan.seed,
      };
      console.log(JSON.stringify({ ...asked, ...result }));
    });
}

function variationsIn(texts: readonly string[]): Variations {
  const axes = texts.map((text) => splitAssignment("--vary", text));
  const repeated = axes.find(([field], index) => axes.findIndex(([other]) => other === field) < index);
  if (repeated) throw new InputError(`--vary ${repeated[0]}: is given twice; list all its values once, with commas`);
  const valuesIn = (list: string): unknown[] => (list === "" ? [] : list.split(",").map((text) => typed(text.trim())));
  return Object.fromEntries(axes.map(([field, list]) => [field, valuesIn(list)])) as Variations;
}

async function programsIn(operands: string[], flags: SweepFlags, { pool }: Plan): Promise<Program[]> {
  // Commander does not say which of the operands came after the two dashes.
  const args = process.argv.includes("--") ? process.argv.slice(process.argv.indexOf("--") + 1) : [];
  const sources = operands.slice(0, operands.length - args.length);
  if (sources.length === 0) return [(await prepareSimulation(args[0], args.slice(1), flags)).program];
  if (sources.length === 1) return [(await prepareSimulation(sources[0], args, flags)).program];
  if (args.length > 0)
    throw new InputError("sweep: arguments after -- are for a single program; give each of several a description file");
  // A scale is for the workloads among them, and is refused only if there is none.
  const ofOthers = sources.some(isWorkload) ? { ...flags, scale: undefined } : flags;
  const programs = sources.map((source) => resolveSource(source, [], isWorkload(source) ? flags : ofOthers));
  await warnOfBadEndings(programs, pool);
  return programs;
}

function printRanking({ base, designs, confidence }: Plan, result: Sweep): void {
  const plusOrMinus = (value: number, [, high]: readonly number[]): number => high / value - 1;
  const varied = [...new Set(designs.flatMap(({ changes }) => changesIn(changes).map(([field]) => field)))];
  // Only a rate that differs can explain a speedup.
  const moved = RATE_NAMES.filter((name) => result.designs.some((design) => design[name] !== result.base[name]));
  const rows = result.designs
    .toSorted((a, b) => a.rank - b.rank)
    .map(({ rank, changes, cpi, interval, speedup, speedupInterval, tiedWith, ...rates }) => {
      const values = new Map(changesIn(changes));
      const shown = (field: string): unknown => (values.has(field) ? (values.get(field) ?? "none") : true);
      return {
        rank,
        ...Object.fromEntries(varied.map((field) => [field, shown(field)])),
        CPI: cpi,
        "CPI ±": plusOrMinus(cpi, interval),
        speedup,
        "speedup ±": plusOrMinus(speedup, speedupInterval),
        ...Object.fromEntries(moved.map((name) => [name, rates[name]])),
        "cannot be told from": asRanges(tiedWith),
      };
    });
  const ofRates = Object.fromEntries(moved.map((name) => [name, ".2f"]));
  const format = { CPI: ".4f", "CPI ±": ".2%", speedup: ".4f", "speedup ±": ".2%", ...ofRates };
  showTable(rows, { limit: Infinity, format });
  const mean = result.programs.length > 1 ? " CPIs and speedups are geometric means over the programs." : "";
  const level = `${Number((100 * confidence).toPrecision(12))}%`;
  console.log(`Speedups are over ${base.name}, whose CPI is ${result.base.cpi.toFixed(4)}.${mean}`);
  const ofBase = moved.map((name) => `${name} ${result.base[name].toFixed(2)}`).join(", ");
  if (ofBase) console.log(`Mpki is misses or mispredictions in 1,000 instructions; ${base.name} has ${ofBase}.`);
  console.log(`Each interval, and each comparison of two designs, is at ${level}.`);
  const byStretches = [{ machine: base }, ...designs].some((one) => beyondLivePoints(one.machine).length > 0);
  const why = byStretches ? "" : "a sample would be as long, so ";
  const timed = byStretches ? "stretches" : "units";
  for (const { program, units } of result.programs) {
    const how = units === null ? `${why}it was simulated in full` : `about ${units} ${timed} were timed`;
    console.log(`${program}: ${how} on each design.`);
  }
}

/** Such as "2–4, 7". */
function asRanges(rising: readonly number[]): string {
  const starts = rising.filter((number, index) => rising[index - 1] !== number - 1);
  const ends = rising.filter((number, index) => rising[index + 1] !== number + 1);
  return starts.map((start, index) => (start === ends[index] ? start : `${start}–${ends[index]}`)).join(", ");
}
