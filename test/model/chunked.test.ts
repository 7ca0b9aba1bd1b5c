import fc from "fast-check";
import { inspect } from "node:util";
import { sumSimple } from "simple-statistics";
import { describe, expect, test } from "vitest";
import { CHUNK, LongArray } from "../../kernel-lib/base/long-array.js";
import { onDemand, partsOf } from "../../kernel-lib/base/on-demand.js";
import { inMemory } from "../../kernel-lib/base/spool.js";
import { countersBetween, cpiSeries, timeline } from "../../kernel-lib/index.js";
import { finestPeriod, seededRandom } from "../../kernel-lib/entry-points/samplers.js";
import { EVENT_NAMES } from "../../kernel-lib/model/counters.js";
import { hashedCounts } from "../../kernel-lib/model/hashed-counts.js";
import { totals } from "../../kernel-lib/model/reader-of.js";
import { RecordingWriter } from "../../kernel-lib/model/recording-writer.js";
import { VectorWriter } from "../../kernel-lib/model/vector-writer.js";
import { hashAddress } from "../../kernel-lib/model/vectors.js";
import { Store } from "../../kernel-lib/store/store.js";
import { temporaryFolder } from "../support/temporary-folder.js";

describe("a recording of more than 2^32 instructions", () => {
  const UNITS = 4_300_123;
  const random = seededRandom(1);
  const cycles = new Uint32Array(UNITS).map((_, unit) => (unit % 700_000 < 5000 ? 90_000 : 1200) * random());
  const lengthOf = (unit: number) => (unit === UNITS - 1 ? 345 : 1000);

  let chunksRead = 0;
  const counting = (Type) => {
    const reel = inMemory(Type);
    const finish = (length: number) => {
      const { chunk } = reel.finish(length);
      return new LongArray(Type, length, (index) => (Type !== Float64Array && chunksRead++, chunk(index)));
    };
    return { add: reel.add, finish };
  };
  const writer = new RecordingWriter(counting as never);
  const events = new Uint32Array(EVENT_NAMES.length);
  cycles.forEach((spent, unit) => {
    for (let event = 0; event < events.length; event++) events[event] = unit % (event + 2);
    writer.add(lengthOf(unit), spent, 3 * spent, events);
  });
  const recording = writer.finish();

  test("gives the sums and the SCV that a plain loop does, over any stretch", () => {
    const edges = [0, 1, 999, 1000, CHUNK, CHUNK + 1, UNITS - 123, UNITS - 1, UNITS];
    const place = fc.oneof(fc.constantFrom(...edges), fc.nat(UNITS));
    const property = fc.property(place, place, (one, other) => {
      fc.pre(one !== other);
      const [first, end] = [Math.min(one, other), Math.max(one, other)];
      const plain = { instructions: 0, cycles: 0, loads: 0, dtlbMisses: 0 };
      for (let unit = first; unit < end; unit++) {
        plain.instructions += lengthOf(unit);
        plain.cycles += cycles[unit];
        plain.loads += unit % 2;
        plain.dtlbMisses += unit % 11;
      }
      const cpi = plain.cycles / plain.instructions;
      let squares = 0;
      for (let unit = first; unit < end; unit++) squares += (cycles[unit] - cpi * lengthOf(unit)) ** 2;
      const scv = expect.closeTo(squares / (end - first) / (1000 * cpi) ** 2, 7);
      expect(countersBetween(recording, first, end)).toMatchObject({ ...plain, robCycles: 3 * plain.cycles, scv });
    });
    fc.assert(property, { numRuns: 60, examples: [[0, UNITS]] });
    expect(recording.instructions).toBe(4_300_122_345);
  });

  test("answers for the whole run and for long periods without unpacking its units", () => {
    chunksRead = 0;
    const series = cpiSeries(recording, 1e7);
    expect([totals(recording).instructions, series.length, chunksRead]).toEqual([recording.instructions, 431, 0]);
    expect(series[430]).toBe(sumSimple([...cycles.subarray(4_300_000)]) / 122_345);
    timeline(recording, 4);
    expect(chunksRead).toBeLessThan(0.1 * 12 * (UNITS / CHUNK));
  });

  test("prints its columns without unpacking them", () => {
    chunksRead = 0;
    expect(inspect(recording)).toContain(`loads: Uint16Array(${UNITS}), read on demand`);
    expect(chunksRead).toBe(0);
  });

  test("shows whole columns, and a copy with another column forgets the old one's sums", () => {
    expect(Object.keys(recording)).toEqual(["instructions", "cycles", "robCycles", "events"]);
    expect(Buffer.from(recording.cycles.buffer).equals(Buffer.from(cycles.buffer))).toBe(true);
    expect(totals({ ...recording, cycles: recording.cycles.map(() => 2) }).cycles).toBe(2 * UNITS);
  });
});

