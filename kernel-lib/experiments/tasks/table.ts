// The long computations, which run in workers and whose results are stored.
import type { Machine } from "../../timing/machine-type.js";
import { Recorder } from "../../timing/recorder.js";
import { InputError } from "../../base/input-error.js";
import type { Recording } from "../../model/recording.js";
import { HLS_TASKS } from "./hls.js";
import { observe, type Report } from "./observe.js";
import { profile } from "./profile.js";
import { type Program, startProcess, withProcess } from "../../programs/program.js";
import { trial } from "./trial.js";

/** How a program ends, on any machine. */
export interface Outcome {
  instructions: number;
  exitCode: number;
  /** Paths that it asked for outside the folders that it was given. */
  refusedPaths: readonly string[];
  /** The end of what it wrote to standard error. */
  errorOutput: string;
}

const SLICE = 5_000_000;
const ERROR_OUTPUT_KEPT = 1000;

function outcome({ program }: { program: Program }, report: Report): Outcome {
  let errorOutput = "";
  const stderr = (bytes: Uint8Array): void =>
    void (errorOutput = (errorOutput + Buffer.from(bytes)).slice(-ERROR_OUTPUT_KEPT));
  return withProcess(startProcess(program, { stderr }), (process) => {
    while (process.skip(SLICE) > 0) report(process.instructions);
    const { instructions, exitCode = 0, refusedPaths } = process;
    if (program.checksItself && exitCode !== 0) {
      throw new InputError(`${program.name}: exited with code ${exitCode}: ${errorOutput.trim()}`);
    }
    return { instructions, exitCode, refusedPaths, errorOutput };
  });
}

/** Runs a program only as far as its first read of standard input. */
function readsInput({ program }: { program: Program }, report: Report): boolean {
  const asked = new Error("the program reads its input");
  const stdin = (): never => {
    throw asked;
  };
  return withProcess(startProcess(program, { stdin }), (process) => {
    try {
      while (process.skip(SLICE) > 0) report(process.instructions);
      return false;
    } catch (error) {
      if (error !== asked) throw error;
      return true;
    }
  });
}

function recording({ program, machine }: { program: Program; machine: Machine }, report: Report): Recording {
  return observe(program, new Recorder(machine), report);
}

export const TASKS = { outcome, readsInput, recording, profile, trial, ...HLS_TASKS };

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskResult<Name extends TaskName> = ReturnType<(typeof TASKS)[Name]>;
