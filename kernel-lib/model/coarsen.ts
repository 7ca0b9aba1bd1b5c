import type { VectorProfile } from "./vectors.js";

const FACTOR = 10;

const known: WeakMap<VectorProfile, VectorProfile> = new WeakMap();

/** The same profile at ten times its period, unless its counts might then overflow. It is made once. */
export function coarsened(profile: VectorProfile): VectorProfile {
  const coarse = known.get(profile) ?? (FACTOR * profile.period < 2 ** 31 ? merge(profile) : profile);
  known.set(profile, coarse);
  return coarse;
}

function merge(fine: VectorProfile): VectorProfile {
  const vectors = fine.offsets.length - 1;
  const offsets = new Uint32Array(Math.ceil(vectors / FACTOR) + 1);
  const dimensions = new Uint32Array(fine.dimensions.length);
  const counts = new Uint32Array(fine.counts.length);
  // The latest entry made for each dimension.
  const entryOf = new Int32Array(fine.addresses.length).fill(-1);
  let size = 0;
  for (let vector = 0; vector < offsets.length - 1; vector++) {
    const end = fine.offsets[Math.min(vectors, (vector + 1) * FACTOR)];
    for (let entry = fine.offsets[vector * FACTOR]; entry < end; entry++) {
      const dimension = fine.dimensions[entry];
      if (entryOf[dimension] < offsets[vector]) dimensions[(entryOf[dimension] = size++)] = dimension;
      counts[entryOf[dimension]] += fine.counts[entry];
    }
    offsets[vector + 1] = size;
  }
  const period = FACTOR * fine.period;
  return { ...fine, period, offsets, dimensions: dimensions.slice(0, size), counts: counts.slice(0, size) };
}
