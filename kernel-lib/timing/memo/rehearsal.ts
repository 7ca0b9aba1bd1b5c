import { type Arena, cell } from "../../wasm/arena.js";
import { defineProcedure, forEachBelow, hold, max, type Variable, when } from "../../wasm/builder.js";
import type { Procedure } from "../../wasm/module.js";
import { as32, pick, type Value } from "../../wasm/value.js";
import type { Assembly } from "../assembly.js";
import type { Hardware } from "../machine-type.js";
import type { Core, Stores } from "../parts/core/core.js";
import { OPERATION } from "../parts/operation.js";
import { restoreInFlight, saveInFlight } from "./in-flight.js";
import { HEADER, MISPREDICTED, MOST_ROW_BYTES, Question, ROW, ROWS_START, SOURCE, TAKEN } from "./schedule.js";

/** Offsets of the words that the host sets or reads. */
const Word = { rows: 0, cursor: 4, advance: 8, robCycles: 12 } as const;

/** Takes instructions through the pipeline with nothing behind it. It is told memory's answers, and writes a schedule. */
export class Rehearsal {
  readonly #arena: Arena;
  readonly #hardware: Hardware;
  readonly #core: Core;
  readonly #words: number;
  /** By question. */
  readonly #answers: number;
  readonly #origin: Variable;
  /** When the last instruction had its result. */
  readonly #completed: Variable;
  readonly #run: Procedure;
  readonly #leave: Procedure;
  readonly #awaitCode: Procedure;
  readonly #save: Procedure;
  readonly #moveOriginOn: Procedure;
  readonly #moveOriginToReal: Procedure;

  constructor(arena: Arena, { hardware, core, walker }: Assembly, realOrigin: Value) {
    this.#arena = arena;
    this.#hardware = hardware;
    this.#core = core;
    this.#words = arena.allocate(16);
    this.#answers = arena.allocate(MOST_ROW_BYTES);
    this.#origin = arena.variable("u64");
    this.#completed = arena.variable("u64");
    const define = (body: (argument: Value) => void): Procedure => defineProcedure(arena.memory, body);
    this.#run = define((schedule) => this.#runRows(schedule));
    this.#leave = define((way) => core.redirect(way.and(TAKEN), way.and(MISPREDICTED), this.#completed));
    this.#save = define((operation) => this.#saveBefore(operation, walker.stream.registers));
    this.#awaitCode = define((answer) => core.awaitCode((cycle) => cycle.set(this.#origin.plus(answer))));
    // All that earlier rehearsals have left in the core is then past.
    this.#moveOriginOn = define(() => this.#origin.set(max(core.committed, core.fetched)));
    this.#moveOriginToReal = define(() => this.#origin.set(realOrigin));
  }

  /** After `save`, in generated code: how much later the new origin is than that of the last run. */
  get advance(): Value {
    return cell("u32", this.#words + Word.advance);
  }

  /** Writes the first rows of a schedule that has its source and its operation. Returns their cycles in the reorder buffer. */
  run(schedule: number, rows: number): number {
    this.#moveOriginOn(0);
    this.#runWithAnswers(schedule, rows);
    return this.#arena.words[(this.#words + Word.robCycles) / 4];
  }

  /** Leaves the core as if it had itself timed the first rows of the schedule that is under way. */
  catchUp(schedule: number, rows: number): void {
    this.#core.clear();
    this.#moveOriginToReal(0);
    this.#runWithAnswers(schedule, rows);
  }

  /** Leaves the last instruction in one of the ways. */
  leave(way: number): void {
    this.#leave(way);
  }

  /** Holds up the next instruction until this answer. */
  awaitCode(answer: number): void {
    this.#awaitCode(answer);
  }

  /** Writes the core's state, as it is about to fetch an operation, from an address on. Returns the address after it. */
  save(operation: number, address: number): number {
    const { words } = this.#arena;
    words[(this.#words + Word.cursor) / 4] = address;
    this.#save(operation);
    return words[(this.#words + Word.cursor) / 4];
  }

  #runWithAnswers(schedule: number, rows: number): void {
    const { words } = this.#arena;
    const { parent, question, answer } = SOURCE.offsets;
    const read = (record: number, field: number): number => words[(record + field) >>> 2];
    words.fill(0, this.#answers / 4, (this.#answers + rows * ROW.bytes) / 4);
    for (
      let variant = read(schedule, HEADER.offsets.source);
      read(variant, parent) !== 0;
      variant = read(variant, parent)
    )
      words[(this.#answers + read(variant, question)) >>> 2] = read(variant, answer);
    words[(this.#words + Word.rows) / 4] = rows;
    this.#run(schedule);
  }

  #saveBefore(operation: Value, registers: Value): void {
    const core = this.#core;
    const cursor = hold(cell("u32", this.#words + Word.cursor));
    core.fetch(OPERATION.at(0, operation));
    const origin = hold(core.fetched.minus(1));
    saveInFlight(core.inFlight, this.#hardware, { origin, registers }, cursor);
    cell("u32", this.#words + Word.cursor).set(cursor);
    cell("u32", this.#words + Word.advance).set(origin.minus(this.#origin));
  }

  #runRows(schedule: Value): void {
    const core = this.#core;
    const header = HEADER.at(0, schedule);
    const origin = hold(this.#origin);
    restoreInFlight(core.inFlight, this.#hardware, origin, hold(SOURCE.at(0, header.source).state));
    core.robCycles.set(0);
    forEachBelow(cell("u32", this.#words + Word.rows), (index) => {
      const operation = hold(header.operation.plus(index.times(OPERATION.bytes)));
      this.#runRow(operation, schedule, hold(index.times(ROW.bytes)), origin);
    });
    cell("u32", this.#words + Word.robCycles).set(core.robCycles);
  }

  #runRow(address: Value, schedule: Value, offset: Value, origin: Value): void {
    const [core, operation] = [this.#core, OPERATION.at(0, address)];
    const row = ROW.at(ROWS_START, hold(schedule.plus(offset)));
    const answerTo = (question: number): Value => cell("u32", this.#answers + question, offset);
    const toldOr = (question: number, usual: Value | number): Value =>
      pick(answerTo(question), origin.plus(answerTo(question)), usual);
    const stores: Stores = {
      forwardedAt: () => toldOr(Question.forwarding, 0),
      roomAt: toldOr(Question.room, 0),
      add: () => undefined,
    };
    const read = (cycle: Variable): void => {
      row.issued.set(cycle.minus(1).minus(origin));
      cycle.set(toldOr(Question.data, cycle.plus(this.#hardware.l1d.latency)));
    };

    core.fetch(operation);
    row.fetched.set(core.fetched.minus(origin));
    when(
      operation.accessBytes,
      () => this.#completed.set(core.access(operation, as32(0), read, { stores })),
      () => {
        this.#completed.set(core.compute(operation));
        row.issued.set(core.entered.minus(origin));
      },
    );
    row.dispatched.set(core.inFlight.dispatched.minus(origin));
    row.committed.set(core.committed.minus(origin));
  }
}
