// Random machines and programs, small enough that every table overflows.
import fc from "fast-check";
import { seededRandom } from "../../kernel-lib/stats/random.js";
import { machine } from "../../kernel-lib/timing/machine.js";
import {
  CORE_ORDERS,
  type Machine,
  PREDICTOR_KINDS,
  PREFETCHER_KINDS,
  REPLACEMENTS,
} from "../../kernel-lib/timing/machine-type.js";
import { INSTRUCTION_KINDS, type StaticInstruction } from "../../kernel-lib/model/events.js";
import { type Executed, transfersControl } from "../support/events.js";
import { accessesMemory } from "./synthetic.js";

const upTo = (max: number, min = 1) => fc.integer({ min, max });
const powerOfTwo = (lowBits: number, highBits: number) => upTo(highBits, lowBits).map((bits) => 2 ** bits);
const each = <Value>(names: string, value: fc.Arbitrary<Value>) =>
  Object.fromEntries(names.split(" ").map((name) => [name, value]));

const ways = fc.constantFrom(1, 2, 3, 4, 5, 7, 8, 9, 16, 33);
const perfect = fc.constantFrom(false, false, false, false, true);

const cache = (lineBytes: fc.Arbitrary<number>) =>
  fc
    .record({ sets: powerOfTwo(0, 4), ways, lineBytes, latency: upTo(8), perfect })
    .map(({ sets, ...rest }) => ({ ...rest, bytes: sets * rest.ways * rest.lineBytes }));

const tlb = fc
  .record({ sets: powerOfTwo(0, 2), ways, missLatency: upTo(30, 0), perfect })
  .map(({ sets, ...rest }) => ({ ...rest, entries: sets * rest.ways }));

export const anyMachine: fc.Arbitrary<Machine> = fc
  .record({
    core: fc.record({
      order: fc.constantFrom(...CORE_ORDERS),
      mispredictPenalty: upTo(10, 0),
      ...each("fetchWidth dispatchWidth issueWidth commitWidth", upTo(8)),
      ...each("fetchQueue rob lsq storeBuffer", upTo(40)),
    }),
    units: fc.record(each("intAlu intMultiplier memoryPorts fpAlu fpMultiplier", upTo(4))),
    latencies: fc.record(each("intAlu intMultiply intDivide fpAlu fpMultiply fpDivide fpSqrt", upTo(6))),
    predictor: fc.record({
      kind: fc.constantFrom(...PREDICTOR_KINDS),
      entries: powerOfTwo(0, 10),
      historyBits: upTo(24),
      btbSets: powerOfTwo(0, 5),
      btbWays: ways,
      returnStack: upTo(9, 0),
    }),
    l1i: cache(powerOfTwo(3, 6)),
    l1d: cache(powerOfTwo(3, 6)),
    l2: cache(powerOfTwo(6, 8)),
    itlb: tlb,
    dtlb: tlb,
    memory: fc.record({ firstLatency: upTo(40, 4), nextLatency: upTo(4, 0), busBytes: powerOfTwo(4, 9) }),
  })
  .map((changes) => machine("simplescalar", { ...changes, name: "random" }));

const maybe = <Value>(value: fc.Arbitrary<Value>) => fc.option(value, { freq: 2 });

/** With any of the optional fields that live-points can follow. */
export const anyDeeperMachine: fc.Arbitrary<Machine> = fc
  .tuple(
    anyMachine,
    fc.record({
      core: fc.record({
        squashWidth: maybe(powerOfTwo(0, 3)),
        fetchBytes: maybe(powerOfTwo(2, 6)),
        ...each("frontEndDepth issueDelay commitDelay", upTo(3, 0)),
        ...each("issueQueue loadQueue storeQueue", maybe(upTo(12))),
        ...each("accessesStayQueued lateStores", fc.boolean()),
      }),
      memory: fc.record({ freeWriteBacks: fc.boolean() }),
      latencies: fc.record({ fpFused: maybe(upTo(6)) }),
      predictor: fc.record({ indirectEntries: maybe(powerOfTwo(0, 8)) }),
      ...each("l1d l2", fc.record({ missRegisters: maybe(upTo(6)) })),
    }),
  )
  .map(([base, changes]) => machine(base, { ...changes, name: "random" }));

