// If one of these fails, a stored number has changed, and stores would go on giving the old one. Raise that name in
// experiments/revisions.ts (or SIMULATOR_VERSION, for a change to running or timing), and pin the new digest under the
// new revision. Replace a digest in place only for a change to a workload or a machine, which are in the keys already.
import { describe, expect, test } from "vitest";
import { sha256 } from "../../kernel-lib/base/hash.js";
import { inMemory } from "../../kernel-lib/base/spool.js";
import { countMisses } from "../../kernel-lib/experiments/count-misses.js";
import { wholeRunOf } from "../../kernel-lib/experiments/record.js";
import { REVISIONS, SIMULATOR_VERSION } from "../../kernel-lib/experiments/revisions.js";
import { readsInput, survey } from "../../kernel-lib/experiments/survey.js";
import { capture } from "../../kernel-lib/experiments/tasks/live-points.js";
import { stretchTimingTask } from "../../kernel-lib/experiments/tasks/stretch-timing.js";
import { TASKS } from "../../kernel-lib/experiments/tasks/table.js";
import { keyOf } from "../../kernel-lib/experiments/tasks/task.js";
import { trialTask } from "../../kernel-lib/experiments/tasks/trial.js";
import { profileTask } from "../../kernel-lib/experiments/tasks/whole-run.js";
import * as lab from "../support/everything.js";
import { PROFILERS } from "../../kernel-lib/profile/profilers.js";
import { METHODS } from "../../kernel-lib/samplers/methods.js";
import { boundsOf } from "../../kernel-lib/timing/live-points/bounds.js";
import PINNED from "./revisions.json" with { type: "json" };

const programs = ["compiler", "raytrace", "stencil"].map((name) => lab.workload(name, { scale: "tiny" }));
const machines = ["simplescalar", "pgss", "coasts-b"];
const runs = await Promise.all(programs.map((program, index) => lab.record(program, machines[index])));

/** Besides the defaults, enough to reach each method's other ways. */
const SETTINGS = {
  smarts: [
    { initialSamples: 50, tolerance: 0.1 },
    { initialSamples: 200, maxRuns: 1, warmUp: 0 },
  ],
  "turbo-smarts": [{ tolerance: 0.1, minSamples: 5 }],
  ar: [
    { tolerance: 0.2, order: 5 },
    { mode: 2, order: 5, tolerance: 0.2 },
    { mode: 2, sizes: "literal" },
    { fit: "yule-walker", tolerance: 0.2 },
  ],
  pgss: [{ threshold: "adaptive" }, { threshold: 0.2, period: 20_000, spacing: 0, bits: [2, 3] }],
  simpoint: [
    { k: 4 },
    { maxK: 6, search: "all" },
    { interval: 5000, sampleSize: 600, maxK: 8 },
    { cuts: [1e4, 5e5, 2e6, 3e6] },
  ],
  "online-simpoint": [{ threshold: 0.02, interval: 20_000, warming: 0 }],
  coasts: [{ maxK: 6, earliestOf: "any-loop" }, { minIterations: 100 }],
  "multi-level": [{ interval: 5000, fineMaxK: 5 }],
  bbda: [{ budget: 50_000 }, { interval: 10_000, duration: 100_000 }],
  assisted: [{ tolerance: 0.005 }, { tolerance: 0.1, confidence: 0.9 }],
};
const RUNGS = ["sequences", "dependencies", "missRates", "branchRates", "streamInfo", "blockMaps", "mergeDependencies"];

const estimatesBy = (method: string) =>
  lab.trials(
    runs,
    [{}, ...SETTINGS[method]].map((options) => ({ method, options })),
    2,
  );
const liveSettings = Object.keys(METHODS).map((method) => ({ method, options: SETTINGS[method][0], live: true }));
const hlsProfiles = async () => (await lab.hlsProfiles(programs)).map(({ profile }) => profile);

const SWEPT = [...machines, "modern"].map((name) => lab.machine(name));
const DRAWS = { machine: SWEPT[0], seed: 1, rounds: [0, 1] };

