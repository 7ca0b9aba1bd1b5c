import { CHUNK, Cursor, LongArray } from "../base/long-array.js";
import { type Parts, partsOf } from "../base/on-demand.js";
import type { VectorProfile } from "./vectors.js";

/** A profile's vectors at one period. */
export type Level = Pick<Parts<VectorProfile>, "period" | "offsets" | "dimensions" | "counts">;

/** Is shown the entries from `first` up to `end`, which it must not change. */
export type EntryVisitor = (dimensions: Uint32Array, counts: Uint32Array, first: number, end: number) => void;

class LevelReader {
  readonly period: number;
  readonly #offsets: Uint32Array;
  readonly #dimensions: Cursor<Uint32Array>;
  readonly #counts: Cursor<Uint32Array>;

  constructor({ period, offsets, dimensions, counts }: Level) {
    this.period = period;
    this.#offsets = offsets instanceof LongArray ? offsets.whole() : offsets;
    this.#dimensions = new Cursor(LongArray.of(dimensions));
    this.#counts = new Cursor(LongArray.of(counts));
  }

  read(start: number, end: number, visit: EntryVisitor): void {
    const last = this.#offsetAt(end);
    for (let entry = this.#offsetAt(start); entry < last; entry = this.#counts.start + CHUNK) {
      const dimensions = this.#dimensions.seek(entry);
      const counts = this.#counts.seek(entry);
      const base = this.#counts.start;
      visit(dimensions, counts, entry - base, Math.min(last - base, CHUNK));
    }
  }

  #offsetAt(instructions: number): number {
    return this.#offsets[Math.min(Math.ceil(instructions / this.period), this.#offsets.length - 1)];
  }
}

/** Walks a profile's entries, and takes the coarse vectors in place of the fine ones wherever they fit. */
export class VectorReader {
  readonly #fine: LevelReader;
  readonly #coarse: LevelReader | undefined;

  constructor(profile: VectorProfile, coarse: Level | undefined = partsOf<VectorProfile, Level>(profile).coarse) {
    this.#fine = new LevelReader(partsOf(profile));
    this.#coarse = coarse && new LevelReader(coarse);
  }

  /** Between two instruction counts, each a multiple of the period, or at or past the program's end. */
  read(start: number, end: number, visit: EntryVisitor): void {
    const coarse = this.#coarse;
    if (!coarse || end - start < coarse.period) return this.#fine.read(start, end, visit);
    const from = Math.ceil(start / coarse.period) * coarse.period;
    const to = Math.floor(end / coarse.period) * coarse.period;
    this.#fine.read(start, from, visit);
    coarse.read(from, to, visit);
    this.#fine.read(to, end, visit);
  }
}
