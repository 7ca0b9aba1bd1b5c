import { POINT_EVENTS, type PointEvent } from "../../model/point-events.js";
import { GUESSED_BASE_CPI, GUESSED_CYCLES } from "../guessed-cycles.js";

/** Guesses at the cycles of each event, with those that only a sweep counts. */
export const PRICE_OF: Readonly<Record<PointEvent, number>> = {
  ...GUESSED_CYCLES,
  intMultiply: 1,
  intDivide: 10,
  fpAlu: 0.5,
  fpMultiply: 0.5,
  fpDivide: 10,
  fpSqrt: 15,
  atomic: 1,
  l3Misses: 100,
  prefetches: 1,
  readsAhead: 15,
};

/** In the order of POINT_EVENTS. */
export const POINT_PRICES: readonly number[] = POINT_EVENTS.map((event) => PRICE_OF[event]);

export function guessedCycles(instructions: number, events: ArrayLike<number>): number {
  let cycles = GUESSED_BASE_CPI * instructions;
  for (let event = 0; event < POINT_PRICES.length; event++) cycles += POINT_PRICES[event] * events[event];
  return cycles;
}
