import type { Arena } from "../../../wasm/arena.js";
import { hold, repeatWhile, when } from "../../../wasm/builder.js";
import { as32, type Operand, pick, type Value } from "../../../wasm/value.js";
import type { PrefetcherKind } from "../../machine-type.js";
import { Finding } from "../../typed/prefetcher.js";
import type { Link } from "../../typed/typed-parts.js";
import type { Placement } from "./replacement.js";

/** What a prefetcher sees of an access to its cache. */
export interface Sighting {
  pc: Value;
  address: Value;
  kind: Operand;
  /** A `Finding`, which is not 0 for a miss or the first use of a line that was prefetched. */
  found: Value;
}

type Fetch = (address: Value) => void;

export interface Prefetcher {
  /** Each `fetch` brings in a line that is absent. */
  see(seen: Sighting, fetch: Fetch): void;
  /** Comes before it sees the access that missed. */
  missed?(placement: Placement): void;
  brought?(placement: Placement): void;
}

/** The lines at the first few multiples of a step. */
function fetchAhead(start: Value, step: Value, degree: number, fetch: Fetch): void {
  const [address, left] = [hold(start), hold(as32(degree))];
  repeatWhile(left, () => {
    address.add(step);
    left.add(-1);
    fetch(address);
  });
}

/** Smith's tagged prefetching. */
function nextLine(_: Arena, lineBytes: number, degree: number): Prefetcher {
  return { see: ({ address, found }, fetch) => when(found, () => fetchAhead(address, as32(lineBytes), degree, fetch)) };
}

const STRIDE_ENTRIES = 256;

/** After Chen and Baer: an instruction that has moved by the same stride twice running will go on so. */
function stride(arena: Arena, lineBytes: number, degree: number): Prefetcher {
  const entryAt = arena.ring(STRIDE_ENTRIES, { pc: "u32", address: "u32", stride: "u32" });
  const see: Prefetcher["see"] = ({ pc, address }, fetch) => {
    const entry = entryAt(hold(pc.shiftRight(1)));
    const moved = hold(pick(entry.pc.is(pc), address.minus(entry.address), 0));
    const entersLine = address.xor(entry.address).atLeast(lineBytes);
    const isDue = hold(moved.isNot(0).and(moved.is(entry.stride)).and(entersLine));
    entry.pc.set(pc);
    entry.address.set(address);
    entry.stride.set(moved);
    when(isDue, () => {
      const isShort = moved.plus(lineBytes).below(2 * lineBytes);
      const oneLine = pick(moved.below(lineBytes), as32(lineBytes), -lineBytes);
      fetchAhead(address, hold(pick(isShort, oneLine, moved)), degree, fetch);
    });
  };
  return { see };
}

export const PREFETCHERS: Record<
  PrefetcherKind,
  { needsPc: boolean; build(arena: Arena, lineBytes: number, degree: number): Prefetcher }
> = {
  "next-line": { needsPc: false, build: nextLine },
  stride: { needsPc: true, build: stride },
};

export function typedPrefetcher(arena: Arena, { ask, tell }: Link<"access" | "next" | "fill">): Prefetcher {
  // A part hears of a miss before it hears of the line that the miss brings.
  const [evicted, set, way] = [arena.variable("u32"), arena.variable("u32"), arena.variable("u32")];
  return {
    missed(placement) {
      evicted.set(placement.evicted);
      set.set(placement.set);
      way.set(placement.way);
    },
    see({ pc, address, kind, found }, fetch) {
      const left = hold(ask("access", pc, address, kind, found));
      when(found.is(Finding.miss), () => tell("fill", address, 0, evicted, set, way));
      repeatWhile(left, () => {
        left.add(-1);
        fetch(ask("next"));
      });
    },
    brought: (line) => tell("fill", line.address, 1, line.evicted, line.set, line.way),
  };
}