test("a unit's robCycles are exact past 32 bits, from the store too, and its cycles are refused there", () => {
  const robCyclesOf = (unit: number) => (unit % 3 === 2 ? 5 * 2 ** 32 : 0) + unit;
  const store = new Store(temporaryFolder());
  store.writeFrom("key", (spool) => {
    const writer = new RecordingWriter(spool);
    for (let unit = 0; unit < 2500; unit++) writer.add(1000, 9, robCyclesOf(unit), Array(10).fill(0));
    return writer.finish();
  });
  for (const [first, end] of [
    [0, 1],
    [2, 3],
    [1, 2400],
    [0, 2500],
  ]) {
    const plain = sumSimple(Array.from({ length: end - first }, (_, place) => robCyclesOf(first + place)));
    expect(totals(store.read("key") as never, first, end).robCycles).toBe(plain);
  }
  expect(() => new RecordingWriter(inMemory).add(1000, 2 ** 32, 9, [])).toThrow("less than 2^32 for one");
});

test("the finest period is the released one as far as that was a million, and stays there", () => {
  expect([5e7, 5e7 + 1, 5e9, 5e10, 1e11, 1e12].map(finestPeriod)).toEqual([1e3, 1e4, 1e5, 1e6, 1e6, 1e6]);
});

test("a first reading, running totals and coarse sums, stored or made later, all give the plain counts", () => {
  const addresses = Uint32Array.from({ length: 6000 }, (_, index) => 2 * index);
  const anySizes = fc.array(fc.oneof(fc.nat(5), fc.nat(addresses.length)), {
    minLength: 1,
    maxLength: 45,
    size: "max",
  });
  const property = fc.property(anySizes, fc.constantFrom(1, 3, 10, 15, 20), fc.boolean(), (sizes, stride, isOld) => {
    const vectors = sizes.map((size, vector) =>
      Array.from({ length: size }, (_, entry) => [(7 * entry + vector) % addresses.length, 1 + entry + vector]),
    );
    const writer = new VectorWriter(1000, inMemory);
    for (const vector of vectors) {
      for (const [dimension, count] of vector) writer.add(dimension, count);
      writer.endVector();
    }
    const written = writer.finish(1000 * vectors.length - 300, addresses);
    const profile = isOld ? onDemand<typeof written>({ ...partsOf(written), coarse: undefined }) : written;
    for (const lowest of [1, 1, 2]) {
      const bits = [lowest, 3];
      const hash = hashedCounts(profile, bits);
      for (let first = 0; first < vectors.length; first += stride) {
        const sums = new Float64Array(4);
        for (const [dimension, count] of vectors.slice(first, first + stride).flat())
          sums[hashAddress(addresses[dimension], bits)] += count;
        const end = Math.min(1000 * (first + stride), profile.instructions);
        expect(hash(1000 * first, end, new Float64Array(4).fill(9))).toEqual(sums);
      }
    }
  });
  fc.assert(property, { numRuns: 40 });
});
