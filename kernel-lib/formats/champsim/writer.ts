import { type EventBatch, type EventSource, NO_REGISTER, type StaticInstruction } from "../../model/events.js";
import { FIELD, FLAGS, INSTRUCTION_POINTER as IP, RECORD_BYTES, STACK_POINTER as SP } from "./record.js";

const BATCH = 4096;
/** The numbers that mean something to ChampSim move to where no register of ours is. */
const RENAMED: Readonly<Record<number, number>> = { [SP]: 253, [FLAGS]: 254, [IP]: 255 };
/** Stands for a register that reads as zero, where a branch's kind needs a source. */
const ZERO_REGISTER = 252;

/** The records of a source's first `limit` instructions. */
export function* champsimRecords(source: EventSource, limit: number): Generator<Buffer, void> {
  const templates: Buffer[] = [];
  for (let left = limit, batch; left > 0 && (batch = source.read(Math.min(left, BATCH))); left -= batch.instructions) {
    yield encode(batch, templates);
  }
}

/** `templates` keeps each block's records without what varies between its runs. */
function encode({ blocks, words, offset, instructions }: EventBatch, templates: Buffer[]): Buffer {
  const records = Buffer.alloc(instructions * RECORD_BYTES);
  for (let word = 0, at = -offset * RECORD_BYTES; at < records.length; word++) {
    const block = blocks[words[word++]];
    const template = (templates[block.id] ??= Buffer.concat(block.instructions.map(staticRecord)));
    template.copy(records, Math.max(0, at), Math.max(0, -at));
    for (const { pc, bytes, kind, accessBytes } of block.instructions) {
      const address = accessBytes > 0 ? words[word++] : 0;
      if (at >= 0 && at < records.length) {
        if (kind === "load" || kind === "atomic") records.writeUInt32LE(address, at + FIELD.loads);
        if (kind === "store" || kind === "atomic") records.writeUInt32LE(address, at + FIELD.stores);
        if (kind === "branch") records[at + FIELD.taken] = Number(words[word] !== pc + bytes);
      }
      at += RECORD_BYTES;
    }
  }
  return records;
}

function staticRecord(instruction: StaticInstruction): Buffer {
  const [destinations, sources] = registersOf(instruction);
  const record = Buffer.alloc(RECORD_BYTES);
  record.writeUInt32LE(instruction.pc, FIELD.ip);
  record[FIELD.isBranch] = record[FIELD.taken] = Number(destinations.includes(IP));
  record.set(destinations, FIELD.destinations);
  record.set(sources.slice(0, 4), FIELD.sources);
  return record;
}

/** Gives each kind of branch the registers from which ChampSim will infer it. */
function registersOf({ kind, destination, sources }: StaticInstruction): [destinations: number[], sources: number[]] {
  const renamed = (register: number): number => RENAMED[register] ?? register;
  const read = sources.filter((register) => register !== NO_REGISTER).map(renamed);
  const atLeastOne = read.length > 0 ? read : [ZERO_REGISTER];
  switch (kind) {
    case "branch":
      return [[IP], [IP, FLAGS, ...read]];
    case "jump":
      return [[IP], []];
    case "indirectJump":
      return [[IP], atLeastOne];
    case "call":
      return [
        [IP, SP],
        [IP, SP],
      ];
    case "indirectCall":
      return [
        [IP, SP],
        [IP, SP, ...atLeastOne],
      ];
    case "return":
      return [
        [IP, SP],
        [SP, ...read],
      ];
    default:
      return [[renamed(destination)], read];
  }
}
