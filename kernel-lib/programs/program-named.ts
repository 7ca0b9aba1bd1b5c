import { existsSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { FILE_KINDS, fileKind } from "../formats/file-kind.js";
import { realFolder } from "../riscv/linux/files/folders.js";
import { InputError } from "../base/input-error.js";
import { locateFile, readUserFile } from "../base/user-files.js";
import { readUserJson } from "../base/user-json.js";
import { champsimTrace, program, type Program, type ProgramOptions } from "./program.js";
import { withRegion } from "./regions/region.js";
import { isWorkload, workload, type WorkloadOptions, workloadsLike } from "./workloads.js";

const DESCRIPTION_VERSION = 1;

/**
 * What a name in a notebook's `programs` stands for: a workload, to which alone a scale and a seed apply, or the path
 * of an executable, a ChampSim trace, or a JSON file that describes a program with its arguments and input.
 *
 * @example ["lz", "/data/gzip.json"].map((name) => programNamed(name, { scale: "tiny" }))
 */
export function programNamed(name: string, options: WorkloadOptions = {}): Program {
  if (isWorkload(name)) return workload(name, options);
  return withRegion(inFile(name), options);
}

function inFile(name: string): Program {
  const path = locateFile(name);
  if (!existsSync(path))
    throw new InputError(`${name}: no such file or workload; the workloads are ${workloadsLike(name)}`);
  const kind = fileKind(path);
  if (kind === "champsim") return champsimTrace(path);
  if (kind === "description") return described(path);
  if (kind === "gem5" || kind === "vectors")
    throw new InputError(`${name}: is ${FILE_KINDS[kind]}, not a program that can be run`);
  return program(path);
}

/**
 * `programNamed` for each of a notebook's `programs`.
 *
 * @example await recordAll(programsNamed(["lz", "fft"], { scale: "tiny" }), ["ar-1"])
 */
export function programsNamed(names: readonly string[], options: WorkloadOptions = {}): Program[] {
  return names.map((name) => programNamed(name, options));
}

/** Its paths start from its own folder, and so do the program's. */
function described(path: string): Program {
  const folder = realFolder(dirname(path));
  const fields = readUserJson(path, "a program's description");
  const inFolder = (value: unknown): unknown => (typeof value === "string" ? resolve(folder, value) : value);
  const allInFolder = (value: unknown): unknown => (Array.isArray(value) ? value.map(inFolder) : value);
  try {
    const { version, executable, stdinFile, read, write, sysroot, ...options } = fields;
    if (version !== DESCRIPTION_VERSION)
      throw new InputError(
        `a program's description needs "version": ${DESCRIPTION_VERSION}, not ${JSON.stringify(version)}`,
      );
    if (typeof executable !== "string") throw new InputError('"executable" must be the path of a RISC-V program');
    if (stdinFile !== undefined && (typeof stdinFile !== "string" || "stdin" in options))
      throw new InputError('"stdinFile" must be a path, and takes the place of "stdin"');
    const made = program(resolve(folder, executable), {
      name: basename(path, ".json"),
      ...options,
      ...(stdinFile === undefined ? {} : { stdin: readUserFile(resolve(folder, stdinFile)), stdinIsFile: true }),
      read: allInFolder(read),
      write: allInFolder(write),
      sysroot: inFolder(sysroot),
    } as ProgramOptions);
    return made.read.length + made.write.length > 0 ? { ...made, workingDirectory: folder } : made;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
}
