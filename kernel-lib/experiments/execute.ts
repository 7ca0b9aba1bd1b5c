import { setImmediate } from "node:timers/promises";
import { instructionsSoFar } from "../base/instruction-count.js";
import { interruptibly } from "../executors/interruption.js";
import type { PoolOptions } from "../executors/options.js";
import { watchProgress } from "../executors/progress.js";
import { mayNeverEnd, type Program, requireProgram } from "../programs/program.js";
import { scoutFor } from "../programs/regions/scout.js";
import { startProcess, warnAbout, warnOfLostFiles } from "../programs/start.js";

/** What a program did, when run with no timing. */
export interface Execution {
  /** Of its region, if it has one. */
  instructions: number;
  exitCode: number;
  /** How many threads it had, which took turns on one core. */
  threads: number;
  stdout: string;
  stderr: string;
}

const SLICE = 5_000_000;

/**
 * Runs a program with no timing, for its output. Unlike a simulation, this really writes to its `write` folders.
 *
 * @example const { exitCode, instructions } = await execute(program("./sort", { args: ["1000"] }));
 */
export function execute(
  program: Program,
  options: Pick<PoolOptions, "signal" | "onProgress"> = {},
): Promise<Execution> {
  return interruptibly(options.signal, async (signal) => {
    requireProgram(program);
    const [stdout, stderr]: Buffer[][] = [[], []];
    const scout = scoutFor(program);
    const process = startProcess(program, {
      ...scout.options,
      stdout: (bytes) => stdout.push(Buffer.from(bytes)),
      stderr: (bytes) => stderr.push(Buffer.from(bytes)),
      onWarning: (message) => warnAbout(program, message),
      discardWrites: false,
    });
    const failure = new AbortController();
    const finish = watchProgress(
      "Running",
      1,
      () => (process.exitCode === undefined ? 0 : 1),
      (error) => failure.abort(error),
      options.onProgress,
      () => instructionsSoFar(process.instructions, mayNeverEnd(program)),
    );
    try {
      while (scout.advance(process, SLICE)) {
        await setImmediate();
        signal.throwIfAborted();
        failure.signal.throwIfAborted();
      }
      warnOfLostFiles(program, process);
    } finally {
      finish();
      process.close();
    }
    failure.signal.throwIfAborted();
    const { exitCode = 0, threads = 1 } = process;
    const { instructions } = scout.finish(process, (message) => warnAbout(program, message));
    return {
      instructions,
      exitCode,
      threads,
      stdout: Buffer.concat(stdout).toString(),
      stderr: Buffer.concat(stderr).toString(),
    };
  });
}
