// The arguments that say which program to run, shared by exec, simulate, sample and sweep.
import { type Command, InvalidArgumentError, Option } from "commander";
import { existsSync, statSync } from "node:fs";
import { FILE_KINDS, type FileKind, fileKind } from "../formats/file-kind.js";
import { PREFIX } from "../programs/debian/recipes.js";
import { debianProgram } from "../programs/debian/workload.js";
import { programNamed } from "../programs/program-named.js";
import { champsimTrace, program, type Program, type ProgramOptions } from "../programs/program.js";
import { type RegionOptions, withRegion } from "../programs/regions/region.js";
import { isWorkload, type Scale, SCALES, workload, workloadsLike } from "../programs/workloads.js";
import { InputError } from "../base/input-error.js";
import { readUserFile } from "../base/user-files.js";

export interface SourceFlags extends RegionOptions {
  scale?: Scale;
  stdin?: string;
  env?: string[];
  read?: string[];
  write?: string[];
  sysroot?: string;
  cpus?: number;
  floatFlags?: boolean;
  maxInstructions?: number;
}

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function wholeNumber(text: string): number {
  const value = text.trim() === "" ? NaN : Number(text.replaceAll("_", ""));
  if (!Number.isSafeInteger(value) || value < 0)
    throw new InvalidArgumentError("It must be a whole number, such as 500 or 2e9.");
  return value;
}

export function splitAssignment(flag: string, text: string): [name: string, value: string] {
  const equals = text.indexOf("=");
  if (equals < 1) throw new InputError(`${flag} ${text}: expected name=value`);
  return [text.slice(0, equals), text.slice(equals + 1)];
}

/** A number, true or false where the text is one, and else the text. */
export function typed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const number = parseFloat(text);
    return number === Number(text) ? number : text;
  }
}

export function addSourceArguments(command: Command): Command {
  return addSourceOptions(command)
    .argument("<source>", "a workload's name, a RISC-V executable, or another file (see docs/your-data.md)")
    .argument("[arguments...]", "the program's own arguments, after --");
}

export function addSourceOptions(command: Command): Command {
  return command
    .addOption(new Option("--scale <scale>", "a workload's size (default: small)").choices(SCALES))
    .option("--stdin <file>", "the program's standard input")
    .option("--env <name=value>", "an environment variable for the program (repeatable)", collect)
    .option("--read <folder>", "a folder or file that the program may read (repeatable)", collect)
    .option("--write <folder>", "a folder that the program may read and write (repeatable)", collect)
    .option("--sysroot <folder>", "where a dynamic program's loader and libraries are (default: the cross toolchain's)")
    .option("--region <region>", 'study only a function, what gem5\'s "markers" mark, or a range such as 2e9..3e9')
    .option("--region-warming <count>", "how many instructions before it warm the machine (default: 1e8)", wholeNumber)
    .option(
      "--cpus <count>",
      "how many processors the program is told of; its threads share one core (default: 1)",
      wholeNumber,
    )
    .option("--float-flags", "keep the floating-point exception flags (slow)")
    .option(
      "--max-instructions <count>",
      "fail if the program runs for longer; of a trace, read only this many",
      wholeNumber,
    );
}

export function resolveSource(source: string, args: string[], flags: SourceFlags): Program {
  const { region, regionWarming, ...ofWhole } = flags;
  return withRegion(wholeSource(source, args, ofWhole), { region, regionWarming });
}

