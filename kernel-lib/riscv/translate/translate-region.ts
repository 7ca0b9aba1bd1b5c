import { address, budget, eventCursor, fullAddress, nextPc, read, registers, STATE, write } from "../isa/locals.js";
import { EVENTS_BASE, State, Stop, VALUES_BASE } from "../layout.js";
import { block, br, type Code, F64, I32, type Label, RETURN, VOID, when } from "../../wasm/code.js";
import { f64, i32, i64 } from "../../wasm/operators.js";
import type { DecodedBlock } from "./blocks.js";
import { ControlFlow } from "./control-flow.js";
import { type Region, successors } from "./region.js";
import { BAD_ACCESS, translateInstruction } from "./straight-line.js";

export interface TranslationOptions {
  /** Whether the code writes the event stream. */
  tracing: boolean;
  /** Whether a tracing translation also writes what each load returned. */
  loadValues: boolean;
  floatFlags: boolean;
}

export interface TranslatedRegion {
  body: Code;
  /** The function's argument for each address at which it can be entered. */
  labels: Map<number, number>;
}

/** Saves the registers and returns, with `nextPc` as the place to go on. */
const LEAVE: Label = "leave";

/**
 * One function for a region. It keeps the registers in locals, takes each block's length from the budget, and looks at
 * the budget only on backward branches, so it overruns by at most the length of the region.
 */
export function translateRegion({ blocks, entrances }: Region, options: TranslationOptions): TranslatedRegion {
  const nodeAt = new Map(blocks.map(({ pc }, node) => [pc, node]));
  const nodesAt = (addresses: Iterable<number>): number[] => [...addresses].flatMap((pc) => nodeAt.get(pc) ?? []);
  const flow = new ControlFlow(
    blocks.map((source) => nodesAt(successors(source))),
    nodesAt(entrances),
  );

  const arranged = flow.arrange((from) =>
    translateBlock(blocks[from], options, (pc) => {
      const to = nodeAt.get(pc);
      if (to === undefined) return undefined;
      const outOfBudget = when(i32.leS(budget.get, i32.constant(0)), nextPc.set(i64.constant(pc)), br(LEAVE));
      return [to <= from ? outOfBudget : [], flow.goTo(from, to)];
    }),
  );
  return {
    body: withStateInLocals(blocks, arranged, options.tracing),
    labels: new Map(flow.entrances.map((node) => [blocks[node].pc, node])),
  };
}

function translateBlock(
  source: DecodedBlock,
  { tracing, loadValues, floatFlags }: TranslationOptions,
  branchWithin: (pc: number) => Code | undefined,
): Code {
  let words = 0;
  const record = (word: Code): Code => (tracing ? i32.store(4 * words++, eventCursor.get, word) : []);
  const body = [
    budget.set(i32.sub(budget.get, i32.constant(source.instructions.length))),
    record(i32.constant(source.id)),
    source.instructions.map((instruction) => [
      translateInstruction(instruction, floatFlags),
      tracing && loadValues && instruction.definition.kind === "load" ? recordValue(instruction.rd, words) : [],
      instruction.definition.behaviour.form === "access" ? record(address.get) : [],
    ]),
  ];

  const { last, end } = source;
  const closeRecord = (next: Code): Code =>
    tracing
      ? [
          i32.store(4 * words, eventCursor.get, next),
          eventCursor.set(i32.add(eventCursor.get, i32.constant(4 * words + 4))),
        ]
      : [];
  const leave = [closeRecord(i32.wrap(nextPc.get)), i32.store(State.lastPc, STATE, i32.constant(last.pc)), br(LEAVE)];
  const leaveFor = (pc: number): Code => [nextPc.set(i64.constant(pc)), leave];
  const goTo = (pc: number): Code => {
    const within = successors(source).includes(pc) ? branchWithin(pc) : undefined;
    return within === undefined ? leaveFor(pc) : [closeRecord(i32.constant(pc)), within];
  };
  const link = write(last.rd, i64.constant(end));

  const { behaviour } = last.definition;
  switch (behaviour.form) {
    case "branch":
      return [body, when(behaviour.taken(last), goTo(last.pc + last.immediate)), goTo(end)];
    case "jump":
      return [body, link, goTo(last.pc + last.immediate)];
    case "jumpRegister":
      return [
        body,
        nextPc.set(i64.and(i64.add(read(last.rs1), i64.constant(last.immediate)), i64.constant(-2))),
        link,
        leave,
      ];
    case "stop":
      return [body, i32.store(State.stop, STATE, i32.constant(behaviour.reason)), leaveFor(end)];
    default:
      return [body, goTo(end)];
  }
}

/** Writes a register's bits at the place that goes with this word of the block's record. */
function recordValue(register: number, word: number): Code {
  const place = i32.mul(i32.sub(eventCursor.get, i32.constant(EVENTS_BASE)), i32.constant(2));
  return typeOf(register).store(VALUES_BASE + 8 * word, place, read(register));
}

function typeOf(register: number): typeof f64 | typeof i64 {
  return registers[register].type === F64 ? f64 : i64;
}

function withStateInLocals(blocks: readonly DecodedBlock[], body: Code, tracing: boolean): Code {
  const instructions = blocks.flatMap((source) => source.instructions);
  const distinct = (numbers: number[]): number[] => [...new Set(numbers)].filter((register) => register !== 0);
  const used = distinct(instructions.flatMap(({ rd, rs1, rs2, rs3 }) => [rd, rs1, rs2, rs3]));
  const written = distinct(instructions.map(({ rd }) => rd));

  const restore = [
    used.map((register) => write(register, typeOf(register).load(8 * register, STATE))),
    budget.set(i32.load(State.budget, STATE)),
    tracing ? eventCursor.set(i32.load(State.eventCursor, STATE)) : [],
  ];
  const save = [
    written.map((register) => typeOf(register).store(8 * register, STATE, read(register))),
    i64.store(State.pc, STATE, nextPc.get),
    i32.store(State.budget, STATE, budget.get),
    tracing ? i32.store(State.eventCursor, STATE, eventCursor.get) : [],
  ];
  // A bad access ends the program, so the registers need not be saved.
  return [
    restore,
    i32.store(State.lastPc, STATE, block(BAD_ACCESS, I32, block(LEAVE, VOID, body), save, RETURN)),
    i64.store(State.faultAddress, STATE, fullAddress.get),
    i32.store(State.stop, STATE, i32.constant(Stop.badAccess)),
  ];
}
