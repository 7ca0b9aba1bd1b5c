import { InputError } from "../base/input-error.js";
import { readUserFile } from "../base/user-files.js";
import { ChampsimReader } from "../formats/champsim/reader.js";
import type { EventSource } from "../model/events.js";
import type { CodeImage } from "../riscv/code-images.js";
import { Process, type ProcessOptions } from "../riscv/process.js";
import { argumentList, type Program } from "./program.js";
import { executablePathOf } from "./sysroot.js";

/** A program that has been started, or a trace that is being read. */
export interface Running extends EventSource {
  readonly instructions: number;
  readonly exitCode: number | undefined;
  readonly refusedPaths: readonly string[];
  /** How many have shared the core. A trace does not tell. */
  readonly threads?: number;
  readonly images?: readonly CodeImage[];
  isTemporary?(path: string): boolean;
}

/** Starts a program. Unless `overrides` says otherwise, its output and its changes to files are thrown away. */
export function startProcess(
  program: Program,
  overrides: Partial<ProcessOptions> = {},
  executable?: Uint8Array,
): Running {
  if (program.trace) {
    if (overrides.loadValues)
      throw new InputError(
        `${program.name}: this needs the values that loads return, which a ChampSim trace does not hold`,
      );
    return new ChampsimReader(program.path, program.trace.instructions);
  }
  const input = Buffer.from(program.stdin);
  let position = 0;
  const stdin = (into: Uint8Array): number => {
    const count = input.copy(into, 0, position);
    position += count;
    return count;
  };
  return new Process(executable ?? readUserFile(program.path), {
    ...program,
    argv: argumentList(program),
    executablePath: executablePathOf(program),
    stdin,
    stdinFile: program.stdinIsFile ? input : undefined,
    // The published figures are of such runs: a perl that sees the mark skips 800 instructions, and all after them shift.
    hidesCloseOnExec: program.packages !== undefined,
    discardWrites: true,
    ...overrides,
  });
}

/** Runs `use` on a started program, and closes it whatever happens. */
export function withProcess<Started extends Running, Result>(
  process: Started,
  use: (process: Started) => Result,
): Result {
  try {
    return use(process);
  } finally {
    process.close();
  }
}

export const warnAbout = ({ name }: Program, message: string): void => console.warn(`phaselab: ${name}: ${message}`);

/** After a run whose writes are meant to last: an argument such as /tmp/out names no file of the host's. */
export function warnOfLostFiles(program: Program, running: Running): void {
  for (const path of program.checksItself ? [] : program.args.filter((arg) => running.isTemporary?.(arg)))
    warnAbout(program, `${path} is in the program's private /tmp, and is not kept; name a folder with --write`);
}
