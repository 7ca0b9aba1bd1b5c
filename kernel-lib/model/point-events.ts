import type { InstructionKind } from "./events.js";

/** The operations with a unit and a latency of their own, beside the plain integer ones. */
export const OPERATION_CLASSES = [
  "intMultiply",
  "intDivide",
  "fpAlu",
  "fpMultiply",
  "fpDivide",
  "fpSqrt",
  "atomic",
] as const satisfies readonly InstructionKind[];

/** These are the same on every machine. */
export const PLAIN_EVENTS = ["loads", "stores", "branches", ...OPERATION_CLASSES] as const;

/** All that a pass for live-points counts of each unit, for each machine. */
export const POINT_EVENTS = [
  ...PLAIN_EVENTS,
  "mispredictions",
  "l1iMisses",
  "l1dMisses",
  "l2Misses",
  "l3Misses",
  "writeBacks",
  "itlbMisses",
  "dtlbMisses",
  /** Lines that a cache above the last asked for by itself. */
  "prefetches",
  /** Lines that any prefetch read from memory. */
  "readsAhead",
] as const;

export type PointEvent = (typeof POINT_EVENTS)[number];

/** A unit that has just run. Its arrays are valid until the next has. */
export interface SeenUnit {
  unit: number;
  length: number;
  /** On the pass's reference machine, in the order of POINT_EVENTS. */
  events: ArrayLike<number>;
  /** How often each *cause* happened in it. A cause is one event, on some of the machines that the pass serves. */
  causes: ArrayLike<number>;
}

/** Why a sweep's round kept a unit. */
export interface Draw {
  /** How often it was drawn for every design. */
  copies: number;
  /** How many of those draws check the warm-up against a long one. */
  checks: number;
  /** Pairs of a cause, and how many more draws of the first round this unit is worth to a design that has that cause. */
  boosts: number[];
  /** From 0 to 1. It rounds those draws to a whole number, in the same way for every design. */
  chance: number;
}
