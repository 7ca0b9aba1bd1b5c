// How much of a run is published.
import { SPAN } from "../../model/recording.js";
import type { RecordingDetail } from "../../model/thinned/recording.js";

/** The options under which a method gives the same numbers on a thinned recording as on the full one. */
export interface Thinning {
  /** For `smarts`, `turboSmarts` and `ar`. */
  grid: number;
  /** For `pgss`, `onlineSimpoint` and `hashedVectors`. */
  resolution: number;
  /** For `simpoint`, `coasts`, `multiLevel`, `bbda` and `pointCourse`. */
  folded: boolean;
  /** For `timeline`, and the instructions of which a `countersBetween` must be a multiple. */
  step: number;
}

export const UNTHINNED: Thinning = { grid: 1, resolution: Infinity, folded: false, step: 1000 };

export const RECORDING_DETAIL: Readonly<Record<string, RecordingDetail>> = {
  // A unit and a CPI for each of PGSS's shortest periods.
  pgss: { grid: 100, stride: 100 },
  "ar-1": { grid: 25, stride: SPAN },
  "ar-2": { grid: 25, stride: SPAN },
  "coasts-a": { stride: SPAN },
  "coasts-b": { stride: SPAN },
};

export const RESOLUTION = 250;

/** The seeds whose bits the taken branches are hashed by, each with its finest period. */
export const HASHES = [{ seed: 1, period: 100_000 }, ...[2, 3, 4, 5].map((seed) => ({ seed, period: 1_000_000 }))];

export function thinningOn(machine: string): Thinning {
  return { grid: RECORDING_DETAIL[machine].grid ?? 1, resolution: RESOLUTION, folded: true, step: 1_000_000 };
}
