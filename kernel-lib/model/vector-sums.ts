import type { VectorProfile } from "./vectors.js";

/** Running totals of a profile's vectors in a few dimensions, so that the sum over any stretch is one subtraction. */
export class VectorSums {
  readonly width: number;
  readonly #period: number;
  readonly #totals: Float64Array;

  /** `add` fills the row of `totals` at `row`: the row before it, plus the profile's entries from `first` up to `end`. */
  constructor(
    profile: VectorProfile,
    width: number,
    add: (totals: Float64Array, row: number, first: number, end: number) => void,
  ) {
    const { offsets } = profile;
    const totals = new Float64Array(offsets.length * width);
    for (let vector = 1; vector < offsets.length; vector++)
      add(totals, vector * width, offsets[vector - 1], offsets[vector]);
    this.width = width;
    this.#period = profile.period;
    this.#totals = totals;
  }

  /** The sum between two instruction counts, each a multiple of the profile's period or the program's end. */
  between(start: number, end: number, into: Float64Array = new Float64Array(this.width)): Float64Array {
    const { width } = this;
    const totals = this.#totals;
    const first = Math.ceil(start / this.#period) * width;
    const last = Math.ceil(end / this.#period) * width;
    for (let index = 0; index < width; index++) into[index] = totals[last + index] - totals[first + index];
    return into;
  }
}

const lastSums: WeakMap<VectorProfile, { recipe: string; sums: VectorSums }> = new WeakMap();

/** Keeps a profile's latest sums, which a sweep over any other parameter asks for again and again. */
export function rememberedSums(profile: VectorProfile, recipe: string, build: () => VectorSums): VectorSums {
  const last = lastSums.get(profile);
  const sums = last?.recipe === recipe ? last.sums : build();
  lastSums.set(profile, { recipe, sums });
  return sums;
}