function wholeSource(source: string, args: string[], flags: SourceFlags): Program {
  const options: ProgramOptions = {
    args,
    stdin: flags.stdin === undefined ? undefined : readUserFile(flags.stdin),
    stdinIsFile: flags.stdin !== undefined,
    environment: Object.fromEntries((flags.env ?? []).map((text) => splitAssignment("--env", text))),
    read: flags.read,
    write: flags.write,
    sysroot: flags.sysroot,
    cpus: flags.cpus,
    floatFlags: flags.floatFlags,
    maxInstructions: flags.maxInstructions,
  };
  if (isWorkload(source)) {
    if (statSync(source, { throwIfNoEntry: false })?.isFile())
      console.error(`phaselab: using the bundled workload ${source}; write ./${source} for the file`);
    if (flags.scale !== undefined && args.length > 0)
      throw new InputError(`${source}: give either --scale or the arguments SCALE [SEED], not both`);
    return source.startsWith(PREFIX) ? fromDebian(source, flags, options) : bundled(source, flags.scale, options);
  }
  if (!existsSync(source))
    throw new InputError(`${source}: no such file or workload; the workloads are ${workloadsLike(source)}`);
  if (flags.scale !== undefined)
    throw new InputError(`${source}: --scale is for the bundled workloads; give a program's arguments after --`);
  const kind = fileKind(source);
  if (kind === "executable") return program(source, options);
  if (kind !== "champsim" && kind !== "description") return programNamed(source);
  refuseProgramFlags(source, kind, args, { ...flags, maxInstructions: undefined });
  if (kind === "champsim") return champsimTrace(source, { instructions: flags.maxInstructions });
  const described = programNamed(source);
  return { ...described, maxInstructions: flags.maxInstructions ?? described.maxInstructions };
}

/** What kind of file SOURCE is; undefined if it is a workload's name, or nothing. */
export const sourceKind = (source: string): FileKind | undefined =>
  isWorkload(source) || !existsSync(source) ? undefined : fileKind(source);

export function refuseProgramFlags(source: string, kind: FileKind, args: readonly string[], flags: SourceFlags): void {
  if (args.length > 0) throw new InputError(`${source}: is ${FILE_KINDS[kind]}, which takes no arguments`);
  refuseFlags(source, FILE_KINDS[kind], flags, [
    "scale",
    "stdin",
    "env",
    "read",
    "write",
    "sysroot",
    "cpus",
    "floatFlags",
    "maxInstructions",
    "region",
    "regionWarming",
  ]);
}

/** A flag that would do nothing is refused, so that nobody believes that it did something. */
export function refuseFlags<Flags>(
  source: string,
  what: string,
  flags: Flags,
  names: readonly (keyof Flags & string)[],
): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (given === undefined) return;
  const flag = given.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  throw new InputError(`${source}: is ${what}, to which --${flag} does not apply`);
}

/** Arguments, if there are any, replace the scale: they are the workload's own `SCALE [SEED]`. */
function bundled(name: string, scale: Scale | undefined, { args = [], ...options }: ProgramOptions): Program {
  const standard = workload(name, { scale });
  const chosen = args.length > 0 ? [...standard.args.slice(0, -1), ...args] : standard.args;
  return { ...program(standard.path, { ...options, name, args: chosen }), checksItself: true };
}

/** As a bundled one; but other arguments than `SCALE [SEED]` are the program's own, and then so are its files. */
function fromDebian(name: string, flags: SourceFlags, options: ProgramOptions): Program {
  const { args = [] } = options;
  refuseFlags(name, "in the Debian suite", flags, ["sysroot"]);
  const [scale = flags.scale, seed] = args as readonly [Scale?, string?];
  if (args.length > 2 || (scale !== undefined && !SCALES.includes(scale))) return debianProgram(name, options);
  refuseFlags(name, "run on the suite's own inputs", flags, ["stdin", "env", "read", "write", "cpus"]);
  const standard = workload(name, { scale, seed: seed === undefined ? undefined : Number(seed) });
  const { floatFlags = false, maxInstructions = standard.maxInstructions } = flags;
  return { ...standard, floatFlags, maxInstructions };
}

/** Says why a program may have failed to open a file. */
export function reportRefusals(name: string, paths: readonly string[]): void {
  if (paths.length === 0) return;
  const shown = [...paths.slice(0, 3), ...(paths.length > 3 ? [`${paths.length - 3} more`] : [])].join(", ");
  console.error(
    `phaselab: ${name} was refused access to ${shown}; name the folders that it needs with --read or --write`,
  );
}
