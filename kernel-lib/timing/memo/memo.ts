// Exact memoisation of the pipeline, after Schnarr and Larus's FastSim. A program keeps coming to the same code with its
// pipeline in the same state. The core then times that code once, and its schedule is replayed from there on.
import { UNIT } from "../../model/recording.js";
import type { Arena } from "../../wasm/arena.js";
import { defineProcedure } from "../../wasm/builder.js";
import type { Procedure } from "../../wasm/module.js";
import type { Assembly } from "../assembly.js";
import { OPERATION } from "../parts/operation.js";
import { Place } from "./place.js";
import { Rehearsal } from "./rehearsal.js";
import { Replay } from "./replay.js";
import { ScheduleBook } from "./schedule-book.js";
import { HEADER } from "./schedule.js";

/** Stands in for a model's core, from a call of `time` until one of `handBack`. */
export class Memo {
  readonly #arena: Arena;
  readonly #assembly: Assembly;
  readonly #place: Place;
  readonly #rehearsal: Rehearsal;
  readonly #book: ScheduleBook;
  readonly #takeOver: Procedure;
  readonly #start: Procedure;
  readonly #replay: Procedure;
  #isReplaying: boolean = false;

  /** It starts afresh whenever it has filled so many bytes. */
  constructor(arena: Arena, assembly: Assembly, mostBytes?: number) {
    this.#arena = arena;
    this.#assembly = assembly;
    this.#place = new Place(arena);
    this.#rehearsal = new Rehearsal(arena, assembly, this.#place.origin);
    this.#book = new ScheduleBook(arena, this.#rehearsal, mostBytes);
    const replay = new Replay(arena, assembly, this.#place, this.#book);
    this.#takeOver = defineProcedure(arena.memory, () => replay.takeOver());
    this.#start = defineProcedure(arena.memory, (schedule) => replay.start(schedule));
    this.#replay = defineProcedure(arena.memory, (count) => replay.time(count));
  }

  /** Adds the next instructions to the model's totals. Returns how often it did not know what came next. */
  time(instructions: number): number {
    const before = this.#book.misses;
    // The book has spare room for all that one unit can add.
    for (let left = instructions; left > 0; left -= UNIT) {
      this.#prepare();
      this.#replay(Math.min(left, UNIT));
    }
    return this.#book.misses - before;
  }

  /** Leaves the core as if it had timed everything itself. */
  handBack(): void {
    if (!this.#isReplaying) return;
    const { schedule, rows, way } = this.#place.now;
    this.#rehearsal.catchUp(schedule, rows);
    this.#rehearsal.leave(way);
    this.#isReplaying = false;
  }

  #prepare(): void {
    const { isFull } = this.#book;
    if (isFull || (this.#isReplaying && this.#hasStrayed())) this.handBack();
    if (isFull) this.#book.clear();
    if (this.#isReplaying) return;
    this.#takeOver(0);
    this.#start(this.#book.scheduleFromCore(this.#assembly.walker.stream.addressNow));
    this.#isReplaying = true;
  }

  /** Whether the stream has left a schedule half-way, as it does between two visits to a region. */
  #hasStrayed(): boolean {
    const { schedule, rows, isOver } = this.#place.now;
    const first = this.#arena.words[(schedule + HEADER.offsets.operation) / 4];
    return !isOver && this.#assembly.walker.stream.addressNow !== first + rows * OPERATION.bytes;
  }
}
