import { expect, test } from "vitest";
import { combinePoints } from "../../kernel-lib/exchange/combine.js";
import { readTiming } from "../../kernel-lib/exchange/timing.js";
import { cpu, fileOf, fuzz, noticesOf, rowsOf, stats, ticks, type Values } from "./support.js";

test.each<[string, Values, Values]>([
  [
    "reset counters",
    { ...ticks(20, 20), simInsts: 10, ...cpu(20, 10) },
    { ...ticks(45, 65), simInsts: 25, ...cpu(45, 15) },
  ],
  ["cumulative counters", { ...ticks(20, 120), ...cpu(20, 10) }, { ...ticks(65, 165), ...cpu(65, 25) }],
  ["reset counters with no ticks", { simInsts: 10, ...cpu(20, 10) }, { simInsts: 25, ...cpu(45, 15) }],
  [
    "a simInsts that counts on",
    { ...ticks(20, 20), simInsts: 10, "c.numCycles": 20 },
    { ...ticks(45, 65), simInsts: 25, "c.numCycles": 45, "c.cpi": 3 },
  ],
  [
    "a simInsts that is reset",
    { ...ticks(20, 20), simInsts: 10, "c.numCycles": 20 },
    { ...ticks(45, 65), simInsts: 15, "c.numCycles": 45, "c.cpi": 3 },
  ],
  [
    "old names",
    { sim_ticks: 20, final_tick: 20, "c.numCycles": 20, "c.committedInsts": 10, "c.commit.committedInsts": 11 },
    { sim_ticks: 65, final_tick: 65, "c.numCycles": 65, "c.committedInsts": 25, "c.commit.committedInsts": 27 },
  ],
  [
    "an idle CPU, and counters that are never raised",
    { ...ticks(20, 20), ...cpu(0, 0), ...cpu(20, 10, "system.switch_cpus"), "system.cpu.cpi": "nan" },
    { ...ticks(45, 65), ...cpu(0, 0), ...cpu(45, 15, "system.switch_cpus"), "system.switch_cpus.thread_0.numInsts": 0 },
  ],
])("reads %s", (_, first, second) => {
  expect(rowsOf(stats(first, second))).toBe("20/10 45/15");
});

test("counters that rise with no ticks are running totals only if they do so too often for chance", () => {
  const dumps = [1, 2, 3, 4, 5, 6].map((count) => ({ simInsts: 10 * count, ...cpu(20 * count, 10 * count) }));
  expect(rowsOf(stats(...dumps))).toBe("20/10 20/10 20/10 20/10 20/10 20/10");
  const few = stats(...dumps.slice(0, 2));
  expect(() => rowsOf(few)).toThrow("give counters (--counters) as reset or cumulative");
  expect(rowsOf(few, { counters: "cumulative" })).toBe("20/10 20/10");
});

test("a dump with no instructions keeps its cycles, and joined runs stay apart", () => {
  expect(rowsOf(stats({ ...ticks(20, 20), ...cpu(20, 10) }, { ...ticks(2, 22), ...cpu(2, 0) }))).toBe("22/10");
  expect(rowsOf(stats(...[20, 30, 25].map((cycles) => ({ ...ticks(cycles, cycles), ...cpu(cycles, 10) }))))).toBe(
    "20/10 30/10 25/10",
  );
});

test("several CPUs need a choice", () => {
  const text = stats({ ...cpu(20, 10, "system.cpu0"), ...cpu(30, 5, "system.cpu1") });
  expect(() => rowsOf(text)).toThrow(/several CPUs ran; .* system.cpu0, system.cpu1/);
  expect([rowsOf(text, { cpu: "cpu1" }), rowsOf(text, { cpu: "all" })]).toEqual(["30/5", "50/15"]);
});

test("says when it cannot tell, and when the file is cut short", () => {
  const text = stats(cpu(20, 10), cpu(65, 25));
  expect(() => rowsOf(text)).toThrow(/:8: the cycles rise with every dump/);
  expect(rowsOf(text, { counters: "cumulative" })).toBe("20/10 45/15");
  expect(() => rowsOf(text.slice(0, -60))).toThrow(/:8: .* truncated/);
});

