import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { combineSamples, exportSamples, runSamples } from "../../kernel-lib/entry-points/formats.js";
import { cpiOfSnapshot } from "../../kernel-lib/exchange/snapshots/run-here.js";
import { machine, record, sample, workload } from "../../kernel-lib/index.js";
import { simpoint } from "../../kernel-lib/entry-points/samplers.js";
import { startPhaselab } from "../support/child-process.js";
import { useEmptyStore } from "../support/programs.js";
import { filesIn, temporaryFolder } from "../support/temporary-folder.js";
import { dumpOf, SIMULATOR, smallStudy } from "./studies.js";

const lz = workload("lz", { scale: "tiny" });
const SHORT = { samples: 30, length: 10_000, warmUp: 20_000, touch: 500_000 };

function writeResult(folder: string, name: string, text: string, file = "stats.txt") {
  mkdirSync(join(folder, "results", name), { recursive: true });
  writeFileSync(join(folder, "results", name, file), text);
}

/** Another of our machines stands in for the other simulator, so that its full run is known. */
async function studyOn(other: string, program, options) {
  const folder = temporaryFolder();
  const manifest = await exportSamples(program, folder, options);
  for (const one of manifest.samples) {
    const cpi = cpiOfSnapshot(join(folder, `${one.name}.elf`), manifest.arguments, one, machine(other));
    writeResult(folder, one.name, dumpOf(one.measured, Math.round(cpi * one.measured)));
  }
  return { folder, manifest, result: combineSamples(folder) };
}

test.each([
  ["assisted", {}],
  ["assisted", { m5ops: true, machine: "modern" }],
  ["smarts", {}],
] as const)("the interval of %s %j holds another simulator's full run", async (method, options) => {
  const { result } = await studyOn("gem5-narrow", lz, { ...SHORT, method, ...options });
  const { truth } = await record(lz, "gem5-narrow");
  expect(result.interval![0]).toBeLessThan(truth.cpi);
  expect(result.interval![1]).toBeGreaterThan(truth.cpi);
  if (method === "assisted") expect(result.interval![1] / result.cpi).toBeGreaterThan(1.1);
  expect(Math.abs(result.cpi / truth.cpi - 1)).toBeLessThan(0.15);
  expect(result.notices.join()).toMatch(method === "smarts" ? "its interval is no promise" : /^$/);
});

test("on Phaselab's own machine it gives the full run's CPI, and a cold start widens the interval", async () => {
  const { result } = await studyOn("gem5-wide", lz, { ...SHORT, warmUp: 0, touch: 0 });
  expect(result.cpi).toBeCloseTo((await record(lz, "gem5-wide")).truth.cpi, 4);
  expect(result.coldStart).toBeGreaterThan(0.5);
  expect(result.interval![1] / result.cpi - 1).toBeGreaterThan(result.coldStart!);
});

test("SimPoint's samples are the points of the sampler", async () => {
  const { manifest, result } = await studyOn("ar-1", lz, { method: "simpoint", samples: 4, touch: 0 });
  const { points } = sample(await record(lz, "ar-1"), simpoint({ maxK: 4 }));
  expect(manifest.samples).toMatchObject(
    points.map(({ start, instructions, weight }) => ({ start, instructions, weight })),
  );
  expect(result.interval).toBeNull();
});

test("the same seed writes the same bytes, with kept code or without", async () => {
  useEmptyStore();
  const source = workload("sdot", { scale: "small" });
  const written = [];
  for (let round = 0; round < 2; round++) {
    const folder = temporaryFolder();
    await exportSamples({ ...source, region: "0..2e7" }, folder, { ...SHORT, method: "smarts", touch: 65_536 });
    written.push(filesIn(folder));
  }
  expect(written[1]).toEqual(written[0]);
});

test("samples of a region lie within one visit each, and estimate the region", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const source = { ...workload("raytrace", { scale: "tiny" }), region: "trace" };
  const { result, manifest } = await studyOn("gem5-wide", source, SHORT);
  expect(warn.mock.calls.join()).toContain("samples were cut to one visit");
  warn.mockRestore();
  const { truth } = await record(source, "gem5-wide");
  expect(manifest).toMatchObject({ region: "trace", instructions: truth.instructions });
  expect(result.cpi).toBeCloseTo(truth.cpi, 2);
});

test("a folder with other files is left alone, and one with an unfinished study is used", async () => {
  const options = { ...SHORT, method: "smarts", touch: 0 } as const;
  const folder = temporaryFolder({ "sample-999.elf": "old", "notes.txt": "mine" });
  await expect(exportSamples(lz, folder, options)).rejects.toThrow("already holds notes.txt");
  rmSync(join(folder, "notes.txt"));
  await exportSamples(lz, folder, options);
  expect(readdirSync(folder)).not.toContain("sample-999.elf");
  await expect(exportSamples(lz, temporaryFolder(), { samples: 5 })).rejects.toThrow("at least 30 samples");
});

