// Instruction streams as plain arrays, and the way from and to event sources.
import { EventBuffer } from "../../kernel-lib/model/event-buffer.js";
import {
  type Block,
  type EventBatch,
  type EventSource,
  INSTRUCTION_KINDS,
  type InstructionKind,
  type StaticInstruction,
} from "../../kernel-lib/model/events.js";
import { startProcess, withProcess } from "../../kernel-lib/programs/start.js";
import { workload } from "../../kernel-lib/programs/workloads.js";

export interface Executed {
  instruction: StaticInstruction;
  /** 0 if it accesses no memory. */
  address: number;
  next: number;
}

const CONTROL_KINDS = new Set(INSTRUCTION_KINDS.slice(INSTRUCTION_KINDS.indexOf("branch")));

export const transfersControl = (kind: InstructionKind): boolean => CONTROL_KINDS.has(kind);

export const isTaken = ({ instruction, next }: Executed): boolean => next !== instruction.pc + instruction.bytes;

export function executedIn({ blocks, words, offset, instructions }: EventBatch): Executed[] {
  const stream: Executed[] = [];
  for (let word = 0; word < words.length;) {
    for (const instruction of blocks[words[word++]].instructions) {
      const address = instruction.accessBytes > 0 ? words[word++] : 0;
      stream.push({ instruction, address, next: instruction.pc + instruction.bytes });
    }
    stream[stream.length - 1].next = words[word++];
  }
  return stream.slice(offset, offset + instructions);
}

export function readStream(source: EventSource, length: number = Infinity): Executed[] {
  const stream: Executed[] = [];
  for (let batch; stream.length < length && (batch = source.read(length - stream.length));) {
    for (const executed of executedIn(batch)) stream.push(executed);
  }
  return stream;
}

export const startTiny = (name: string) => startProcess(workload(name, { scale: "tiny" }));

/** `length` instructions from the middle of a tiny workload. */
export function windowOf(name: string, length: number): Executed[] {
  const total = withProcess(startTiny(name), (process) => process.skip(Infinity));
  return withProcess(startTiny(name), (process) => {
    process.skip(Math.floor((total - length) / 2));
    return readStream(process, length);
  });
}

const LONGEST_BLOCK = 24;

/** The whole stream as one batch. Instructions that are the same object make the same blocks. */
export function batchOf(stream: readonly Executed[]): EventBatch {
  const blocks: Block[] = [];
  const blocksByFirst = new Map<StaticInstruction, Block[]>();
  const words: number[] = [];
  for (let start = 0, end = 1; end <= stream.length; end++) {
    const last = stream[end - 1];
    const ends = transfersControl(last.instruction.kind) || end - start === LONGEST_BLOCK || end === stream.length;
    if (!ends) continue;
    const run = stream.slice(start, end);
    const instructions = run.map(({ instruction }) => instruction);
    const addresses = run.filter(({ instruction }) => instruction.accessBytes > 0).map(({ address }) => address);
    const candidates = blocksByFirst.get(instructions[0]) ?? [];
    let block = candidates.find(
      (known) =>
        known.instructions.length === run.length && known.instructions.every((one, at) => one === instructions[at]),
    );
    if (block === undefined) {
      block = { id: blocks.length, pc: instructions[0].pc, instructions, accesses: addresses.length };
      blocks.push(block);
      blocksByFirst.set(instructions[0], [...candidates, block]);
    }
    words.push(block.id, ...addresses, last.next);
    start = end;
  }
  return { blocks, words: Uint32Array.from(words), offset: 0, instructions: stream.length };
}

/** A source that gives a batch `times` over, in pieces of at most `piece` instructions. */
export function sourceOf(batch: EventBatch, { times = 1, piece = 10_000 } = {}): EventSource {
  const buffer = new EventBuffer();
  const read = (limit: number) => {
    if (buffer.instructions === 0 && times-- > 0) buffer.fill(batch);
    return buffer.instructions === 0 ? null : buffer.take(Math.min(limit, piece));
  };
  const skip = (instructions: number) => {
    let skipped = 0;
    for (let part; skipped < instructions && (part = read(instructions - skipped));) skipped += part.instructions;
    return skipped;
  };
  return { read, skip, close: () => undefined };
}
