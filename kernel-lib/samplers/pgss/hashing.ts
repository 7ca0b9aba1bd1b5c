import { z } from "zod";
import { aWholeNumber, requireValue } from "../../base/schemas.js";
import { numberOption, type Option } from "../../base/options.js";
import { hashedCounts } from "../../model/hashed-counts.js";
import { stepOf } from "../../model/thinned/steps.js";
import { requirePeriod, type VectorProfile } from "../../model/vectors.js";
import { randomSubset, seededRandom } from "../../stats/random.js";
import { evenBoundaries } from "../points.js";

const HASH_BITS = 5;
/** Bit 0 of an address is always 0, and in a small program the bits from 12 up hardly vary. */
const LOWEST_BIT = 1;
const HIGHEST_BIT = 11;

/**
 * Five different bits of a branch's address, which pick one of PGSS's 32 counters (its Section 3).
 *
 * @example sample(run, pgss({ bits: randomBits(7) }))
 */
export function randomBits(seed: number): number[] {
  return randomSubset(HIGHEST_BIT - LOWEST_BIT + 1, HASH_BITS, seededRandom(seed)).map((offset) => LOWEST_BIT + offset);
}

export const BITS_OPTION: Option<readonly number[]> = z
  .array(aWholeNumber(0, 31))
  .min(1)
  .max(8)
  .refine((bits) => new Set(bits).size === bits.length)
  .describe("from 1 to 8 different bit numbers between 0 and 31")
  .default([]);

export const RESOLUTION_OPTION: Option<number> = numberOption(
  Infinity,
  "a whole number of at least 32, or Infinity",
  (steps) => steps >= 32 && steps === Math.floor(steps),
);

/**
 * PGSS's 32 counters (its Section 3 and Figure 4) after each period of a whole run, for analysis. The sampler itself
 * reads them as it goes. `resolution` is as in `pgss`.
 *
 * @example hashedVectors(profileOf(run, "takenBranches"), 100_000, randomBits(1))
 */
export function hashedVectors(
  profile: VectorProfile,
  period: number,
  bits: readonly number[],
  resolution: number = Infinity,
): Float64Array[] {
  requirePeriod("hashedVectors: period", period, profile.instructions, profile.period);
  requireValue("hashedVectors: bits", bits, BITS_OPTION);
  requireValue("hashedVectors: resolution", resolution, RESOLUTION_OPTION);
  return hashedBetween(profile, evenBoundaries(0, profile.instructions, period), bits, stepOf(period, resolution));
}

export function hashedBetween(
  profile: VectorProfile,
  boundaries: readonly number[],
  bits: readonly number[],
  step: number = 1,
): Float64Array[] {
  const [hash, width] = [hashedCounts(profile, bits, step), 2 ** bits.length];
  const all = new Float64Array((boundaries.length - 1) * width);
  return boundaries
    .slice(1)
    .map((end, index) => hash(boundaries[index], end, all.subarray(index * width, (index + 1) * width)));
}