const policies = fc.record({
  replacement: maybe(fc.constantFrom(...REPLACEMENTS)),
  prefetcher: maybe(fc.constantFrom(...PREFETCHER_KINDS)),
  prefetchDegree: maybe(upTo(4)),
});

/** With any of those that decide hits and misses as well. */
export const anyModernMachine: fc.Arbitrary<Machine> = fc
  .tuple(anyDeeperMachine, policies, policies, policies, maybe(cache(fc.constant(64))))
  .map(([base, l1d, l2, ofL3, third]) => {
    const { lineBytes } = base.l2;
    const l3 = third && { ...third, ...ofL3, lineBytes, bytes: third.bytes * (lineBytes / 16) };
    return machine(base, { l1d, l2, l3, name: "random" });
  });

const CONTROL = INSTRUCTION_KINDS.filter(transfersControl);
const PLAIN = INSTRUCTION_KINDS.filter((kind) => !transfersControl(kind));
const COMMON = ["intAlu", "intAlu", "intAlu", "load", "load", "store"] as const;

/** A walk through random code, whose branches have habits and whose returns mostly go back to their calls. */
export function randomStream(seed: number, length: number): Executed[] {
  const random = seededRandom(seed);
  const below = (limit: number) => Math.floor(random() * limit);
  const oneOf = <Item>(items: readonly Item[]) => items[below(items.length)];
  // The high one has the bit that a signed comparison or shift would get wrong.
  const [codeBase, dataBase] = [0, 1].map(() => oneOf([0x1000, 0x1_0000, 0xf000_0000]));
  const entries = Array.from({ length: 2 + below(40) }, () => codeBase + 2 * below(2 ** 15));
  const footprint = 2 ** (8 + below(11));

  const text = new Map<number, StaticInstruction & { target: number; bias: number; stride: number; visits: number }>();
  const instructionAt = (pc: number) => {
    if (!text.has(pc)) {
      const kind = random() < 0.2 ? oneOf([...CONTROL, "branch", "branch"] as const) : oneOf([...PLAIN, ...COMMON]);
      text.set(pc, {
        ...{ pc, kind, bytes: oneOf([2, 4]), accessBytes: accessesMemory(kind) ? 2 ** below(4) : 0 },
        destination: kind === "store" ? 0 : below(9),
        sources: Array.from({ length: below(accessesMemory(kind) ? 3 : 4) }, () => 1 + below(8)),
        ...{ target: oneOf(entries), bias: oneOf([0.05, 0.5, 0.95]) },
        ...{ stride: oneOf([0, 0, 0, 0, 8, -24, 64, -200]), visits: 0 },
      });
    }
    return text.get(pc)!;
  };

  const calls: number[] = [];
  let pc = entries[0];
  return Array.from({ length }, () => {
    const instruction = instructionAt(pc);
    const { kind, bytes, accessBytes, target, bias, stride } = instruction;
    const offset = stride ? (stride * instruction.visits++) & (footprint - 1) : below(random() < 0.3 ? 64 : footprint);
    if (kind === "call" || kind === "indirectCall") calls.push(pc + bytes);
    if (!transfersControl(kind) || (kind === "branch" && random() > bias)) pc += bytes;
    else if (random() < (kind.startsWith("indirect") ? 0.5 : 0.05)) pc = oneOf(entries);
    else pc = (kind === "return" ? calls.pop() : undefined) ?? target;
    return { instruction, address: accessBytes && dataBase + offset - (offset % accessBytes), next: pc };
  });
}

export const STREAM_LENGTH = 4500;

/** A seed for `randomStream`, which prints better than a stream when a property fails. */
export const anySeed = fc.noShrink(fc.nat());

/** With those whose outcomes depend on timing too. */
export const anyMachineAtAll: fc.Arbitrary<Machine> = fc
  .tuple(
    anyModernMachine,
    fc.boolean(),
    maybe(fc.record({ entries: powerOfTwo(0, 6), clearEvery: upTo(400), grainBytes: powerOfTwo(3, 6) })),
  )
  .map(([base, learnsAtCommit, storeSets]) =>
    machine(base, { predictor: { learnsAtCommit }, storeSets, name: "random" }),
  );
