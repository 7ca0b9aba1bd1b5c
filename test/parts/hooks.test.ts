// What the hooks are told, against the instruction stream itself and a cache that is kept from their own arguments.
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  bestOffset,
  perceptron,
  predictor,
  prefetcher,
  replacement,
  ship,
  withOptions,
} from "../../kernel-lib/entry-points/parts.js";
import { type MachineChanges, machine } from "../../kernel-lib/index.js";
import { seededRandom } from "../../kernel-lib/stats/random.js";
import { MissCounter } from "../../kernel-lib/timing/miss-counter.js";
import { batchOf, type Executed, isTaken, transfersControl } from "../support/events.js";
import { anySeed, randomStream } from "../timing/arbitraries.js";

function countOn(changes: MachineChanges, stream: Executed[]) {
  const counter = new MissCounter(machine("ar-1", changes), stream.length);
  counter.consume(batchOf(stream));
  const { stretches, parts = [] } = counter.finish();
  const totals = Object.entries(stretches).map(([name, column]) => [name, column.reduce((sum, count) => sum + count)]);
  return { ...Object.fromEntries(totals), parts };
}

/** A part can show what it saw only by its counters, so it numbers each call in the counter's name. */
const logOf = ({ counters }) => Object.keys(counters).map((line) => JSON.parse(line).slice(1));

test("a predictor sees every control instruction, in order", () => {
  const spy = predictor("spy", {}, () => {
    const counters = {};
    let calls = 0;
    const log = (...seen: unknown[]) => void (counters[JSON.stringify([calls++, ...seen])] = 1);
    return { predict: () => true, update: log, jump: log, counters };
  });
  fc.assert(
    fc.property(anySeed, (seed) => {
      const stream = randomStream(seed, 1000);
      const expected = stream
        .filter(({ instruction }) => transfersControl(instruction.kind))
        .map((one) => {
          const { pc, kind } = one.instruction;
          return kind === "branch" ? [pc, isTaken(one), one.next] : [pc, one.next, kind];
        });
      expect(logOf(countOn({ predictor: { kind: spy } }, stream).parts[0])).toEqual(expected);
    }),
    { numRuns: 10 },
  );
});

/** Each keeps its own picture of the cache, and throws if it is told anything else. */
const auditingPolicy = replacement("auditor", {}, (_, { sets, ways, lineBytes }) => {
  const lines = Array.from({ length: sets }, () => Array(ways).fill(-1));
  const counters = { load: 0, store: 0, fetch: 0, prefetch: 0, pcs: 0 };
  let chosen = -1;
  const check = (isRight: boolean, set: number, pc: number, address: number, kind: string) => {
    if (!isRight || set !== Math.floor(address / lineBytes) % sets) throw new Error("misled");
    counters[kind]++;
    if (kind !== "prefetch") counters.pcs += pc;
  };
  const lineOf = (address: number) => address - (address % lineBytes);
  return {
    hit: (set, way, pc, address, kind) => check(lines[set][way] === lineOf(address), set, pc, address, kind),
    victim: (set) => (lines[set].includes(-1) ? -1 : (chosen = Math.floor(Math.random() * ways))),
    fill(set, way, pc, address, kind, evicted) {
      const expected = lines[set].includes(-1) ? lines[set].indexOf(-1) : chosen;
      const isNew = !lines[set].includes(lineOf(address));
      check(way === expected && evicted === lines[set][way] && isNew, set, pc, address, kind);
      lines[set][way] = lineOf(address);
    },
    counters,
  };
});

const auditingPrefetcher = prefetcher("auditor", {}, (_, { sets, ways, lineBytes, prefetch }) => {
  const lines = Array(sets * ways).fill(-1);
  const unused = new Set();
  const counters = { misses: 0, useful: 0, brought: 0 };
  const lineOf = (address: number) => address - (address % lineBytes);
  return {
    access(_pc, address, hit, _kind, useful) {
      if (hit !== lines.includes(lineOf(address)) || useful !== unused.delete(lineOf(address)))
        throw new Error("misled");
      counters.misses += Number(!hit);
      counters.useful += Number(useful);
      prefetch(address + lineBytes);
    },
    fill(address, prefetched, evicted, set, way) {
      if (lines[set * ways + way] !== evicted) throw new Error("misled");
      unused.delete(evicted);
      lines[set * ways + way] = lineOf(address);
      if (prefetched) unused.add(lineOf(address));
      counters.brought += Number(prefetched);
    },
    counters,
  };
});

