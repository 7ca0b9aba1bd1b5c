// Replacement policies and prefetchers, written plainly. In `srrip` a line comes in at 2 and goes to 0 on a hit, and the
// first at 3 is replaced. `next-line` prefetches on a miss, and on the first use of a line that it brought. `stride`
// follows 256 instructions, and prefetches when one enters a new line by the same stride as last time, a line or more at
// a step. Prefetches cross pages, and take miss registers and the bus.
import type { DataCacheDescription } from "../../../kernel-lib/timing/machine-type.js";
import { NaiveTable, type Way } from "./naive-table.js";

/** A hit changes nothing, so the order of use is the order of arrival. */
class FifoTable<Value> extends NaiveTable<Value> {
  override use(key: number, value: Value) {
    return this.peek(key) === undefined ? super.use(key, value) : undefined;
  }
}

const [NEAR, LONG, DISTANT] = [0, 2, 3];

/** Each line has a prediction of how soon it will be used again, as in Jaleel and others' paper. */
class SrripTable<Value> {
  readonly #sets: (Way<Value> & { wait: number })[][];

  constructor(
    sets: number,
    readonly ways: number,
  ) {
    this.#sets = Array.from({ length: sets }, () => []);
  }

  peek(key: number) {
    return this.#sets[key % this.#sets.length].find((way) => way.key === key)?.value;
  }

  use(key: number, value: Value) {
    const set = this.#sets[key % this.#sets.length];
    const found = set.find((way) => way.key === key);
    if (found) return void (found.wait = NEAR);
    if (set.length < this.ways) return void set.push({ key, value, wait: LONG });
    while (!set.some(({ wait }) => wait === DISTANT)) for (const way of set) way.wait++;
    const victim = set.findIndex(({ wait }) => wait === DISTANT);
    return set.splice(victim, 1, { key, value, wait: LONG })[0];
  }
}

export function naiveCache<Value>({ bytes, ways, lineBytes, replacement = "lru" }: DataCacheDescription) {
  return new { lru: NaiveTable, fifo: FifoTable, srrip: SrripTable }[replacement]<Value>(
    bytes / ways / lineBytes,
    ways,
  );
}

/** Sees an access, and gives the addresses to prefetch. */
export function naivePrefetcher({ prefetcher, prefetchDegree = 1, lineBytes }: DataCacheDescription) {
  const instructions = new Map<number, { pc: number; address: number; stride: number }>();
  const strideOf = (pc: number, address: number) => {
    const last = instructions.get((pc / 2) % 256);
    const stride = last?.pc === pc ? (address - last.address) | 0 : 0;
    instructions.set((pc / 2) % 256, { pc, address, stride });
    if (stride !== last?.stride || Math.floor(address / lineBytes) === Math.floor(last.address / lineBytes)) return 0;
    return Math.sign(stride) * Math.max(Math.abs(stride), lineBytes);
  };
  return (pc: number, address: number, isFresh: boolean): number[] => {
    const step = prefetcher === "stride" ? strideOf(pc, address) : prefetcher && isFresh ? lineBytes : 0;
    return step ? Array.from({ length: prefetchDegree }, (_, index) => (address + (index + 1) * step) >>> 0) : [];
  };
}
