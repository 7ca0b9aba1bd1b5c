// Hits, misses and predictions as docs/machines.md describes them, in program order and with no notion of time.
import type { CacheDescription, Hardware, TlbDescription } from "../../../kernel-lib/timing/machine-type.js";
import { type Counters, zeroCounters } from "../../../kernel-lib/model/counters.js";
import { type Executed, transfersControl } from "../../support/events.js";
import { NaivePredictor } from "./naive-predictor.js";
import { NaiveTable } from "./naive-table.js";

const PAGE_BYTES = 4096;

/** One stay of a line in a cache, or of a page in a TLB. The miss and all later hits share the object. */
export interface Entry {
  dirty: boolean;
  /** How many lines went to memory to make room for it. */
  writeBacks: number;
  /** The L2 line that an L1 line comes from. */
  below: Entry | undefined;
  /** For a model that keeps time: who is waiting for it, once it has been asked for. */
  fill: "not started" | (() => void)[] | "arrived";
}

/** What an access found. A part that is perfect gives nothing. */
export interface Access {
  page?: Entry;
  line?: Entry;
}

export interface Lookup {
  fetch: Access;
  data?: Access;
  mispredicted: boolean;
}

const cacheOf = ({ bytes, ways, lineBytes }: CacheDescription) => new NaiveTable<Entry>(bytes / ways / lineBytes, ways);
const tlbOf = ({ entries, ways }: TlbDescription) => new NaiveTable<Entry>(entries / ways, ways);

export class NaiveMachine {
  readonly counters: Counters = zeroCounters();
  readonly #tables;
  readonly #predictor: NaivePredictor;

  constructor(readonly hardware: Hardware) {
    const { l1i, l1d, l2, itlb, dtlb, predictor } = hardware;
    this.#tables = { l1i: cacheOf(l1i), l1d: cacheOf(l1d), l2: cacheOf(l2), itlb: tlbOf(itlb), dtlb: tlbOf(dtlb) };
    this.#predictor = new NaivePredictor(predictor);
  }

  step(executed: Executed): Lookup {
    const { counters } = this;
    const { kind, pc, accessBytes } = executed.instruction;
    const fetch = { page: this.#page("itlb", pc), line: this.#firstLevel("l1i", pc) };
    const lookup: Lookup = { fetch, data: undefined, mispredicted: false };
    counters.instructions++;
    if (accessBytes > 0) {
      const line = this.#firstLevel("l1d", executed.address);
      if (line && kind !== "load") line.dirty = true;
      lookup.data = { page: this.#page("dtlb", executed.address), line };
      counters[kind === "store" ? "stores" : "loads"]++;
    }
    if (transfersControl(kind)) {
      lookup.mispredicted = this.#predictor.mispredicts(executed);
      counters.branches++;
      counters.mispredictions += Number(lookup.mispredicted);
    }
    return lookup;
  }

  #page(tlb: "itlb" | "dtlb", address: number): Entry | undefined {
    return this.hardware[tlb].perfect ? undefined : this.#touch(tlb, Math.floor(address / PAGE_BYTES)).entry;
  }

  #firstLevel(cache: "l1i" | "l1d", address: number): Entry | undefined {
    const { perfect, lineBytes } = this.hardware[cache];
    if (perfect) return undefined;
    const { entry, missed, victim } = this.#touch(cache, Math.floor(address / lineBytes));
    if (!missed || this.hardware.l2.perfect) return entry;
    if (victim?.value.dirty) {
      const copy = this.#tables.l2.peek(this.#l2LineOf(victim.key * lineBytes));
      if (copy) copy.dirty = true;
      else this.#writeBack(entry);
    }
    const second = this.#touch("l2", this.#l2LineOf(address));
    if (second.victim?.value.dirty) this.#writeBack(second.entry);
    entry.below = second.entry;
    return entry;
  }

  #touch(part: "l1i" | "l1d" | "l2" | "itlb" | "dtlb", key: number) {
    const found = this.#tables[part].peek(key);
    const entry: Entry = found ?? { dirty: false, writeBacks: 0, below: undefined, fill: "not started" };
    if (found === undefined) this.counters[`${part}Misses`]++;
    return { entry, missed: found === undefined, victim: this.#tables[part].use(key, entry) };
  }

  #writeBack(cause: Entry): void {
    cause.writeBacks++;
    this.counters.writeBacks++;
  }

  #l2LineOf(address: number): number {
    return Math.floor(address / this.hardware.l2.lineBytes);
  }
}

/** Every counter but `cycles`, which is 0. */
export function naiveCounters(hardware: Hardware, stream: readonly Executed[]): Counters {
  const machine = new NaiveMachine(hardware);
  for (const executed of stream) machine.step(executed);
  return machine.counters;
}
