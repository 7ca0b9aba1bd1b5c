import { InputError } from "../base/input-error.js";

/** What two-delta stride predictors made of a run's loads. Each column has a count for each period. */
export interface LoadProfile {
  readonly instructions: number;
  readonly period: number;
  readonly loads: Uint32Array;
  readonly addressMisses: Uint32Array;
  readonly valueMisses: Uint32Array;
}

/**
 * The shares of the loads whose address and whose value were mispredicted; 0 where there were no loads. `start` and
 * `end` are instruction counts, each a multiple of the profile's period or the program's end.
 *
 * @example loadMissRates(profileOf(run, "loads")).valueMissRate
 */
export function loadMissRates(
  profile: LoadProfile,
  start: number = 0,
  end: number = profile.instructions,
): { addressMissRate: number; valueMissRate: number } {
  const { instructions, period } = profile;
  if (!(
    start >= 0 &&
    start < end &&
    end <= instructions &&
    start % period === 0 &&
    (end % period === 0 || end === instructions)
  )) {
    throw new InputError(
      `loadMissRates: start and end must be rising multiples of ${period} from 0 to the program's end at ${instructions}, not ${start} and ${end}`,
    );
  }
  const total = (column: Uint32Array): number =>
    column.subarray(start / period, Math.ceil(end / period)).reduce((sum, count) => sum + count, 0);
  const loads = total(profile.loads) || 1;
  return { addressMissRate: total(profile.addressMisses) / loads, valueMissRate: total(profile.valueMisses) / loads };
}