const OUTPUTS: Record<string, () => unknown> = {
  outcome: async () => (await survey(programs, {})).map((outcome) => ({ ...outcome, snapshot: undefined })),
  readsInput: () => readsInput(programs[0], {}),
  recording: () => runs.map(({ recording }) => recording),
  cpiStack: async () =>
    (await lab.cpiStacks(programs, ["pgss", "gem5-narrow", "modern"])).map(({ timeline, counts }) => [
      timeline,
      counts,
    ]),
  ledger: async () =>
    (await lab.cyclesByCode(programs[2], "modern", { by: "load" })).map((row) => ({ ...row, source: undefined })),
  profile: () => [5e7, 5e7 + 1, 5e10, 1e11].map(lab.finestPeriod),
  trial: () => lab.trials(runs, [{ method: "smarts" }], [0]),
  analysis: () => {
    const periods = { period: 100_000, seed: 1, resolution: 250 };
    const requests = {
      estimate: [
        { method: "pgss", options: { ...periods, bound: "by-weight" }, laps: 2 },
        { method: "ar", options: { grid: 25, intervals: 10, order: 3 } },
        { method: "smarts", options: { grid: 25, initialSamples: 40 } },
        { method: "turbo-smarts", options: { grid: 25 } },
        { method: "online-simpoint", options: { interval: 100_000, resolution: 250 } },
        { method: "simpoint", options: { folded: true, k: 4 } },
      ],
      phases: [{ ...periods, threshold: 0.1 }],
      pairs: [periods],
      pgssCourse: [periods],
    };
    const analyse = async ([name, asked]) =>
      (await lab.analyseAll(name, runs, asked)).map((found) => ({ ...found, run: undefined }));
    return Promise.all(Object.entries(requests).map(analyse));
  },
  live: async () => [
    await lab.trials(runs.slice(0, 1), liveSettings, 1),
    await lab.trials(await lab.recordAll(programs.slice(2), ["gem5-narrow", "modern"]), liveSettings.slice(0, 1), 1),
  ],
  liveTiming: () => lab.timeLive(runs[2], { method: "smarts" }),
  livePoints: () => capture({ ...wholeRunOf(runs[0]), ...DRAWS, bounds: boundsOf(SWEPT, 4000) }, inMemory),
  pointTiming: async () => (await lab.sweep(programs[0], SWEPT[0], SWEPT, { tolerance: 0.1 })).objects(),
  stretchTiming: () => {
    const machine = lab.machine("gem5-narrow");
    const input = { ...wholeRunOf(runs[0]), machine, designs: [machine], clearEvery: 250_000, seed: 1, round: 0 };
    return stretchTimingTask.compute(input, { report: () => undefined });
  },
  missCount: async () => (await countMisses(programs[0], "modern", [{}], { stretches: 10 })).objects(),
  detailedWindow: async () =>
    (await lab.simulateWindows(programs, ["ar-1"], { window: 0.3 })).map(({ truth }) => truth),
  hlsCode: () =>
    Promise.all([{}, { autoIncrement: true, coverage: 0.5 }].map((given) => lab.hlsCodeStatistics(programs, given))),
  hlsProfile: hlsProfiles,
  hlsEstimate: async () => {
    const settings = [
      ...[{}, { wiring: "random-not-taken" }, { wiring: "single-loop", seed: 2 }].map((options) => ({
        model: "original" as const,
        options,
      })),
      ...[{}, ...RUNGS.map((rung) => ({ [rung]: false }))].map((options) => ({ model: "improved" as const, options })),
    ];
    const jobs = (await hlsProfiles()).flatMap((profile) => settings.map((setting) => ({ profile, ...setting })));
    return (await lab.hlsEstimates(jobs)).map((estimate) => ({ ...estimate, profile: undefined }));
  },
  ...Object.fromEntries(
    Object.keys(PROFILERS).map((name) => [name, () => runs.map((run) => lab.profileOf(run, name as never))]),
  ),
  ...Object.fromEntries(Object.keys(METHODS).map((method) => [method, () => estimatesBy(method)])),
};