test("joined runs are told from one that counts on, however their lengths fall", () => {
  const fromStart = (...runs: number[][]) =>
    stats(...runs.map(([cycles, instructions]) => ({ ...ticks(cycles, cycles), ...cpu(cycles, instructions) })));
  const rising = fromStart([1e6, 1e6], [3e6, 1e6 + 2]);
  expect(rowsOf(rising)).toBe("1000000/1000000 3000000/1000002");
  expect(noticesOf(rising)).toMatch(/holds 2 runs.*--run/);
  expect(rowsOf(rising, { run: 2 })).toBe("3000000/1000002");
  expect(rowsOf(fromStart([20, 10], [50, 30], [15, 10], [75, 30]))).toBe("20/10 30/20 15/10 60/20");
  expect(rowsOf(fromStart([20, 10], [50, 30], [15, 7]))).toBe("20/10 50/30 15/7");
});

const THREE = stats(...[1500, 1000, 2000].map((cycles) => ({ ...cpu(cycles, 1000), "system.cpu.ipc": 1000 / cycles })));
const grep = (pattern: RegExp, prefix: (index: number) => string = () => "") =>
  THREE.split("\n")
    .flatMap((line, index) => (pattern.test(line) ? [`${prefix(index)}${line}\n`] : []))
    .join("");

test.each([
  ["one grep", grep(/num/)],
  ["a grep for each statistic", grep(/numCycles/) + grep(/numInsts/)],
  ["grep -n", grep(/num/, (index) => `${index}:`)],
  ["grep -Hn", grep(/num|Simulation/, (index) => `my runs/m5out/stats.txt:${index}:`)],
  ["a grep that keeps the Begin lines", grep(/num|Begin/)],
])("reads statistics after %s", (_, text) => {
  expect(rowsOf(text)).toBe("1500/1000 1000/1000 2000/1000");
});

test("after grep, ratios alone are read with a notice, and a missing line is refused", () => {
  expect(readTiming(fileOf(grep(/ipc/)))).toMatchObject({
    cpi: 1.5,
    notices: [expect.stringContaining("equally long")],
  });
  expect(() => rowsOf(grep(/num/).replace(/.*\n/, ""))).toThrow(/numCycles" is in 2 of 3 dumps/);
  expect(rowsOf("c.numCycles 10\nc.committedInsts 10\nc.numCycles 30\nc.committedInsts 10\n")).toBe("10/10 30/10");
  fuzz(grep(/num/), (path) => expect(readTiming(path).cpi).toBeGreaterThan(0), 60);
});

test("damaged statistics give a CPI or a message", () => {
  fuzz(stats({ ...ticks(20, 20), ...cpu(20, 10) }, { ...ticks(45, 65), ...cpu(45, 15) }), (path) =>
    expect(readTiming(path).cpi).toBeGreaterThan(0),
  );
});

test("points are weighed by CPI, after their warm-up, in the order asked for", () => {
  const weights = fileOf("0.75 0\n0.25 1\n");
  const results = [10, 30].map((cycles) =>
    fileOf(stats({ ...ticks(99, 99), ...cpu(99, 10) }, { ...ticks(cycles, 99 + cycles), ...cpu(cycles, 10) })),
  );
  expect(combinePoints(weights, results).cpi).toBe(1.5);
  expect(combinePoints(weights, results, { simpoints: fileOf("70 0\n4 1\n") }).cpi).toBe(2.5);
  expect(combinePoints(fileOf("0.375 0\n0.125 1\n"), [fileOf("cpi\n1\n3\n")])).toMatchObject({
    cpi: 1.5,
    coverage: 0.5,
  });
  expect(() => combinePoints(weights, [fileOf("cpi\n1\n")])).toThrow(/has 2 weights, but .* has 1 intervals/);
  expect(() => combinePoints(fileOf("70 0\n4 1\n"), results)).toThrow(/:1: expected a weight/);
  fuzz("0.75 0\n0.25 1\n", (path) => expect(combinePoints(path, results).cpi).toBeGreaterThanOrEqual(1), 60);
});
