import type { Arena } from "../../../wasm/arena.js";
import { hold } from "../../../wasm/builder.js";
import { as32, type Operand, type Value } from "../../../wasm/value.js";
import {
  type CacheDescription,
  type DataCacheDescription,
  prefetchDegreeOf,
  type PrefetcherKind,
  type Replacement,
  type TlbDescription,
} from "../../machine-type.js";
import { ACCESS_KINDS } from "../../typed/hooks.js";
import { isPart, type Part } from "../../typed/part.js";
import { Finding, mostAskedFor, startPrefetcher } from "../../typed/prefetcher.js";
import { startReplacement } from "../../typed/replacement.js";
import type { TypedParts } from "../../typed/typed-parts.js";
import type { Outlook } from "../outlook.js";
import { type Prefetcher, PREFETCHERS, typedPrefetcher } from "./prefetchers.js";
import { POLICIES, typedPolicy } from "./replacement.js";
import { type Geometry, type Line, markDirtyIf, type Outcomes, SetTable } from "./set-table.js";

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
  replacement: Replacement | Part<"replacement">;
  prefetcher: PrefetcherKind | Part<"prefetcher"> | null;
  prefetchDegree: number;
}

export function designOf(cache: DataCacheDescription): CacheDesign {
  const { replacement = "lru", prefetcher = null } = cache;
  return { geometry: cacheGeometry(cache), replacement, prefetcher, prefetchDegree: prefetchDegreeOf(cache) };
}

/** Whether it must be told which instruction makes an access, which slows warming. Any typed part may ask. */
export function needsPc({ replacement, prefetcher }: CacheDesign): boolean {
  if (isPart(replacement) || isPart(prefetcher)) return true;
  return POLICIES[replacement].needsPc || (prefetcher !== null && PREFETCHERS[prefetcher].needsPc);
}

export const mostPrefetches = ({ prefetcher, prefetchDegree }: CacheDesign): number =>
  isPart(prefetcher) ? mostAskedFor(prefetchDegree) : prefetchDegree;

export const FETCH: number = ACCESS_KINDS.indexOf("fetch");
const PREFETCH = ACCESS_KINDS.indexOf("prefetch");

/** What a cache is asked for. */
export interface CacheRequest {
  pc: Value;
  address: Value;
  /** A place in ACCESS_KINDS. */
  kind: Operand;
  /** Only at the L1D. */
  writes?: Value;
  /** Called if the request changes which line is the newest of its set. */
  reorder?: () => void;
}

/** A line that has just taken the place of another. */
export interface Fill {
  line: Line;
  address: Value;
  /** Of the request for it that goes to the level below. */
  kind: Operand;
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

  /** `level` is its name in a machine. */
  constructor(arena: Arena, design: CacheDesign, level: string, typed: TypedParts) {
    const { geometry, replacement, prefetcher, prefetchDegree: degree } = design;
    if (!geometry) return;
    const shape = { sets: geometry.sets, ways: geometry.ways, lineBytes: 2 ** geometry.offsetBits };
    const policy = isPart(replacement)
      ? typedPolicy(typed.link(`${level}.replacement`, (answers) => startReplacement(replacement, shape, answers)))
      : replacement;
    this.#table = new SetTable(arena, geometry, policy);
    if (isPart(prefetcher)) {
      const link = typed.link(`${level}.prefetcher`, (answers) =>
        startPrefetcher(prefetcher, { ...shape, degree }, answers),
      );
      this.#prefetcher = typedPrefetcher(arena, link);
    } else if (prefetcher) this.#prefetcher = PREFETCHERS[prefetcher].build(arena, shape.lineBytes, degree);
  }

  /** Calls `hit` or `fill` for the request, and then `fill` for each line that it prefetches. */
  look(request: CacheRequest, hit: (line: Line) => void, fill: (fill: Fill) => void): void {
    const { pc, address, kind, writes, reorder } = request;
    const prefetcher = this.#prefetcher;
    const found = prefetcher && hold(as32(Finding.miss));
    const outcomes: Outcomes = {
      hit(line) {
        if (writes) markDirtyIf(line, writes);
        found?.set(line.prefetched);
        hit(line);
        if (found) line.prefetched.set(0);
      },
      miss(line, evicted, placement) {
        if (found) line.prefetched.set(0);
        prefetcher?.missed?.(placement);
        fill({ line, address, kind, isPrefetch: false, evicted, wasDirty: takeOver(line, writes) });
      },
      reorder,
    };
    this.#table?.access(address, outcomes, { pc, kind });
    if (found) prefetcher.see({ pc, address, kind, found }, (ahead) => this.#prefetch(pc, ahead, fill));
  }

  /** A dirty line from above marks this cache's copy, which does not count as a use. */
  takeBack(address: Value, ifAbsent: () => void): void {
    this.#table?.find(address, (copy) => copy.dirty.set(1), ifAbsent);
  }

  describe(outlook: Outlook): void {
    this.#table?.describe(outlook);
  }

  #prefetch(pc: Value, address: Value, fill: (fill: Fill) => void): void {
    this.#table?.bringIn({ pc, address, kind: PREFETCH }, (line, evicted, placement) => {
      line.prefetched.set(1);
      this.#prefetcher?.brought?.(placement);
      fill({ line, address, kind: PREFETCH, isPrefetch: true, evicted, wasDirty: takeOver(line) });
    });
  }
}

function takeOver(line: Line, writes?: Value): Value {
  const wasDirty = hold(line.dirty);
  line.dirty.set(writes ?? 0);
  return wasDirty;
}
