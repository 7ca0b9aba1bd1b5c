import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { execute } from "../../kernel-lib/experiments/execute.js";
import { programNamed } from "../../kernel-lib/programs/program-named.js";
import { sampleTiming } from "../../kernel-lib/exchange/sample-timing.js";
import { readTiming } from "../../kernel-lib/exchange/timing.js";
import { workload } from "../../kernel-lib/programs/workloads.js";
import { METHODS } from "../../kernel-lib/samplers/methods.js";
import { simpoint } from "../../kernel-lib/samplers/simpoint/simpoint.js";
import { smarts } from "../../kernel-lib/samplers/smarts.js";
import { seededRandom } from "../../kernel-lib/stats/random.js";
import { DATA, executable, exit, systemCall } from "../support/assembler.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { fileOf } from "./support.js";

/** Long, quick intervals, and then short, slow ones: the mean of their CPIs is far from the run's. */
function unevenTiming() {
  const random = seededRandom(1);
  const rows = Array.from({ length: 6000 }, (_, row) =>
    row < 3000 ? `9000000,${9e6 * (0.8 + 0.4 * random())}` : `1000000,${1e6 * (3 + 2 * random())}`,
  );
  return readTiming(fileOf(`instructions,cycles\n${rows.join("\n")}`));
}

test.each(["smarts", "turbo-smarts", "ar"])("%s covers the CPI of uneven intervals", (name) => {
  const timing = unevenTiming();
  expect(timing.cpi).toBeCloseTo(1.3, 1);
  const results = Array.from({ length: 20 }, (_, seed) =>
    sampleTiming(timing, METHODS[name]({ seed, ...(name === "smarts" && { initialSamples: 100 }) })),
  );
  expect(results.filter(({ covered }) => covered).length).toBeGreaterThanOrEqual(19);
  expect(results.every(({ measuredIntervals, margin }) => measuredIntervals < 6000 && margin! > 0)).toBe(true);
});

test("cost is in the file's instructions, and unknown if it has none", () => {
  const path = fileOf(`cpi\n${"2\n".repeat(300)}`);
  const sampler = smarts({ initialSamples: 30 });
  expect(sampleTiming(readTiming(path), sampler)).toMatchObject({
    cpi: 2,
    measuredIntervals: 30,
    detailedShare: 0.1,
    cost: null,
  });
  expect(sampleTiming(readTiming(path, { intervalLength: 7 }), sampler).cost?.detailed).toBe(210);
});

test("a method says what the file lacks, and works once it has it", () => {
  const path = fileOf("cpi\n1\n1\n5\n1\n");
  expect(() => sampleTiming(readTiming(path), simpoint())).toThrow(/needs basic block vectors/);
  expect(() => sampleTiming(readTiming(path), METHODS.pgss({}))).toThrow(/needs the program's taken branches/);
  expect(() => sampleTiming(readTiming(path), METHODS.coasts({}))).toThrow(/needs the program's loops/);
  const timing = readTiming(path, { vectors: fileOf("T:1:9\nT:1:9\nT:2:9\nT:1:9\n") });
  expect(sampleTiming(timing, simpoint({ interval: 1000 }))).toMatchObject({ cpi: 2, measuredIntervals: 2 });
  expect(() => readTiming(path, { vectors: fileOf("T:1:9\n") })).toThrow(/has 1 vectors, but the timing has 4/);
});

test("a name is a workload, an executable, or a description whose paths start from its own folder", async () => {
  const folder = temporaryFolder({
    count: executable(systemCall(63, 0, DATA, 100), exit()),
    "inputs/text": "seven!\n",
    "mine.json": JSON.stringify({
      version: 1,
      executable: "count",
      args: ["-v"],
      stdinFile: "inputs/text",
      read: ["inputs"],
    }),
    "later.json": '{ "version": 2 }',
    "typo.json": '{ "version": 1, "executable": "count", "arg": [] }',
    "broken.json": '{\n"version": 1,\n"executable" "count"}',
    "saved.json": Buffer.from(
      '\ufeff// mine\r\n{ "version": 1, /* built */ "executable": "count", "args": ["-v",], }',
      "utf16le",
    ),
  });
  const named = (name: string) => programNamed(join(folder, name), { scale: "tiny" });
  expect(programNamed("lz", { scale: "tiny" })).toEqual(workload("lz", { scale: "tiny" }));
  expect(named("count").args).toEqual([]);
  expect(named("mine.json")).toMatchObject({
    name: "mine",
    args: ["-v"],
    read: [join(folder, "inputs")],
    workingDirectory: folder,
  });
  expect((await execute(named("mine.json"))).exitCode).toBe(7);
  vi.stubEnv("PHASELAB_STARTED_IN", folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(programNamed("mine.json")).toEqual(named("mine.json"));
  expect(() => named("later.json")).toThrow(/later.json: .* "version": 1, not 2/);
  expect(() => named("typo.json")).toThrow(/typo.json: .* no option "arg"/);
  expect(() => named("broken.json")).toThrow(/broken.json, line 3: not valid JSON/);
  expect(named("saved.json").args).toEqual(["-v"]);
});

test("intervals of equal time are sampled as intervals of equal length would be", () => {
  const timingOf = (rows: string[]) => readTiming(fileOf(`instructions,cycles\n${rows.join("")}`));
  const byTime = timingOf(Array(100).fill("1500,3000\n1500,3000\n500,3000\n500,3000\n"));
  const byLength = timingOf(Array(100).fill("1000,2000\n1000,2000\n1000,2000\n1000,6000\n"));
  const [recut, plain] = [byTime, byLength].map((timing) => sampleTiming(timing, METHODS["turbo-smarts"]({})));
  expect(recut).toEqual({ ...plain, isRecut: true });
  expect(plain).toMatchObject({ isRecut: false, measuredIntervals: expect.toSatisfy((count) => count > 100) });
});
