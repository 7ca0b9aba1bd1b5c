import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { recordPapers } from "../../kernel-lib/cli/results/record.js";
import { answersPath } from "../../kernel-lib/experiments/published/answers.js";
import { readPublished, writePublished } from "../../kernel-lib/experiments/published/file.js";
import { partPath } from "../../kernel-lib/experiments/published/folder.js";
import * as lab from "../support/everything.js";
import { Store } from "../../kernel-lib/store/store.js";
import { phaselab } from "../notebook/support.js";
import { temporaryFolder } from "../support/temporary-folder.js";

test("a file gives back its value, and says so if it is damaged or of a later version", () => {
  const path = join(temporaryFolder(), "value.packed");
  const value = {
    name: "a",
    arrays: [Uint8Array.of(1, 2), Uint32Array.of(1, 2 ** 31, 70_000), Float64Array.of(0.1, -3), new Uint16Array(0)],
  };
  writePublished(path, value);
  expect(readPublished(path)).toEqual(value);

  const bytes = readFileSync(path);
  writeFileSync(path, bytes.subarray(0, -3));
  expect(() => readPublished(path)).toThrow("value.packed: is damaged");
  writeFileSync(path, bytes.with(11, 2));
  expect(() => readPublished(path)).toThrow("is of version 2");
});