/** To ten digits, as versions of V8 differ in the last bits of Math.pow and its kin. */
function digestOf(output: unknown) {
  const plain = (key: string, part) => {
    if (key === "seconds") return undefined;
    if (ArrayBuffer.isView(part)) return (part as Uint32Array).join();
    return typeof part === "number" && !Number.isInteger(part) ? Number(part.toFixed(12)).toPrecision(10) : part;
  };
  return sha256(JSON.stringify(output, plain)).slice(0, 16);
}

test.each(Object.keys(OUTPUTS))("%s gives what its revision has always given", async (name) => {
  const label = `${name} ${REVISIONS[name] ?? 1} on simulator ${SIMULATOR_VERSION}`;
  expect(digestOf(await OUTPUTS[name]()), label).toBe(PINNED[label]);
});

const ownProfiles = async () =>
  (await lab.hlsProfiles(programs, "simplescalar", { ownRungs: true })).map((one) => one.profile);
const OWN_RUNGS = { tlbMisses: true, writeBacks: true, delayedHits: true, accessRates: true, registers: true };
const trialsOf = (method: string, options: Record<string, unknown>) => () => lab.trials(runs, [{ method, options }], 2);

/** Options that are newer than their revision, and so than its digest. */
const NEWER: Record<string, () => unknown> = {
  ar: trialsOf("ar", { initialSamples: 40, withoutPrediction: "initial", order: 5, tolerance: 0.2 }),
  "turbo-smarts": trialsOf("turbo-smarts", { spacing: 10_000 }),
  coasts: trialsOf("coasts", { weighting: "equal" }),
  hlsProfile: ownProfiles,
  hlsEstimate: async () =>
    (await ownProfiles()).flatMap((profile) =>
      [{ mergeCutOff: 0.01 }, OWN_RUNGS].map((options) =>
        lab.improvedHls(profile, "simplescalar", { ...options, runs: 2 }),
      ),
    ),
};

test.each(Object.keys(NEWER))("%s gives the same with its newer options too", async (name) => {
  const label = `${name} ${REVISIONS[name] ?? 1} on simulator ${SIMULATOR_VERSION}, newer options`;
  expect(digestOf(await NEWER[name]()), label).toBe(PINNED[label]);
});

test("every task is pinned, and every revision is of something that is", () => {
  // A relay's legs leave only a recording and a stack.
  const lasting = TASKS.map(({ name }) => name).filter((name) => name !== "leg");
  const names = [...lasting, ...Object.keys(REVISIONS)];
  expect(Object.keys(OUTPUTS)).toEqual(expect.arrayContaining(names));
});

describe("keys", () => {
  const snapshot = { program: programs[0], fingerprint: "any", ignored: "" };
  const keysAt = (length: number) => [
    keyOf(profileTask, { snapshot, name: "blocks", instructions: length }),
    ...["pgss", "smarts"].map((method) => {
      const settings = [{ method, options: {}, live: false }];
      return keyOf(trialTask, { snapshot, machine: runs[0].machine, length, settings, seeds: 1 });
    }),
  ];
  const changedFrom = (before: string[], after: string[]) => after.map((key, index) => key !== before[index]);

  test.each([
    ["pgss", [false, true, false]],
    ["blocks", [true, true, true]],
    ["recording", [false, true, true]],
    ["trial", [false, true, true]],
    ["hlsEstimate", [false, false, false]],
  ])("a new revision of %s changes just those that rest on it", (name, changes) => {
    const [before, revisions] = [keysAt(1e6), { ...REVISIONS }];
    Object.assign(REVISIONS, { [name]: 99 });
    const after = keysAt(1e6);
    Reflect.deleteProperty(REVISIONS, name);
    Object.assign(REVISIONS, revisions);
    expect(changedFrom(before, after)).toEqual(changes);
  });

  test("are new where the release profiled at a coarser period", () => {
    expect(changedFrom(keysAt(1e6), keysAt(5e10))).toEqual([false, false, false]);
    expect(changedFrom(keysAt(1e6), keysAt(5e10 + 1))).toEqual([true, true, true]);
  });
});
