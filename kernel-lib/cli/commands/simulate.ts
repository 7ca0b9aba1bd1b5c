import { type Command, Option } from "commander";
import { cyclesByCode } from "../../experiments/by-code/cycles-by-code.js";
import { CODE_UNITS, type CodeUnit } from "../../experiments/by-code/rows.js";
import { cpiStacks } from "../../experiments/cpi-stacks.js";
import { isStored, record } from "../../experiments/record.js";
import { cpiStackTask } from "../../experiments/tasks/cpi-stack.js";
import { recordingTask } from "../../experiments/tasks/whole-run.js";
import { reportColumns } from "../../model/part-report.js";
import { missesPerThousand } from "../misses-per-thousand.js";
import { JSON_KEYS, printByCode } from "../print-by-code.js";
import { countsWorthShowing, printStack } from "../print-stack.js";
import {
  addSimulationArguments,
  namesOf,
  prepareSimulation,
  printResult,
  type Simulation,
  type SimulationFlags,
} from "../simulation.js";
import { refuseFlags } from "../source.js";
import { addTimingOptions, type TimingFlags, timingSource, timingSummary } from "../timing-source.js";

interface SimulateFlags extends SimulationFlags, TimingFlags {
  stack: boolean;
  by?: CodeUnit;
}

export function addSimulateCommand(cli: Command): void {
  addTimingOptions(addSimulationArguments(cli.command("simulate")))
    .description("simulate a whole program in detail, and print its cycles, CPI, miss rates and CPI stack")
    .option("--no-stack", "leave out the CPI stack, which slows the simulation down")
    .addOption(new Option("--by <unit>", "also say where the cycles go in the code").choices(CODE_UNITS))
    .action(async (source: string, args: string[], flags: SimulateFlags) => {
      const timing = timingSource(source, args, flags);
      if (timing) refuseFlags(source, "another tool's timing, with no code in it", flags, ["by"]);
      if (timing) return printResult(timingSummary(timing), flags.json);
      await simulate(await prepareSimulation(source, args, flags), flags);
    });
}

async function simulate(simulation: Simulation, flags: SimulateFlags): Promise<void> {
  const { program, machine, pool } = simulation;
  const { by } = flags;
  if (by === undefined) return printRun(simulation, flags);
  // First, since its simulation stores the counters and the stack too.
  const rows = await cyclesByCode(program, machine, { ...pool, by });
  if (flags.json) return printRun(simulation, flags, { [JSON_KEYS[by]]: rows });
  await printRun(simulation, flags);
  printByCode(rows, by, machine);
}

async function printRun(
  { program, machine, pool }: Simulation,
  flags: SimulateFlags,
  ofCode: Record<string, unknown> = {},
): Promise<void> {
  const counters = async (): Promise<Record<string, unknown>> => {
    const { truth, exitCode, threads, parts } = await record(program, machine, pool);
    const ofThreads = threads !== 1 && { threads };
    const ofParts = parts && (flags.json ? { parts } : reportColumns(parts));
    return {
      ...namesOf(program),
      machine: machine.name,
      exitCode,
      ...ofThreads,
      ...truth,
      ...missesPerThousand(truth, truth.instructions),
      ...ofParts,
    };
  };
  if (!flags.stack) return printResult({ ...(await counters()), ...ofCode }, flags.json);

  const lacksOnlyStack =
    (await isStored(recordingTask, program, machine, pool)) && !(await isStored(cpiStackTask, program, machine, pool));
  const printsFirst = lacksOnlyStack && !flags.json;
  if (printsFirst) printResult(await counters());
  if (lacksOnlyStack)
    console.error(
      "phaselab: the store has this run but not its CPI stack, which takes another; --no-stack leaves it out",
    );

  const [stacked] = await cpiStacks([program], [machine], { ...pool, stretches: 1 });
  const { counts, cpiStack, timeline } = stacked;
  const ofL3 = machine.l3 && missesPerThousand(counts, timeline[0].instructions);
  if (flags.json) return printResult({ ...(await counters()), ...counts, ...ofL3, cpiStack, ...ofCode }, true);
  printResult({ ...(!printsFirst && (await counters())), ...ofL3, ...countsWorthShowing(stacked) });
  printStack(stacked);
}
