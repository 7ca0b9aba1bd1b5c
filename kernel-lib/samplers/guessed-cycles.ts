import { EVENT_NAMES, type EventName } from "../model/counters.js";

/**
 * What an event costs in cycles on no machine in particular. The guesses only steer a sample and start a fit:
 * wrong ones widen the interval, and do not bias the estimate.
 */
export const GUESSED_CYCLES: Readonly<Record<EventName, number>> = {
  loads: 0.5,
  stores: 0.5,
  branches: 0.5,
  mispredictions: 8,
  l1iMisses: 8,
  l1dMisses: 3,
  l2Misses: 80,
  writeBacks: 30,
  itlbMisses: 30,
  dtlbMisses: 20,
};

/** In the order of EVENT_NAMES. */
export const PRICES: readonly number[] = EVENT_NAMES.map((name) => GUESSED_CYCLES[name]);
export const GUESSED_BASE_CPI = 0.3;
