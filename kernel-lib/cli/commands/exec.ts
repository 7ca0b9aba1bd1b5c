import type { Command } from "commander";
import { isatty } from "node:tty";
import { setFlagsFromString } from "node:v8";
import { InputError } from "../../base/input-error.js";
import { scoutFor } from "../../programs/regions/scout.js";
import { startProcess, warnAbout, warnOfLostFiles, withProcess } from "../../programs/start.js";
import { ExecProgress } from "../exec-progress.js";
import { addSourceArguments, reportRefusals, resolveSource, type SourceFlags } from "../source.js";
import { endIfReaderIsGone, readInput, writeAll } from "../standard-streams.js";

const SLICE = 20_000_000;

export function addExecCommand(cli: Command): void {
  addSourceArguments(cli.command("exec"))
    .description("run a program with no timing; its output and exit code become this command's")
    .option("--count", "print the number of instructions on standard error")
    .action((source: string, args: string[], flags: SourceFlags & { count?: boolean }) => {
      const program = resolveSource(source, args, flags);
      if (program.trace)
        throw new InputError(`${source}: is a ChampSim trace, which has no output; use simulate or sample`);
      // With inlining, V8 spends more on the translator than that saves. Floating point in software does gain by it.
      if (!program.floatFlags) setFlagsFromString("--no-turbo-inlining");
      const progress = new ExecProgress(program);
      const stdin = (into: Uint8Array): number => {
        if (isatty(0)) progress.hide();
        return readInput(into);
      };
      const streams = {
        ...(flags.stdin === undefined && program.stdin.length === 0 ? { stdin } : {}),
        stdout: outputTo(1, progress),
        stderr: outputTo(2, progress),
        onWarning: (message: string) => {
          progress.hide();
          warnAbout(program, message);
        },
      };
      const scout = scoutFor(program);
      withProcess(startProcess(program, { ...streams, ...scout.options, discardWrites: false }), (running) => {
        try {
          while (scout.advance(running, SLICE)) progress.show(running.instructions);
        } finally {
          progress.hide();
        }
        warnOfLostFiles(program, running);
        if (running.exitCode) reportRefusals(program.name, running.refusedPaths);
        const { instructions } = scout.finish(running, streams.onWarning);
        const { threads = 1 } = running;
        if (flags.count) console.error(`${instructions} instructions${threads > 1 ? ` in ${threads} threads` : ""}`);
        process.exitCode = running.exitCode;
      });
    });
}

function outputTo(descriptor: number, progress: ExecProgress): (bytes: Uint8Array) => void {
  const isTerminal = isatty(descriptor);
  return (bytes) => {
    if (isTerminal) progress.hide(bytes);
    try {
      writeAll(descriptor, bytes);
    } catch (error) {
      endIfReaderIsGone(error as Error);
    }
  };
}
