import { callHost, max } from "../../wasm/builder.js";
import { as64, type Operand, type Value } from "../../wasm/value.js";

/**
 * All of a model's state that can still change a later cycle, with times counted from the latest fetch. Two models of
 * one machine that have the same outlook will take the same cycles for whatever comes next.
 *
 * So each part that keeps a time must have a `describe` that tells it here. It may leave out what is over and done.
 */
export class Outlook {
  /** Nothing is fetched, and no access starts, before this cycle. */
  readonly now: Value;
  /** What the generated code has told, for the host to take. */
  readonly told: bigint[] = [];
  #unorderedFrom: number = 0;

  readonly #tell = (low: number, high: number): number => this.told.push((BigInt(high) << 32n) | BigInt(low >>> 0));
  readonly #startUnordered = (): number => (this.#unorderedFrom = this.told.length);
  readonly #endUnordered = (): number =>
    this.told.push(...BigInt64Array.from(this.told.splice(this.#unorderedFrom)).sort());

  constructor(now: Value) {
    this.now = now;
  }

  /** Numbers that are no times. */
  values(...values: Operand[]): void {
    for (const value of values) callHost(this.#tell, value, as64(value).shiftRight(32));
  }

  /** Times that matter even if they are past. */
  times(...cycles: Value[]): void {
    this.values(...cycles.map((cycle) => cycle.minus(this.now)));
  }

  /** Times that are only waited for, so that all past ones are alike. */
  awaited(...cycles: Value[]): void {
    this.times(...cycles.map((cycle) => max(cycle, this.now)));
  }

  isAhead(cycle: Value): Value {
    return cycle.above(this.now);
  }

  /** For numbers whose order means nothing. */
  inAnyOrder(describe: () => void): void {
    callHost(this.#startUnordered);
    describe();
    callHost(this.#endUnordered);
  }

  /** After a list that is not always as long, so that it cannot be mistaken for the start of what follows. */
  endList(): void {
    this.values(END_OF_LIST);
  }
}

/** No place, and no time that is ahead. */
const END_OF_LIST = -1;
