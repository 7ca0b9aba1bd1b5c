import { copyFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { machine, record, recordAll, sample, sampleLive, sweep, timeSweep, workload } from "../../kernel-lib/index.js";
import { assisted, turboSmarts } from "../../kernel-lib/entry-points/samplers.js";
import { addi, bne, executable, exit, fsqrtD, li, x } from "../support/assembler.js";
import { countdown, programOf, useEmptyStore } from "../support/programs.js";

const compiler = workload("compiler", { scale: "tiny" });
const GRID = { "core.rob": [8, 32], "l1d.bytes": [4096, 32768], "l2.bytes": [65536, 262144] };
const LOOSELY = { tolerance: 0.1 };

function warnings() {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  return () => warn.mock.calls.map(([message]) => message);
}

const holds = ([low, high]: number[], value: number) => low <= value && value <= high;

function ratesOf({ truth }) {
  const {
    mispredictions: branch,
    l1iMisses: l1i,
    l1dMisses: l1d,
    l2Misses: l2,
    itlbMisses: itlb,
    dtlbMisses: dtlb,
  } = truth;
  const counts = Object.entries({ branch, l1i, l1d, l2, itlb, dtlb });
  return Object.fromEntries(counts.map(([name, count]) => [`${name}Mpki`, (1000 * count) / truth.instructions]));
}

test("its intervals hold the CPIs and the speedups of full runs, and pairing narrows them", async () => {
  const rows = (await sweep(compiler, "ar-1", GRID, LOOSELY)).objects();
  const [base, ...runs] = await recordAll([compiler], ["ar-1", ...rows.map(({ changes }) => machine("ar-1", changes))]);
  expect(rows[1]).toMatchObject({
    design: "core.rob=8, l1d.bytes=4096, l2.bytes=262144",
    changes: { core: { rob: 8 }, l1d: { bytes: 4096 }, l2: { bytes: 262144 } },
    "l1d.bytes": 4096,
  });
  rows.forEach(({ cpi, interval, speedupInterval }, index) => {
    expect(interval[1] / cpi - 1).toBeGreaterThan(0.001);
    expect(interval[1] / cpi - 1).toBeLessThanOrEqual(0.1);
    expect(holds(interval, runs[index].truth.cpi)).toBe(true);
    expect(holds(speedupInterval, base.truth.cpi / runs[index].truth.cpi)).toBe(true);
    expect(rows[index]).toMatchObject(ratesOf(runs[index]));
  });
  expect(rows[7]).toMatchObject({ speedup: 1, speedupInterval: [1, 1] });
  const { cpi, interval, speedup, speedupInterval } = rows[3];
  expect(speedupInterval[1] / speedup - 1).toBeLessThan(interval[1] / cpi - 1);
  expect(rows.toSorted((a, b) => a.cpi - b.cpi).map(({ rank }) => rank)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
});

test("designs that differ in nothing that the program uses are tied, and others are not", async () => {
  const designs = [{ latencies: { fpSqrt: 30 } }, { core: { issueWidth: 1 } }, { latencies: { fpSqrt: 40 } }];
  const table = await sweep(compiler, "ar-1", designs, LOOSELY);
  expect(table.array("rank")).toEqual([1, 3, 2]);
  expect(table.array("tiedWith")).toEqual([[2], [], [1]]);
  expect(table.array("core.issueWidth")).toEqual([4, 1, 4]);
});

test("an optional field can be varied, and a short program is run in full on a design that live-points cannot follow, with a notice", async () => {
  const notices = warnings();
  const sampled = await sweep(compiler, "ar-1", { "core.issueQueue": [4, null] }, LOOSELY);
  expect(sampled.array("core.issueQueue")).toEqual([4, null]);
  expect(notices().join()).not.toContain("cannot follow");

  const designs = [{ storeSets: { entries: 1024 } }, { predictor: { learnsAtCommit: true } }];
  const rows = (await sweep(compiler, "ar-1", designs)).objects();
  const runs = await recordAll(
    [compiler],
    designs.map((changes) => machine("ar-1", changes)),
  );
  expect(rows.map(({ interval }) => interval)).toEqual(runs.map(({ truth }) => [truth.cpi, truth.cpi]));
  expect(rows).toMatchObject(runs.map(ratesOf));
  expect(notices().at(-1)).toContain(
    "cannot follow storeSets, predictor.learnsAtCommit, so this sweep times long stretches",
  );
  const hasPoints = (target) => ({ cpi: Number(target.hasLivePoints), interval: null });
  expect((await sampleLive(compiler, "gem5-wide", hasPoints)).cpi).toBe(0);
});

test("designs with an L3, prefetchers and other replacements are sampled, in one pass, and hold their full runs", async () => {
  const { entries } = useEmptyStore();
  const program = workload("netflow", { scale: "tiny" });
  const vary = { l3: ["none", true], "l2.prefetcher": ["none", "stride"], "l2.replacement": ["fifo"] };
  const small = machine("modern", { core: { rob: 128, fetchQueue: 16 }, l2: { bytes: 81_920 } });
  const rows = (await sweep(program, small, vary, { ...LOOSELY, workers: 1 })).objects();
  const [base, ...runs] = await recordAll([program], [small, ...rows.map(({ changes }) => machine(small, changes))]);
  expect(entries("livePoints")).toHaveLength(1);
  rows.forEach(({ interval, speedupInterval }, index) => {
    expect(interval[1]).toBeGreaterThan(interval[0]);
    expect(holds(interval, runs[index].truth.cpi)).toBe(true);
    expect(holds(speedupInterval, base.truth.cpi / runs[index].truth.cpi)).toBe(true);
    expect(rows[index]).toMatchObject(ratesOf(runs[index]));
  });
});

test("a burst of square roots in 0.03% of a run costs what its latency says, on every seed, from the first round", async () => {
  const { entries } = useEmptyStore();
  const loop = (name: string, rounds: number, ...body) => [
    [li(x.t0, rounds), name, ...body],
    [addi(x.t0, x.t0, -1), bne(x.t0, x.zero, name)],
  ];
  const [roots, plain] = [4000, Array(4).fill(addi(x.t1, x.zero, 1))];
  const burst = loop("roots", roots / 4, ...Array(4).fill(fsqrtD(1, 1)));
  const program = programOf(executable(loop("before", 1.4e6, plain), burst, loop("after", 2e6, plain), exit(0)));
  const { cycles } = (await record(program, "ar-1")).truth;
  const speedup = cycles / (cycles + roots * (100 - machine("ar-1").latencies.fpSqrt));
  for (const seed of [1, 2, 3, 4]) {
    const [{ speedupInterval }] = (await sweep(program, "ar-1", { "latencies.fpSqrt": [100] }, { seed })).objects();
    expect([holds(speedupInterval, speedup), holds(speedupInterval, 0.99)]).toEqual([true, false]);
  }
  expect(entries("pointTiming")).toHaveLength(2 * 4);
});

test("store sets can be added to a machine that has none", async () => {
  warnings();
  const table = await sweep(programOf(countdown(1000)), "modern", { storeSets: ["none", true] });
  expect(table.array("storeSets")).toEqual([false, true]);
  expect(table.array("storeSets.entries")).toEqual([null, 4096]);
});

test("sizes have units, and a part or a field can be taken away", async () => {
  warnings();
  const vary = { l3: ["none", true], "l2.bytes": ["640KB", "1.25 MiB"], "l1d.prefetcher": ["none"] };
  const rows = (await sweep(programOf(countdown(1000)), "modern", vary)).objects();
  expect(rows.map((row) => [row.l3, row["l2.bytes"], row["l1d.prefetcher"]])).toEqual([
    [false, 655_360, null],
    [false, 1_310_720, null],
    [true, 655_360, null],
    [true, 1_310_720, null],
  ]);
  expect(rows[0].changes).toEqual({ l3: null, l2: { bytes: 655_360 }, l1d: { prefetcher: null } });
  await expect(sweep(compiler, "modern", { l3: [null], "l3.ways": [8] })).rejects.toThrow("l3.ways cannot be varied");
});

test("a field is said to change nothing only if that is so on every design", async () => {
  const notices = warnings();
  const program = programOf(countdown(1000));
  await sweep(program, "ar-1", { "predictor.kind": ["bimodal", "gshare"], "predictor.historyBits": [4, 8] });
  expect(notices()).toEqual([]);
  await sweep(program, "ar-1", { "l2.prefetchDegree": [1, 4] });
  expect(notices()).toEqual(["phaselab: l2.prefetchDegree changes nothing here, since l2 has no prefetcher"]);
});

test("a program is refused a second time, under its own name or another", async () => {
  const twice = (other) => sweep([compiler, other], "ar-1", { "core.rob": [8] });
  await expect(twice(compiler)).rejects.toThrow("compiler is named twice");
  await expect(twice({ ...compiler, name: "copy" })).rejects.toThrow("copy is the same program and input as compiler");
});

test("the numbers depend neither on the workers nor on what the store held", async () => {
  const notices = warnings();
  const { entries } = useEmptyStore();
  const together = (await sweep(compiler, "ar-1", GRID, { ...LOOSELY, workers: 1 })).objects();
  expect(entries("livePoints")).toHaveLength(1);
  useEmptyStore();
  await sweep(compiler, "ar-1", { "l2.bytes": [65536] }, LOOSELY);
  expect(notices()).toEqual([]);
  expect((await sweep(compiler, "ar-1", GRID, { ...LOOSELY, workers: 2 })).objects()).toEqual(together);
  expect(notices()).toEqual([
    "phaselab: ar-1 (core.rob=8, l1d.bytes=4096, l2.bytes=65536) lies outside the stored live-points of compiler " +
      "in its L1s or line sizes, and 3 more lie outside too; that takes one more pass",
  ]);
  expect((await sweep(compiler, "ar-1", GRID, { ...LOOSELY, seed: 2 })).get("cpi", 0)).not.toBe(together[0].cpi);
});

test("a copied library serves further designs with no pass, and a damaged one is taken again", async () => {
  const notices = warnings();
  const further = () =>
    sweep(compiler, "ar-1", { "core.rob": [24], "l2.bytes": [32768], "dtlb.entries": [64] }, LOOSELY);
  const [here, first] = [useEmptyStore(), await further()];
  const elsewhere = useEmptyStore();
  await sweep(compiler, "ar-1", { "core.rob": [64] }, LOOSELY);
  for (const path of [...here.entries("pointTiming"), ...here.entries("livePoints")]) rmSync(path);
  const [library] = elsewhere.entries("livePoints");
  const copy = join(here.folder, basename(library));
  copyFileSync(library, copy);
  const written = statSync(copy).mtimeMs;

  useEmptyStore(here.folder);
  expect((await further()).objects()).toEqual(first.objects());
  expect([here.entries("livePoints"), statSync(copy).mtimeMs, notices()]).toEqual([[copy], written, []]);

  const damaged = useEmptyStore();
  writeFileSync(join(damaged.folder, basename(library)), "not an entry");
  expect((await further()).objects()).toEqual(first.objects());
});

test("stopped, it goes on from the designs that it had finished", async () => {
  const { entries } = useEmptyStore();
  const grid = { "core.rob": Array.from({ length: 12 }, (_, step) => 8 + step) };
  const stopper = new AbortController();
  const watch = setInterval(() => entries("pointTiming").some((path) => path.endsWith(".entry")) && stopper.abort(), 2);
  onTestFinished(() => clearInterval(watch));
  await expect(sweep(compiler, "ar-1", grid, { ...LOOSELY, workers: 1, signal: stopper.signal })).rejects.toThrow();
  const kept = [...entries("livePoints"), ...entries("pointTiming")].filter((path) => path.endsWith(".entry"));
  const times = kept.map((path) => statSync(path).mtimeMs);
  expect(kept.length).toBeLessThan(14);
  expect((await sweep(compiler, "ar-1", grid, LOOSELY)).numRows()).toBe(12);
  expect(kept.map((path) => statSync(path).mtimeMs)).toEqual(times);
});

test("a bound that no sample would meet for less is met by full runs, and several programs by their geometric mean", async () => {
  const programs = [compiler, programOf(countdown(1000))];
  const [row] = (await sweep(programs, "ar-1", { "core.issueWidth": [1] }, { tolerance: 1e-4 })).objects();
  const [first, second] = (await recordAll(programs, [machine("ar-1", row.changes)])).map(({ truth }) => truth.cpi);
  expect(row.programs).toMatchObject([first, second].map((cpi) => ({ cpi, interval: [cpi, cpi] })));
  expect(row.cpi).toBeCloseTo(Math.sqrt(first * second), 12);
});

test.each([
  [{ "core.robb": [1] }, /no field "core.robb"; try core.order, .*core.rob,/],
  [{ "l4.bytes": [1] }, /no field "l4.bytes"; its parts are core, /],
  [{ name: ["a"] }, /no field "name"/],
  [{ "__proto__.rob": [1] }, /no field "__proto__.rob"/],
  [{ "core.rob": [16, 0] }, /the design core.rob=0 is impossible: .*core.rob must be a whole number from 1/],
  [{ "l2.ways": [3], "core.rob": [8] }, /the design l2.ways=3, core.rob=8 is impossible: .*power of two/],
  [{ "core.rob": [16, 16] }, /core.rob has the value 16 twice/],
  [{ "l2.bytes": ["512KB", 524288] }, /l2.bytes has the value 524288 twice/],
  [{ "l2.bytes": ["768KB"] }, /the nearest bytes would be 524288 or 1048576$/],
  [{ "dtlb.entries": [100] }, /the nearest entries would be 64 or 128$/],
  [{ "predictor.entries": [1000] }, /not 1000; the nearest value would be 512 or 1024$/],
  [{ "core.rob": ["1KB"] }, /core.rob must be a whole number/],
  [{ "core.rob": ["none"] }, /the design core.rob=null is impossible/],
  [{ l3: [null] }, /ar-1 has no l3 to keep or take away/],
  [{ storeSets: [4] }, /storeSets can be none, or true to keep it, but not 4/],
  [{ "core.rob": 16 }, /core.rob needs a list of values/],
  [[{ core: { robb: 1 } }], /the design core.robb=1 is impossible/],
  [{}, /nothing to vary/],
  [undefined, /vary must give values/],
  [
    Object.fromEntries(["rob", "lsq", "fetchQueue"].map((name) => [`core.${name}`, [...Array(12).keys()].slice(1)])),
    /a grid of 11 × 11 × 11 = 1,331 is more than the 1,000 designs/,
  ],
])("%j is refused before any work", async (vary, message) => {
  const { entries } = useEmptyStore();
  await expect(sweep(compiler, "ar-1", vary as never)).rejects.toThrow(message);
  expect(entries()).toEqual([]);
});

test("a sweep's time is taken once, and leaves nothing else in the store", async () => {
  const { entries } = useEmptyStore();
  const time = (retime = false) => timeSweep(programOf(countdown(1000)), "ar-1", { "core.rob": [8] }, { retime });
  const first = await time();
  expect([await time(), (await time(true)) === first]).toEqual([first, false]);
  expect(entries().map((path) => basename(path).split("-")[0])).toEqual(["outcome", "sweepTiming"]);
});

describe("live, on a program that is long enough", async () => {
  // Two phases: a loop that waits for itself, and one that does not.
  const loop = (name: string, ...body) => [li(x.t0, 2e6), name, ...body, addi(x.t0, x.t0, -1), bne(x.t0, x.zero, name)];
  const phases = executable(
    ...loop("chained", ...Array(4).fill(addi(x.t1, x.t1, 1))),
    ...loop("apart", ...Array(4).fill(addi(x.t1, x.zero, 1))),
    exit(0),
  );

  test.each([
    ["turbo-smarts", turboSmarts(LOOSELY), 1],
    ["assisted", assisted(), 2],
  ])("%s takes all its rounds from one pass of live-points", async (_, sampler, passes) => {
    const { entries } = useEmptyStore();
    const run = await record(programOf(phases), "simplescalar");
    const [replayed, live] = [sample(run, sampler), await sampleLive(run.program, run.machine, sampler)];
    expect(live.cost).toMatchObject({ passes, warmed: passes * run.truth.instructions });
    expect(live.samples).toBe(replayed.samples);
    expect(live.cpi / replayed.cpi).toBeCloseTo(1, 3);
    expect(entries("livePoints")).toHaveLength(1);
  });

  test("when the points run out, one plain pass measures ahead", async () => {
    const run = await record(programOf(phases), "simplescalar");
    const sampler = turboSmarts({ tolerance: 0.02 });
    const [replayed, live] = [sample(run, sampler), await sampleLive(run.program, run.machine, sampler)];
    expect([live.cost.passes, live.samples > 1000, replayed.cost.passes > 2]).toEqual([2, true, true]);
    expect(live.cpi / replayed.cpi).toBeCloseTo(1, 3);
  });

  test("another core takes them from the store", async () => {
    const { entries } = useEmptyStore();
    const [program, narrow] = [programOf(phases), machine("simplescalar", { core: { issueWidth: 2 } })];
    await sampleLive(program, "simplescalar", turboSmarts(LOOSELY));
    const live = await sampleLive(program, narrow, turboSmarts(LOOSELY));
    expect(entries("livePoints")).toHaveLength(1);
    expect(live.cpi / sample(await record(program, narrow), turboSmarts(LOOSELY)).cpi).toBeCloseTo(1, 3);
  });
});

test("a sampler of your own can keep live-points, and pays for each", async () => {
  const own = (target) => {
    const time = target.livePoints([900, 1, 900], 2000);
    expect(() => time(5)).toThrow("unit 5 is not among those that were kept");
    expect(() => target.livePoints([1e9], 0)).toThrow("a unit must be a whole number from 0 to");
    return { cpi: (time(900) + time(1)) / 2000, interval: null };
  };
  const run = await record(compiler, "ar-1");
  const { cpi, cost } = await sampleLive(compiler, "ar-1", own);
  expect(cost).toMatchObject({ detailed: 5000, warmed: run.truth.instructions, passes: 1 });
  expect(cpi / ((run.recording.cycles[900] + run.recording.cycles[1]) / 2000)).toBeCloseTo(1, 2);
  expect(() => sample(run, own)).toThrow("livePoints() needs a live run");
});
