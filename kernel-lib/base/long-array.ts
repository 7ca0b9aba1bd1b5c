// Arrays that may be too long for memory, and are written and read a chunk at a time.
import { inspect } from "node:util";

export type Numbers = Uint8Array | Uint16Array | Uint32Array | Int32Array | Float32Array | Float64Array;
export type NumbersType<Values extends Numbers> = { new (length: number): Values; readonly BYTES_PER_ELEMENT: number };

/** How many numbers a chunk has; an array's last may have fewer. */
export const CHUNK = 2 ** 15;

export class LongArray<Values extends Numbers = Numbers> {
  #whole: WeakRef<Values> | undefined;

  constructor(
    readonly Type: NumbersType<Values>,
    readonly length: number,
    /** The caller must not change what it gives. */
    readonly chunk: (index: number) => Values,
    /** A chunk as the store has it, if it does, so that a copy need not be packed again. */
    readonly packed?: (index: number) => Uint8Array | undefined,
  ) {}

  static of<Values extends Numbers>(array: Values | LongArray<Values>): LongArray<Values> {
    if (array instanceof LongArray) return array;
    const chunk = (index: number): Values => array.subarray(index * CHUNK, (index + 1) * CHUNK) as Values;
    return new LongArray(array.constructor as NumbersType<Values>, array.length, chunk);
  }

  get chunks(): number {
    return Math.ceil(this.length / CHUNK);
  }

  /** All of it in one piece, which stays in memory only for as long as the caller keeps it. */
  whole(): Values {
    const known = this.#whole?.deref();
    if (known) return known;
    const whole = new this.Type(this.length);
    for (let index = 0; index < this.chunks; index++) whole.set(this.chunk(index), index * CHUNK);
    this.#whole = new WeakRef(whole);
    return whole;
  }

  [inspect.custom](): string {
    return `${new this.Type(0)[Symbol.toStringTag]}(${this.length}), read on demand`;
  }
}

/** Reads a long array, and holds on to the chunk that it read last. */
export class Cursor<Values extends Numbers = Numbers> {
  readonly #array: LongArray<Values>;
  #chunk: Values | undefined;
  /** The place in the array of that chunk's first number. */
  start: number = -CHUNK;

  constructor(array: LongArray<Values>) {
    this.#array = array;
  }

  /** The chunk that has this place. */
  seek(place: number): Values {
    if (place < this.start || place >= this.start + CHUNK) {
      const index = Math.floor(place / CHUNK);
      this.#chunk = this.#array.chunk(index);
      this.start = index * CHUNK;
    }
    return this.#chunk as Values;
  }

  at(place: number): number {
    const within = place - this.start;
    return within >= 0 && within < CHUNK ? (this.#chunk as Values)[within] : this.seek(place)[place - this.start];
  }

  /** The caller must not change what it gives. */
  slice(first: number, end: number): Values {
    if (end > first && Math.floor(first / CHUNK) === Math.floor((end - 1) / CHUNK))
      return this.seek(first).subarray(first - this.start, end - this.start) as Values;
    const values = new this.#array.Type(end - first);
    for (let place = first; place < end; place = this.start + CHUNK)
      values.set(this.seek(place).subarray(place - this.start, end - this.start), place - first);
    return values;
  }

  sum(first: number, end: number): number {
    let total = 0;
    for (let place = first; place < end; place = this.start + CHUNK) {
      const chunk = this.seek(place);
      const last = Math.min(end - this.start, CHUNK);
      for (let at = place - this.start; at < last; at++) total += chunk[at];
    }
    return total;
  }
}
