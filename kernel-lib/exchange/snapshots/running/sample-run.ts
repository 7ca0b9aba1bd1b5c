// One run of another simulator on one sample, here or on a compute node.
import { spawn, type SpawnOptions, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../../../base/input-error.js";
import { OUTPUT_FILE, removeResults, type RunRecord, writeRecord } from "../results-folder.js";

export interface SampleRun extends Omit<RunRecord, "finished"> {
  /** The folder for its results. */
  readonly out: string;
  readonly workingDirectory: string;
}

const LAST_LINES = 5;

/** Leaves the simulator an empty folder, and a file there for all that it prints. */
function begin({ out, workingDirectory, ...record }: SampleRun): { output: number; options: SpawnOptions } {
  removeResults(out);
  writeRecord(out, { ...record, finished: false });
  const output = openSync(join(out, OUTPUT_FILE), "w");
  return { output, options: { cwd: workingDirectory, stdio: ["ignore", output, output] } };
}

function end({ out, study, simulator, command }: SampleRun, code: number | null, signal: string | null): void {
  if (code === 0) return writeRecord(out, { study, simulator, command, finished: true });
  const log = join(out, OUTPUT_FILE);
  const lastLines = readFileSync(log, "utf8").trimEnd().split("\n").slice(-LAST_LINES);
  const how = signal === null ? `exited with code ${code}` : `was killed by ${signal}`;
  throw new InputError([`${basename(out)}: ${command[0]} ${how}; ${log} ends:`, ...lastLines].join("\n"));
}

function cannotStart({ command }: SampleRun, { code }: NodeJS.ErrnoException): InputError {
  return new InputError(`${command[0]}: ${code === "ENOENT" ? "no such command" : `cannot be started (${code})`}`);
}

export async function runSample(run: SampleRun, stop: AbortSignal): Promise<void> {
  const [file, ...args] = run.command;
  const { output, options } = begin(run);
  const child = spawn(file, args, { ...options, signal: stop });
  closeSync(output);
  const [code, signal] = await once(child, "exit").catch((error: Error) => {
    stop.throwIfAborted();
    throw cannotStart(run, error);
  });
  // Ctrl-C reaches the simulator too, and gem5 then exits with 0.
  stop.throwIfAborted();
  end(run, code, signal);
}

export function runSampleAndWait(run: SampleRun): void {
  const [file, ...args] = run.command;
  const { output, options } = begin(run);
  const { status, signal, error } = spawnSync(file, args, options);
  closeSync(output);
  if (error) throw cannotStart(run, error);
  end(run, status, signal);
}
