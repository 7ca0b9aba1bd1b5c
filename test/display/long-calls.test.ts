import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { runInNewContext } from "node:vm";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { reportProgress, showingProgress } from "../../kernel-lib/base/blocking-progress.js";
import { defaultListener, type Progress, setDefaultProgress } from "../../kernel-lib/base/progress.js";
import { progressBar } from "../../kernel-lib/entry-points/charts.js";
import { exportTrace } from "../../kernel-lib/entry-points/formats.js";
import { profileOf, simpoint } from "../../kernel-lib/entry-points/samplers.js";
import { eachLine } from "../../kernel-lib/formats/bytes/lines.js";
import { execute, record, sample, sampleLive, timeLive, trials } from "../../kernel-lib/index.js";
import type { Sampler } from "../../kernel-lib/model/sampler.js";
import { countdown, ENDLESS, programOf, useEmptyStore } from "../support/programs.js";
import { temporaryFolder } from "../support/temporary-folder.js";

let heard: Progress[];
const hear = (progress: Progress) => void heard.push(progress);
const labels = () => [...new Set(heard.map(({ label }) => label))];

let now = 0;
/** Makes all work long, whatever the computer's speed. */
function passASecondAtEachLook(): void {
  heard = [];
  vi.spyOn(performance, "now").mockImplementation(() => (now += 1000));
}

beforeEach(() => {
  heard = [];
  useEmptyStore();
  setDefaultProgress(() => hear);
});

afterEach(() => void vi.restoreAllMocks());

const twoPasses: Sampler = (target) => {
  target.profile("blocks");
  target.skip(Infinity);
  target.restart();
  return { cpi: target.measureCycles(Infinity) / target.instructions, interval: null };
};

test("sampleLive reports within each pass, even of a single move, and ends its bar once", async () => {
  const program = programOf(countdown(200_000));
  await record(program);
  passASecondAtEachLook();
  await sampleLive(program, "ar-1", twoPasses, { onProgress: hear });
  expect(labels()).toEqual(["Profiling", "Sampling", "Sampling, pass 2"]);
  const midway = heard.filter(({ label, done, total }) => label.endsWith("2") && done > 0 && done < total);
  expect(midway.length).toBeGreaterThan(2);
  expect(midway.at(-1)?.secondsLeft).toBeGreaterThan(0);
  expect(heard.filter(({ finished }) => finished)).toEqual([heard.at(-1)]);
});

test("all other work on the caller's thread reports too", async () => {
  const run = await record(programOf(countdown(200_000)));
  const folder = temporaryFolder({ "lines.txt": "1\n2\n" });
  passASecondAtEachLook();
  const calls = {
    Sampling: () => timeLive(run, null),
    "Computing the profile of program": () => profileOf(run, "blocks"),
    Clustering: () => sample(run, simpoint()),
    Reading: () => eachLine(join(folder, "lines.txt"), () => {}),
    "Writing the trace": () => exportTrace(run.program, join(folder, "trace"), { instructions: 10 }),
  };
  for (const [label, call] of Object.entries(calls)) {
    heard = [];
    await call();
    expect(heard.at(-1)).toMatchObject({ label, finished: true, secondsLeft: 0 });
  }
});

test("trials report from within one long estimate", async () => {
  const run = await record(programOf(countdown(200_000)));
  passASecondAtEachLook();
  await trials([run], [{ method: () => twoPasses, live: true }], 1, { onProgress: hear });
  expect(heard.map(({ note }) => note)).toContainEqual(expect.stringMatching(/^estimate 1 of 1: [1-9]\d%$/));
});

test.each([
  ["record", (program, options) => record(program, "ar-1", options)],
  ["execute", execute],
])("in %s, a program that runs on shows its count, and how to cap it unless it is capped", async (_, start) => {
  const firstCount = (program) => {
    const stop = new AbortController();
    const onProgress = ({ note = "0" }: Progress) => note.startsWith("0") || stop.abort(note);
    return start(program, { onProgress, signal: stop.signal }).catch((note) => note);
  };
  const endless = programOf(ENDLESS);
  expect(await firstCount(endless)).toMatch(/^[\d.]+[MB] instructions so far; cap it with maxInstructions$/);
  expect(await firstCount({ ...endless, maxInstructions: 1e15 })).toMatch(/^[\d.]+[MB] instructions so far$/);
});

test("a count takes the place of 0%", () => {
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  progressBar()({ label: "Running", done: 0, total: 1, secondsLeft: null, finished: false, note: "5M so far" });
  expect(write.mock.calls[0][0]).toContain("Running: 5M so far");
});

test("short steps in a row count as one wait, of which few are shown, and a later call starts a new one", () => {
  vi.spyOn(performance, "now").mockImplementation(() => now);
  const step = (label: string) => {
    const listener = defaultListener();
    now += 600;
    listener({ label, done: 1, total: 2, secondsLeft: null, finished: false });
  };
  now += 1e9;
  ["first", "second", "third"].forEach(step);
  now += 5000;
  step("later");
  expect(labels()).toEqual(["second"]);
});

test("work that is cut off with no chance to tidy up does not keep its bar", async () => {
  passASecondAtEachLook();
  const spin = () =>
    showingProgress(() => {
      reportProgress("Spinning", 1, 2);
      for (;;);
    }, hear);
  expect(() => runInNewContext("spin()", { spin }, { timeout: 500 })).toThrow("timed out");
  await setImmediate();
  expect(heard.at(-1)).toMatchObject({ label: "Spinning", done: 1, finished: true });
});
