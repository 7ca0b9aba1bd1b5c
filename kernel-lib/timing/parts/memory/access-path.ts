import type { Value } from "../../../wasm/value.js";
import type { Hardware } from "../../machine-type.js";
import type { Arrival, CacheName, LevelName, Timer } from "./timers.js";

/** What a level may find when it is asked for a line. A perfect one finds nothing. */
export interface Findings<Request, Entry> {
  hit(line: Entry): void;
  /** `onward` is what the level below is asked, and `writeBacks` how many lines all that sends to memory. */
  miss(line: Entry, onward: Request, writeBacks: Value): void;
  /** The same for a line that it asks for by itself, after the hit or the miss. */
  prefetch(line: Entry, onward: Request, writeBacks: Value): void;
}

export type Lookup<Request, Entry> = (level: LevelName, request: Request, findings: Findings<Request, Entry>) => void;

/**
 * How long an access takes on its way through the TLBs and caches. What it finds there is up to a lookup: real tables in
 * the simulator, a live-point's notes in a sweep, and a script in HLS.
 */
export class AccessPath<Request, Entry extends Arrival> {
  readonly #hardware: Hardware;
  readonly #lookUp: Lookup<Request, Entry>;

  constructor(hardware: Hardware, lookUp: Lookup<Request, Entry>) {
    this.#hardware = hardware;
    this.#lookUp = lookUp;
  }

  code(request: Request, timer: Timer<Entry>): void {
    this.#translate("itlb", request, timer);
    this.#read("l1i", request, timer);
  }

  data(request: Request, timer: Timer<Entry>): void {
    this.#translate("dtlb", request, timer);
    this.#read("l1d", request, timer);
  }

  #translate(tlb: "itlb" | "dtlb", request: Request, timer: Timer<Entry>): void {
    const miss = (entry: Entry): void => timer.fill(entry, () => timer.wait(this.#hardware[tlb].missLatency), tlb);
    this.#lookUp(tlb, request, { hit: timer.awaitLine, miss, prefetch: () => undefined });
  }

  #read(cache: "l1i" | "l1d", request: Request, timer: Timer<Entry>): void {
    timer.wait(this.#hardware[cache].latency);
    this.#search(cache, request, timer);
  }

  #search(cache: CacheName, request: Request, timer: Timer<Entry>): void {
    // A prefetch starts with the lookup, however long a miss then takes.
    const start = cache !== "l1i" && this.#hardware[cache]?.prefetcher ? timer.fork() : timer;
    this.#lookUp(cache, request, {
      hit: timer.awaitLine,
      miss: (line, onward, writeBacks) => this.#fill(cache, line, onward, writeBacks, timer),
      prefetch: (line, onward, writeBacks) => this.#fill(cache, line, onward, writeBacks, start.fork()),
    });
  }

  #fill(cache: CacheName, line: Entry, onward: Request, writeBacks: Value, timer: Timer<Entry>): void {
    const { l2, l3 } = this.#hardware;
    const fetch = (): void => {
      if (cache === "l1i" || cache === "l1d") {
        timer.wait(l2.latency);
        timer.writeBehind(() => this.#search("l2", onward, timer), writeBacks);
      } else if (cache === "l2" && l3) {
        timer.wait(l3.latency);
        this.#search("l3", onward, timer);
      } else timer.readMemory();
    };
    timer.fill(line, fetch, cache);
  }
}
