import { INSTRUCTION_KINDS, type InstructionKind, NO_REGISTER, type StaticInstruction } from "../../trace/events.js";
import { Struct } from "../../wasm/arena.js";
import type { Value } from "../../wasm/value.js";
import type { Hardware } from "../machine-type.js";
import { demandOf } from "./issue-calendar.js";

/** A static instruction, with all that can be worked out ahead for one machine. A block is a run of these. */
export const OPERATION = new Struct({
  /** An issue slot and a functional unit, as the issue calendar counts them. */
  demand: "u64",
  pc: "u32",
  latency: "u16",
  /** Offsets in the scoreboard. */
  destination: "u16",
  source1: "u16",
  source2: "u16",
  source3: "u16",
  kind: "u8",
  bytes: "u8",
  accessBytes: "u8",
  /** Whether its unit is busy until it is done. */
  blocking: "u8",
  endsBlock: "u8",
  /** How many of the instructions right after it would change nothing in warming. */
  idleAfter: "u8",
});

export type Operation = ReturnType<typeof OPERATION.at>;

/** The scoreboard has a cycle for each register, and one more that takes results with no destination. */
export const SCOREBOARD_BYTES: number = 8 * 257;
const DISCARDED = 256;

export function isKind({ kind }: Operation, ...kinds: InstructionKind[]): Value {
  return kinds.map((name) => kind.is(INSTRUCTION_KINDS.indexOf(name))).reduce((any, one) => any.or(one));
}

export const transfersControl = ({ kind }: Operation): Value => kind.atLeast(INSTRUCTION_KINDS.indexOf("branch"));

export function packBlock(
  instructions: readonly StaticInstruction[],
  hardware: Hardware,
): Record<keyof Operation, number>[] {
  const last = instructions.length - 1;
  const lineOf = (index: number): number => Math.floor(instructions[index].pc / hardware.l1i.lineBytes);
  const isIdle = (index: number): boolean =>
    index < last && instructions[index].accessBytes === 0 && lineOf(index) === lineOf(index - 1);
  return instructions.map(({ pc, bytes, kind, accessBytes, destination, sources }, index) => {
    const [source1, source2, source3] = [0, 1, 2].map((place) => 8 * (sources[place] ?? NO_REGISTER));
    let idleAfter = 0;
    while (idleAfter < 255 && isIdle(index + idleAfter + 1)) idleAfter++;
    return {
      ...demandOf(kind, hardware),
      pc,
      destination: 8 * (destination === NO_REGISTER ? DISCARDED : destination),
      source1,
      source2,
      source3,
      kind: INSTRUCTION_KINDS.indexOf(kind),
      bytes,
      accessBytes,
      endsBlock: Number(index === last),
      idleAfter,
    };
  });
}
