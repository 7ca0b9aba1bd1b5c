import type { Command } from "commander";
import { record } from "../lab/record.js";
import { addSimulationArguments, prepareSimulation, printResult, type SimulationFlags } from "./simulation.js";

export function addSimulateCommand(cli: Command): void {
  addSimulationArguments(cli.command("simulate"))
    .description("simulate a whole program in detail, and print its cycles, CPI and miss rates")
    .action(async (source: string, args: string[], flags: SimulationFlags) => {
      const { program, machine } = await prepareSimulation(source, args, flags);
      const { truth, exitCode } = await record(program, machine);
      printResult({ program: program.name, machine: machine.name, exitCode, ...truth }, flags.json);
    });
}
