import fc from "fast-check";
import { expect, test } from "vitest";
import { inMemory } from "../../kernel-lib/base/spool.js";
import { EVENT_NAMES } from "../../kernel-lib/model/counters.js";
import { readerOf, thinnedRecording } from "../../kernel-lib/model/reader-of.js";
import { RecordingWriter } from "../../kernel-lib/model/recording-writer.js";
import { foldedVectors } from "../../kernel-lib/model/thinned/folded.js";
import { gridUnit, placesBefore } from "../../kernel-lib/model/thinned/grid.js";
import { thinRecording } from "../../kernel-lib/model/thinned/recording.js";
import { stepper } from "../../kernel-lib/model/thinned/steps.js";
import { VectorWriter } from "../../kernel-lib/model/vector-writer.js";
import { countersBetween, timeline } from "../../kernel-lib/index.js";
import { differenceGraph, seededRandom } from "../../kernel-lib/entry-points/samplers.js";

const UNITS = 5321;
const refuse = (missing: string): never => {
  throw new Error(`lacks ${missing}`);
};

function randomRecording() {
  const random = seededRandom(1);
  const upTo = (most: number) => Math.floor(random() * most);
  const writer = new RecordingWriter(inMemory);
  for (let unit = 0; unit < UNITS; unit++) {
    const events = EVENT_NAMES.map(() => upTo(300));
    writer.add(unit === UNITS - 1 ? 400 : 1000, 300 + upTo(5000), upTo(2 ** 24), events);
  }
  return writer.finish();
}

const full = randomRecording();
const thinned = thinnedRecording(thinRecording(full, { grid: 25, stride: 100 }), refuse);
const seeded = { seed: 1, numRuns: 300 };

test("any stretch has the full recording's cycles or is refused, and what is promised is never refused", () => {
  const unit = fc.oneof(
    fc.nat(UNITS - 1),
    fc.nat(53).map((sum) => 100 * sum),
    fc.nat(212).map((place) => gridUnit(place, 25)),
  );
  const length = fc.oneof(
    fc.constant(1),
    fc.integer({ min: 1, max: 3000 }),
    fc.integer({ min: 1, max: 60 }).map((sums) => 100 * sums),
  );
  const property = fc.property(unit, length, (first, units) => {
    const end = Math.min(UNITS, first + units);
    const isOnGrid = end === first + 1 && first % 25 === 3;
    const isWhole = first % 100 === 0 && (end % 100 === 0 || end === UNITS);
    const read = () => readerOf(thinned).cycles(first, end);
    if (isOnGrid || isWhole || first >= UNITS - 1000) expect(read()).toBe(readerOf(full).cycles(first, end));
    else expect(read).toThrow("lacks");
  });
  fc.assert(property, seeded);
});

test("whole millions have every counter and their SCV, though the sums pass 2^32", () => {
  const expected = timeline(full, 3, 1e6);
  expect(expected.map(({ start }) => start)).toEqual([0, 2e6, 4e6]);
  expect(expected[0].robCycles).toBeGreaterThan(2 ** 32);
  expect(timeline(thinned, 3, 1e6)).toEqual(expected.map((row) => ({ ...row, scv: expect.closeTo(row.scv, 12) })));
});

test("what was not kept is refused by name, and is never a zero", () => {
  const unit = readerOf(thinned).totals(3, 4);
  expect({ ...unit }).toEqual({ instructions: 1000, cycles: full.cycles[3] });
  expect(() => unit.l2Misses).toThrow("lacks l2Misses");
  expect(() => thinned.cycles).toThrow("lacks the cycles of every unit");
  expect(() => timeline(thinned, 7)).toThrow("`timeline` takes as its `step`");

  const sums = thinnedRecording(thinRecording(full, { stride: 1000 }), refuse);
  expect(countersBetween(sums, 0, 2000).cpi).toBe(countersBetween(full, 0, 2000).cpi);
  expect(() => countersBetween(sums, 0, 2000).scv).toThrow("lacks the SCV");
  expect(() => readerOf(sums).cycles(3, 4)).toThrow("lacks single units");
});

test("the places before a unit are those of a count one by one", () => {
  const property = fc.property(fc.nat(200), fc.integer({ min: 1, max: 30 }), (unit, grid) => {
    const units = Array.from({ length: 201 }, (_, place) => gridUnit(place, grid));
    expect(placesBefore(unit, grid)).toBe(units.filter((one) => one < unit).length);
  });
  fc.assert(property, seeded);
});

test("counts in fine steps give the same coarse steps as exact ones", () => {
  const steps = fc.integer({ min: 1, max: 50 });
  const property = fc.property(fc.array(fc.nat(1000), { minLength: 1 }), steps, steps, (counts, fine, multiple) => {
    const inSteps = (values: number[], step: number) => {
      const round = stepper();
      return values.map((value) => round(Float64Array.of(value), step)[0]);
    };
    expect(inSteps(inSteps(counts, fine), fine * multiple)).toEqual(inSteps(counts, fine * multiple));
  });
  fc.assert(property, seeded);
});

test("folding keeps two phases of a hundred blocks apart, among thousands of cold ones", () => {
  const writer = new VectorWriter(1e6, inMemory);
  for (let vector = 0; vector < 40; vector++) {
    for (let block = 0; block < 100; block++) writer.add((vector < 10 ? 0 : 100) + block, 9900);
    for (let block = 0; block < 100; block++) writer.add(200 + 100 * vector + block, 100);
    writer.endVector();
  }
  const profile = writer.finish(40e6, Uint32Array.from(Array(4200).keys()));
  const graph = differenceGraph(foldedVectors(profile), 10e6);
  // The first phase is a quarter of the run, so it is 2 × 3/4 from the whole, and the second 2 × 1/4.
  expect(graph).toEqual([1.5, 0.5, 0.5, 0.5].map((distance) => expect.closeTo(distance, 1)));
});
