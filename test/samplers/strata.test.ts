import { mean, variance } from "simple-statistics";
import { expect, test } from "vitest";
import { CHUNK } from "../../kernel-lib/base/long-array.js";
import { record, workload } from "../../kernel-lib/index.js";
import { profileOf } from "../../kernel-lib/entry-points/samplers.js";
import { Population } from "../../kernel-lib/samplers/assisted/population.js";
import { stratify, unitAt } from "../../kernel-lib/samplers/assisted/strata.js";

test("strata share out the units, and have the moments that their units give one by one", async () => {
  const run = await record(workload("lz"), "ar-1");
  const population = new Population({ events: run.recording.events, blocks: profileOf(run, "blocks") });
  expect(population.units).toBeGreaterThan(2 * CHUNK);
  expect(run.truth.instructions % 1000).not.toBe(0);

  const seen = new Uint8Array(population.units);
  for (const stratum of stratify(population, 12)) {
    const units = Array.from({ length: stratum.size }, (_, rank) => unitAt(stratum, rank));
    for (const unit of units) seen[unit]++;
    const rows = units.map((unit) => population.describe(unit).features);
    for (const feature of population.prior.keys()) {
      const values = rows.map((row) => row[feature]);
      expect(stratum.means[feature]).toBeCloseTo(mean(values), 6);
      expect(stratum.variances[feature]).toBeCloseTo(variance(values), 3);
    }
  }
  expect(new Set(seen)).toEqual(new Set([1]));
});
