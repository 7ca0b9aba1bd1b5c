// What is kept in memory for a sweep to use again. Both caches are bounded, however many programs a notebook has.
import { cpus, totalmem } from "node:os";
import { LRUCache } from "lru-cache";
import type { Numbers } from "./long-array.js";
import { partsOf } from "./on-demand.js";

const MEGABYTE = 2 ** 20;
/** Apart, so that one walk through a long run's chunks does not push out what took many walks to derive. */
const BUDGET = { chunks: 128 * MEGABYTE, derived: 128 * MEGABYTE };
const OVERHEAD_BYTES = 256;

const MOST_FOR_REREADING = 1024 * MEGABYTE;

const chunkCache = (maxSize: number): LRUCache<string, Numbers> =>
  new LRUCache({ maxSize, sizeCalculation: ({ byteLength }) => byteLength + OVERHEAD_BYTES });

let chunks: LRUCache<string, Numbers> = chunkCache(BUDGET.chunks);
const derived: LRUCache<string, { recipe: string; value: unknown }> = new LRUCache({ maxSize: BUDGET.derived });
const ids: WeakMap<object, number> = new WeakMap();
let lastId = 0;

/** `name` must stand for these numbers and no others. */
export function rememberedChunk<Values extends Numbers>(name: string, read: () => Values): Values {
  const known = chunks.get(name) as Values | undefined;
  if (known) return known;
  const chunk = read();
  chunks.set(name, chunk);
  return chunk;
}

/**
 * For work that reads this many bytes of chunks over and over. If they would not fit, each reading would unpack them
 * all again, so the work gets a larger cache for its own time: at most a quarter of a core's share of the memory.
 */
export function rereading<Result>(bytes: number, work: () => Result): Result {
  if (bytes <= BUDGET.chunks) return work();
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const room = Math.min(MOST_FOR_REREADING, Math.floor(memory / 4 / (cpus().length || 1)));
  const usual = chunks;
  if (room > BUDGET.chunks) chunks = chunkCache(room);
  try {
    return work();
  } finally {
    chunks = usual;
  }
}

/** The latest thing of this kind that was made from `owner`, if it is still there and had this recipe; else a new one. */
export function remembered<Value extends object>(
  owner: object,
  kind: string,
  recipe: string,
  make: () => Value,
): Value {
  if (!ids.has(owner)) ids.set(owner, ++lastId);
  const key = `${ids.get(owner)} ${kind}`;
  const known = derived.get(key);
  if (known?.recipe === recipe) return known.value as Value;
  const value = make();
  // One that is larger than the budget stays too, with a little room beside it.
  derived.set(key, { recipe, value }, { size: Math.min(bytesIn(value), 0.75 * BUDGET.derived) });
  return value;
}

/** Roughly, and not counting private fields or chunks. */
function bytesIn(value: unknown): number {
  if (typeof value !== "object" || value === null) return 8;
  if (ArrayBuffer.isView(value)) return value.byteLength + OVERHEAD_BYTES;
  return Object.values(partsOf(value)).reduce((total: number, part) => total + bytesIn(part), 32);
}
