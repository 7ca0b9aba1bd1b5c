import type { Arena } from "../../../wasm/arena.js";
import { hold, repeatWhile } from "../../../wasm/builder.js";
import { as32, type Value } from "../../../wasm/value.js";
import {
  type CacheDescription,
  type DataCacheDescription,
  prefetchDegreeOf,
  type PrefetcherKind,
  type Replacement,
  type TlbDescription,
} from "../../machine-type.js";
import { type Prefetcher, PREFETCHERS } from "./prefetchers.js";
import { type Geometry, type Line, markDirtyIf, SetTable } from "./set-table.js";

export const PAGE_BITS = 12;

/** A perfect one has none. */
export function cacheGeometry({ bytes, ways, lineBytes, perfect }: CacheDescription): Geometry | null {
  return perfect ? null : { sets: bytes / ways / lineBytes, ways, offsetBits: Math.log2(lineBytes) };
}

export function tlbGeometry({ entries, ways, perfect }: TlbDescription): Geometry | null {
  return perfect ? null : { sets: entries / ways, ways, offsetBits: PAGE_BITS };
}

/** All that decides which lines a cache holds. */
export interface CacheDesign {
  geometry: Geometry | null;
  replacement: Replacement;
  prefetcher: PrefetcherKind | null;
  prefetchDegree: number;
}

export function designOf(cache: DataCacheDescription): CacheDesign {
  const { replacement = "lru", prefetcher = null } = cache;
  return { geometry: cacheGeometry(cache), replacement, prefetcher, prefetchDegree: prefetchDegreeOf(cache) };
}

/** What a cache is asked for. */
export interface CacheRequest {
  pc: Value;
  address: Value;
  /** Only at the L1D. */
  writes?: Value;
  /** Called if the request changes which line is the newest of its set. */
  reorder?: () => void;
}

/** A line that has just taken the place of another. */
export interface Fill {
  line: Line;
  address: Value;
  /** By this cache's own prefetcher. */
  isPrefetch: boolean;
  evicted: Value;
  wasDirty: Value;
}

/** The lines in one cache. It knows nothing of time, or of the levels around it. */
export class Cache {
  /** A perfect one has none. */
  readonly #table: SetTable | undefined;
  readonly #prefetcher: Prefetcher | undefined;
  readonly #degree: number;

  constructor(arena: Arena, { geometry, replacement, prefetcher, prefetchDegree }: CacheDesign) {
    this.#table = geometry ? new SetTable(arena, geometry, replacement) : undefined;
    this.#prefetcher = geometry && prefetcher ? PREFETCHERS[prefetcher](arena, 2 ** geometry.offsetBits) : undefined;
    this.#degree = prefetchDegree;
  }

  /** Calls `hit` or `fill` for the request, and then `fill` for each line that it prefetches. */
  look({ pc, address, writes, reorder }: CacheRequest, hit: (line: Line) => void, fill: (fill: Fill) => void): void {
    const isFresh = this.#prefetcher && hold(as32(1));
    this.#table?.access(address, {
      hit(line) {
        if (writes) markDirtyIf(line, writes);
        isFresh?.set(line.prefetched);
        hit(line);
        if (isFresh) line.prefetched.set(0);
      },
      miss(line, evicted) {
        if (isFresh) line.prefetched.set(0);
        fill({ line, address, isPrefetch: false, evicted, wasDirty: takeOver(line, writes) });
      },
      reorder,
    });
    if (isFresh) this.#prefetcher?.({ pc, address, isFresh }, (step) => this.#prefetch(address, step, fill));
  }

  /** A dirty line from above marks this cache's copy, which does not count as a use. */
  takeBack(address: Value, ifAbsent: () => void): void {
    this.#table?.find(address, (copy) => copy.dirty.set(1), ifAbsent);
  }

  #prefetch(start: Value, step: Value, fill: (fill: Fill) => void): void {
    const [address, left] = [hold(start), hold(as32(this.#degree))];
    repeatWhile(left, () => {
      address.add(step);
      left.add(-1);
      this.#table?.bringIn(address, (line, evicted) => {
        line.prefetched.set(1);
        fill({ line, address, isPrefetch: true, evicted, wasDirty: takeOver(line) });
      });
    });
  }
}

function takeOver(line: Line, writes?: Value): Value {
  const wasDirty = hold(line.dirty);
  line.dirty.set(writes ?? 0);
  return wasDirty;
}
