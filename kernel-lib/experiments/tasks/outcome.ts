import { InputError } from "../../base/input-error.js";
import type { Snapshot } from "../../programs/fingerprint.js";
import { endOf, type Visits } from "../../programs/regions/region.js";
import { scoutFor } from "../../programs/regions/scout.js";
import { startExploring } from "../../programs/start-checked.js";
import { withProcess } from "../../programs/start.js";
import type { SystemFiles } from "../../programs/system-files.js";
import type { CodeImage } from "../../riscv/code-images.js";
import type { Task } from "./task.js";

/** How a program ends, on any machine. */
export interface Outcome {
  instructions: number;
  exitCode: number;
  /** Paths that it asked for outside the folders that it was given. */
  refusedPaths: readonly string[];
  /** The end of what it wrote to standard error. */
  errorOutput: string;
  /** Left out if there was only one. */
  threads?: number;
  /** These three are left out where there are none. */
  warnings?: readonly string[];
  images?: readonly CodeImage[];
  systemFiles?: SystemFiles;
  /** Of its region, whose length `instructions` then is. */
  visits?: Visits;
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
    const warnings: string[] = [];
    const onWarning = (message: string): void => void warnings.push(message);
    const scout = scoutFor(snapshot.program);
    return withProcess(startExploring(snapshot, { stderr, onWarning, ...scout.options }), (process) => {
      while (scout.advance(process, SLICE)) report(process.instructions);
      const { exitCode = 0, refusedPaths, images = [], threads = 1 } = process;
      if (checksItself && exitCode !== 0) {
        throw new InputError(`${name}: exited with code ${exitCode}: ${errorOutput.trim()}`);
      }
      const { instructions, visits } = scout.finish(process, onWarning);
      const systemFiles = process.systemFiles();
      return {
        ...{ instructions, exitCode, refusedPaths, errorOutput },
        ...(visits && { visits }),
        ...(threads > 1 && { threads }),
        ...(warnings.length > 0 && { warnings }),
        ...(images.length > 0 && { images }),
        ...(systemFiles && { systemFiles }),
      };
    });
  },
};

/** Runs a program only as far as its first read of standard input. One with a sysroot also tells what it saw there. */
export const readsInputTask: Task<{ snapshot: Snapshot }, boolean | { reads: boolean; systemFiles: SystemFiles }> = {
  name: "readsInput",
  identity: ({ snapshot: { fingerprint, program } }) => [fingerprint, program.maxInstructions],
  compute({ snapshot }, { report }) {
    const asked = new Error("the program reads its input");
    const stdin = (): never => {
      throw asked;
    };
    const end = endOf(snapshot.program);
    return withProcess(startExploring(snapshot, { stdin }), (process) => {
      let reads = false;
      try {
        while (process.skip(Math.min(SLICE, end - process.instructions)) > 0) report(process.instructions);
      } catch (error) {
        if (error !== asked) throw error;
        reads = true;
      }
      const systemFiles = process.systemFiles();
      return systemFiles ? { reads, systemFiles } : reads;
    });
  },
};
