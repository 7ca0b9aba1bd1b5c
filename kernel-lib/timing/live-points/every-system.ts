import type { Arena } from "../../wasm/arena.js";
import { when } from "../../wasm/builder.js";
import type { Value } from "../../wasm/value.js";
import { Cache, type CacheRequest, FETCH, type Fill } from "../parts/memory/cache.js";
import type { CacheName } from "../parts/memory/timers.js";
import type { TypedParts } from "../typed/typed-parts.js";
import type { Note, NoteTaker } from "./note-taker.js";
import { Side, type SignalledCache, type SignalledSystem } from "./signals.js";

const LEVELS = ["l1i", "l1d", "l2", "l3"] as const;
const BELOW = { l1i: "l2", l1d: "l2", l2: "l3", l3: undefined } as const;

/** An access on its way down, in the systems that have had the same caches so far. */
interface Descent {
  systems: readonly SignalledSystem[];
  note: Note;
  /** Whether any prefetcher asked for it, and whether the L1's did. */
  isAhead?: boolean;
  isFromL1Prefetch?: boolean;
}

/** Whole memory systems, each with caches of its own from the level on at which it differs from the others. */
export class EverySystem {
  readonly #systems: readonly SignalledSystem[];
  readonly #caches: Map<SignalledCache, Cache> = new Map();
  readonly #notes: NoteTaker;

  constructor(
    arena: Arena,
    systems: readonly SignalledSystem[],
    notes: NoteTaker,
    typedAt: (signal: number) => TypedParts,
  ) {
    for (const system of systems) {
      for (const level of LEVELS) {
        const cache = system[level];
        if (cache && !this.#caches.has(cache))
          this.#caches.set(cache, new Cache(arena, cache.design, level, typedAt(cache.missed)));
      }
    }
    this.#systems = systems;
    this.#notes = notes;
  }

  accessCode(pc: Value, reorder: () => void): void {
    this.#look(
      "l1i",
      { pc, address: pc, kind: FETCH, reorder },
      { systems: this.#systems, note: this.#notes.on(Side.code) },
    );
  }

  accessData(address: Value, writes: Value, pc: Value): void {
    this.#look(
      "l1d",
      { pc, address, kind: writes, writes },
      { systems: this.#systems, note: this.#notes.on(Side.data) },
    );
  }

  #look(level: CacheName, request: CacheRequest, descent: Descent): void {
    for (const [cache, systems] of byCache(descent.systems, level)) {
      const fill = (found: Fill): void => this.#fill(level, found, request.pc, { ...descent, systems });
      if (cache) this.#caches.get(cache)?.look(request, () => undefined, fill);
    }
  }

  #fill(level: CacheName, { address, kind, isPrefetch, evicted, wasDirty }: Fill, pc: Value, descent: Descent): void {
    const { note, isAhead, isFromL1Prefetch = isPrefetch } = descent;
    const { missed, missedAhead, prefetched } = descent.systems[0][level] as SignalledCache;
    if (isPrefetch) {
      note(prefetched);
      this.#notes.address(address);
    } else note(isAhead ? missedAhead : missed);

    const [below, onward] = [BELOW[level], { ...descent, isAhead: isAhead || isPrefetch, isFromL1Prefetch }];
    if (level !== "l1i") when(wasDirty, () => this.#writeBack(below, evicted, onward));
    if (below) this.#look(below, { pc, address, kind }, onward);
  }

  #writeBack(level: CacheName | undefined, address: Value, descent: Descent): void {
    const { note, isFromL1Prefetch } = descent;
    for (const [cache, systems] of byCache(descent.systems, level)) {
      const passOn = (): void => this.#writeBack(level && BELOW[level], address, { ...descent, systems });
      if (cache) this.#caches.get(cache)?.takeBack(address, passOn);
      else for (const { wroteBack, wroteBackAhead } of systems) note(isFromL1Prefetch ? wroteBackAhead : wroteBack);
    }
  }
}

/** The systems that share each cache of a level. Those that go to memory there have none. */
function byCache(
  systems: readonly SignalledSystem[],
  level: CacheName | undefined,
): [SignalledCache | undefined, SignalledSystem[]][] {
  const cacheOf = (system: SignalledSystem): SignalledCache | undefined => level && system[level];
  return [...new Set(systems.map(cacheOf))].map((cache) => [cache, systems.filter((one) => cacheOf(one) === cache)]);
}
