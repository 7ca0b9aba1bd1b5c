import type { Hardware } from "../machine-type.js";
import type { CacheDesign } from "../parts/memory/cache.js";
import type { Geometry } from "../parts/memory/set-table.js";
import { type Bounds, distinct, type Front, type Stack } from "./bounds.js";
import type { MemorySystem } from "./memory-system.js";

/** A note is a signal and, in its low bits, a place: twice the instruction's number in its unit, plus its side. */
export const PLACE_BITS = 11;
export const Side = { code: 0, data: 1 } as const;

/** Each of these, plus a depth from 1 to the ways, is a signal. */
export interface SignalledStack extends Stack {
  /** This many other lines of the set were used since, or at least that many if it is all the ways. */
  usedAt: number;
  /** The same for a line that the L1 wrote back. */
  writtenAt: number;
  /** A dirty line left the cache that has exactly this many ways. */
  evictedAt: number;
}

export interface Signalled<Part> {
  part: Part;
  signal: number;
}

/** One cache of a memory system. Systems share it if they agree in it and in all above it. */
export interface SignalledCache {
  design: CacheDesign;
  missed: number;
  /** It missed a line that a prefetcher above it asked for. */
  missedAhead: number;
  /** It asked for a line by itself. The line's address follows the note. */
  prefetched: number;
}

export interface SignalledSystem extends Record<"l1i" | "l1d" | "l2", SignalledCache> {
  system: MemorySystem;
  l3: SignalledCache | undefined;
  /** A line went to memory behind a miss of an L1, or behind a prefetch of one. */
  wroteBack: number;
  wroteBackAhead: number;
}

/** Numbers all that can happen to an instruction on any machine within some bounds. */
export class Signals {
  count: number = 0;
  readonly itlb: SignalledStack[];
  readonly dtlb: SignalledStack[];
  readonly l1i: Signalled<Geometry>[];
  readonly l1d: Signalled<Geometry>[];
  readonly fronts: { front: Front; l2: SignalledStack[] }[];
  readonly predictors: Signalled<Hardware["predictor"]>[];
  readonly systems: SignalledSystem[];

  constructor({ itlb, dtlb, fronts, predictors, systems = [] }: Bounds) {
    const take = (signals: number): number => (this.count += signals) - signals;
    const ofStack = (stack: Stack): SignalledStack => {
      const [usedAt, writtenAt, evictedAt] = [0, 1, 2].map(() => take(stack.ways) - 1);
      return { ...stack, usedAt, writtenAt, evictedAt };
    };
    const oneEach = <Part>(parts: readonly Part[]): Signalled<Part>[] =>
      distinct(parts).map((part) => ({ part, signal: take(1) }));
    this.itlb = itlb.map(ofStack);
    this.dtlb = dtlb.map(ofStack);
    this.l1i = oneEach(fronts.flatMap(({ front }) => front.l1i ?? []));
    this.l1d = oneEach(fronts.flatMap(({ front }) => front.l1d ?? []));
    this.fronts = fronts.map(({ front, l2 }) => ({ front, l2: l2.map(ofStack) }));
    this.predictors = oneEach(predictors);

    const caches = new Map<string, SignalledCache>();
    const cacheAt = (level: string, design: CacheDesign, ...above: CacheDesign[]): SignalledCache => {
      const key = JSON.stringify([level, design, above]);
      if (!caches.has(key)) caches.set(key, { design, missed: take(1), missedAhead: take(1), prefetched: take(1) });
      return caches.get(key) as SignalledCache;
    };
    this.systems = systems.map((system) => {
      const { l1i, l1d, l2, l3 } = system;
      return {
        system,
        l1i: cacheAt("l1i", l1i),
        l1d: cacheAt("l1d", l1d),
        l2: cacheAt("l2", l2, l1i, l1d),
        l3: l3 ? cacheAt("l3", l3, l1i, l1d, l2) : undefined,
        wroteBack: take(1),
        wroteBackAhead: take(1),
      };
    });
  }
}
