import type { Command } from "commander";
import { record } from "../../experiments/record.js";
import { addSimulationArguments, prepareSimulation, printResult, type SimulationFlags } from "../simulation.js";
import { addTimingOptions, type TimingFlags, timingSource, timingSummary } from "../timing-source.js";

export function addSimulateCommand(cli: Command): void {
  addTimingOptions(addSimulationArguments(cli.command("simulate")))
    .description("simulate a whole program in detail, and print its cycles, CPI and miss rates")
    .action(async (source: string, args: string[], flags: SimulationFlags & TimingFlags) => {
      const timing = timingSource(source, args, flags);
      if (timing) return printResult(timingSummary(timing), flags.json);
      const { program, machine, pool } = await prepareSimulation(source, args, flags);
      const { truth, exitCode } = await record(program, machine, pool);
      printResult({ program: program.name, machine: machine.name, exitCode, ...truth }, flags.json);
    });
}
