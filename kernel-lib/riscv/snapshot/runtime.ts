// The code that every snapshot carries. It follows a script, in which the address of each routine is followed by its
// operands. While it runs, s0 points at its slots and s1 at the script.
import { encode } from "../isa/encode.js";
import { SYSTEM_CALL_NUMBERS } from "../linux/system-call.js";
import { addi, andi, beq, bne, jalr, lbu, ld, li, lui, lwu, m5op, NOP, sb, sd, sh, WORD_BYTES, X } from "./assembly.js";
import { PIECE_BYTES } from "./footprint.js";

const { zero, sp, t0, t1, t2, s0, s1, a0, a1, a2, a7 } = X;

/** With this argument a snapshot lays no tripwires, since its simulator counts the instructions and stops it. */
export const COUNTED = "--counted";

/** The code lies this far before the slots, which is as far as one jump from their address reaches. */
export const CODE_BYTES = 2048;

/** A stub saves a0 and t0, and the runtime the others that it uses. */
const SAVED = [t1, t2, s0, s1, a1, a2, a7];
export const slotOf = (register: number): number => 8 * register;

/** The other slots, after those of the integer registers. */
export const Slot = {
  /** Where the script goes on at the next system call, and at the next tripwire. */
  nextAnswer: 256,
  nextTrip: 264,
  result: 272,
  /** The scripts to start with, and to end with if the program goes astray. */
  opening: 280,
  countedOpening: 288,
  astray: 296,
  /** The passes that each tripwire has left, and what the first one's register held. */
  startPasses: 304,
  endPasses: 312,
  borrowed: 320,
  end: 384,
} as const;

/** `each` is run as often as the operands say. The words of all three are the routine's instructions. */
export interface Routine {
  readonly first: readonly number[];
  readonly each?: readonly number[];
  readonly last?: readonly number[];
}

const operand = (register: number, index: number): number => ld(register, 8 * (1 + index), s1);
const GO_ON = [ld(t1, 0, s1), jalr(zero, 0, t1)];
const next = (operands: number): number[] => [addi(s1, s1, 8 * (1 + operands)), ...GO_ON];
/** Repeats until a1 has come to a2. */
const loop = (body: readonly number[]): number[] => [...body, bne(a1, a2, -body.length)];

const SAVE = [...SAVED.map((register) => sd(register, slotOf(register), a0)), addi(s0, a0, 0)];

/** What the last of a stretch's registers is followed by, where a script points at them. */
export const FLOAT_CONTROL: number = slotOf(64);

function loadRegisters(): number[] {
  const inUse: number[] = [...SAVED, a0, t0];
  const all = Array.from({ length: 63 }, (_, index) => 1 + index);
  return all.flatMap((register) =>
    inUse.includes(register)
      ? [ld(t1, slotOf(register), a1), sd(t1, slotOf(register), s0)]
      : [ld(register, slotOf(register), a1)],
  );
}

/** Leaves s1 at the counted script only if the one argument is `COUNTED`. */
function chooseOpening(): number[] {
  const tests = [
    [ld(t1, 0, sp), ld(a1, 16, sp), li(t2, 2)],
    ...[...Buffer.from(`${COUNTED}\0`)].map((byte, index) => [lbu(t1, index, a1), li(t2, byte)]),
  ];
  const unlessEqual = (rest: number[], test: number[]): number[] => [...test, bne(t1, t2, 1 + rest.length), ...rest];
  return [ld(s1, Slot.opening, s0), ...tests.reduceRight(unlessEqual, [ld(s1, Slot.countedOpening, s0)])];
}

export type RoutineName =
  | "answer"
  | "trip"
  | "start"
  | "copy"
  | "patch"
  | "flushCode"
  | "output"
  | "touch"
  | "registers"
  | "markWarmUp"
  | "markMeasurement"
  | "markEnd"
  | "resume"
  | "resumeAfterTrip"
  | "exit";

