import { expect, test } from "vitest";
import { record, sample, sampleLive, timeLive, trials, workload } from "../../kernel-lib/index.js";
import { pgss, smarts } from "../../kernel-lib/entry-points/samplers.js";
import { randomBits } from "../../kernel-lib/samplers/pgss/hashing.js";
import { useEmptyStore } from "../support/programs.js";

const runs = await Promise.all(["sparse", "lz"].map((name) => record(workload(name, { scale: "tiny" }), "ar-1")));
const [run] = runs;

test("trials take a list of seeds, and options that depend on the run", async () => {
  const options = ({ program }) => ({ initialSamples: 40 * program.name.length, maxRuns: 1 });
  expect(await trials(runs, [{ method: "smarts", options }], [7, 0])).toMatchObject(
    runs.flatMap((one) => [7, 0].map((seed) => ({ seed, cpi: sample(one, smarts({ ...options(one), seed })).cpi }))),
  );
});

test("seeds that give PGSS the same bits share an estimate, which is the one that each gives alone", async () => {
  const seeds = Array.from({ length: 60 }, (_, index) => index + 1);
  expect(new Set(seeds.map((seed) => String(randomBits(seed)))).size).toBeLessThan(seeds.length);
  const settings = [0.05, 0.2].map((threshold) => ({ method: "pgss", options: { threshold } }));
  expect((await trials([run], settings, seeds)).map(({ cpi }) => cpi)).toEqual(
    settings.flatMap(({ options }) => seeds.map((seed) => sample(run, pgss({ ...options, seed })).cpi)),
  );
});

test.each([
  [{}, [], "a list of seeds must have at least one"],
  [{}, [1, 2.5], "not [1,2.5]"],
  [{}, 0, "seeds must be a whole number of at least 1"],
  [() => ({ seed: 3 }), 2, "leave its seed out"],
  [() => ({ tolerance: 2 }), 2, "smarts: tolerance must be"],
])("trials refuse the options %s with the seeds %j", async (options, seeds, message) => {
  await expect(trials(runs, [{ method: "smarts", options }], seeds)).rejects.toThrow(message);
});

test("a live timing is of the sampler and seed asked for, or of a full run", async () => {
  const { cpi, cost } = await sampleLive(run.program, run.machine, pgss({ threshold: 0.1, seed: 2 }));
  expect(await timeLive(run, { method: "pgss", options: { threshold: 0.1 } }, { seed: 2 })).toMatchObject({
    cpi,
    cost,
  });
  expect(await timeLive(run, null)).toMatchObject({ cpi: run.truth.cpi, cost: { detailed: run.truth.instructions } });
});

test("a live timing is kept for each run, setting and seed, until it is taken again", async () => {
  const store = useEmptyStore();
  const setting = { method: "smarts", options: { initialSamples: 30, maxRuns: 1 } };
  const first = await timeLive(run, setting);
  expect(await timeLive(run, setting)).toEqual(first);
  const second = await timeLive(run, setting, { retime: true });
  expect(second).not.toEqual(first);
  expect(await timeLive(run, setting)).toEqual(second);

  await timeLive(runs[1], setting);
  await timeLive(run, setting, { seed: 2 });
  await timeLive(run, { method: "smarts", options: { initialSamples: 31, maxRuns: 1 } });
  expect(store.entries("liveTiming")).toHaveLength(4);
});
