import { clamp } from "../../stats/clamp.js";
import type { Forecaster } from "../../stats/autoregression.js";
import { MIN_SAMPLES } from "../measuring.js";
import type { ArOptions } from "./options.js";

/** Cuts a program into intervals as it runs. */
export interface IntervalSizes {
  /** How many units the interval with this number has. */
  next(index: number): number;
  /** Learns from the interval that has just run. */
  observe(cpi: number): void;
}

/** Mode 1: sizes that differ by one unit at most. */
export function equalSizes(population: number, intervals: number): IntervalSizes {
  const startOf = (index: number): number => Math.floor((index * population) / intervals);
  return { next: (index) => startOf(index + 1) - startOf(index), observe: () => undefined };
}

/** As multiples of the first size. */
const SMALLEST = 1 / 4;
const LARGEST = 16;

/**
 * Mode 2. Read literally, Eq. 12 regresses on sizes that all start equal, and predicts that size for ever. The adaptive
 * reading regresses on the size that each interval should have had: twice its own if its CPI stayed within the
 * tolerance of the one before, and half if not.
 */
export function predictedSizes(
  population: number,
  forecaster: Forecaster,
  { order, initialSize, sizes, tolerance }: Required<ArOptions>,
): IntervalSizes {
  let multiple = 1;
  let previousCpi: number | undefined;
  return {
    next(index) {
      multiple = index < order ? 1 : clamp(forecaster.predict(), SMALLEST, LARGEST);
      return Math.max(MIN_SAMPLES, Math.round(multiple * Math.ceil(initialSize * population)));
    },
    observe(cpi) {
      const correction =
        sizes === "literal" || previousCpi === undefined
          ? 1
          : Math.abs(cpi - previousCpi) <= tolerance * previousCpi
            ? 2
            : 1 / 2;
      forecaster.observe(clamp(multiple * correction, SMALLEST, LARGEST));
      previousCpi = cpi;
    },
  };
}