function routinesAt(slots: number, hasM5ops: boolean): Record<RoutineName, Routine> {
  // gem5 takes a0 and a1 as a delay and a period, and leaves a0 at 0.
  const mark = (...markers: Parameters<typeof m5op>[0][]): Routine => ({
    first: [li(a0, 0), li(a1, 0), ...markers.map((marker) => (hasM5ops ? m5op(marker) : NOP)), ...next(0)],
  });
  const leave = [
    operand(a0, 0),
    ld(t0, slotOf(t0), s0),
    ...SAVED.filter((register) => register !== s0).map((register) => ld(register, slotOf(register), s0)),
    ld(s0, slotOf(s0), s0),
    jalr(zero, 0, a0),
  ];
  const pieceCopy = Array.from({ length: PIECE_BYTES / 8 }, (_, word) => [ld(t1, 8 * word, a1), sd(t1, 8 * word, a0)]);
  return {
    // t0 tells which stub has come here, and the script says which should have.
    answer: {
      first: [...SAVE, ld(s1, Slot.nextAnswer, s0), ld(t1, 0, s1), addi(s1, s1, 8), beq(t0, t1, 2)],
      each: [ld(s1, Slot.astray, s0)],
      last: GO_ON,
    },
    trip: { first: [...SAVE, ld(s1, Slot.nextTrip, s0), ...GO_ON] },
    start: { first: [lui(s0, slots), ...chooseOpening(), ...GO_ON] },
    // To, from, and the end of from.
    copy: {
      first: [operand(a0, 0), operand(a1, 1), operand(a2, 2)],
      each: loop([...pieceCopy.flat(), addi(a0, a0, PIECE_BYTES), addi(a1, a1, PIECE_BYTES)]),
      last: next(3),
    },
    // An address, and the halves of an instruction.
    patch: { first: [operand(a0, 0), operand(t1, 1), sh(t1, 0, a0), operand(t1, 2), sh(t1, 2, a0), ...next(3)] },
    flushCode: { first: [encode("fence.i"), ...next(0)] },
    // The arguments of `write`.
    output: {
      first: [operand(a0, 0), operand(a1, 1), operand(a2, 2), li(a7, SYSTEM_CALL_NUMBERS.write), encode("ecall")],
      last: next(3),
    },
    // The start and the end of a list of lines. One with its lowest bit set is written too.
    touch: {
      first: [operand(a1, 0), operand(a2, 1)],
      each: loop([lwu(a0, 0, a1), lbu(t1, 0, a0), andi(t2, a0, 1), beq(t2, zero, 2), sb(t1, 0, a0), addi(a1, a1, 4)]),
      last: next(2),
    },
    registers: {
      first: [operand(a1, 0), ld(t1, FLOAT_CONTROL, a1), encode("csrrw fcsr", { rs1: t1 }), ...loadRegisters()],
      last: next(1),
    },
    markWarmUp: mark("reset_stats"),
    markMeasurement: mark("work_begin", "reset_stats"),
    markEnd: mark("dump_stats", "work_end"),
    // A landing, a result, and the script of the next answer.
    resume: {
      first: [operand(t1, 1), sd(t1, Slot.result, s0), operand(t1, 2), sd(t1, Slot.nextAnswer, s0), ...leave],
    },
    // A landing, and the script of the next trip.
    resumeAfterTrip: { first: [operand(t1, 1), sd(t1, Slot.nextTrip, s0), ...leave] },
    exit: { first: [operand(a0, 0), li(a7, SYSTEM_CALL_NUMBERS.exit_group), encode("ecall")] },
  };
}

export class Runtime {
  readonly words: number[] = [];
  readonly routines: Record<RoutineName, Routine>;
  readonly #addresses: Map<string, number> = new Map();

  /** `slots` is the address of a page. */
  constructor(
    readonly slots: number,
    hasM5ops: boolean,
  ) {
    this.routines = routinesAt(slots, hasM5ops);
    for (const [name, { first, each = [], last = [] }] of Object.entries(this.routines)) {
      this.#addresses.set(name, slots - CODE_BYTES + WORD_BYTES * this.words.length);
      this.words.push(...first, ...each, ...last);
    }
  }

  addressOf(name: RoutineName): number {
    return this.#addresses.get(name) as number;
  }

  /** The instructions that a routine runs. */
  costOf(name: RoutineName, repeats: number = 0): number {
    const { first, each = [], last = [] } = this.routines[name];
    return first.length + repeats * each.length + last.length;
  }
}
