import { type EntryVisitor, VectorReader } from "./vector-reader.js";
import type { VectorProfile } from "./vectors.js";

/** Adds some of a vector's entries to the row of `totals` that starts at `row`. */
export type EntryAdder = (totals: Float64Array, row: number, ...entries: Parameters<EntryVisitor>) => void;

/** Running totals of a profile's vectors in a few dimensions, so that the sum over any stretch is one subtraction. */
export class VectorSums {
  readonly width: number;
  readonly totals: Float64Array;
  readonly #period: number;

  constructor(profile: VectorProfile, width: number, add: EntryAdder, period: number = profile.period) {
    const vectors = Math.ceil(profile.instructions / period);
    const reader = new VectorReader(profile);
    const totals = new Float64Array((vectors + 1) * width);
    let row = 0;
    const visit: EntryVisitor = (dimensions, counts, first, end) => add(totals, row, dimensions, counts, first, end);
    for (let vector = 0; vector < vectors; vector++) {
      totals.copyWithin(row + width, row, (row += width));
      reader.read(vector * period, (vector + 1) * period, visit);
    }
    this.width = width;
    this.#period = period;
    this.totals = totals;
  }

  /** The sum between two instruction counts, each a multiple of the period or the program's end. */
  between(start: number, end: number, into: Float64Array = new Float64Array(this.width)): Float64Array {
    const { width, totals } = this;
    const first = Math.ceil(start / this.#period) * width;
    const last = Math.ceil(end / this.#period) * width;
    for (let index = 0; index < width; index++) into[index] = totals[last + index] - totals[first + index];
    return into;
  }
}
