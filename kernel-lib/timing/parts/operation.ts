import { INSTRUCTION_KINDS, type InstructionKind, NO_REGISTER, type StaticInstruction } from "../../model/events.js";
import { Struct } from "../../wasm/arena.js";
import type { Value } from "../../wasm/value.js";
import type { Hardware } from "../machine-type.js";
import { demandOf } from "./issue-calendar.js";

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
  /** The same up to 31, and how many of those are in its cache line. */
  blockLeft: "u8",
  lineLeft: "u8",
});

export type Operation = Record<keyof ReturnType<typeof OPERATION.at>, Value>;

/** The scoreboard has a cycle for each register, and one more that takes results with no destination. */
export const SCOREBOARD_BYTES: number = 8 * 257;
const DISCARDED = 256;

export function isKind(kind: Value, ...kinds: InstructionKind[]): Value {
  return kinds.map((name) => kind.is(INSTRUCTION_KINDS.indexOf(name))).reduce((any, one) => any.or(one));
}

export const transfersControl = (kind: Value): Value => kind.atLeast(INSTRUCTION_KINDS.indexOf("branch"));

export function packBlock(
  instructions: readonly StaticInstruction[],
  hardware: Hardware,
): Record<keyof Operation, number>[] {
  const lineOf = (pc: number): number => Math.floor(pc / hardware.l1i.lineBytes);
  const last = instructions[instructions.length - 1];
  const packed = new Array<Record<keyof Operation, number>>(instructions.length);
  for (let index = instructions.length - 1; index >= 0; index--) {
    const { pc, kind, accessBytes, destination, sources } = instructions[index];
    const next = packed.at(index + 1);
    const { demand, latency, blocking } = demandOf(kind, hardware);
    packed[index] = {
      demand,
      reachedAt: 0,
      pc,
      accesses: prepend(accessBytes > 0, next?.accesses),
      writes: accessBytes > 0 ? prepend(kind !== "load", next?.writes) : (next?.writes ?? 0),
      stores: prepend(kind === "store", next?.stores),
      lastPc: last.pc,
      fallThrough: last.pc + last.bytes,
      toEnd: instructions.length - index,
      latency,
      destination: 8 * (destination === NO_REGISTER ? DISCARDED : destination),
      source1: 8 * (sources[0] ?? NO_REGISTER),
      source2: 8 * (sources[1] ?? NO_REGISTER),
      source3: 8 * (sources[2] ?? NO_REGISTER),
      kind: INSTRUCTION_KINDS.indexOf(kind),
      lastKind: INSTRUCTION_KINDS.indexOf(last.kind),
      accessBytes,
      blocking,
      unusual: Number(blocking || sources.length > 2),
      blockLeft: oneMore(next?.blockLeft),
      lineLeft: oneMore(next && lineOf(next.pc) === lineOf(pc) ? next.lineLeft : 0),
    };
  }
  return packed;
}

const prepend = (bit: boolean, bits: number = 0): number => ((bits << 1) | Number(bit)) >>> 0;
const oneMore = (count: number = 0): number => Math.min(count + 1, 31);
