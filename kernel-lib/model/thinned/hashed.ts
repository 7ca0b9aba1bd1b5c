// Vectors of taken branches that are small enough to publish: PGSS's counters, for a few choices of bits.
import type { VectorProfile } from "../vectors.js";
import { type Refusal, standIn } from "./stand-in.js";
import type { SteppedVectors } from "./steps.js";

/** Fills `counters` with the hashed counts between two instruction counts, each a multiple of the period or the end. */
export type HashedCounts = (start: number, end: number, counters: Float64Array) => Float64Array;

export interface HashedVectors extends SteppedVectors {
  /** The seed that picks these bits, for messages. */
  seed: number;
  bits: number[];
}

const kept: WeakMap<VectorProfile, { tables: readonly HashedVectors[]; refuse: Refusal }> = new WeakMap();

/** A profile of taken branches of which only these hashed vectors can be had. */
export function thinnedBranches(
  known: Pick<VectorProfile, "instructions" | "period">,
  tables: readonly HashedVectors[],
  refuse: Refusal,
): VectorProfile {
  const profile = standIn<VectorProfile>(known, ["addresses", "offsets", "dimensions", "counts"], () =>
    refuse("the address of each taken branch. It has them hashed, as PGSS reads them"),
  );
  kept.set(profile, { tables, refuse });
  return profile;
}

/** Counts that come out as the exact ones do once both are rounded to this step. Undefined if the profile is whole. */
export function keptCounts(profile: VectorProfile, bits: readonly number[], step: number): HashedCounts | undefined {
  const { tables, refuse } = kept.get(profile) ?? {};
  if (!tables || !refuse) return undefined;
  const seeds = tables.map(({ seed }) => seed).join(", ");
  const table = tables.find((one) => String(one.bits) === String(bits));
  if (!table) return refuse(`vectors hashed by bits ${bits.join(", ")}. It has the bits of seeds ${seeds}`);
  const { period, width, steps } = table;
  const vectors = steps.length / width;
  const requireKept = (at: number): void => {
    if (at % period !== 0 && at < profile.instructions)
      refuse(
        `a vector that ends at instruction ${at}. With seed ${table.seed} a period must be a multiple of ${period}`,
      );
    if (step % table.step !== 0)
      refuse(`counts in steps of ${step} instructions: give the method \`resolution: ${period / table.step}\``);
  };
  return (start, end, counters) => {
    requireKept(end);
    const [first, last] = [Math.ceil(start / period), Math.ceil(end / period)];
    for (let counter = 0, column = 0; counter < width; counter++, column += vectors) {
      let total = 0;
      for (let vector = first; vector < last; vector++) total += steps[column + vector];
      counters[counter] = total * table.step;
    }
    return counters;
  };
}