describe("the recordings of a short program", () => {
  const folder = mkdtempSync(join(tmpdir(), "phaselab-recordings-"));
  const simulated = () => lab.workload("lz", { scale: "tiny", seed: 2 });
  const pairOn = (machine: string) => lab.recordAll([simulated(), ...lab.publishedPrograms("pgss")], [machine]);

  beforeAll(async () => {
    const paper = { frozenAt: "0000000", programs: ["lz"] };
    const plan = { version: 1, scale: "tiny", seed: 2, papers: { pgss: paper, "ar-vs-smarts": paper } };
    writeFileSync(join(folder, "plan.json"), JSON.stringify(plan));
    process.env.PHASELAB_RECORDINGS = folder;
    await recordPapers([], {});
  });
  afterAll(() => {
    delete process.env.PHASELAB_RECORDINGS;
    rmSync(folder, { recursive: true });
  });

  const own: lab.Sampler = (target) => {
    const units = [0, 7, 20].map((place) => lab.measureAt(target, lab.UNIT * lab.gridUnit(place, 100), lab.UNIT, 2000));
    return { cpi: units.reduce((total, { cycles }) => total + cycles, 0) / 3000, interval: null };
  };

  test.each([
    ["pgss", lab.pgss({ period: 100_000, spacing: 200_000, resolution: 250 })],
    ["pgss", lab.pgss({ period: 300_000, bound: "by-weight", resolution: 125 })],
    ["pgss", lab.pgss({ period: 1_000_000, resolution: 250, seed: 4 })],
    ["pgss", lab.onlineSimpoint({ interval: 1_000_000, resolution: 250, seed: 2 })],
    ["pgss", lab.simpoint({ interval: 1_000_000, folded: true, seed: 9 })],
    ["pgss", lab.turboSmarts({ grid: 100, seed: 3 })],
    ["pgss", own],
    ["ar-1", lab.smarts({ grid: 25, initialSamples: 40 })],
    ["ar-2", lab.smarts({ grid: 50, tolerance: 0.001 })],
    ["ar-1", lab.ar({ grid: 25, intervals: 10, order: 3 })],
    ["ar-2", lab.ar({ grid: 25, mode: 2, initialSize: 0.1, order: 3 })],
  ] as [string, lab.Sampler][])(
    "on %s, sampler %# gives exactly what the full recording does",
    async (name, sampler) => {
      const [full, thinned] = await pairOn(name);
      expect(thinned.truth).toEqual(full.truth);
      expect(lab.sample(thinned, sampler)).toEqual(lab.sample(full, sampler));
    },
  );

  test("so do trials, on the workers and here", async () => {
    const [full, thinned] = await pairOn("pgss");
    const { grid, resolution } = lab.thinningOf(thinned);
    const settings = [
      { method: "smarts", options: { grid, initialSamples: 30, maxRuns: 1 } },
      { method: "pgss", options: { resolution, period: 1_000_000 } },
      { method: own },
    ];
    expect(await lab.trials([thinned], settings, 3)).toEqual(await lab.trials([full], settings, 3));
    expect(lab.thinningOf(full)).toMatchObject({ grid: 1, folded: false });
  });

  test("trials say when the grid has too few units for a method", async () => {
    const [, thinned] = await pairOn("ar-1");
    const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
    const tryOut = (options) => lab.trials([thinned], [{ method: "smarts", options: { grid: 25, ...options } }], 1);
    await tryOut({ initialSamples: 40, tolerance: 0.9 });
    await tryOut({ tolerance: 0.001 });
    expect(warn.mock.calls).toEqual([["phaselab: the grid has fewer units than a method asked for, on lz"]]);
    warn.mockRestore();
  });

  test("so do the notebooks' analyses, which are stored for the one and computed here for the other", async () => {
    const pair = await pairOn("pgss");
    const periods = { period: 200_000, seed: 1, resolution: 250 };
    const requests = {
      estimate: { method: "pgss", options: periods },
      phases: { ...periods, threshold: 0.1 },
      pairs: periods,
      pgssCourse: periods,
    };
    for (const [name, request] of Object.entries(requests)) {
      const [full, thinned] = await lab.analyseAll(name as never, pair, [request as never]);
      expect({ ...thinned, run: null }, name).toEqual({ ...full, run: null });
    }
  });

  test("the table of thinning has the mean with and without its options", async () => {
    const [full] = await pairOn("ar-2");
    const unitsWith = (grid: number) => lab.sample(full, lab.smarts({ grid })).samples;
    expect(lab.thinningEffect("ar-vs-smarts")).toContainEqual(
      expect.objectContaining({
        figure: "SMARTS's units",
        machine: "ar-2",
        full: unitsWith(1),
        thinned: unitsWith(25),
      }),
    );
  });

  test.each([
    [lab.smarts(), "give the method `grid: 100`"],
    [lab.pgss({ period: 100_000 }), "give the method `resolution: 250`"],
    [lab.pgss({ period: 100_000, resolution: 250, seed: 2 }), "With seed 2 a period must be a multiple of 1000000"],
    [lab.pgss({ period: 100_000, resolution: 250, seed: 6 }), "It has the bits of seeds 1, 2, 3, 4, 5"],
    [lab.simpoint({ interval: 1_000_000 }), "give the method `folded: true`"],
    [lab.coasts({ folded: true }), 'lacks the profile "loops"'],
    [lab.assisted(), "lacks the events of every unit"],
  ] as [lab.Sampler, string][])(
    "sampler %# is told what is missing, and how to simulate it",
    async (sampler, words) => {
      const [, thinned] = await pairOn("pgss");
      expect(() => lab.sample(thinned, sampler)).toThrow(words);
      expect(() => lab.sample(thinned, sampler)).toThrow(/about 1 minute of one core.*`simulate`.*seed: 2/s);
    },
  );

  test("another machine is refused, and so is anything that would run the program", async () => {
    const [program] = lab.publishedPrograms("pgss");
    const run = await lab.record(program, lab.machine("pgss", { name: "mine" } as never));
    const changed = lab.machine("ar-1", { core: { rob: 48 } });
    await expect(lab.record(program, changed)).rejects.toThrow("It is of pgss, ar-1, ar-2, each unchanged");
    for (const start of [
      () => lab.execute(program),
      () => lab.sampleLive(program, "pgss", lab.smarts()),
      () => lab.cpiStacks([program], ["pgss"]),
      () => lab.sweep([program], "ar-1", { "core.rob": [16, 32] }),
      () => lab.timeLive(run, null),
      () => lab.trials([run], [{ method: "smarts", live: true }], 1),
    ])
      await expect((async () => start())()).rejects.toThrow("lacks the program itself");
  });

  test("a scale or a list of programs is simulated, as ever", () => {
    const namesOf = (choice: lab.ProgramChoice) => {
      const { programs, ...rest } = lab.choosePrograms("pgss", choice);
      return { ...rest, args: programs.map(({ name, args }) => [name, ...args].join(" ")) };
    };
    expect(namesOf({ scale: "published", programs: [] })).toMatchObject({ isPublished: true, args: ["lz tiny 2"] });
    expect(namesOf({ scale: "published", programs: [], simulate: true })).toMatchObject({
      isPublished: false,
      args: ["lz tiny 2"],
    });
    expect(namesOf({ scale: "published", programs: ["fft"] })).toMatchObject({ isPlanned: false, args: ["fft small"] });
    expect(namesOf({ scale: "tiny", programs: [] }).args).toHaveLength(13);
  });

  test("a published answer is used in place of computing it, unless PHASELAB_ANSWERS is 0", async () => {
    const [, thinned] = await pairOn("pgss");
    const log = join(temporaryFolder(), "keys");
    const ask = async () => (await lab.trials([thinned], [{ method: "turbo-smarts", options: { grid: 100 } }], 1))[0];
    vi.stubEnv("PHASELAB_ANSWERS", "0").stubEnv("PHASELAB_QUESTIONS", log);
    const { cpi } = await ask();
    const key = readFileSync(log, "utf8").trim();
    // Only a changed answer shows where one came from.
    const marked = { ...(new Store().read(key) as object), cpi: 99 };
    const elsewhere = temporaryFolder();
    cpSync(folder, elsewhere, { recursive: true });
    vi.stubEnv("PHASELAB_RECORDINGS", elsewhere);
    writePublished(answersPath("pgss"), { [key]: marked });

    vi.stubEnv("PHASELAB_CACHE", temporaryFolder()).stubEnv("PHASELAB_ANSWERS", "1");
    const answered = await ask();
    vi.stubEnv("PHASELAB_ANSWERS", "0");
    const computed = await ask();
    vi.unstubAllEnvs();
    expect([answered.cpi, computed.cpi]).toEqual([99, cpi]);
  });

  test("a check says which part differs, exits with 1, and changes nothing", async () => {
    const check = () => phaselab(temporaryFolder(), "results", "record", "ar-vs-smarts", "--check");
    expect(await check()).toMatchObject({ status: 0, stdout: "ar-vs-smarts: lz reproduced\n" });
    const path = partPath("ar-2", "lz");
    const part = readPublished<{ recording: { gridCycles: Uint32Array } }>(path);
    part.recording.gridCycles[5]++;
    writePublished(path, part);
    expect(await check()).toMatchObject({ status: 1, stdout: "ar-vs-smarts: lz NOT reproduced: ar-2\n" });
    expect(readPublished(path)).toEqual(part);
  });
});
