import type { Answers } from "./answers.js";
import { ACCESS_KINDS, type PrefetcherHooks, type PrefetchingCache } from "./hooks.js";
import { ownCopy } from "./own-copy.js";
import type { Part } from "./part.js";
import { RunningPart } from "./running-part.js";
import type { Started } from "./typed-parts.js";

/** What an access finds. The first two are a line's `prefetched` flag. */
export const Finding = { hit: 0, prefetched: 1, miss: 2 } as const;

/** The lines that a typed prefetcher may ask for at one access, in a cache of this `prefetchDegree`. */
export const mostAskedFor = (degree: number): number => Math.max(32, degree);

/** `access` gives the number of lines that were asked for, and `next` each of their addresses in turn. */
export function startPrefetcher(
  part: Part,
  cache: Omit<PrefetchingCache, "prefetch">,
  answers: Answers,
): Started<"access" | "next" | "fill"> {
  const start = (prefetch: PrefetchingCache["prefetch"]): RunningPart<PrefetcherHooks> =>
    new RunningPart(part, ["access"], { ...cache, prefetch });
  return ownCopy(connect)(start, mostAskedFor(cache.degree), answers, ACCESS_KINDS, Finding);
}

function connect(
  start: (prefetch: PrefetchingCache["prefetch"]) => RunningPart<PrefetcherHooks>,
  most: number,
  answers: Answers,
  kinds: typeof ACCESS_KINDS,
  { miss, prefetched }: typeof Finding,
): Started<"access" | "next" | "fill"> {
  const asked = new Int32Array(most);
  const queue = { isOpen: false, length: 0, taken: 0 };
  const running = start(prefetch);
  const { hooks } = running;

  function prefetch(address: number): void {
    if (!queue.isOpen) throw new Error("only access may call prefetch");
    if (!Number.isInteger(address))
      throw new TypeError(`prefetch takes a whole number, not the ${typeof address} ${String(address)}`);
    if (queue.length === most)
      throw new RangeError(`one access may prefetch ${most} lines, or the cache's prefetchDegree if higher`);
    asked[queue.length++] = address;
  }

  function access(pc: number, address: number, kind: number, found: number): number {
    queue.length = queue.taken = 0;
    queue.isOpen = true;
    try {
      hooks.access(pc >>> 0, address >>> 0, found !== miss, kinds[kind], found === prefetched);
    } catch (error) {
      running.threw(error);
    }
    queue.isOpen = false;
    return answers.note(queue.length);
  }

  const next = (): number => answers.note(asked[queue.taken++]);

  function fill(address: number, isPrefetch: number, evicted: number, set: number, way: number): number {
    try {
      hooks.fill?.(address >>> 0, isPrefetch !== 0, evicted === -1 ? -1 : evicted >>> 0, set, way);
    } catch (error) {
      running.threw(error);
    }
    return 0;
  }

  return { running, calls: { access, next, fill: hooks.fill && fill } };
}
