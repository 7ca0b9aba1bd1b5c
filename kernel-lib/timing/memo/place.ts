import { type Arena, cell } from "../../wasm/arena.js";
import { inRegister, type Variable } from "../../wasm/builder.js";
import { ROW } from "./schedule.js";

/** Offsets of the words that the host reads. */
const Word = { schedule: 0, done: 4, end: 8, way: 12 } as const;

/** Where a replay is. */
export class Place {
  readonly schedule: Variable;
  readonly origin: Variable;
  /** The bytes of the schedule's rows that are done, and of them all. */
  readonly done: Variable;
  readonly end: Variable;
  /** How its last row was left. */
  readonly way: Variable;
  readonly #arena: Arena;
  readonly #words: number;

  constructor(arena: Arena) {
    this.#arena = arena;
    this.#words = arena.allocate(16);
    this.schedule = inRegister(cell("u32", this.#words + Word.schedule));
    this.origin = arena.register("u64");
    this.done = cell("u32", this.#words + Word.done);
    this.end = cell("u32", this.#words + Word.end);
    this.way = cell("u32", this.#words + Word.way);
  }

  /** For the host. */
  get now(): { schedule: number; rows: number; isOver: boolean; way: number } {
    const read = (offset: number): number => this.#arena.words[(this.#words + offset) / 4];
    return {
      schedule: read(Word.schedule),
      rows: read(Word.done) / ROW.bytes,
      isOver: read(Word.done) === read(Word.end),
      way: read(Word.way),
    };
  }
}
