import { type Check, field, part, type Problem } from "../base/checks.js";
import { aChoiceOf, aNumber, aWholeNumber } from "../base/expectation.js";
import { InputError } from "../base/input-error.js";
import { CORE_ORDERS, type Machine, PREDICTOR_KINDS } from "./machine-type.js";

const isPowerOfTwo = (value: number): boolean => value >= 1 && Number.isInteger(Math.log2(value));

const whole = (low: number, high: number): Check<number> => field(aWholeNumber(low, high));

const powerOfTwo = (low: number, high: number): Check<number> =>
  field(
    aNumber(`a power of two from ${low} to ${high}`, (value) => isPowerOfTwo(value) && value >= low && value <= high),
  );

const oneOf = <const Choice extends string>(choices: readonly Choice[]): Check<Choice> => field(aChoiceOf(choices));

const width = whole(1, 64);
const queue = whole(1, 4096);
const latency = whole(1, 1000);
const flag = field<boolean>(aChoiceOf([true, false], "true or false"));
const perfect: Check<boolean> = (value = false, path, problems) => flag(value, path, problems);

const cache = part(
  { bytes: whole(8, 2 ** 28), ways: whole(1, 1024), lineBytes: powerOfTwo(8, 4096), latency, perfect },
  {
    holds: ({ bytes, ways, lineBytes }) => isPowerOfTwo(bytes / ways / lineBytes),
    message: "must have a number of sets, bytes / (ways × lineBytes), that is a power of two",
  },
);

const tlb = part(
  { entries: whole(1, 2 ** 20), ways: whole(1, 1024), missLatency: whole(0, 10_000), perfect },
  {
    holds: ({ entries, ways }) => isPowerOfTwo(entries / ways),
    message: "must have a number of sets, entries / ways, that is a power of two",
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
};

const schema = part(
  fields,
  {
    holds: ({ l1i, l1d, l2 }) => l2.lineBytes >= Math.max(l1i.lineBytes, l1d.lineBytes),
    path: ["l2", "lineBytes"],
    message: "must be at least that of l1i and of l1d",
  },
  {
    holds: ({ memory }) => memory.firstLatency >= memory.nextLatency,
    path: ["memory", "firstLatency"],
    message: "must be at least memory.nextLatency",
  },
);

/** A checked copy with its fields in a fixed order. `origin` starts the message, which lists every problem. */
export function validateMachine(description: unknown, origin: string): Machine {
  const problems: Problem[] = [];
  const checked = schema(description, [], problems);
  if (problems.length === 0) return checked;
  const lines = problems.map(({ path, message }) => `${path.join(".") || "a machine"} ${message}`);
  throw new InputError(`${origin}: ${lines.join("\n  and ")}`);
}
