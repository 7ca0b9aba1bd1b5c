import { InputError } from "../base/input-error.js";
import { UNIT } from "./recording.js";

/** What a vector counts: basic blocks, or taken branches. */
export type VectorKind = "blocks" | "takenBranches";

/**
 * Sparse vectors, one for each period of a run. Vector i is entries `offsets[i]` up to `offsets[i + 1]`. The entries stay
 * in the store, and reading `dimensions` or `counts` brings all of them into memory.
 */
export interface VectorProfile {
  readonly instructions: number;
  /** Instructions in each vector; the last may have fewer. */
  readonly period: number;
  /** The address that each dimension stands for, in order of first execution. */
  readonly addresses: Uint32Array;
  /** Past 2^32 entries, these are doubles. */
  readonly offsets: Uint32Array;
  readonly dimensions: Uint32Array;
  readonly counts: Uint32Array;
}

/** Gives the vector of the instructions that have run since it was last read. */
export interface VectorTracker {
  /** Counts by address. */
  sparse(): Map<number, number>;
  /**
   * Counts by `hashAddress`. The array may be used again for the next reading. With a `step`, counts are whole
   * steps of so many instructions, and what is left over goes to the next reading.
   */
  hashed(bits: readonly number[], step?: number): Float64Array;
}

/** How many of a stored profile's vectors each of its coarse sums covers. */
export const COARSENING = 10;

const MOST_VECTORS = 50_000;
/** PGSS's middle period, which no program is too long for. */
const LONGEST_FINEST_PERIOD = 1_000_000;

/**
 * The finest period at which a program of this length is profiled: 1,000 times a power of ten, up to a million.
 *
 * @example finestPeriod(200_000_000) // 10_000
 */
export function finestPeriod(instructions: number): number {
  let period = UNIT;
  while (instructions / period > MOST_VECTORS && period < LONGEST_FINEST_PERIOD) period *= 10;
  return period;
}

/** The finest period of taken branches, which is PGSS's shortest however long the program is. */
export const finestBranchPeriod = (finest: number): number => Math.min(finest, 100_000);

/** Refuses a period that the profile of a program of this length cannot give. `name` starts the message. */
export function requirePeriod(
  name: string,
  period: number,
  instructions: number,
  finest: number = finestPeriod(instructions),
): void {
  const longest = Math.max(finest, instructions - (instructions % finest));
  if (period >= finest && period <= longest && period % finest === 0) return;
  throw new InputError(
    `${name} must be a multiple of ${finest} from ${finest} to ${longest} for this program of ${instructions} instructions, not ${period}`,
  );
}

/**
 * The chosen bits of an address side by side, the first lowest.
 *
 * @example hashAddress(0b101100, [2, 4, 5]) // 0b101
 */
export function hashAddress(address: number, bits: readonly number[]): number {
  return bits.reduce((index, bit, place) => index | (((address >>> bit) & 1) << place), 0);
}
