import { Process, type ProcessOptions } from "../../kernel-lib/riscv/process.js";
import { ProgramError } from "../../kernel-lib/riscv/program-error.js";
import type { EventBatch, EventSource } from "../../kernel-lib/model/events.js";

/** Skipping and reading run different code. Each is first interpreted, then translated, and in a later run kept whole. */
const WAYS = {
  skip: { reads: false, translateAfter: undefined },
  read: { reads: true, translateAfter: undefined },
  "skip, all translated": { reads: false, translateAfter: 0 },
  "read, all translated": { reads: true, translateAfter: 0 },
  "read, soon translated": { reads: true, translateAfter: 3 },
  "skip, kept": { reads: false, translateAfter: undefined, kept: true },
  "read, kept": { reads: true, translateAfter: undefined, kept: true },
};
export const MODES = Object.keys(WAYS) as (keyof typeof WAYS)[];

export interface RunOptions extends Partial<Omit<ProcessOptions, "stdin">> {
  mode?: (typeof MODES)[number];
  args?: string[];
  input?: string;
}

export interface Outcome {
  exitCode: number | undefined;
  /** One character for each byte, so that binary output compares exactly. */
  stdout: string;
  stderr: string;
  instructions: number;
  /** The message, if the simulator ended the program. */
  fault?: string;
}

export function start(file: Uint8Array, { args = [], input = "", ...options }: RunOptions = {}): Process {
  let unread = Buffer.from(input);
  const stdin = (into: Uint8Array) => {
    const count = unread.copy(into);
    unread = unread.subarray(count);
    return count;
  };
  return new Process(file, { name: "test", argv: ["test", ...args], stdin, keepCodeAfter: Infinity, ...options });
}

export function run(file: Uint8Array, { mode = "skip", ...options }: RunOptions = {}): Outcome {
  const { reads, translateAfter, kept } = { kept: false, ...WAYS[mode] };
  if (kept) run(file, { ...options, keepCodeAfter: 0, discardWrites: true });
  const output = { stdout: "", stderr: "" };
  const sink = (name: keyof typeof output) => (bytes: Uint8Array) => {
    output[name] += Buffer.from(bytes).toString("latin1");
  };
  const process = start(file, {
    translateAfter,
    ...(kept && { keepCodeAfter: 1e15 }),
    ...options,
    stdout: sink("stdout"),
    stderr: sink("stderr"),
  });
  try {
    if (!reads) process.skip(Infinity);
    else while (process.read(Infinity));
    return { ...output, exitCode: process.exitCode, instructions: process.instructions };
  } catch (error) {
    if (!(error instanceof ProgramError)) throw error;
    return { ...output, exitCode: error.exitCode, instructions: process.instructions, fault: error.message };
  } finally {
    process.close();
  }
}

/** One executed instruction. */
export interface Step {
  pc: number;
  kind: string;
  address: number | undefined;
  next: number;
}

export function stepsOf({ blocks, words, offset, instructions }: EventBatch): Step[] {
  const steps: Step[] = [];
  for (let word = 0; word < words.length;) {
    const block = blocks[words[word++]];
    for (const instruction of block.instructions) {
      const { pc, kind, bytes, accessBytes } = instruction;
      const address = accessBytes > 0 ? words[word++] : undefined;
      steps.push({ pc, kind, address, next: instruction === block.instructions.at(-1) ? words[word++] : pc + bytes });
    }
  }
  return steps.slice(offset, offset + instructions);
}

/** Reads a source to its end, and closes it. */
export function allSteps(source: EventSource): Step[] {
  const batches: Step[][] = [];
  for (let batch = source.read(Infinity); batch; batch = source.read(Infinity)) batches.push(stepsOf(batch));
  source.close();
  return batches.flat();
}
