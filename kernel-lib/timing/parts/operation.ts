import { INSTRUCTION_KINDS, type InstructionKind, NO_REGISTER, type StaticInstruction } from "../../model/events.js";
import { Struct } from "../../wasm/arena.js";
import type { Value } from "../../wasm/value.js";
import type { Hardware } from "../machine-type.js";
import { demandOf } from "./core/issue-calendar.js";

/** A static instruction, with all that can be worked out ahead for one machine. A block is a run of these. */
export const OPERATION = new Struct({
  /** An issue slot and a functional unit, as the issue calendar counts them. */
  demand: "u64",
  /** The count of changes to the instruction cache and TLB when it was last reached. */
  reachedAt: "u64",
  pc: "u32",
  /** Bit n says this of the instruction n places on, as far as `blockLeft` goes. */
  accesses: "u32",
  stores: "u32",
  /** Bit n says whether the nth access from here on writes. */
  writes: "u32",
  /** The last instruction of the block is described in all of them, so that warming need not visit it. */
  lastPc: "u32",
  fallThrough: "u32",
  /** How many instructions of the block are left, this one included. */
  toEnd: "u32",
  latency: "u16",
  /** Offsets in the scoreboard. */
  destination: "u16",
  source1: "u16",
  source2: "u16",
  source3: "u16",
  kind: "u8",
  lastKind: "u8",
  accessBytes: "u8",
  /** Whether its unit is busy until it is done. */
  blocking: "u8",
  /** Whether it is blocking or has a third source. */
  unusual: "u8",
  /** The same within its piece of the block, and how many of those are in its cache line. A piece has at most 31. */
  blockLeft: "u8",
  lineLeft: "u8",
  /** Whether it ends in another fetch block than the instruction before it. */
  startsFetchBlock: "u8",
});

export type Operation = Record<keyof ReturnType<typeof OPERATION.at>, Value>;

/** The scoreboard has a cycle for each register, and one more that takes results with no destination. */
export const SCOREBOARD_BYTES: number = 8 * 257;
const DISCARDED = 256;
export const LONGEST_STRETCH = 31;

export function isKind(kind: Value, ...kinds: InstructionKind[]): Value {
  return kinds.map((name) => kind.is(INSTRUCTION_KINDS.indexOf(name))).reduce((any, one) => any.or(one));
}

export const transfersControl = (kind: Value): Value => kind.atLeast(INSTRUCTION_KINDS.indexOf("branch"));

const AT = OPERATION.offsets;

/** Gives the way to write a block's operations into zeroed memory, for one machine. */
export function blockPacker(
  hardware: Hardware,
): (memory: DataView, start: number, instructions: readonly StaticInstruction[]) => void {
  const kinds = new Map(INSTRUCTION_KINDS.map((kind, index) => [kind, { index, ...demandOf(kind, hardware) }]));
  const kindOf = ({ kind }: StaticInstruction): ReturnType<typeof demandOf> & { index: number } =>
    kinds.get(kind) as ReturnType<typeof kindOf>;
  const { fpMultiply, fpFused = fpMultiply } = hardware.latencies;
  const { fetchBytes } = hardware.core;
  const lineBits = Math.log2(hardware.l1i.lineBytes);

  return (memory, start, instructions) => {
    const last = instructions[instructions.length - 1];
    const ahead = { accesses: 0, writes: 0, stores: 0, inLine: 0, line: -1 };
    for (let place = instructions.length - 1; place >= 0; place--) {
      const { pc, bytes, kind, accessBytes, destination, sources } = instructions[place];
      const { index, demand, latency, blocking } = kindOf(instructions[place]);
      const isFused = kind === "fpMultiply" && sources.length > 2;
      const at = start + place * OPERATION.bytes;
      const inPiece = 1 + ((instructions.length - place - 1) % LONGEST_STRETCH);
      ahead.accesses = prepend(accessBytes > 0, inPiece === 1 ? 0 : ahead.accesses);
      ahead.stores = prepend(kind === "store", ahead.stores);
      if (accessBytes > 0) ahead.writes = prepend(kind !== "load", ahead.writes);
      ahead.inLine = ahead.line === pc >>> lineBits ? ahead.inLine + 1 : 1;
      ahead.line = pc >>> lineBits;

      memory.setUint32(at + AT.demand, demand, true);
      memory.setUint32(at + AT.demand + 4, demand / 2 ** 32, true);
      memory.setUint32(at + AT.pc, pc, true);
      memory.setUint32(at + AT.accesses, ahead.accesses, true);
      memory.setUint32(at + AT.stores, ahead.stores, true);
      memory.setUint32(at + AT.writes, ahead.writes, true);
      memory.setUint32(at + AT.lastPc, last.pc, true);
      memory.setUint32(at + AT.fallThrough, last.pc + last.bytes, true);
      memory.setUint32(at + AT.toEnd, instructions.length - place, true);
      memory.setUint16(at + AT.latency, isFused ? fpFused : latency, true);
      memory.setUint16(at + AT.destination, 8 * (destination === NO_REGISTER ? DISCARDED : destination), true);
      for (let source = 0; source < sources.length; source++)
        memory.setUint16(at + AT.source1 + 2 * source, 8 * sources[source], true);
      memory.setUint8(at + AT.kind, index);
      memory.setUint8(at + AT.lastKind, kindOf(last).index);
      memory.setUint8(at + AT.accessBytes, accessBytes);
      memory.setUint8(at + AT.blocking, blocking);
      memory.setUint8(at + AT.unusual, blocking || Number(sources.length > 2));
      memory.setUint8(at + AT.blockLeft, inPiece);
      memory.setUint8(at + AT.lineLeft, Math.min(ahead.inLine, inPiece));
      if (fetchBytes) memory.setUint8(at + AT.startsFetchBlock, Number((pc + bytes - 1) % fetchBytes < bytes));
    }
  };
}

const prepend = (bit: boolean, bits: number): number => (bits << 1) | Number(bit);
