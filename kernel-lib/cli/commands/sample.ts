import { type Command, Option } from "commander";
import { sampleTiming } from "../../exchange/sample-timing.js";
import type { TimedIntervals } from "../../exchange/timing.js";
import { gatherProfilesFor } from "../../experiments/gather-profiles.js";
import { record } from "../../experiments/record.js";
import { sample, sampleLive } from "../../experiments/sample.js";
import { UNIT } from "../../model/recording.js";
import { METHODS } from "../../samplers/methods.js";
import { usingSlurm } from "../executor.js";
import {
  addSimulationArguments,
  namesOf,
  prepareSimulation,
  printResult,
  type SimulationFlags,
} from "../simulation.js";
import { collect, splitAssignment, typed, wholeNumber } from "../source.js";
import { addTimingOptions, type TimingFlags, timingSource } from "../timing-source.js";

interface SampleFlags extends SimulationFlags, TimingFlags {
  method: string;
  parameter?: string[];
  seed?: number;
  live?: boolean;
}

export function addSampleCommand(cli: Command): void {
  addTimingOptions(addSimulationArguments(cli.command("sample")))
    .description("estimate a program's CPI with a sampling method")
    .addOption(new Option("--method <name>", "the sampling method").choices(Object.keys(METHODS)).makeOptionMandatory())
    .option("-p, --parameter <name=value>", "an option of the method, such as tolerance=0.01 (repeatable)", collect)
    .option("--seed <number>", "the method's random seed (default: 1)", wholeNumber)
    .option("--live", "drive the simulator itself, not a recording of a full run")
    .option("--vectors <file>", "block vectors of the same intervals as a table's or gem5's, for simpoint and bbda")
    .action(async (source: string, args: string[], flags: SampleFlags) => {
      const sampler = METHODS[flags.method](methodOptions(flags));
      const timing = timingSource(source, args, flags);
      if (timing) return sampleFile(timing, flags);
      const { program, machine, pool } = await prepareSimulation(source, args, flags);
      const run = flags.live ? undefined : await record(program, machine, pool);
      if (run && usingSlurm(flags)) await gatherProfilesFor(run, sampler, pool);
      const result = run ? sample(run, sampler) : await sampleLive(program, machine, sampler, pool);
      const { cpi, interval, cost, detailedShare, warning, warmingError } = result;
      if (warning) console.error(`phaselab: ${flags.method}: ${warning}`);
      if (detailedShare > 0.5) {
        const training = flags.live && machine.storeSets ? ", since store sets are warmed in detail" : "";
        const share = `${(100 * detailedShare).toFixed(0)}% of ${program.name}`;
        console.error(
          `phaselab: ${flags.method} simulated ${share} in detail${training}; the program is too short for it to save much`,
        );
      }
      printResult(
        {
          ...namesOf(program),
          machine: machine.name,
          method: flags.method,
          cpi,
          interval,
          ...(warning ? { warning } : {}),
          ...(flags.live ? { warmingError } : {}),
          detailedInstructions: cost.detailed,
          functionalInstructions: cost.skipped + cost.warmed,
          warmingInstructions: cost.warmed,
          profilingInstructions: cost.profiled,
          passes: cost.passes,
          ...("period" in result && "initialisation" in result
            ? { initialisation: result.initialisation, period: result.period }
            : {}),
          ...("error" in result ? { trueCpi: run?.truth.cpi, error: result.error } : { seconds: result.seconds }),
        },
        flags.json,
      );
    });
}

function sampleFile(timing: TimedIntervals, flags: SampleFlags): void {
  // The file's intervals are already as long as SimPoint's should be.
  const options = methodOptions(flags);
  const defaults = flags.method === "simpoint" && !("cuts" in options) ? { interval: UNIT } : {};
  const result = sampleTiming(timing, METHODS[flags.method]({ ...defaults, ...options }));
  const { cpi, interval, cost, measuredIntervals, passes, error } = result;
  const intervals = timing.cycles.length;
  if (result.isRecut)
    console.error(`phaselab: ${timing.name}: its intervals of about equal time were cut again into equal instructions`);
  if (result.detailedShare > 0.5) {
    const counts = `${measuredIntervals} of the ${intervals} intervals in ${timing.name}`;
    console.error(`phaselab: ${flags.method} measured ${counts}; the file is too short for it to save much`);
  }
  printResult(
    {
      program: timing.name,
      method: flags.method,
      cpi,
      interval,
      unit: "one interval of the file",
      intervals,
      measuredIntervals,
      detailedInstructions: cost && cost.detailed,
      functionalInstructions: cost && cost.skipped + cost.warmed,
      passes,
      trueCpi: timing.cpi,
      error,
    },
    flags.json,
  );
}

function methodOptions({ parameter = [], seed }: SampleFlags): object {
  const given = parameter.map((text) => splitAssignment("-p", text)).map(([name, value]) => [name, typed(value)]);
  return { ...Object.fromEntries(given), ...(seed === undefined ? {} : { seed }) };
}
