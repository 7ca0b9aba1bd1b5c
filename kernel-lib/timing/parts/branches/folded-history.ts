import { type Arena, cell } from "../../../wasm/arena.js";
import { hold, type Variable } from "../../../wasm/builder.js";
import { LANE_BYTES, LANES, Lanes } from "../../../wasm/lanes.js";
import { pick, type Value } from "../../../wasm/value.js";

/**
 * The outcomes of the latest conditional branches. Stretches of several lengths, one to a lane, are each folded into
 * several widths: the outcome n branches back goes into bit n modulo the width, by exclusive or.
 */
export class FoldedHistory {
  readonly #groups: readonly (readonly number[])[];
  readonly #widths: readonly number[];
  /** A ring that is written twice over, so that an earlier outcome is at a fixed distance. */
  readonly #outcomes: number;
  readonly #ringBytes: number;
  readonly #newest: Variable;
  readonly #folds: number;

  /** A group has the lengths of one vector. */
  constructor(arena: Arena, groups: readonly (readonly number[])[], widths: readonly number[]) {
    this.#groups = groups;
    this.#widths = widths;
    this.#ringBytes = LANE_BYTES * (1 + Math.max(...groups.flat()));
    this.#outcomes = arena.allocate(2 * this.#ringBytes);
    this.#newest = arena.variable("u32");
    this.#folds = arena.allocate(groups.length * widths.length * LANES * LANE_BYTES);
  }

  /** One for each width. */
  foldsOf(group: number): Lanes[] {
    return this.#widths.map((_, fold) => Lanes.at(this.#addressOf(group, fold)));
  }

  add(taken: Value): void {
    const next = hold(this.#newest.plus(LANE_BYTES));
    const newest = hold(pick(next.below(this.#ringBytes), next, 0));
    const outcome = (back: number): Variable =>
      cell("u32", this.#outcomes + this.#ringBytes - LANE_BYTES * back, newest);
    this.#newest.set(newest);
    // As a comparison gives them.
    const bits = hold(taken.times(-1));
    outcome(0).set(bits);
    cell("u32", this.#outcomes, newest).set(bits);

    const entering = Lanes.all(taken);
    this.#groups.forEach((lengths, group) => {
      const leaving = Lanes.from(lengths.map(outcome));
      this.foldsOf(group).forEach((folded, fold) => {
        const width = this.#widths[fold];
        if (width === 0) return;
        const places = Lanes.of(...lengths.map((length) => 2 ** (length % width)));
        const shifted = folded.shiftLeft(1).xor(entering).xor(leaving.and(places));
        const wrapped = shifted.xor(shifted.shiftRight(width));
        wrapped.and(Lanes.all(2 ** width - 1)).storeAt(this.#addressOf(group, fold));
      });
    });
  }

  #addressOf(group: number, fold: number): number {
    return this.#folds + (group * this.#widths.length + fold) * LANES * LANE_BYTES;
  }
}
