import type { Arena } from "../../../wasm/arena.js";
import { hold, when } from "../../../wasm/builder.js";
import { as32, pick, type Value } from "../../../wasm/value.js";
import type { PrefetcherKind } from "../../machine-type.js";

/** What a prefetcher sees of an access to its cache. */
export interface Sighting {
  pc: Value;
  address: Value;
  /** It missed, or was the first use of a line that was prefetched. */
  isFresh: Value;
}

/** May call `fetchAhead` with a number of bytes. The cache then asks for the lines at the first few multiples of it. */
export type Prefetcher = (seen: Sighting, fetchAhead: (step: Value) => void) => void;

/** Smith's tagged prefetching. */
function nextLine(_: Arena, lineBytes: number): Prefetcher {
  return ({ isFresh }, fetchAhead) => when(isFresh, () => fetchAhead(as32(lineBytes)));
}

const STRIDE_ENTRIES = 256;

/** After Chen and Baer: an instruction that has moved by the same stride twice running will go on so. */
function stride(arena: Arena, lineBytes: number): Prefetcher {
  const entryAt = arena.ring(STRIDE_ENTRIES, { pc: "u32", address: "u32", stride: "u32" });
  return ({ pc, address }, fetchAhead) => {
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
      fetchAhead(hold(pick(isShort, oneLine, moved)));
    });
  };
}

export const PREFETCHERS: Record<PrefetcherKind, (arena: Arena, lineBytes: number) => Prefetcher> = {
  "next-line": nextLine,
  stride,
};

/** It is the one that asks which instruction makes an access. */
export function hasStridePrefetcher(
  caches: Partial<Record<"l1d" | "l2" | "l3", { prefetcher?: unknown } | null>>,
): boolean {
  return [caches.l1d, caches.l2, caches.l3].some((cache) => cache?.prefetcher === "stride");
}
