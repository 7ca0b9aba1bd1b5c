import type { Hardware } from "../machine-type.js";
import { type CacheDesign, designOf, mostPrefetches } from "../parts/memory/cache.js";

/** All that decides the hits and misses of one machine's caches. */
export interface MemorySystem {
  l1i: CacheDesign;
  l1d: CacheDesign;
  l2: CacheDesign;
  l3: CacheDesign | null;
}

/** Nothing for two plain levels with LRU, since recency stacks follow many of those at once. */
export function memorySystemOf({ l1i, l1d, l2, l3 }: Hardware): MemorySystem | undefined {
  const system = { l1i: designOf(l1i), l1d: designOf(l1d), l2: designOf(l2), l3: l3 ? designOf(l3) : null };
  const isPlain = ({ replacement, prefetcher }: CacheDesign): boolean => replacement === "lru" && prefetcher === null;
  return system.l3 === null && isPlain(system.l1d) && isPlain(system.l2) ? undefined : system;
}

/** The most lines that one access can bring into the last level. */
export const mostFills = ({ l1d, l2, l3 }: MemorySystem): number =>
  [l1d, l2, l3].reduce((fills, cache) => fills * (1 + (cache ? mostPrefetches(cache) : 0)), 1);
