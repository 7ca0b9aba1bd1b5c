import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  cpiStacks,
  execute,
  machine,
  record,
  recordAll,
  sample,
  sampleLive,
  sweep,
  workload,
} from "../../kernel-lib/index.js";
import { countMisses, predictor } from "../../kernel-lib/entry-points/parts.js";
import { profileOf, smarts } from "../../kernel-lib/entry-points/samplers.js";
import { survey } from "../../kernel-lib/experiments/survey.js";
import { EVENT_NAMES, zeroCounters } from "../../kernel-lib/model/counters.js";
import { MarkedVisits } from "../../kernel-lib/programs/regions/marked-visits.js";
import { RegionSource } from "../../kernel-lib/programs/regions/region-source.js";
import { withProcess } from "../../kernel-lib/programs/start.js";
import { Simulator } from "../../kernel-lib/timing/simulator.js";
import { executedIn, readStream, startTiny } from "../support/events.js";

const lz = (region: string, more = {}) => workload("lz", { scale: "tiny", region, ...more });

test("a region's stream is those parts of the whole, and what leads in is what came just before", () => {
  const whole = withProcess(startTiny("fft"), (process) => readStream(process, 12_000));
  const bounds = fc.uniqueArray(fc.nat(12_000), { minLength: 2, maxLength: 8 });
  const steps = fc.array(fc.tuple(fc.boolean(), fc.integer({ min: 1, max: 2000 })), { minLength: 1, maxLength: 4 });
  const property = fc.property(bounds, fc.nat(3000), steps, (unsorted, warming, pattern) => {
    const visits = unsorted.toSorted((a, b) => a - b).slice(unsorted.length % 2);
    const inside = [...whole.keys()].filter((at) => visits.findLastIndex((bound) => bound <= at) % 2 === 0);
    withProcess(new RegionSource(startTiny("fft"), Float64Array.from(visits), warming), (source) => {
      for (let step = 0; source.instructions < inside.length; step++) {
        const [skips, length] = pattern[step % pattern.length];
        const at = source.instructions;
        if (skips) {
          expect(source.skip(length)).toBe(Math.min(length, inside.length - at));
          continue;
        }
        const before = [];
        const batch = executedIn(source.read(length, (leadIn) => before.push(...executedIn(leadIn))));
        const gapStart = Math.max(at === 0 ? 0 : inside[at - 1] + 1, inside[at] - warming);
        expect(batch).toEqual(inside.slice(at, at + batch.length).map((place) => whole[place]));
        expect(before).toEqual(whole.slice(gapStart, inside[at]));
      }
      expect([source.read(1), source.skip(1)]).toEqual([null, 0]);
    });
  });
  fc.assert(property, { seed: 33, numRuns: 25 });
});

test.each([
  ["work_begin 1, work_begin 2, work_end 3, work_end 4, work_begin 7", [1, 4, 7, 9]],
  ["reset_stats 1, work_begin 2, work_end 3, dump_stats 4", [2, 3]],
  ["reset_stats 1, reset_stats 2, dump_stats 4, reset_stats 6, dump_reset_stats 7", [2, 4, 6, 7]],
  ["dump_reset_stats 2, dump_reset_stats 5", [2, 5]],
  ["reset_stats 1, dump_stats 3, dump_stats 5", [1, 3, 3, 5]],
  ["reset_stats 3", [3, 9]],
  ["dump_stats 3, work_end 4", []],
])("the markers %s", (markers, bounds) => {
  const marked = new MarkedVisits();
  for (const [marker, at] of markers.split(", ").map((text) => text.split(" "))) marked.see(marker, Number(at));
  expect(marked.boundsUpTo(9)).toEqual(bounds);
});

/** The events of a run with no region, between the same instructions. */
async function eventsInWholeRun(subject, hardware) {
  const [{ visits }] = await survey([subject], {});
  const total = zeroCounters();
  withProcess(startTiny(subject.name), (process) => {
    const simulator = new Simulator(process, hardware);
    for (const [index, bound] of visits.entries()) {
      const counters = simulator.warm(bound - process.instructions);
      if (index % 2 === 1) for (const name of ["instructions", ...EVENT_NAMES]) total[name] += counters[name];
    }
  });
  return Object.fromEntries(["instructions", ...EVENT_NAMES].map((name) => [name, total[name]]));
}

describe.each(["1_234_567..2e6", "longest_match"])("the region %s", (region) => {
  const subject = lz(region);

  test("has the misses that it has in the whole run, by every way of counting them", async () => {
    const hardware = machine("modern");
    const expected = await eventsInWholeRun(subject, hardware);
    const [run] = await recordAll([subject], [hardware, "ar-1"], { workers: 1 });
    expect(run.truth).toMatchObject(expected);
    expect((await execute(subject)).instructions).toBe(expected.instructions);
    expect((await cpiStacks([subject], [hardware]))[0].cpi).toBeCloseTo(run.truth.cpi, 9);
    expect((await countMisses([subject], hardware, [{}])).objects()[0]).toMatchObject({
      l1dMisses: expected.l1dMisses,
    });
    for (const name of ["blocks", "loops"]) expect(profileOf(run, name).instructions).toBe(expected.instructions);
  });

  test.each(["ar-1", "gem5-wide"])("is sampled and swept as it is recorded, on %s", async (name) => {
    const [base, small] = await recordAll([subject], [name, machine(name, { l1d: { bytes: 4096 } })]);
    const method = () => smarts({ initialSamples: 100, maxRuns: 1 });
    expect((await sampleLive(subject, name, method())).cpi / sample(base, method()).cpi).toBeCloseTo(1, 2);
    const [{ cpi, interval }] = (await sweep([subject], name, [{ l1d: { bytes: 4096 } }])).objects();
    expect(cpi / small.truth.cpi).toBeCloseTo(1, 1);
    expect(interval[0] - 1e-9 <= small.truth.cpi && small.truth.cpi <= interval[1] + 1e-9).toBe(true);
  });

  test("is all that a typed part counts", async () => {
    const counting = predictor("counting", {}, () => {
      const counters = { updates: 0 };
      return { counters, predict: () => true, update: () => void counters.updates++ };
    });
    const hardware = machine("ar-1", { predictor: { kind: counting } });
    const [warm, cold] = await recordAll([subject, lz(region, { regionWarming: 0 })], [hardware]);
    expect(warm.parts[0].counters).toEqual(cold.parts[0].counters);
    expect(cold.truth.l2Misses).toBeGreaterThan(warm.truth.l2Misses);
  });
});

test("a region of everything is the whole run, under another key", async () => {
  const [whole, region] = await recordAll([workload("lz", { scale: "tiny" }), lz("0..")], ["ar-1"]);
  expect(region.truth).toEqual(whole.truth);
  expect(region.fingerprint).not.toBe(whole.fingerprint);
});

test.each([
  ["mian", /never enters the region mian: it has no such function\. The nearest names are main/],
  ["markers", /never enters the region markers: it runs no m5_work_begin/],
  ["1e9..2e9", /never enters the region 1e9..2e9: it ends after [\d,]+ instructions/],
  ["2e6..1e6", /a rising range/],
  ["2e6-3e6", /a rising range/],
  ["", /a rising range/],
])("the region %j is refused", async (region, message) => {
  await expect(async () => record(lz(region))).rejects.toThrow(message);
});
