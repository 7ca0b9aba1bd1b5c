import fc from "fast-check";
import { expect, test } from "vitest";
import { record, sampleRepeated, workload } from "../../kernel-lib/index.js";
import { ar, pgss, simpoint, smarts } from "../../kernel-lib/entry-points/samplers.js";
import { repeatedReplay } from "../../kernel-lib/model/repeated-replay.js";
import { replay } from "../../kernel-lib/model/replay.js";
import { BITS, plant } from "../samplers/planted.js";

const anyUnits = fc.array(fc.tuple(fc.integer({ min: 300, max: 5000 }), fc.nat(5)), { minLength: 3, maxLength: 60 });
const planted = (units: [number, number][]) =>
  plant(
    units.map(([cycles]) => cycles),
    units.map(([, phase]) => phase),
  );

const everything = (target) => {
  const tracker = target.track("blocks");
  const seen: unknown[] = [];
  while (!target.done) seen.push(target.measure(7000), tracker.sparse());
  return seen;
};

test.each(
  Object.entries({
    everything,
    smarts: smarts({ initialSamples: 30 }),
    ar: ar({ order: 2 }),
    pgss: pgss({ period: 5000, bits: BITS }),
  }),
)("%s sees in a repeated run what it sees in one written out that many times", (_, sampler) => {
  const property = fc.property(anyUnits, fc.integer({ min: 2, max: 9 }), (units, laps) => {
    const [once, long] = [planted(units), planted(Array(laps).fill(units).flat())];
    const repeated = repeatedReplay(once.recording, laps, () => once.profile as never);
    expect(sampler(repeated)).toEqual(sampler(replay(long.recording, () => long.profile as never)));
  });
  fc.assert(property, { seed: 3, numRuns: 30 });
});

test("a repeated workload is scored against its lap, and refuses what needs the whole run", async () => {
  const run = await record(workload("sdot", { scale: "tiny" }));
  const { error, cost } = sampleRepeated(run, 3, smarts({ initialSamples: 1e6 }));
  expect(Math.abs(error)).toBeLessThan(1e-12);
  expect(cost.detailed).toBe(3000 * Math.floor(run.truth.instructions / 1000));
  expect(() => sampleRepeated(run, 3, simpoint())).toThrow("no profile or census");
  expect(() => sampleRepeated(run, 0.5, smarts())).toThrow("laps must be a whole number");
});
