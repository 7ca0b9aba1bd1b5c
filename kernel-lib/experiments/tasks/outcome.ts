import { InputError } from "../../base/input-error.js";
import type { Snapshot } from "../../programs/fingerprint.js";
import { startChecked } from "../../programs/start-checked.js";
import { withProcess } from "../../programs/start.js";
import type { Task } from "./task.js";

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

export const outcomeTask: Task<{ snapshot: Snapshot }, Outcome> = {
  name: "outcome",
  identity: ({ snapshot: { fingerprint, program } }) => [fingerprint, program.maxInstructions, program.checksItself],
  compute({ snapshot }, { report }) {
    const { name, checksItself } = snapshot.program;
    let errorOutput = "";
    const stderr = (bytes: Uint8Array): void =>
      void (errorOutput = (errorOutput + Buffer.from(bytes)).slice(-ERROR_OUTPUT_KEPT));
    return withProcess(startChecked(snapshot, { stderr }), (process) => {
      while (process.skip(SLICE) > 0) report(process.instructions);
      const { instructions, exitCode = 0, refusedPaths } = process;
      if (checksItself && exitCode !== 0) {
        throw new InputError(`${name}: exited with code ${exitCode}: ${errorOutput.trim()}`);
      }
      return { instructions, exitCode, refusedPaths, errorOutput };
    });
  },
};

/** Runs a program only as far as its first read of standard input. */
export const readsInputTask: Task<{ snapshot: Snapshot }, boolean> = {
  name: "readsInput",
  identity: ({ snapshot: { fingerprint, program } }) => [fingerprint, program.maxInstructions],
  compute({ snapshot }, { report }) {
    const asked = new Error("the program reads its input");
    const stdin = (): never => {
      throw asked;
    };
    return withProcess(startChecked(snapshot, { stdin }), (process) => {
      try {
        while (process.skip(SLICE) > 0) report(process.instructions);
        return false;
      } catch (error) {
        if (error !== asked) throw error;
        return true;
      }
    });
  },
};
