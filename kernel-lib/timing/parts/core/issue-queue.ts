import { type Arena, cell } from "../../../wasm/arena.js";
import { forEachBelow, hold, max, min, rarely, repeat, type Variable, when } from "../../../wasm/builder.js";
import { as32, type Value } from "../../../wasm/value.js";
import type { Outlook } from "../outlook.js";

/** So many cycles ahead have a count of their own. */
const WINDOW = 4096;
/** The cycles of one word of marks. */
const WORD = 32;
const NEVER = -1;

/**
 * An issue queue, whose entries are given back in any order. It knows when each entry was last taken until, and a new
 * instruction takes the one that is free first. Counting the entries by that cycle spares sorting them.
 */
export class IssueQueue {
  /** When the first entry is free. */
  readonly roomAt: Variable;
  readonly #entries: number;
  readonly #counts: number;
  /** A bit for each count that is above 0. */
  readonly #marks: number;
  /** The entries that are free only after the window, in no order. */
  readonly #far: { at(place: Value): Variable; count: Variable; earliest: Variable };

  constructor(arena: Arena, entries: number) {
    const far = arena.ring(entries, { until: "u64" });
    this.roomAt = arena.variable("u64");
    this.#entries = entries;
    this.#counts = arena.allocate(2 * WINDOW);
    this.#marks = arena.allocate(WINDOW / 8);
    this.#far = { at: (place) => far(place).until, count: arena.variable("u32"), earliest: arena.variable("u64") };
    arena.bytes.writeUInt16LE(entries, this.#counts);
    arena.bytes[this.#marks] = 1;
  }

  /** Takes the entry that is free at `roomAt`, until a later cycle. */
  add(until: Value): void {
    const first = hold(this.roomAt);
    this.#file(until, first);
    const left = hold(this.#countAt(first).minus(1));
    const marks = hold(this.#marksAround(first).xor(left.is(0).shiftLeft(first)));
    this.#countAt(first).set(left);
    this.#marksAround(first).set(marks);
    first.set(first.and(-WORD));
    when(rarely(marks.is(0)), () => this.#findMarks(first, marks));
    this.roomAt.set(first.plus(marks.trailingZeros));
  }

  describe(outlook: Outlook): void {
    outlook.inAnyOrder(() => {
      forEachBelow(WINDOW, (ahead) => {
        const cycle = hold(this.roomAt.plus(ahead));
        forEachBelow(this.#countAt(cycle), () => outlook.awaited(cycle));
      });
      forEachBelow(this.#far.count, (place) => outlook.awaited(this.#far.at(place)));
    });
  }

  #countAt(cycle: Value): Variable {
    return cell("u16", this.#counts, placeOf(cycle).times(2));
  }

  #marksAround(cycle: Value): Variable {
    return cell("u32", this.#marks, placeOf(cycle).and(-WORD).shiftRight(3));
  }

  #file(until: Value, first: Value): void {
    const far = this.#far;
    when(
      rarely(until.minus(first).above(WINDOW - WORD)),
      () => {
        far.at(far.count).set(until);
        far.count.add(1);
        far.earliest.set(min(far.earliest, until));
      },
      () => {
        const marks = this.#marksAround(until);
        this.#countAt(until).add(1);
        marks.set(marks.or(as32(1).shiftLeft(until)));
      },
    );
  }

  /** Moves `start` on to the next word that has any marks. */
  #findMarks(start: Variable, marks: Variable): void {
    const far = this.#far;
    repeat((leaveIf) => {
      start.add(WORD);
      when(rarely(far.count.is(this.#entries)), () => start.set(max(start, far.earliest.and(-WORD))));
      when(rarely(far.earliest.below(start.plus(WORD))), () => this.#fileFarAgain(start));
      marks.set(this.#marksAround(start));
      leaveIf(marks);
    });
  }

  #fileFarAgain(start: Value): void {
    const far = this.#far;
    const count = hold(far.count);
    far.count.set(0);
    far.earliest.set(NEVER);
    forEachBelow(count, (place) => this.#file(hold(far.at(place)), start));
  }
}

const placeOf = (cycle: Value): Value => as32(cycle).and(WINDOW - 1);
