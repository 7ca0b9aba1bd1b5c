import { type Check, field, optional, part, type Problem, type Rule } from "../base/checks.js";
import { aChoiceOf, aNumber, aWholeNumber } from "../base/expectation.js";
import { InputError } from "../base/input-error.js";
import {
  type CacheDescription,
  CORE_ORDERS,
  type DataCacheDescription,
  type Machine,
  PREDICTOR_KINDS,
  PREFETCHER_KINDS,
  REPLACEMENTS,
  type StoreSetsDescription,
} from "./machine-type.js";

const isPowerOfTwo = (value: number): boolean => value >= 1 && Number.isInteger(Math.log2(value));

const whole = (low: number, high: number): Check<number> => field(aWholeNumber(low, high));

/** The end of a message: the nearest numbers, up to `most`, that are this unit times a power of two. */
function nearest(name: string, given: number, unit: number, most: number): string {
  const below = unit * 2 ** Math.max(0, Math.floor(Math.log2(given / unit)));
  const valid = (given < unit ? [unit] : [below, 2 * below]).filter((value) => value <= most);
  return valid.length > 0 ? `; the nearest ${name} would be ${valid.join(" or ")}` : "";
}

function powerOfTwo(low: number, high: number): Check<number> {
  const accepts = (value: number): boolean => isPowerOfTwo(value) && value >= low && value <= high;
  const check = field<number>(aNumber(`a power of two from ${low} to ${high}`, accepts));
  return (value, path, problems) => {
    const isBetween = typeof value === "number" && value > low && value < high && !accepts(value);
    const checked = check(value, path, problems);
    if (isBetween) problems[problems.length - 1].message += nearest("value", value, 1, high);
    return checked;
  };
}

const MOST_BYTES = 2 ** 28;
const MOST_TLB_ENTRIES = 2 ** 20;

const oneOf = <const Choice extends string>(choices: readonly Choice[]): Check<Choice> => field(aChoiceOf(choices));

const width = whole(1, 64);
const queue = whole(1, 4096);
const latency = whole(1, 1000);
const flag = field<boolean>(aChoiceOf([true, false], "true or false"));
const perfect: Check<boolean> = (value = false, path, problems) => flag(value, path, problems);

function orElse(usual: number, check: Check<number>): Check<number> {
  return (value = usual, path, problems) => check(value, path, problems);
}

/** What a field of `storeSets` is if it is left out. */
export const USUAL_STORE_SETS: StoreSetsDescription = { entries: 4096, clearEvery: 1_000_000, grainBytes: 8 };

/** Off is the same machine as left out. */
const option: Check<boolean | undefined> = (...given) => optional(flag)(...given) || undefined;
const stages: Check<number | undefined> = (...given) => optional(whole(0, 64))(...given) || undefined;

const cacheFields = {
  bytes: whole(8, MOST_BYTES),
  ways: whole(1, 1024),
  lineBytes: powerOfTwo(8, 4096),
  latency,
  perfect,
};

const wholeSets: Rule<CacheDescription> = {
  holds: ({ bytes, ways, lineBytes }) => isPowerOfTwo(bytes / ways / lineBytes),
  message: "must have a number of sets, bytes / (ways × lineBytes), that is a power of two",
  advice: ({ bytes, ways, lineBytes }) => nearest("bytes", bytes, ways * lineBytes, MOST_BYTES),
};

const dataCache = part<DataCacheDescription>(
  {
    ...cacheFields,
    missRegisters: optional(queue),
    replacement: optional(oneOf(REPLACEMENTS)),
    prefetcher: optional(oneOf(PREFETCHER_KINDS)),
    prefetchDegree: optional(whole(1, 64)),
  },
  wholeSets,
);

const tlb = part(
  { entries: whole(1, MOST_TLB_ENTRIES), ways: whole(1, 1024), missLatency: whole(0, 10_000), perfect },
  {
    holds: ({ entries, ways }) => isPowerOfTwo(entries / ways),
    message: "must have a number of sets, entries / ways, that is a power of two",
    advice: ({ entries, ways }) => nearest("entries", entries, ways, MOST_TLB_ENTRIES),
  },
);

