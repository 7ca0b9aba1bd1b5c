import { type Command, Option } from "commander";
import { join } from "node:path";
import { InputError } from "../../base/input-error.js";
import { bytesIn } from "../../base/sizes.js";
import { exportSamples, GEM5_SCRIPT } from "../../exchange/snapshots/export-samples.js";
import { exportSnapshot, MUCH_ADDED } from "../../exchange/snapshots/export-snapshot.js";
import { METHOD_NAMES, type MethodName } from "../../exchange/snapshots/manifest.js";
import { machine } from "../../timing/machine.js";
import { executorOptions } from "../executor.js";
import { partsFrom, warnIfUnused } from "../parts.js";
import { addSimulationArguments, namesOf, prepareProgram, printResult, type SimulationFlags } from "../simulation.js";
import { refuseFlags, wholeNumber } from "../source.js";

interface SnapshotFlags extends SimulationFlags {
  out: string;
  at?: number;
  method?: MethodName;
  length?: number;
  warmUp?: number;
  touch?: number;
  m5ops?: boolean;
  samples?: number;
  seed?: number;
}

export function addSnapshotCommand(cli: Command): void {
  const command = addSimulationArguments(cli.command("snapshot"))
    .description(
      "write an executable that goes on from a place in a run, or one for each sample, for another simulator",
    )
    .requiredOption("--out <path>", "the file to write; with --method, a new folder")
    .option("--at <count>", "how many instructions come before the measurement", wholeNumber)
    .addOption(new Option("--method <name>", "write the samples of this method").choices(METHOD_NAMES).conflicts("at"))
    .option("--length <count>", "instructions to measure (default: the rest; of a sample, 50000)", wholeNumber)
    .option("--warm-up <count>", "instructions to run before those (default: 0; of a sample, 100000)", wholeNumber)
    .option(
      "--touch <bytes>",
      "first touch so much of what was used last, such as 4MB (default: 0; of a sample, twice the machine's last cache)",
      (text: string) => Math.ceil(bytesIn(text) ?? wholeNumber(text)),
    )
    .option("--m5ops", "mark the warm-up and the measurement with gem5's m5ops, which qemu cannot run")
    .option("--samples <count>", "how many to draw (default: 100), or SimPoint's most (default: 30)", wholeNumber)
    .option("--seed <number>", "the method's random seed (default: 1)", wholeNumber)
    .action((source: string, args: string[], flags: SnapshotFlags) => {
      if (flags.method !== undefined) return writeStudy(source, args, flags);
      if (flags.at !== undefined) return writeOne(source, args, flags);
      throw new InputError("snapshot: give --at for one snapshot, or --method for a folder of samples");
    });
  const machineFlag = command.options.find(({ long }) => long === "--machine") as Option;
  machineFlag.description = "with --method, the machine that is most like the other simulator's (default: gem5-wide)";
}

async function writeOne(source: string, args: string[], flags: SnapshotFlags): Promise<void> {
  const { out, at, length, warmUp, touch, m5ops, json } = flags;
  refuseFlags(out, "one snapshot", flags, ["machine", "parts", "samples", "seed"]);
  const pool = executorOptions(flags);
  const program = await prepareProgram(source, args, flags, pool);
  const written = await exportSnapshot(program, out, { at, length, warmUp, touch, m5ops, ...pool });
  const added = (written.measured + written.overrun) / written.instructions - 1;
  if (m5ops && added > MUCH_ADDED) {
    const share = `${(100 * added).toFixed(0)}%`;
    console.error(
      `phaselab: ${out} runs ${share} more instructions between its marks than the program did; see docs/snapshots.md`,
    );
  }
  printResult({ ...namesOf(program), file: out, at, ...written }, json);
}

async function writeStudy(source: string, args: string[], flags: SnapshotFlags): Promise<void> {
  const { out, method, samples, length, warmUp, touch, m5ops, seed, json } = flags;
  const pool = executorOptions(flags);
  const hardware = machine(flags.machine ?? "gem5-wide", {}, await partsFrom(flags));
  warnIfUnused(flags, [hardware]);
  const program = await prepareProgram(source, args, flags, pool);
  const options = { method, samples, length, warmUp, touch, m5ops, seed, machine: hardware };
  const manifest = await exportSamples(program, out, { ...options, ...pool });
  const toSimulate = manifest.samples.reduce((sum, { skip, measured }) => sum + skip + measured, 0);
  printResult(
    {
      ...namesOf(program),
      method,
      folder: out,
      samples: manifest.samples.length,
      instructions: manifest.instructions,
      instructionsToSimulate: toSimulate,
      gem5Script: join(out, GEM5_SCRIPT),
    },
    json,
  );
  if (toSimulate > manifest.instructions / 2)
    console.error(
      `phaselab: ${program.name} is too short for its samples to save much; simulate all of it with --at 0`,
    );
}
