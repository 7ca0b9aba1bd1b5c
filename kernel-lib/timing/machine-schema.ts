import { z } from "zod";
import { InputError } from "../base/input-error.js";
import { aChoiceOf, aWholeNumber as whole } from "../base/schemas.js";
import { fieldsOf, problemsIn, rule } from "./machine-problems.js";
import {
  type CacheDescription,
  CORE_ORDERS,
  type Machine,
  PREDICTOR_KINDS,
  PREFETCHER_KINDS,
  REPLACEMENTS,
  type StoreSetsDescription,
  type TlbDescription,
} from "./machine-type.js";
import { asStored, isPart, type Part } from "./typed/part.js";

const isPowerOfTwo = (value: number): boolean => value >= 1 && Number.isInteger(Math.log2(value));

/** The end of a message: the nearest numbers, up to `most`, that are this unit times a power of two. */
function nearest(name: string, given: number, unit: number, most: number): string {
  const below = unit * 2 ** Math.max(0, Math.floor(Math.log2(given / unit)));
  const valid = (given < unit ? [unit] : [below, 2 * below]).filter((value) => value <= most);
  return valid.length > 0 ? `; the nearest ${name} would be ${valid.join(" or ")}` : "";
}

function powerOfTwo(low: number, high: number): z.ZodType<number> {
  const expected = `a power of two from ${low} to ${high}`;
  const advice = (value: number): string => `must be ${expected}, not ${value}${nearest("value", value, 1, high)}`;
  return z.number().min(low).max(high).refine(isPowerOfTwo, rule(advice)).describe(expected);
}

/** May be left out or null, and is then not in the copy. */
const optional = <Value>(schema: z.ZodType<Value>): z.ZodType<Value | undefined> =>
  schema
    .nullish()
    .transform((value) => value ?? undefined)
    .optional();

/** Off is the same machine as left out. */
const unlessOff = <Value>(schema: z.ZodType<Value>): z.ZodType<Value | undefined> =>
  schema
    .nullish()
    .transform((value) => value || undefined)
    .optional();

/** An object with these fields and no others. The copy has them in this order, on which a machine's fingerprint depends. */
function part<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const given = <Copy extends object>(copy: Copy): Copy =>
    Object.fromEntries(Object.entries(copy).filter(([, value]) => value !== undefined)) as Copy;
  return z
    .strictObject(shape)
    .overwrite(given)
    .describe(`an object with ${Object.keys(shape).join(", ")}`);
}

/** The name of a built-in part, or a typed one. */
function builtInOrTyped<const Name extends string>(names: readonly Name[]): z.ZodType<Name | Part> {
  return z
    .custom<Name | Part>((value) => isPart(value) || names.includes(value as Name))
    .overwrite(asStored)
    .describe(`one of ${names.join(", ")}`);
}

const MOST_BYTES = 2 ** 28;
const MOST_TLB_ENTRIES = 2 ** 20;

const width = whole(1, 64);
const queue = whole(1, 4096);
const latency = whole(1, 1000);
const flag = z.boolean().describe("true or false");
const perfect = flag.default(false);
const option = unlessOff(flag);
const stages = unlessOff(whole(0, 64));

/** What a field of `storeSets` is if it is left out. */
export const USUAL_STORE_SETS: StoreSetsDescription = { entries: 4096, clearEvery: 1_000_000, grainBytes: 8 };

const cacheFields = {
  bytes: whole(8, MOST_BYTES),
  ways: whole(1, 1024),
  lineBytes: powerOfTwo(8, 4096),
  latency,
  perfect,
};

const hasWholeSets = ({ bytes, ways, lineBytes }: CacheDescription): boolean => isPowerOfTwo(bytes / ways / lineBytes);
const wholeSets = rule(
  ({ bytes, ways, lineBytes }: CacheDescription) =>
    "must have a number of sets, bytes / (ways × lineBytes), that is a power of two" +
    nearest("bytes", bytes, ways * lineBytes, MOST_BYTES),
);

const dataCache = part({
  ...cacheFields,
  missRegisters: optional(queue),
  replacement: optional(builtInOrTyped(REPLACEMENTS)),
  prefetcher: optional(builtInOrTyped(PREFETCHER_KINDS)),
  prefetchDegree: optional(whole(1, 64)),
}).refine(hasWholeSets, wholeSets);

const tlb = part({
  entries: whole(1, MOST_TLB_ENTRIES),
  ways: whole(1, 1024),
  missLatency: whole(0, 10_000),
  perfect,
}).refine(
  ({ entries, ways }) => isPowerOfTwo(entries / ways),
  rule(
    ({ entries, ways }: TlbDescription) =>
      "must have a number of sets, entries / ways, that is a power of two" +
      nearest("entries", entries, ways, MOST_TLB_ENTRIES),
  ),
);

const fields = {
  name: z.string().describe("text"),
  core: part({
    order: aChoiceOf(CORE_ORDERS),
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
  predictor: part({
    kind: builtInOrTyped(PREDICTOR_KINDS),
    entries: powerOfTwo(1, 2 ** 24),
    historyBits: whole(0, 2048),
    btbSets: powerOfTwo(1, 2 ** 16),
    btbWays: whole(1, 64),
    returnStack: whole(0, 4096),
    indirectEntries: optional(powerOfTwo(1, 2 ** 16)),
    learnsAtCommit: option,
  }).refine(
    ({ kind, historyBits }) =>
      kind === "tage" ? historyBits >= 1 : kind === "perfect" || isPart(kind) || historyBits <= 24,
    rule(() => "must be from 1 to 2048 for tage, and from 0 to 24 for the other kinds", "historyBits"),
  ),
  l1i: part(cacheFields).refine(hasWholeSets, wholeSets),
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
      entries: powerOfTwo(1, 2 ** 16).default(USUAL_STORE_SETS.entries),
      clearEvery: whole(1, 1e9).default(USUAL_STORE_SETS.clearEvery),
      grainBytes: powerOfTwo(8, 4096).default(USUAL_STORE_SETS.grainBytes),
    }),
  ),
};

const schema = part(fields)
  .refine(
    ({ l1i, l1d, l2 }) => l2.lineBytes >= Math.max(l1i.lineBytes, l1d.lineBytes),
    rule(() => "must be at least that of l1i and of l1d", "l2", "lineBytes"),
  )
  .refine(
    ({ l2, l3 }) => l3 === undefined || l3.lineBytes === l2.lineBytes,
    rule(() => "must be that of l2", "l3", "lineBytes"),
  )
  .refine(
    ({ memory }) => memory.firstLatency >= memory.nextLatency,
    rule(() => "must be at least memory.nextLatency", "memory", "firstLatency"),
  );

export const OPTIONAL_PARTS = ["l3", "storeSets"] as const;

export const HARDWARE_FIELDS: readonly string[] = fieldsOf(schema).filter((name) => name !== "name");

/** A checked copy with its fields in a fixed order. `origin` starts the message, which lists every problem. */
export function validateMachine(description: unknown, origin: string): Machine {
  const { data, error } = schema.safeParse(description, { jitless: true });
  if (error) throw new InputError(`${origin}: ${problemsIn(description, schema, error).join("\n  and ")}`);
  return data as Machine;
}
