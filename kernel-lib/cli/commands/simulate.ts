import type { Command } from "commander";
import { cpiStacks } from "../../experiments/cpi-stacks.js";
import { record } from "../../experiments/record.js";
import { countsWorthShowing, printStack } from "../print-stack.js";
import { addSimulationArguments, prepareSimulation, printResult, type SimulationFlags } from "../simulation.js";
import { addTimingOptions, type TimingFlags, timingSource, timingSummary } from "../timing-source.js";

export function addSimulateCommand(cli: Command): void {
  addTimingOptions(addSimulationArguments(cli.command("simulate")))
    .description("simulate a whole program in detail, and print its cycles, CPI, miss rates and CPI stack")
    .option("--no-stack", "leave out the CPI stack, which slows the simulation down")
    .action(async (source: string, args: string[], flags: SimulationFlags & TimingFlags & { stack: boolean }) => {
      const timing = timingSource(source, args, flags);
      if (timing) return printResult(timingSummary(timing), flags.json);
      const { program, machine, pool } = await prepareSimulation(source, args, flags);
      const [stacked] = flags.stack ? await cpiStacks([program], [machine], { ...pool, stretches: 1 }) : [];
      const { truth, exitCode } = await record(program, machine, pool);
      const result = { program: program.name, machine: machine.name, exitCode, ...truth };
      if (flags.json) return printResult({ ...result, ...stacked?.counts, cpiStack: stacked?.cpiStack }, true);
      printResult({ ...result, ...(stacked && countsWorthShowing(stacked)) });
      if (stacked) printStack(stacked);
    });
}
