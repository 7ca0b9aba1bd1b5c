import { coarsened } from "./coarsen.js";
import { rememberedSums, VectorSums } from "./vector-sums.js";
import { hashAddress, type VectorProfile } from "./vectors.js";

/** Fills `counters` with the hashed counts between two instruction counts, each a multiple of the period or the end. */
export type Hasher = (start: number, end: number, counters: Float64Array) => Float64Array;

const lastBits: WeakMap<VectorProfile, string> = new WeakMap();

/** Running totals pay only in a sweep that keeps its bits, so they are built when the same bits come a second time. */
export function hasherFor(profile: VectorProfile, bits: readonly number[]): Hasher {
  const counterOf = profile.addresses.map((address) => hashAddress(address, bits));
  const recipe = `hashed ${bits}`;
  const isSweep = lastBits.has(profile);
  if (lastBits.get(profile) === recipe) {
    const width = 2 ** bits.length;
    const sums = rememberedSums(
      profile,
      recipe,
      () =>
        new VectorSums(profile, width, (totals, row, first, end) => {
          totals.copyWithin(row, row - width, row);
          addEntries(totals, row, profile, counterOf, first, end);
        }),
    );
    return (start, end, counters) => sums.between(start, end, counters);
  }

  lastBits.set(profile, recipe);
  // A sweep over the bits reads the whole profile each time, and longer vectors have fewer entries in all.
  const coarse = isSweep ? coarsened(profile) : profile;
  return (start, end, counters) => {
    const source = Number.isInteger(start / coarse.period) && Number.isInteger(end / coarse.period) ? coarse : profile;
    const { offsets, period } = source;
    const [first, last] = [offsets[Math.ceil(start / period)], offsets[Math.ceil(end / period)]];
    addEntries(counters.fill(0), 0, source, counterOf, first, last);
    return counters;
  };
}

function addEntries(
  counters: Float64Array,
  row: number,
  { dimensions, counts }: VectorProfile,
  counterOf: Uint32Array,
  first: number,
  end: number,
): void {
  for (let entry = first; entry < end; entry++) counters[row + counterOf[dimensions[entry]]] += counts[entry];
}
