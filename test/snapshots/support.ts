import { readFileSync } from "node:fs";
import { join } from "node:path";
import { exportSnapshot, type SnapshotOptions } from "../../kernel-lib/exchange/snapshots/export-snapshot.js";
import type { EventSource } from "../../kernel-lib/model/events.js";
import type { Program } from "../../kernel-lib/programs/program.js";
import { startProcess, withProcess } from "../../kernel-lib/programs/start.js";
import { Process, type ProcessOptions } from "../../kernel-lib/riscv/process.js";
import { temporaryFolder } from "../support/temporary-folder.js";

export async function snapshotOf(program: Program, options: SnapshotOptions) {
  const path = join(temporaryFolder(), "snapshot");
  return { path, ...(await exportSnapshot(program, path, options)) };
}

export const startSnapshot = (path: string, args: string[] = [], options: Partial<ProcessOptions> = {}) =>
  new Process(readFileSync(path), {
    name: "snapshot",
    argv: ["snapshot", ...args],
    keepCodeAfter: Infinity,
    ...options,
  });

/** The address of each of the next instructions, and of what it accesses. */
export function traceOf(source: EventSource, instructions: number): string[] {
  const trace: string[] = [];
  for (let batch; trace.length < instructions && (batch = source.read(instructions - trace.length));) {
    const all: string[] = [];
    for (let word = 0; word < batch.words.length; word++) {
      for (const { pc, accessBytes } of batch.blocks[batch.words[word++]].instructions)
        all.push(accessBytes > 0 ? `${pc} ${batch.words[word++]}` : `${pc}`);
    }
    for (const step of all.slice(batch.offset, batch.offset + batch.instructions)) trace.push(step);
  }
  return trace;
}

/** How a program ends, and all that it prints from a count of instructions on. */
export function restOf(program: Program, at: number) {
  const printed = { stdout: "", stderr: "" };
  let now = 0;
  const observer = {
    attach() {},
    nextPause: (instructions: number) => ((now = instructions) < at ? at : Infinity),
    ran() {},
    faulted() {},
    entersKernel() {},
    leavesKernel() {},
  };
  // A run that makes a system call started before it.
  const sink = (stream: keyof typeof printed) => (bytes: Uint8Array) =>
    void (printed[stream] += now >= at ? Buffer.from(bytes).toString("latin1") : "");
  return withProcess(startProcess(program, { observer, stdout: sink("stdout"), stderr: sink("stderr") }), (running) => {
    running.skip(Infinity);
    return { exitCode: running.exitCode, ...printed };
  });
}

export const lengthOf = (program: Program) => withProcess(startProcess(program), (running) => running.skip(Infinity));
