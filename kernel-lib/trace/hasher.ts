import { rememberedSums, VectorSums } from "./vector-sums.js";
import { hashAddress, type VectorProfile } from "./vectors.js";

/** Fills `counters` with the hashed counts between two instruction counts, each a multiple of the period or the end. */
export type Hasher = (start: number, end: number, counters: Float64Array) => Float64Array;

const lastBits: WeakMap<VectorProfile, string> = new WeakMap();

/** Running totals pay only in a sweep that keeps its bits, so they are built when the same bits come a second time. */
export function hasherFor(profile: VectorProfile, bits: readonly number[]): Hasher {
  const { addresses, period, offsets, dimensions, counts } = profile;
  const counterOf = addresses.map((address) => hashAddress(address, bits));
  const recipe = `hashed ${bits}`;
  if (lastBits.get(profile) === recipe) {
    const sums = rememberedSums(
      profile,
      recipe,
      () =>
        new VectorSums(
          profile,
          2 ** bits.length,
          (totals, row, dimension, count) => void (totals[row + counterOf[dimension]] += count),
        ),
    );
    return (start, end, counters) => sums.between(start, end, counters);
  }

  lastBits.set(profile, recipe);
  return (start, end, counters) => {
    counters.fill(0);
    const last = offsets[Math.ceil(end / period)];
    for (let entry = offsets[Math.ceil(start / period)]; entry < last; entry++)
      counters[counterOf[dimensions[entry]]] += counts[entry];
    return counters;
  };
}
