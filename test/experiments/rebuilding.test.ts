import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import * as lab from "../support/everything.js";
import { Store } from "../../kernel-lib/store/store.js";
import { countdown, programOf, useEmptyStore } from "../support/programs.js";
import { temporaryFolder } from "../support/temporary-folder.js";

let builds = 0;

/** A recorded program, and ways to rebuild it and to put the first build back. */
async function setUp() {
  const store = useEmptyStore();
  const first = countdown(40_000 + builds++);
  const program = programOf(first, "mine");
  const run = await lab.record(program, "ar-1");
  const rebuild = () => writeFileSync(program.path, countdown(70_000));
  return { store, program, run, rebuild, restore: () => writeFileSync(program.path, first) };
}

test.each([
  ["timeLive", (run) => lab.timeLive(run, null)],
  ["timeLive of a method", (run) => lab.timeLive(run, { method: "smarts" })],
  ["live trials", (run) => lab.trials([run], [{ method: "smarts", live: true }], 1)],
  ["trials that need a profile", (run) => lab.trials([run], [{ method: "pgss" }], 1)],
  ["profileAll", (run) => lab.profileAll([run], ["blocks"])],
  ["profileOf", async (run) => lab.profileOf(run, "loops")],
])("%s on the run of an earlier build stores nothing, and works once that build is back", async (_, use) => {
  const { store, run, rebuild, restore } = await setUp();
  const before = store.entries();
  rebuild();
  await expect(use(run)).rejects.toThrow(/^mine: the program or its files have changed since .* record it again$/);
  expect(store.entries()).toEqual(before);
  restore();
  await use(run);
  expect(store.entries().length).toBeGreaterThan(before.length);
  expect((await lab.timeLive(await lab.record(run.program, "ar-1"), null)).cpi).toBe(run.truth.cpi);
});

test.each([
  ["its length", (program) => lab.record({ ...program, args: ["new"] })],
  ["a recording", (program) => lab.record(program, "ar-2")],
  ["a window", (program) => lab.simulateWindows([program])],
  ["HLS's profile", (program) => lab.hlsProfiles([program])],
  ["HLS's code statistics", (program) => lab.hlsCodeStatistics([program])],
  ["a live sample", (program) => lab.sampleLive(program, "ar-1", lab.smarts())],
])("a rebuild while the job for %s waits stores nothing", async (_, use) => {
  const { store, program, rebuild } = await setUp();
  const before = store.entries();
  const work = use(program);
  rebuild();
  await expect(work).rejects.toThrow("have changed since");
  expect(store.entries()).toEqual(before);
});

test("loops are not named from another build's symbols", async () => {
  const { run, rebuild } = await setUp();
  expect(lab.loopTree(run)).toHaveLength(1);
  rebuild();
  expect(() => lab.loopTree(run)).toThrow("have changed since");
});

test("a file in its folder that a program never opens may change between one use of its run and the next", async () => {
  const folder = temporaryFolder({ mine: countdown(3000), log: "" });
  const run = await lab.record(lab.program(join(folder, "mine"), { read: [folder] }));
  writeFileSync(join(folder, "log"), "more");
  expect((await lab.timeLive(run, null)).cpi).toBe(run.truth.cpi);
});

test("what needs only the recording goes on after a rebuild", async () => {
  const { run, rebuild } = await setUp();
  rebuild();
  expect(await lab.trials([run], [{ method: "smarts" }], 1)).toMatchObject([
    { cpi: lab.sample(run, lab.smarts()).cpi },
  ]);
});

test("options that are changed while their jobs wait store nothing", async () => {
  const { store, run } = await setUp();
  const before = store.entries();
  const options = { tolerance: 0.1 };
  const sampling = lab.trials([run], [{ method: "smarts", options }], 1);
  options.tolerance = 0.2;
  await expect(sampling).rejects.toThrow("its input or Phaselab has changed since the job was submitted");
  expect(store.entries()).toEqual(before);
});

test("a profile counts as it was at the call, whichever a worker had before", async () => {
  const [{ profile }] = await lab.hlsProfiles([(await setUp()).program]);
  const estimate = () =>
    [lab.hlsEstimates([{ model: "original", profile }], { workers: 1 }), lab.originalHls(profile).ipc] as const;
  const [first, firstIpc] = estimate();
  profile.locality.l1iMissRate = 0.2;
  const [{ ipc }] = await first;
  const [second, secondIpc] = estimate();
  expect([ipc, (await second)[0].ipc]).toEqual([firstIpc, secondIpc]);
  expect(secondIpc).toBeLessThan(firstIpc);
});

test("a run with a recording of the user's own is sampled as it is, and the store learns nothing of it", async () => {
  const { store, run } = await setUp();
  const before = store.entries();
  const slower = { ...run, recording: { ...run.recording, cycles: run.recording.cycles.map((spent) => 2 * spent) } };
  const [{ cpi }] = await lab.trials([slower], [{ method: "smarts" }], 1);
  expect(cpi).toBe(2 * lab.sample(run, lab.smarts()).cpi);
  const shorter = { ...run, recording: { ...run.recording, instructions: 5000 } };
  expect(() => lab.profileOf(shorter, "loads")).toThrow("but its run has 5000");
  expect(store.entries()).toEqual(before);
});

test("a full run's live timing that the release stored for another build is taken again", async () => {
  const { store, run } = await setUp();
  const timing = await lab.timeLive(run, null);
  const [key] = /liveTiming-\w+/.exec(store.entries("liveTiming")[0])!;
  new Store().write(key, { ...timing, cpi: 7.149 });
  expect((await lab.timeLive(run, null)).cpi).toBe(run.truth.cpi);
});

test("a run outlives the removal of its entry, unless its program has changed too", async () => {
  const { store, run, rebuild, restore } = await setUp();
  const [entry] = store.entries("recording");
  const bytes = readFileSync(entry);
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  rmSync(entry);
  rebuild();
  expect(() => lab.sample(run, lab.smarts())).toThrow("have changed since");
  restore();
  expect(lab.sample(run, lab.smarts()).cpi).toBe(run.truth.cpi);
  expect(readFileSync(entry)).toEqual(bytes);
  expect(warn).toHaveBeenLastCalledWith(expect.stringContaining("recording of mine on ar-1 is damaged or gone"));
  warn.mockRestore();
});
