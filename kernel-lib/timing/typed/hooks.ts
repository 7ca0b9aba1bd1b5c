// What a typed part gives the model, and is given by it. Addresses are virtual, and whole numbers below 2^32.

/** In the order of their numbers in generated code. A store and a load are numbered as `writes` is. */
export const ACCESS_KINDS = ["load", "store", "fetch", "prefetch"] as const;

/** Why a cache is asked for a line. Below the L1s it is the kind of the access that missed there. */
export type AccessKind = (typeof ACCESS_KINDS)[number];

/** The control instructions that are not conditional branches. */
export type JumpKind = "jump" | "call" | "indirectJump" | "indirectCall" | "return";

/** What any part may say of itself. Both are read when the run ends. */
export interface Declarations {
  /** Whatever it counts. */
  counters?: Record<string, number>;
  /** What it would take in hardware. */
  storageBits?: number;
}

/** Predicts the direction of conditional branches. Targets still come from the machine's own buffers. */
export interface PredictorHooks extends Declarations {
  /** Whether the branch will be taken. `update` follows, before any other branch. */
  predict(pc: number): boolean;
  /** `next` is where execution went on. */
  update(pc: number, taken: boolean, next: number): void;
  /** Every other control instruction. */
  jump?(pc: number, target: number, kind: JumpKind): void;
}

/** Chooses which line of a set to give up. */
export interface ReplacementHooks extends Declarations {
  /** Every hit. */
  hit(set: number, way: number, pc: number, address: number, kind: AccessKind): void;
  /** A way of a full set. Empty ways are filled first, in order. */
  victim(set: number, pc: number, address: number, kind: AccessKind): number;
  /** Every new line. `evicted` is the address of the line that was there, or -1. */
  fill(set: number, way: number, pc: number, address: number, kind: AccessKind, evicted: number): void;
}

/** Asks for lines before they are needed. */
export interface PrefetcherHooks extends Declarations {
  /** Every request to its cache, but for its own. It is `useful` if it is the first hit on a line that it brought. */
  access(pc: number, address: number, hit: boolean, kind: AccessKind, useful: boolean): void;
  /** Every new line, after the access that caused it. `evicted` is the address of the line that was there, or -1. */
  fill?(address: number, prefetched: boolean, evicted: number, set: number, way: number): void;
}

/** The cache that a part is in. */
export interface CacheShape {
  sets: number;
  ways: number;
  lineBytes: number;
}

/** The same, with the way to ask for a line. */
export interface PrefetchingCache extends CacheShape {
  /** Brings in the line of this address, unless it is there. Only `access` may call it, at most 32 times. */
  prefetch(address: number): void;
  /** The machine's `prefetchDegree` for this cache, which a part is free to ignore. A higher one allows more calls. */
  degree: number;
}