describe("combining", () => {
  test("names every result that is missing, cut short or not the measurement", () => {
    const folder = smallStudy(6);
    writeResult(folder, "sample-1", dumpOf(1000, 2000));
    writeResult(folder, "sample-3", "");
    writeResult(folder, "sample-4", dumpOf(1000, 2000).slice(0, -70));
    writeResult(folder, "sample-5", dumpOf(700, 2000));
    writeResult(folder, "sample-6", dumpOf(1500, 2000));
    expect(() => combineSamples(folder)).toThrow(
      /5 of 6[^]*sample-2: has no stats.txt\n.*sample-3: is cut short.*\n.*sample-4: .*truncated\n.*sample-5: is cut short: 700 .*\n.*sample-6: has more/,
    );
  });

  test("takes the first dump, or the one that is named, or another simulator's table", () => {
    const folder = smallStudy(2);
    for (const [name, cycles] of Object.entries({ "sample-1": 2000, "sample-2": 4000 })) {
      writeResult(folder, name, dumpOf(1000, cycles) + dumpOf(1003, 2 * cycles, cycles));
      writeResult(folder, name, `\ufeffcycles;instructions\r\n${cycles / 2};1000\r\n`, "counts.csv");
    }
    expect(combineSamples(folder).cpi).toBe(3);
    expect(combineSamples(folder, { dump: 2 }).cpi).toBeCloseTo(6, 1);
    expect(combineSamples(folder, { file: "counts.csv" }).cpi).toBe(1.5);
  });

  test.each([
    [{ version: 2 }, "needs a newer Phaselab"],
    [{ method: "assisted" }, "control belongs to assisted"],
    [{ samples: [{ name: "../up" }] }, "samples.0.name"],
    [{ samples: [{ name: "a", start: 0, instructions: 1, weight: 0.5, skip: 0, measured: 1 }] }, "weights sum to 0.5"],
  ])("refuses a manifest with %j", (changes, message) => {
    expect(() => combineSamples(smallStudy(2, changes))).toThrow(message);
  });
});

describe("running", () => {
  test("fills in each command with no shell, and does not run again what has finished", async () => {
    const folder = smallStudy(3);
    const command = [...SIMULATOR, "$(text) {other}"];
    expect(await runSamples(folder, command)).toEqual({ ran: 3, kept: 0 });
    expect(readFileSync(join(folder, "results/sample-2/output.txt"), "utf8")).toBe("500 --counted $(text) {other}\n");
    expect(combineSamples(folder).cpi).toBeCloseTo(2);
    rmSync(join(folder, "results/sample-2"), { recursive: true });
    expect(await runSamples(folder, command, { workers: 1 })).toEqual({ ran: 1, kept: 2 });
    expect(await runSamples(folder, command, { again: true })).toEqual({ ran: 3, kept: 0 });
  });

  test("never passes old results for those of an edited script, or of another study", async () => {
    const folder = smallStudy(1);
    const script = join(temporaryFolder({ "config.py": "1" }), "config.py");
    const results = join(folder, "results");
    await runSamples(folder, [...SIMULATOR, script]);
    writeFileSync(script, "2");
    await expect(runSamples(folder, [...SIMULATOR, script])).rejects.toThrow("before its files changed");
    const other = smallStudy(1, { seed: 2 });
    await expect(runSamples(other, [...SIMULATOR, script], { results })).rejects.toThrow("another study");
    expect(() => combineSamples(other, { results })).toThrow("every sample is from another study");
    expect(existsSync(join(results, "sample-1/stats.txt"))).toBe(true);
  });

  test("says why a command failed, and keeps a user's own files", async () => {
    const folder = smallStudy(1);
    const failing = [process.execPath, "-e", "console.error('no memory'); process.exit(3)", "{snapshot}"];
    await expect(runSamples(folder, failing)).rejects.toThrow(/sample-1: .* exited with code 3;.*\nno memory/);
    await expect(runSamples(folder, ["no-such-simulator", "{snapshot}"])).rejects.toThrow("no such command");
    await expect(runSamples(folder, ["gem5"])).rejects.toThrow("{snapshot}");
    const results = temporaryFolder({ "sample-1/stats.txt": "mine" });
    await expect(runSamples(folder, SIMULATOR, { results, again: true })).rejects.toThrow("Phaselab did not put there");
    expect(filesIn(results)).toEqual({ "sample-1/stats.txt": "mine" });
  });

  test("an abort ends the simulators, and their samples are run the next time", async () => {
    const folder = smallStudy(2);
    const controller = new AbortController();
    const endless = [process.execPath, "-e", "setInterval(() => {}, 1000)", "{snapshot}"];
    const onProgress = () => controller.abort(new Error("enough"));
    await expect(runSamples(folder, endless, { signal: controller.signal, onProgress })).rejects.toThrow("enough");
    expect(await runSamples(folder, SIMULATOR)).toEqual({ ran: 2, kept: 0 });
  });
});

test.each([
  ["24.0.0.1", true],
  ["25.1.0.0", false],
])("results from gem5 %s come with a warning of its fault: %s", async (version, isWarned) => {
  const folder = smallStudy(2);
  await runSamples(folder, [...SIMULATOR, `gem5 version ${version}`]);
  expect(combineSamples(folder).notices.join().includes("gem5 24.0 has a fault")).toBe(isWarned);
});

test("the three commands make a study", async () => {
  const cwd = temporaryFolder();
  const phaselab = (...args: string[]) => startPhaselab(args, { cwd }).finished;
  const flags = "--scale tiny --method simpoint --samples 3 --touch 4KB --out study --json".split(" ");
  const { samples } = JSON.parse((await phaselab("snapshot", "lz", ...flags)).stdout);
  expect(JSON.parse(filesIn(join(cwd, "study"))["manifest.json"]).touch).toBe(4096);
  expect(await phaselab("combine", "study")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("every sample has no"),
  });
  expect(JSON.parse((await phaselab("run-samples", "study", "--json", "--", ...SIMULATOR)).stdout).ran).toBe(samples);
  expect(JSON.parse((await phaselab("combine", "study", "--json")).stdout)).toMatchObject({
    program: "lz",
    interval: null,
  });
  for (const [args, message] of [
    ["combine study --order given", "--order does not apply"],
    ["snapshot lz --out a", "give --at for one snapshot, or --method"],
    ["snapshot lz --out a --at 5 --seed 2", "--seed does not apply"],
  ])
    expect(await phaselab(...args.split(" "))).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});
