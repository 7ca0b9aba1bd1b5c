import { once } from "node:events";
import { expect, test, vi } from "vitest";
import { record, sample, timeLive, trials, workload } from "../../kernel-lib/index.js";
import { pgss, smarts } from "../../kernel-lib/entry-points/samplers.js";
import { built, startNode } from "../support/child-process.js";
import { useEmptyStore } from "../support/programs.js";

const runs = await Promise.all(["sparse", "lz"].map((name) => record(workload(name, { scale: "tiny" }), "ar-1")));
const [run] = runs;

test.each([false, true])("a user's method gives the rows that the same bundled one does (live: %s)", async (live) => {
  const mine = (options) => pgss(options);
  const options = ({ program }) => ({ threshold: 0.02 * program.name.length });
  const rows = await trials(
    runs,
    [mine, "pgss"].map((method) => ({ method, options, live, label: "x" })),
    [3, 4],
  );
  expect(rows.map(({ program, method, seed }) => `${program} ${method} ${seed}`).slice(0, 5)).toEqual([
    ...["sparse mine 3", "sparse mine 4", "sparse pgss 3", "sparse pgss 4"],
    "lz mine 3",
  ]);
  const of = (name: string) => rows.filter(({ method }) => method === name).map((row) => ({ ...row, method: "" }));
  expect(of("mine")).toEqual(of("pgss"));
});

test("it sees its variables as they are now, since nothing of it is stored", async () => {
  const store = useEmptyStore();
  let cpi = 1;
  const setting = { method: () => () => ({ cpi, interval: null }) };
  for (cpi of [1, 2]) {
    expect(await trials([run], [setting], 1)).toMatchObject([{ cpi, method: "your method", covered: null }]);
    expect(await timeLive(run, setting)).toMatchObject({ cpi });
  }
  expect(store.entries()).toEqual([]);
});

test("a bundled method may be given as its function, and is stored under its name", async () => {
  const rows = await trials([run], [{ method: smarts }], 1);
  expect(rows).toMatchObject([{ method: "smarts", cpi: sample(run, smarts()).cpi }]);
  const onProgress = vi.fn();
  expect(await trials([run], [{ method: "smarts" }], 1, { onProgress })).toEqual(rows);
  expect(onProgress).not.toHaveBeenCalled();
});

test("a sampler that takes no options goes in as it is", async () => {
  const firstUnit = (target) => ({ cpi: target.measure(1000).cycles / 1000, interval: null });
  const samplers = [firstUnit, smarts({ initialSamples: 50 }), pgss()];
  expect(
    await trials(
      [run],
      samplers.map((method) => ({ method })),
      1,
    ),
  ).toMatchObject(
    samplers.map((sampler) => ({ cpi: sample(run, sampler).cpi, detailed: sample(run, sampler).cost.detailed })),
  );
  expect((await timeLive(run, { method: firstUnit })).cost.detailed).toBe(1000);
});

test("a sampler is run once, and on a target alone", async () => {
  const given = [];
  function noting(target) {
    given.push(target.instructions);
    return { cpi: 1, interval: null };
  }
  const [row] = await trials([run], [{ sampler: noting, label: "x" }], 1);
  expect(given).toEqual([run.truth.instructions]);
  expect(row).toMatchObject({ method: "noting", label: "x", cpi: 1 });
  expect(row).not.toHaveProperty("sampler");
  expect((await timeLive(run, { sampler: noting })).cpi).toBe(1);
  await expect(trials([run], [{ sampler: noting, options: {} }], 1)).rejects.toThrow("a sampler takes no options");
  await expect(trials([run], [{}], 1)).rejects.toThrow("a setting needs a method");
});

test("a method's own failure is not hidden by trying it as a sampler", async () => {
  const method = ({ seed }) => (seed === 1 ? JSON.parse("its fault") : smarts());
  await expect(trials([run], [{ method }], 1)).rejects.toThrow("its fault");
});

test.each([
  [() => ({ cpi: 1, interval: null }), { units: 1 }, "is given options, so it must take them and return a sampler"],
  [(options) => pgss(options), { threshold: 9 }, "pgss: threshold must be"],
  [() => () => ({ cpi: NaN }), {}, "a sampler must return { cpi, interval }"],
  [() => pgss({ threshold: 9 }), {}, "pgss: threshold must be"],
])("%s with the options %j is refused", async (method, options, message) => {
  await expect(trials([run], [{ method: method as never, options }], 1)).rejects.toThrow(message);
});

test("it reports progress, and a signal stops it", async () => {
  const [stop, reason] = [new AbortController(), new Error("enough")];
  const onProgress = ({ done, total }) => done > 0 && total === 200_000 && stop.abort(reason);
  const method = (options) => smarts(options);
  await expect(trials([run], [{ method }], 200_000, { onProgress, signal: stop.signal })).rejects.toBe(reason);
});

test("Ctrl-C stops one that never ends, and the process goes on", async () => {
  const script = `
    import { writeSync } from "node:fs";
    import { record, trials, workload } from "${built("index.js")}";
    const run = await record(workload("lz", { scale: "tiny" }), "ar-1");
    const endless = () => () => { writeSync(1, "started"); for (;;); };
    await trials([run], [{ method: endless }], 1, { onProgress() {} }).catch((error) => console.error(error.message));`;
  const { child, finished } = startNode(["--input-type=module", "-e", script]);
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect(await finished).toMatchObject({ status: 0, stderr: "interrupted; finished simulations are kept\n" });
});
