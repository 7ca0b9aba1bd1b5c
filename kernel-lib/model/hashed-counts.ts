import { remembered } from "../base/remembered.js";
import { type HashedCounts, keptCounts } from "./thinned/hashed.js";
import { stepper } from "./thinned/steps.js";
import { type EntryVisitor, VectorReader } from "./vector-reader.js";
import { type EntryAdder, VectorSums } from "./vector-sums.js";
import { coarseLevel } from "./vector-writer.js";
import { hashAddress, type VectorProfile } from "./vectors.js";

const lastBits: WeakMap<VectorProfile, string> = new WeakMap();

/** With a `step` above 1, the stretches must follow each other from the run's start, as their counts are rounded to it. */
export function hashedCounts(profile: VectorProfile, bits: readonly number[], step: number = 1): HashedCounts {
  const read = keptCounts(profile, bits, step) ?? exactCounts(profile, bits);
  const round = stepper();
  return step === 1 ? read : (start, end, counters) => round(read(start, end, counters), step);
}

/** Running totals pay only in a sweep that keeps its bits, so they are built when the same bits come a second time. */
function exactCounts(profile: VectorProfile, bits: readonly number[]): HashedCounts {
  const counterOf = profile.addresses.map((address) => hashAddress(address, bits));
  const add: EntryAdder = (totals, row, dimensions, counts, first, end) => {
    for (let entry = first; entry < end; entry++) totals[row + counterOf[dimensions[entry]]] += counts[entry];
  };
  if (lastBits.get(profile) === String(bits)) {
    const sums = remembered(profile, "hashed", String(bits), () => new VectorSums(profile, 2 ** bits.length, add));
    return (start, end, counters) => sums.between(start, end, counters);
  }

  // A sweep over the bits reads the whole profile each time, and longer vectors have fewer entries in all.
  const reader = new VectorReader(profile, lastBits.has(profile) ? coarseLevel(profile) : undefined);
  lastBits.set(profile, String(bits));
  let into: Float64Array;
  const visit: EntryVisitor = (dimensions, counts, first, end) => add(into, 0, dimensions, counts, first, end);
  return (start, end, counters) => {
    into = counters.fill(0);
    reader.read(start, end, visit);
    return counters;
  };
}