const fields = {
  name: field<string>({ expected: "text", accepts: (value) => typeof value === "string" }),
  core: part({
    order: oneOf(CORE_ORDERS),
    fetchWidth: width,
    dispatchWidth: width,
    issueWidth: width,
    commitWidth: width,
    fetchQueue: queue,
    rob: queue,
    lsq: queue,
    storeBuffer: queue,
    mispredictPenalty: whole(0, 1000),
    fetchBytes: optional(powerOfTwo(4, 4096)),
    frontEndDepth: stages,
    issueDelay: stages,
    commitDelay: stages,
    squashWidth: optional(powerOfTwo(1, 64)),
    issueQueue: optional(queue),
    accessesStayQueued: option,
    loadQueue: optional(queue),
    storeQueue: optional(queue),
    lateStores: option,
  }),
  units: part({ intAlu: width, intMultiplier: width, memoryPorts: width, fpAlu: width, fpMultiplier: width }),
  latencies: part({
    intAlu: latency,
    intMultiply: latency,
    intDivide: latency,
    fpAlu: latency,
    fpMultiply: latency,
    fpDivide: latency,
    fpSqrt: latency,
    fpFused: optional(latency),
  }),
  predictor: part(
    {
      kind: oneOf(PREDICTOR_KINDS),
      entries: powerOfTwo(1, 2 ** 24),
      historyBits: whole(0, 2048),
      btbSets: powerOfTwo(1, 2 ** 16),
      btbWays: whole(1, 64),
      returnStack: whole(0, 4096),
      indirectEntries: optional(powerOfTwo(1, 2 ** 16)),
      learnsAtCommit: option,
    },
    {
      holds: ({ kind, historyBits }) => (kind === "tage" ? historyBits >= 1 : kind === "perfect" || historyBits <= 24),
      path: ["historyBits"],
      message: "must be from 1 to 2048 for tage, and from 0 to 24 for the other kinds",
    },
  ),
  l1i: part(cacheFields, wholeSets),
  l1d: dataCache,
  l2: dataCache,
  l3: optional(dataCache),
  itlb: tlb,
  dtlb: tlb,
  memory: part({
    firstLatency: whole(1, 10_000),
    nextLatency: whole(0, 1000),
    busBytes: powerOfTwo(1, 4096),
    freeWriteBacks: option,
  }),
  storeSets: optional(
    part({
      entries: orElse(USUAL_STORE_SETS.entries, powerOfTwo(1, 2 ** 16)),
      clearEvery: orElse(USUAL_STORE_SETS.clearEvery, whole(1, 1e9)),
      grainBytes: orElse(USUAL_STORE_SETS.grainBytes, powerOfTwo(8, 4096)),
    }),
  ),
};

const schema = part(
  fields,
  {
    holds: ({ l1i, l1d, l2 }) => l2.lineBytes >= Math.max(l1i.lineBytes, l1d.lineBytes),
    path: ["l2", "lineBytes"],
    message: "must be at least that of l1i and of l1d",
  },
  {
    holds: ({ l2, l3 }) => l3 === undefined || l3.lineBytes === l2.lineBytes,
    path: ["l3", "lineBytes"],
    message: "must be that of l2",
  },
  {
    holds: ({ memory }) => memory.firstLatency >= memory.nextLatency,
    path: ["memory", "firstLatency"],
    message: "must be at least memory.nextLatency",
  },
);

export const OPTIONAL_PARTS = ["l3", "storeSets"] as const;

export const HARDWARE_FIELDS: readonly string[] = schema.fields?.filter((name) => name !== "name") ?? [];

/** A checked copy with its fields in a fixed order. `origin` starts the message, which lists every problem. */
export function validateMachine(description: unknown, origin: string): Machine {
  const problems: Problem[] = [];
  const checked = schema(description, [], problems);
  if (problems.length === 0) return checked;
  const lines = problems.map(({ path, message }) => `${path.join(".") || "a machine"} ${message}`);
  throw new InputError(`${origin}: ${lines.join("\n  and ")}`);
}
