/** Where cycles go, from the bottom of a stack to its top. docs/machines.md says how each is counted. */
export const STACK_PARTS = [
  "base",
  "dependences",
  "branches",
  "fetch",
  "l2",
  "l3",
  "memory",
  "tlbs",
  "storeSets",
] as const;

export type StackPart = (typeof STACK_PARTS)[number];

/** Cycles per instruction, by where they went. The parts sum to the CPI. */
export type CpiStack = Record<StackPart, number>;

/** The parts that are counted as they happen. Base follows from the core's width, and dependences are what is left. */
export const STALLS = ["branches", "fetch", "l2", "l3", "memory", "tlbs", "storeSets"] as const;

export type Stall = (typeof STALLS)[number];

/** What explains a stack beyond a run's own counters. */
export const STACK_COUNTS = [
  "l3Misses", // reads that the L3 sends to memory; a prefetch is no miss
  "memoryReads", // all lines that are read from memory, prefetches too
  "prefetches", // lines that a prefetcher brought in, at any level
  "usefulPrefetches", // those that were then used
  "latePrefetches", // those of the useful ones that were still on their way
  "heldLoads", // loads that store sets made later than their real dependences would have
] as const;

export type StackCount = (typeof STACK_COUNTS)[number];

/** Events over a whole run that only a stack counts. */
export type StackCounts = Record<StackCount, number>;

/** A run cut into stretches, with the cycles of each by part. */
export interface StackRecording {
  instructions: number[];
  cycles: Record<StackPart, number[]>;
  counts: StackCounts;
}

export function byPart<Item>(itemOf: (part: StackPart) => Item): Record<StackPart, Item> {
  return Object.fromEntries(STACK_PARTS.map((part) => [part, itemOf(part)])) as Record<StackPart, Item>;
}
