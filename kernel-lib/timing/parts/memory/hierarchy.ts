import type { Arena } from "../../../wasm/arena.js";
import { hold, type Variable, when } from "../../../wasm/builder.js";
import { as32, type Value } from "../../../wasm/value.js";
import type { Hardware } from "../../machine-type.js";
import type { TypedParts } from "../../typed/typed-parts.js";
import { AccessPath, type Findings } from "./access-path.js";
import { Cache, type CacheRequest, designOf, FETCH, type Fill, tlbGeometry } from "./cache.js";
import { type Line, SetTable } from "./set-table.js";
import type { Outlook } from "../outlook.js";
import type { Tally } from "../tally.js";
import type { CacheName, Timer } from "./timers.js";

/** An access on its way down. */
interface Request extends CacheRequest {
  /** Only below the L1s: the lines that it has pushed out to memory. */
  writeBacks?: Variable;
  isPrefetch?: boolean;
}

/** The TLBs and caches. Hits and misses are decided in program order, so they are the same with or without timing. */
export class Hierarchy {
  /** A perfect one has no table. */
  readonly #tlbs: Record<"itlb" | "dtlb", SetTable | null>;
  readonly #caches: Partial<Record<CacheName, Cache>>;
  readonly #path: AccessPath<Request, Line>;
  readonly #tally: Tally;

  constructor(arena: Arena, hardware: Hardware, tally: Tally, typed: TypedParts) {
    const tlb = (name: "itlb" | "dtlb"): SetTable | null => {
      const geometry = tlbGeometry(hardware[name]);
      return geometry && new SetTable(arena, geometry);
    };
    const cache = (name: CacheName): Cache | undefined =>
      hardware[name] && new Cache(arena, designOf(hardware[name]), name, typed);
    this.#tally = tally;
    this.#tlbs = { itlb: tlb("itlb"), dtlb: tlb("dtlb") };
    this.#caches = { l1i: cache("l1i"), l1d: cache("l1d"), l2: cache("l2"), l3: cache("l3") };
    this.#path = new AccessPath(hardware, (level, request, findings) => {
      if (level === "itlb" || level === "dtlb") this.#translate(level, request, findings);
      else this.#caches[level]?.look(request, findings.hit, (fill) => this.#fill(level, fill, request, findings));
    });
  }

  /** Calls `reorder` if the fetch changes which line or page is the newest of its set. */
  accessCode(pc: Value, timer: Timer<Line>, reorder: () => void): void {
    this.#path.code({ pc, address: pc, kind: FETCH, reorder }, timer);
  }

  accessData(address: Value, writes: Value, timer: Timer<Line>, pc: Value): void {
    this.#path.data({ pc, address, kind: writes, writes }, timer);
  }

  describe(outlook: Outlook): void {
    for (const table of Object.values({ ...this.#tlbs, ...this.#caches })) table?.describe(outlook);
  }

  #translate(tlb: "itlb" | "dtlb", request: Request, findings: Findings<Request, Line>): void {
    const miss = (entry: Line): void => {
      this.#tally.count(`${tlb}Misses`);
      findings.miss(entry, request, as32(0));
    };
    this.#tlbs[tlb]?.access(request.address, { hit: findings.hit, miss, reorder: request.reorder });
  }

  #fill(cache: CacheName, fill: Fill, request: Request, findings: Findings<Request, Line>): void {
    const { pc, writeBacks = hold(as32(0)) } = request;
    const isPrefetch = fill.isPrefetch || request.isPrefetch;
    const { l2, l3 } = this.#caches;
    const below = { l1i: [], l1d: [l2, l3], l2: [l3], l3: [] }[cache].flatMap((one) => one ?? []);
    if (below.length > 0) when(fill.wasDirty, () => writeBack(below, fill.evicted, writeBacks));
    else if (cache !== "l1i") writeBacks.add(fill.wasDirty);

    const fetch = fill.isPrefetch ? findings.prefetch : findings.miss;
    fetch(fill.line, { pc, address: fill.address, kind: fill.kind, writeBacks, isPrefetch }, writeBacks);
    if (request.writeBacks === undefined) this.#tally.count("writeBacks", writeBacks);
    if (cache !== "l3" && !isPrefetch) this.#tally.count(`${cache}Misses`);
  }
}

/** A dirty line marks the first copy that it finds on its way down, or else goes to memory. */
function writeBack([cache, ...below]: readonly Cache[], address: Value, writeBacks: Variable): void {
  if (cache) cache.takeBack(address, () => writeBack(below, address, writeBacks));
  else writeBacks.add(1);
}
