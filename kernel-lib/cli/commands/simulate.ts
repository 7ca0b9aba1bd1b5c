import type { Command } from "commander";
import { cpiStacks } from "../../experiments/cpi-stacks.js";
import { isStored, record } from "../../experiments/record.js";
import { cpiStackTask } from "../../experiments/tasks/cpi-stack.js";
import { recordingTask } from "../../experiments/tasks/whole-run.js";
import { reportColumns } from "../../model/part-report.js";
import { countsWorthShowing, printStack } from "../print-stack.js";
import {
  addSimulationArguments,
  namesOf,
  prepareSimulation,
  printResult,
  type Simulation,
  type SimulationFlags,
} from "../simulation.js";
import { addTimingOptions, type TimingFlags, timingSource, timingSummary } from "../timing-source.js";

export function addSimulateCommand(cli: Command): void {
  addTimingOptions(addSimulationArguments(cli.command("simulate")))
    .description("simulate a whole program in detail, and print its cycles, CPI, miss rates and CPI stack")
    .option("--no-stack", "leave out the CPI stack, which slows the simulation down")
    .action(async (source: string, args: string[], flags: SimulationFlags & TimingFlags & { stack: boolean }) => {
      const timing = timingSource(source, args, flags);
      if (timing) return printResult(timingSummary(timing), flags.json);
      await simulate(await prepareSimulation(source, args, flags), flags);
    });
}

async function simulate(
  { program, machine, pool }: Simulation,
  flags: { json?: boolean; stack: boolean },
): Promise<void> {
  const counters = async (): Promise<Record<string, unknown>> => {
    const { truth, exitCode, parts } = await record(program, machine, pool);
    const ofParts = parts && (flags.json ? { parts } : reportColumns(parts));
    return { ...namesOf(program), machine: machine.name, exitCode, ...truth, ...ofParts };
  };
  if (!flags.stack) return printResult(await counters(), flags.json);

  const lacksOnlyStack =
    (await isStored(recordingTask, program, machine, pool)) && !(await isStored(cpiStackTask, program, machine, pool));
  const printsFirst = lacksOnlyStack && !flags.json;
  if (printsFirst) printResult(await counters());
  if (lacksOnlyStack)
    console.error(
      "phaselab: the store has this run but not its CPI stack, which takes another; --no-stack leaves it out",
    );

  const [stacked] = await cpiStacks([program], [machine], { ...pool, stretches: 1 });
  if (flags.json) return printResult({ ...(await counters()), ...stacked.counts, cpiStack: stacked.cpiStack }, true);
  printResult({ ...(!printsFirst && (await counters())), ...countsWorthShowing(stacked) });
  printStack(stacked);
}
