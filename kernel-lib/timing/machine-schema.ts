import { z } from "zod";
import { InputError } from "../trace/input-error.js";
import { CORE_ORDERS, type Machine, PREDICTOR_KINDS } from "./machine-type.js";

const isPowerOfTwo = (value: number): boolean => value >= 1 && Number.isInteger(Math.log2(value));

const expecting =
  (what: string) =>
  ({ input }: { input?: unknown }): string =>
    input === undefined
      ? `is missing; it must be ${what}`
      : `must be ${what}, not ${typeof input === "number" ? input : JSON.stringify(input)}`;

function whole(low: number, high: number): z.ZodType<number> {
  const valid = (value: unknown): boolean =>
    typeof value === "number" && Number.isInteger(value) && value >= low && value <= high;
  return z.custom<number>(valid, { error: expecting(`a whole number from ${low} to ${high}`) });
}

function powerOfTwo(low: number, high: number): z.ZodType<number> {
  const valid = (value: unknown): boolean =>
    typeof value === "number" && isPowerOfTwo(value) && value >= low && value <= high;
  return z.custom<number>(valid, { error: expecting(`a power of two from ${low} to ${high}`) });
}

function oneOf<const Choice extends string>(choices: readonly Choice[]): z.ZodType<Choice> {
  return z.enum(choices, { error: expecting(`one of ${choices.join(", ")}`) });
}

function part<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const fields = Object.keys(shape).join(", ");
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `has no field "${issue.keys[0]}"; its fields are ${fields}`
        : expecting(`an object with ${fields}`)(issue),
  });
}

const width = whole(1, 64);
const queue = whole(1, 4096);
const latency = whole(1, 1000);
const perfect = z.boolean({ error: expecting("true or false") }).default(false);

const cache = part({
  bytes: whole(8, 2 ** 28),
  ways: whole(1, 1024),
  lineBytes: powerOfTwo(8, 4096),
  latency,
  perfect,
}).refine(
  ({ bytes, ways, lineBytes }) => isPowerOfTwo(bytes / ways / lineBytes),
  "must have a number of sets, bytes / (ways × lineBytes), that is a power of two",
);

const tlb = part({ entries: whole(1, 2 ** 20), ways: whole(1, 1024), missLatency: whole(0, 10_000), perfect }).refine(
  ({ entries, ways }) => isPowerOfTwo(entries / ways),
  "must have a number of sets, entries / ways, that is a power of two",
);

const schema = part({
  name: z.string({ error: expecting("text") }),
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
  }),
  predictor: part({
    kind: oneOf(PREDICTOR_KINDS),
    entries: powerOfTwo(1, 2 ** 24),
    historyBits: whole(0, 24),
    btbSets: powerOfTwo(1, 2 ** 16),
    btbWays: whole(1, 64),
    returnStack: whole(0, 4096),
  }),
  l1i: cache,
  l1d: cache,
  l2: cache,
  itlb: tlb,
  dtlb: tlb,
  memory: part({ firstLatency: whole(1, 10_000), nextLatency: whole(0, 1000), busBytes: powerOfTwo(1, 4096) }),
})
  .refine(({ l1i, l1d, l2 }) => l2.lineBytes >= Math.max(l1i.lineBytes, l1d.lineBytes), {
    path: ["l2", "lineBytes"],
    error: "must be at least that of l1i and of l1d",
  })
  .refine(({ memory }) => memory.firstLatency >= memory.nextLatency, {
    path: ["memory", "firstLatency"],
    error: "must be at least memory.nextLatency",
  });

/** A checked copy with its fields in a fixed order. `origin` starts the message, which lists every problem. */
export function validateMachine(description: unknown, origin: string): Machine {
  const result = schema.safeParse(description);
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) => `${path.join(".") || "a machine"} ${message}`);
  throw new InputError(`${origin}: ${problems.join("\n  and ")}`);
}
