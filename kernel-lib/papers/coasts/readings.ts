import type { Run } from "../../experiments/record.js";
import { finestPeriod } from "../../model/vectors.js";
import type { CoastsOptions } from "../../samplers/coasts/coasts.js";
import type { LevelOptions } from "../../samplers/coasts/level.js";
import type { Papers } from "../numbers.js";
import type { PaperReading } from "../reading.js";

export type Reading = PaperReading<Papers["coasts"]>;

/** What the parameter `earlier` brings back, to lay over today's settings. By default there is nothing. */
export interface Undone {
  price?: number;
  finePeriods?: number;
  level: LevelOptions;
}

/** The settings that were in force before the changes that the reading undoes. */
export function undoneBy(reading: Reading): Undone {
  return {
    price: reading.isUndone("price") ? 33 : undefined,
    finePeriods: reading.isUndone("fine-interval") ? 10 : undefined,
    level: reading.isUndone("level") ? { aimedIterations: undefined } : {},
  };
}

/** The options that choose up to so many phases as the paper does: each iteration counts once, and every k is scored. */
export function criterion(reading: Reading, maxK: number): CoastsOptions {
  if (reading.isUndone("criterion")) return { maxK };
  // Bisection scores every k up to 3, and is what the SimPoint inside multi-level sampling uses.
  return { maxK, weighting: "equal", search: maxK > 3 ? "all" : "binary" };
}

/** So many of a run's finest periods, in instructions. */
export const fineIntervalOf = (run: Run, periods: number): number => periods * finestPeriod(run.truth.instructions);
