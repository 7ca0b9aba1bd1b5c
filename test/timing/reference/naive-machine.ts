// Hits, misses and predictions as docs/machines.md describes them, in program order and with no notion of time.
import type { Hardware, TlbDescription } from "../../../kernel-lib/timing/machine-type.js";
import { type Counters, zeroCounters } from "../../../kernel-lib/model/counters.js";
import { type Executed, transfersControl } from "../../support/events.js";
import { naiveCache, naivePrefetcher } from "./naive-cache.js";
import { NaivePredictor } from "./naive-predictor.js";
import { NaiveTable } from "./naive-table.js";
import type { Lesson } from "./naive-tage.js";

const PAGE_BYTES = 4096;

export type CacheName = "l1i" | "l1d" | "l2" | "l3";

/** One stay of a line in a cache, or of a page in a TLB. The miss and all later hits share the object. */
export interface Entry {
  dirty: boolean;
  /** It was prefetched, and nobody has used it yet. */
  unused: boolean;
  /** How many lines went to memory to make room for it. */
  writeBacks: number;
  /** What its miss found in the next cache. */
  below: Visit | undefined;
  /** For a model that keeps time: who is waiting for it, once it has been asked for. */
  fill: "not started" | (() => void)[] | "arrived";
}

/** What an access found in a cache, and what it made the cache prefetch. A perfect cache has no line. */
export interface Visit {
  cache: CacheName;
  line?: Entry;
  prefetched: readonly Entry[];
}

export interface Access extends Visit {
  page?: Entry;
}

export interface Lookup {
  fetch: Access;
  data?: Access;
  mispredicted: boolean;
  /** What the predictor has yet to learn from it. */
  lessons: Lesson[];
}

const NONE: readonly never[] = [];

const newEntry = (): Entry => ({ dirty: false, unused: false, writeBacks: 0, below: undefined, fill: "not started" });
const accessOf = ({ cache, line, prefetched }: Visit, page?: Entry): Access => ({ cache, line, prefetched, page });

const tlbOf = ({ entries, ways, perfect }: TlbDescription, counter: keyof Counters) => ({
  perfect,
  counter,
  table: new NaiveTable<Entry>(entries / ways, ways),
});
type Tlb = ReturnType<typeof tlbOf>;

export class NaiveMachine {
  readonly counters: Counters = zeroCounters();
  readonly #itlb: Tlb;
  readonly #dtlb: Tlb;
  readonly #caches;
  readonly #predictor: NaivePredictor;

  constructor(readonly hardware: Hardware) {
    const cacheOf = (name: CacheName, below?: CacheName) => {
      const description = hardware[name] ?? hardware.l2;
      const { perfect, lineBytes } = description;
      return {
        perfect,
        lineBytes,
        below,
        table: naiveCache<Entry>(description),
        prefetch: naivePrefetcher(description),
      };
    };
    this.#itlb = tlbOf(hardware.itlb, "itlbMisses");
    this.#dtlb = tlbOf(hardware.dtlb, "dtlbMisses");
    this.#caches = {
      l1i: cacheOf("l1i", "l2"),
      l1d: cacheOf("l1d", "l2"),
      l2: cacheOf("l2", hardware.l3 && "l3"),
      l3: cacheOf("l3"),
    };
    this.#predictor = new NaivePredictor(hardware.predictor);
  }

  step(executed: Executed, learnsLater = false): Lookup {
    const { counters } = this;
    const { kind, pc, accessBytes } = executed.instruction;
    const fetch = accessOf(this.#visit("l1i", pc, pc), this.#page(this.#itlb, pc));
    const lookup: Lookup = { fetch, data: undefined, mispredicted: false, lessons: [] };
    counters.instructions++;
    if (accessBytes > 0) {
      const visit = this.#visit("l1d", pc, executed.address, { writes: kind !== "load" });
      lookup.data = accessOf(visit, this.#page(this.#dtlb, executed.address));
      counters[kind === "store" ? "stores" : "loads"]++;
    }
    if (transfersControl(kind)) {
      lookup.mispredicted = this.#predictor.mispredicts(executed, lookup.lessons);
      if (!learnsLater) for (const learn of lookup.lessons.splice(0)) learn();
      counters.branches++;
      counters.mispredictions += Number(lookup.mispredicted);
    }
    return lookup;
  }

  #page({ perfect, counter, table }: Tlb, address: number): Entry | undefined {
    if (perfect) return undefined;
    const page = Math.floor(address / PAGE_BYTES);
    const found = table.peek(page);
    const entry = found ?? newEntry();
    if (!found) this.counters[counter]++;
    table.use(page, entry);
    return entry;
  }

  #visit(cache: CacheName, pc: number, address: number, { writes = false, isPrefetch = false } = {}): Visit {
    const { perfect, lineBytes, table, prefetch } = this.#caches[cache];
    if (perfect) return { cache, line: undefined, prefetched: NONE };
    const found = table.peek(Math.floor(address / lineBytes));
    if (found) table.use(Math.floor(address / lineBytes), found);
    else if (cache !== "l3" && !isPrefetch) this.counters[`${cache}Misses`]++;
    const line = found ?? this.#fill(cache, pc, address, isPrefetch);
    const wanted = prefetch(pc, address, !found || found.unused);
    line.unused = false;
    line.dirty ||= writes;
    if (wanted.length === 0) return { cache, line, prefetched: NONE };
    const prefetched = wanted.flatMap((ahead) =>
      table.peek(Math.floor(ahead / lineBytes))
        ? []
        : Object.assign(this.#fill(cache, pc, ahead, true), { unused: true }),
    );
    return { cache, line, prefetched };
  }

  #fill(cache: CacheName, pc: number, address: number, isPrefetch: boolean): Entry {
    const { lineBytes, table, below } = this.#caches[cache];
    const entry = newEntry();
    const victim = table.use(Math.floor(address / lineBytes), entry);
    if (victim?.value.dirty && !this.#marksCopy(below, victim.key * lineBytes)) {
      entry.writeBacks++;
      this.counters.writeBacks++;
    }
    entry.below = below && this.#visit(below, pc, address, { isPrefetch });
    return entry;
  }

  #marksCopy(cache: CacheName | undefined, address: number): boolean {
    if (cache === undefined) return false;
    const { perfect, lineBytes, table, below } = this.#caches[cache];
    const copy = table.peek(Math.floor(address / lineBytes));
    if (copy) copy.dirty = true;
    return perfect || copy !== undefined || this.#marksCopy(below, address);
  }
}

/** Every counter but `cycles`, which is 0. */
export function naiveCounters(hardware: Hardware, stream: readonly Executed[]): Counters {
  const machine = new NaiveMachine(hardware);
  for (const executed of stream) machine.step(executed);
  return machine.counters;
}
