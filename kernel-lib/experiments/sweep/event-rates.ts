import { mean } from "simple-statistics";
import { type Counters, type EventName } from "../../model/counters.js";

const EVENTS = {
  branchMpki: "mispredictions",
  l1iMpki: "l1iMisses",
  l1dMpki: "l1dMisses",
  l2Mpki: "l2Misses",
  itlbMpki: "itlbMisses",
  dtlbMpki: "dtlbMisses",
} as const satisfies Record<string, EventName>;

/** Mispredictions and misses for each 1,000 instructions. They are counted over the whole program. */
export type EventRates = Record<keyof typeof EVENTS, number>;

export const RATE_NAMES = Object.keys(EVENTS) as (keyof EventRates)[];

const eachRate = (rateOf: (name: keyof EventRates) => number): EventRates =>
  Object.fromEntries(RATE_NAMES.map((name) => [name, rateOf(name)])) as EventRates;

export const eventRates = (counts: Pick<Counters, (typeof EVENTS)[keyof EventRates] | "instructions">): EventRates =>
  eachRate((name) => (1000 * counts[EVENTS[name]]) / counts.instructions);

/** Arithmetic, since a program may have none of some event. */
export const meanRates = (programs: readonly EventRates[]): EventRates =>
  eachRate((name) => mean(programs.map((rates) => rates[name])));
