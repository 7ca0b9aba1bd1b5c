// What simulate, sample and sweep share.
import type { Command } from "commander";
import { fstatSync } from "node:fs";
import type { PoolOptions } from "../executors/options.js";
import { readsInput, survey } from "../experiments/survey.js";
import type { Program } from "../programs/program.js";
import type { Machine } from "../timing/machine-type.js";
import { machine, MACHINE_NAMES } from "../timing/machine.js";
import { addExecutorOptions, type ExecutorFlags, executorOptions } from "./executor.js";
import { partsFrom, warnIfUnused } from "./parts.js";
import { addSourceArguments, collect, reportRefusals, resolveSource, type SourceFlags } from "./source.js";
import { readAllInput } from "./standard-streams.js";

export interface SimulationFlags extends SourceFlags, ExecutorFlags {
  machine?: string;
  parts?: string[];
  json?: boolean;
}

export interface Simulation {
  program: Program;
  machine: Machine;
  pool: PoolOptions;
}

export function addSimulationArguments(command: Command): Command {
  return addSimulationOptions(addSourceArguments(command));
}

export function addSimulationOptions(command: Command): Command {
  return addExecutorOptions(command)
    .option("--machine <machine>", `${MACHINE_NAMES.join(", ")}, or a JSON file (default: simplescalar)`)
    .option(
      "--parts <file>",
      "a TypeScript file of your own predictors, policies and prefetchers (repeatable)",
      collect,
    )
    .option("--json", "print one JSON object");
}

export async function prepareSimulation(source: string, args: string[], flags: SimulationFlags): Promise<Simulation> {
  const pool = executorOptions(flags);
  const hardware = machine(flags.machine, {}, await partsFrom(flags));
  warnIfUnused(flags, [hardware]);
  return { program: await prepareProgram(source, args, flags, pool), machine: hardware, pool };
}

/** With a warning if the program does not end well: its timing may mean little. */
export async function prepareProgram(
  source: string,
  args: string[],
  flags: SourceFlags,
  pool: PoolOptions,
): Promise<Program> {
  const named = resolveSource(source, args, flags);
  // A stored result's key needs the whole input, but a pipe that a script left open never ends: so ask first.
  const takesOurInput =
    flags.stdin === undefined &&
    named.stdin.length === 0 &&
    !named.checksItself &&
    !named.trace &&
    inputIsRedirected() &&
    (await readsInput(named, pool));
  const program = takesOurInput
    ? { ...named, stdin: readAllInput(), ...(fstatSync(0).isFile() && { stdinIsFile: true }) }
    : named;

  await warnOfBadEndings([program], pool);
  return program;
}

export async function warnOfBadEndings(programs: readonly Program[], pool: PoolOptions): Promise<void> {
  for (const [index, { exitCode, errorOutput, refusedPaths }] of (await survey(programs, pool)).entries()) {
    const [{ name, checksItself }, lastWords] = [programs[index], errorOutput.trim()];
    if (exitCode !== 0) console.error(`phaselab: ${name} exited with code ${exitCode}${lastWords && `: ${lastWords}`}`);
    if (!checksItself) reportRefusals(name, refusedPaths);
  }
}

function inputIsRedirected(): boolean {
  const input = fstatSync(0);
  return input.isFile() || input.isFIFO() || input.isSocket();
}

/** The first fields of a result. */
export function namesOf({ name, region }: Program): Record<string, string> {
  return { program: name, ...(region !== undefined && { region }) };
}

export function printResult(result: Record<string, unknown>, json: boolean = false): void {
  if (json) return console.log(JSON.stringify(result));
  const width = Math.max(...Object.keys(result).map((name) => name.length));
  for (const [name, value] of Object.entries(result)) console.log(`${name.padEnd(width)}  ${readable(value)}`);
}

function readable(value: unknown): string {
  if (Array.isArray(value)) return value.map(readable).join(" to ");
  if (typeof value !== "number") return String(value ?? "none");
  return Number.isInteger(value) ? value.toLocaleString("en-US") : value.toPrecision(5);
}
