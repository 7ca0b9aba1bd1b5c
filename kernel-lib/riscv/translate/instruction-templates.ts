// An instruction's code is made once for each way in which its operands can lie, with holes for all the numbers.
import { Rounding } from "../float/rounding.js";
import type { Instruction } from "../isa/definition.js";
import { eventCursor, STATE } from "../isa/locals.js";
import { type Destination, type Operands, type Source, storedRegister, type View } from "../isa/operands.js";
import { State } from "../layout.js";
import { type Code, drop, expecting, F32, F64, hole, I64, type Local, local } from "../../wasm/code.js";
import { i32, i64 } from "../../wasm/operators.js";
import { type Template, template } from "../../wasm/writer.js";
import { execute, type ExecutionOptions, isAllowed, setAddress } from "./execution.js";

/** Each register has two: its offset in the state, and then the index of its local. */
export const Hole = {
  rd: 0,
  rs1: 2,
  rs2: 4,
  rs3: 6,
  immediate: 8,
  pc: 9,
  end: 10,
  recordOffset: 11,
  restOfBlock: 12,
  distances: 13,
};
export const HOLES = 15;

/** Where a register's value is to be had. It is always in memory too. */
export const Place = { memory: 0, zero: 1, bits: 2, double: 3, single: 4 } as const;
export const PLACES = 5;

export interface InstructionTemplate {
  /** For an access: sets `address`. */
  readonly address: Template;
  /** The same, and leaves the condition that it is allowed: by whether to check for writing, and how many distances. */
  check(writes: boolean, distances: number): Template;
  readonly effect: Template;
  /** How the result is forwarded, if it is. */
  readonly view: View | undefined;
}

const TYPES = { bits: I64, double: F64, single: F32 } as const;
const localOf = (register: number, view: View): Local => local(hole(register + 1), TYPES[view]);
const stored = (register: number): Source & Destination => storedRegister(i32.constant(hole(register)));

function sourceAt(place: number, register: number): Source {
  const inMemory = stored(register);
  const { get } = localOf(register, "bits");
  switch (place) {
    case Place.zero:
      return { ...inMemory, bits: i64.constant(0), lowerHalf: i32.constant(0), upperHalf: i32.constant(0) };
    case Place.bits:
      return { ...inMemory, bits: get, lowerHalf: i32.wrap(get), upperHalf: i32.wrap(i64.shrU(get, i64.constant(32))) };
    case Place.double:
      return { ...inMemory, double: get };
    case Place.single:
      return { ...inMemory, single: get, upperHalf: i32.constant(-1) };
    default:
      return inMemory;
  }
}

/** What happens to a result, besides being stored. */
export const Result = { stored: 0, forwarded: 1, dropped: 2 } as const;

function makeTemplate(
  { definition, rounding }: Instruction,
  [rs1, rs2, rs3]: readonly number[],
  result: number,
  options: ExecutionOptions,
): InstructionTemplate {
  let view: View | undefined;
  const rd = stored(Hole.rd);
  const destinations: Destination[] = [
    rd,
    {
      set: (written, value) => rd.set(written, localOf(Hole.rd, (view = written)).tee(value)),
      reload: () => (view ? localOf(Hole.rd, view).set(rd[view]) : []),
    },
    { set: (_, value) => drop(value), reload: () => [] },
  ];
  const operands: Operands = {
    rd: destinations[result],
    result: rd.bits,
    rs1: sourceAt(rs1, Hole.rs1),
    rs2: sourceAt(rs2, Hole.rs2),
    rs3: sourceAt(rs3, Hole.rs3),
    immediate: i64.constant(hole(Hole.immediate)),
    offset: i32.constant(hole(Hole.immediate)),
    pc: i32.constant(hole(Hole.pc)),
    end: i64.constant(hole(Hole.end)),
    restOfBlock: i64.constant(hole(Hole.restOfBlock)),
    traceAt: { offset: hole(Hole.recordOffset), base: eventCursor.get },
    rounding: rounding === Rounding.dynamic ? { found: i32.load(State.roundingMode, STATE) } : { fixed: rounding },
  };
  const distances: Code[] = [0, 1].map((index) => i32.constant(hole(Hole.distances + index)));
  const checks: Template[] = [];
  return {
    address: template(setAddress(operands)),
    check: (writes, count) =>
      (checks[2 * count + Number(writes)] ??= template(
        setAddress(operands),
        expecting(true, isAllowed(definition, operands, writes, distances.slice(0, count))),
      )),
    effect: template(execute(definition, operands, options)),
    view,
  };
}

export class InstructionTemplates {
  readonly #options: ExecutionOptions;
  readonly #made: Map<number, InstructionTemplate> = new Map();

  constructor(options: ExecutionOptions) {
    this.#options = options;
  }

  /** Takes a `Place` for each source, and a `Result`. */
  of(instruction: Instruction, rs1: number, rs2: number, rs3: number, result: number): InstructionTemplate {
    const operands = ((result * PLACES + rs1) * PLACES + rs2) * PLACES + rs3;
    const key = (operands << 16) | (instruction.operation << 3) | instruction.rounding;
    return this.#made.get(key) ?? this.#make(key, instruction, [rs1, rs2, rs3], result);
  }

  #make(key: number, instruction: Instruction, places: number[], result: number): InstructionTemplate {
    const made = makeTemplate(instruction, places, result, this.#options);
    this.#made.set(key, made);
    return made;
  }
}
