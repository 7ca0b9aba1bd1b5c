import { basename, resolve } from "node:path";
import { z } from "zod";
import { requireAwaited } from "../base/awaited.js";
import { isFields } from "../base/schemas.js";
import { InputError } from "../base/input-error.js";
import { oneOf, type Option, type OptionTable, readOptions, whole } from "../base/options.js";
import { readUserFile } from "../base/user-files.js";
import { requireKind } from "../formats/file-kind.js";
import { parseProgram } from "../riscv/elf.js";
import { realFolder } from "../riscv/linux/files/folders.js";
import { isPublished, notKept, type PublishedOrigin } from "./published.js";
import { endOf, REGION_OPTIONS, type RegionOptions, withRegion } from "./regions/region.js";
import { chooseSysroot } from "./sysroot.js";

/** What your executable is given, and what it may read and write. */
export interface ProgramOptions extends RegionOptions {
  /** What tables and messages call it. By default, the file's name. */
  name?: string;
  args?: readonly string[];
  stdin?: string | Uint8Array;
  /** Gives it that as a file, in which it can seek, and not as a pipe. Default false. */
  stdinIsFile?: boolean;
  /** Its environment variables; it sees none of yours. */
  environment?: Readonly<Record<string, string>>;
  /** Folders, or single files, that it may read. It can reach nothing else. */
  read?: readonly string[];
  /** Folders that it may also write. Only `execute` changes them: a simulation works on a copy. */
  write?: readonly string[];
  /** The folder that it sees as the root of its system, with its loader and libraries. By default, a cross toolchain's. */
  sysroot?: string;
  /** How many processors it is told of, 1 by default. Its threads share one simulated core whatever this is. */
  cpus?: number;
  /** Keeps the floating-point exception flags, which is far slower. */
  floatFlags?: boolean;
  /** Fails if the program runs for longer. */
  maxInstructions?: number;
}

/** An executable with all its inputs. Plain data, so that it can go to a worker. */
export interface Program
  extends Required<Omit<ProgramOptions, "sysroot" | "cpus" | "stdinIsFile" | keyof RegionOptions>>, RegionOptions {
  /** The executable's absolute path. */
  readonly path: string;
  readonly workingDirectory: string;
  /** A real path. A static program has none unless it was given one. */
  readonly sysroot?: string;
  /** Left out if it is 1. */
  readonly cpus?: number;
  /** Left out if it is false. */
  readonly stdinIsFile?: boolean;
  /** The arguments of further runs of the executable, which follow the first and count as one program with it. */
  readonly laterArgs?: readonly (readonly string[])[];
  /** A folder of the sysroot, whose files its /tmp starts with. */
  readonly startingFiles?: string;
  /** The Debian packages that it is from. */
  readonly packages?: readonly { name: string; version: string; sha256: string }[];
  /** Whether a non-zero exit means that it got its own answer wrong. */
  readonly checksItself: boolean;
  /** Set if `path` is a trace of a program and not an executable. */
  readonly trace?: { readonly format: "champsim"; readonly instructions: number };
  /** Set if only its published recordings are at hand, so that it cannot be run. */
  readonly published?: PublishedOrigin;
}

/** The options of `champsimTrace`. */
export interface TraceOptions extends RegionOptions {
  /** What tables and messages call it. By default, the file's name. */
  name?: string;
  /** Reads only this many instructions from the start. By default, all. */
  instructions?: number;
}

/** As many as the C library's set of processors holds. */
const MOST_CPUS = 1024;

const text = z.string().regex(/^[^\0]*$/);
const texts: Option<readonly string[]> = z.array(text).describe("an array of strings").default([]);

const COMMON_OPTIONS: OptionTable<Omit<ProgramOptions, "sysroot" | "cpus" | "stdinIsFile" | keyof RegionOptions>> = {
  name: text.describe("a string").default(""),
  args: texts,
  stdin: z
    .union([z.string(), z.custom<Uint8Array>(ArrayBuffer.isView)])
    .describe("a string or bytes")
    .default(""),
  // Not `z.record`, which refuses `process.env`.
  environment: z
    .custom<Record<string, string>>((value) => isFields(value) && texts.safeParse(Object.values(value)).success)
    .describe("an object of strings")
    .default({}),
  read: texts,
  write: texts,
  floatFlags: oneOf(false, true),
  maxInstructions: whole(Number.MAX_SAFE_INTEGER, 1),
};
const OPTIONS: OptionTable<ProgramOptions> = {
  ...COMMON_OPTIONS,
  ...REGION_OPTIONS,
  sysroot: text.describe("the path of a folder").default(""),
  cpus: whole(1, 1, MOST_CPUS),
  stdinIsFile: oneOf(false, true),
};

/**
 * Your own RISC-V executable, ready to run or simulate.
 *
 * @example program("./gzip", { args: ["-c", "inputs/book.txt"], read: ["inputs"] })
 */
export function program(path: string, options: ProgramOptions = {}): Program {
  const { sysroot: given, cpus, stdinIsFile, region, regionWarming, ...chosen } = readOptions(path, OPTIONS, options);
  const sysroot = chooseSysroot(path, parseProgram(readUserFile(path), path).loader, given);
  const made: Program = {
    ...chosen,
    ...(sysroot !== undefined && { sysroot }),
    ...(cpus > 1 && { cpus }),
    ...(stdinIsFile && { stdinIsFile }),
    name: chosen.name || basename(path),
    path: resolve(path),
    read: chosen.read.map(realFolder),
    write: chosen.write.map(realFolder),
    // With no files to reach, where it was started must not change its instruction count.
    workingDirectory: chosen.read.length + chosen.write.length > 0 ? process.cwd() : "/",
    checksItself: false,
  };
  return withRegion(made, { region, regionWarming });
}

/**
 * A ChampSim trace, plain or packed with gzip or xz. It goes wherever a program does, and is streamed on each pass.
 *
 * @example await record(champsimTrace("605.mcf_s-665B.champsimtrace.xz", { instructions: 200e6 }))
 */
export function champsimTrace(path: string, options: TraceOptions = {}): Program {
  const { name, instructions, ...region } = readOptions(
    path,
    { name: OPTIONS.name, instructions: OPTIONS.maxInstructions, ...REGION_OPTIONS },
    options,
  );
  requireKind(path, "champsim");
  const made: Program = {
    ...readOptions(path, COMMON_OPTIONS, { name: name || basename(path) }),
    path: resolve(path),
    workingDirectory: "/",
    checksItself: false,
    trace: { format: "champsim", instructions },
  };
  return withRegion(made, region);
}

export function requireProgram(value: Program): void {
  requireAwaited("the program", value);
  if (typeof value?.path !== "string") {
    throw new InputError(`expected a program, as workload(name) or program(path) gives, not ${JSON.stringify(value)}`);
  }
  if (isPublished(value)) throw notKept(value, "the program itself, which this has to run");
}

export const argumentList = ({ path, args }: Program): string[] => [basename(path), ...args];

/** Workloads and traces are known to end, and a cap ends any program. */
export function mayNeverEnd({ checksItself, trace, maxInstructions, region }: Program): boolean {
  return !checksItself && !trace && Math.min(maxInstructions, endOf({ region })) >= Number.MAX_SAFE_INTEGER;
}
