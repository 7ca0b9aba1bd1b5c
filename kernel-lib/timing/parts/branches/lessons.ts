import { type Arena, cell, type Fields } from "../../../wasm/arena.js";
import { forEachBelow, hold, max, min, repeatWhile, type Variable, when } from "../../../wasm/builder.js";
import { pick, type Value } from "../../../wasm/value.js";
import type { Outlook } from "../outlook.js";

/** Moves the one-byte counter at an address up or down, between 0 and `top`. */
export type Teach = (counter: Value, up: Value, top: number) => void;

function step(counter: Value, up: Value, top: Value | number): void {
  const count = cell("u8", 0, counter);
  const old = hold(count);
  count.set(pick(up, min(old.plus(1), top), max(old, 1).minus(1)));
}

export const teachAtOnce: Teach = step;

/** Three for each branch that the largest pipeline can hold. */
const MOST_WAITING = 2 ** 16;

/** What a predictor's counters will learn when the branches in flight commit. */
export class Lessons {
  /** When the branch at hand commits. */
  readonly due: Variable;
  readonly #at: (place: Value) => Fields<"due" | "counter" | "up" | "top">;
  readonly #first: Variable;
  readonly #end: Variable;

  constructor(arena: Arena) {
    this.#at = arena.ring(MOST_WAITING, { due: "u64", counter: "u32", up: "u8", top: "u8" });
    this.due = arena.variable("u64");
    this.#first = arena.variable("u32");
    this.#end = arena.variable("u32");
  }

  readonly teach: Teach = (counter, up, top) => {
    const lesson = this.#at(hold(this.#end));
    lesson.due.set(this.due);
    lesson.counter.set(counter);
    lesson.up.set(up);
    lesson.top.set(top);
    this.#end.add(1);
  };

  /** Learns what is due by a cycle, or else everything. */
  catchUp(now?: Value): void {
    const lesson = this.#at(this.#first);
    const isWaiting = this.#first.isNot(this.#end);
    repeatWhile(now ? isWaiting.and(now.atLeast(lesson.due)) : isWaiting, () => {
      step(hold(lesson.counter), lesson.up, lesson.top);
      this.#first.add(1);
    });
    // Starting over keeps the part in use within the host's cache.
    when(isWaiting.is(0), () => [this.#first, this.#end].forEach((place) => place.set(0)));
  }

  /** Tells of those that are waiting, and then wipes them all. */
  describe(outlook: Outlook): void {
    forEachBelow(this.#end.minus(this.#first), (place) => {
      const { due, counter, up, top } = this.#at(this.#first.plus(place));
      outlook.awaited(due);
      outlook.values(counter, up, top);
    });
    outlook.endList();
    forEachBelow(MOST_WAITING, (place) => Object.values(this.#at(place)).forEach((field) => field.set(0)));
    for (const variable of [this.due, this.#first, this.#end]) variable.set(0);
  }
}