test("a policy and a prefetcher are told all that happens in their cache, and truly", () => {
  fc.assert(
    fc.property(anySeed, fc.constantFrom(1, 2, 3, 8, 13), (seed, ways) => {
      const stream = randomStream(seed, 3000);
      const cache = { bytes: 4 * ways * 64, ways, lineBytes: 64, replacement: auditingPolicy };
      const counts = countOn({ l1d: { ...cache, prefetcher: auditingPrefetcher }, l2: cache }, stream);
      const [ofPolicy, ofPrefetcher, ofL2] = counts.parts.map(({ counters }) => counters);
      const accesses = stream.map(({ instruction }) => instruction).filter(({ accessBytes }) => accessBytes > 0);
      const load = accesses.filter(({ kind }) => kind === "load").length;
      const pcs = accesses.reduce((sum, { pc }) => sum + pc, 0);
      expect(ofPolicy).toEqual({ load, store: accesses.length - load, fetch: 0, prefetch: counts.prefetches, pcs });
      expect(ofPrefetcher).toEqual({
        misses: counts.l1dMisses,
        useful: counts.usefulPrefetches,
        brought: counts.prefetches,
      });
      expect([ofL2.fetch, ofL2.load + ofL2.store, ofL2.prefetch]).toEqual([
        counts.l1iMisses,
        counts.l1dMisses,
        counts.prefetches,
      ]);
      // The policy chooses at random.
      expect(countOn({ l1d: { ...cache, prefetcher: auditingPrefetcher }, l2: cache }, stream)).toEqual(counts);
    }),
    { numRuns: 10 },
  );
});

const instructionAt = (pc: number, kind: "branch" | "load") =>
  ({ pc, kind, bytes: 4, destination: 0, sources: [], accessBytes: kind === "load" ? 8 : 0 }) as const;

test("the perceptron learns an and of two earlier branches, and cannot learn their exclusive or", () => {
  const branches = [0x1000, 0x1010, 0x1020].map((pc) => instructionAt(pc, "branch"));
  const missesOfThird = (rule: (first: boolean, second: boolean) => boolean) => {
    const random = seededRandom(1);
    const rounds = Array.from({ length: 4000 }, () => [random() < 0.5, random() < 0.5] as const);
    const streamOf = (third: typeof rule) =>
      rounds.flatMap((pair) =>
        [...pair, third(...pair)].map((taken, index) => {
          const instruction = branches[index];
          return { instruction, address: 0, next: instruction.pc + (taken ? 8 : 4) };
        }),
      );
    const missesWith = (third: typeof rule) =>
      countOn({ predictor: { kind: perceptron } }, streamOf(third)).mispredictions;
    return (missesWith(rule) - missesWith(() => true)) / rounds.length;
  };
  expect(missesOfThird((first, second) => first && second)).toBeLessThan(0.05);
  expect(missesOfThird((first, second) => first !== second)).toBeGreaterThan(0.25);
});

const [oneLoad, otherLoad] = [0x1000, 0x1004].map((pc) => instructionAt(pc, "load"));
const loadsOf = (instruction, lines: number[]) =>
  lines.map((line) => ({ instruction, address: 0x10_0000 + 64 * line, next: instruction.pc + 4 }));
const range = (length: number, first = 0, step = 1) => Array.from({ length }, (_, index) => first + step * index);

test("SHiP keeps a working set through scans that are too long for SRRIP", () => {
  const stream = range(100).flatMap((round) => [
    ...loadsOf(oneLoad, [...range(4), ...range(4)]),
    ...loadsOf(otherLoad, range(40, 100 + 40 * round)),
  ]);
  const missesBy = (policy) =>
    countOn({ l1d: { bytes: 512, ways: 8, lineBytes: 64, replacement: policy } }, stream).l1dMisses - 100 * 40;
  expect(missesBy("srrip")).toBe(100 * 4);
  expect(missesBy(ship)).toBeLessThan(10);
});

test("best-offset finds a stride of three lines, and turns itself off on random ones", () => {
  const changes = { l1d: { lineBytes: 64, prefetcher: bestOffset } };
  const strided = countOn(
    { l1d: { ...changes.l1d, prefetcher: withOptions(bestOffset, { delay: 0 }) } },
    loadsOf(oneLoad, range(20_000, 0, 3)),
  );
  // Any small multiple of three may win, and so many lines at the start of each page of 64 get no prefetch.
  expect(strided.l1dMisses / 20_000).toBeLessThan(0.25);
  const random = seededRandom(1);
  const scattered = countOn(
    changes,
    loadsOf(
      oneLoad,
      range(20_000).map(() => Math.floor(random() * 2 ** 24)),
    ),
  );
  expect(scattered.prefetches).toBeLessThan(3000);
});
