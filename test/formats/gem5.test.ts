import { expect, test } from "vitest";
import { combinePoints } from "../../kernel-lib/experiments/files/combine.js";
import { readTiming, type TimingOptions } from "../../kernel-lib/experiments/files/timing.js";
import { fileOf, fuzz } from "./support.js";

type Values = Record<string, number | string>;

const stats = (...dumps: Values[]) =>
  dumps
    .map((values) =>
      Object.entries(values).map(([name, value]) => `${name.padEnd(44)} ${value}   # What it means (Count)\n`),
    )
    .map(
      (lines) =>
        `\n---------- Begin Simulation Statistics ----------\n${lines.join("")}\n---------- End Simulation Statistics   ----------\n`,
    )
    .join("");
const cpu = (cycles: number, instructions: number, name = "system.cpu") => ({
  [`${name}.numCycles`]: cycles,
  [`${name}.commitStats0.numInsts`]: instructions,
});
const ticks = (simTicks: number, finalTick: number) => ({ simTicks, finalTick });
const rowsOf = (text: string, options?: TimingOptions) => {
  const { cycles, instructions } = readTiming(fileOf(text), options);
  return Array.from(cycles, (spent, row) => `${spent}/${instructions[row]}`).join(" ");
};

test.each<[string, Values, Values]>([
  [
    "reset counters",
    { ...ticks(20, 20), simInsts: 10, ...cpu(20, 10) },
    { ...ticks(45, 65), simInsts: 25, ...cpu(45, 15) },
  ],
  ["cumulative counters", { ...ticks(20, 120), ...cpu(20, 10) }, { ...ticks(65, 165), ...cpu(65, 25) }],
  ["reset counters with no ticks", { simInsts: 10, ...cpu(20, 10) }, { simInsts: 25, ...cpu(45, 15) }],
  ["cumulative counters with no ticks", { simInsts: 10, ...cpu(20, 10) }, { simInsts: 25, ...cpu(65, 25) }],
  [
    "a simInsts that counts on",
    { ...ticks(20, 20), simInsts: 10, "c.numCycles": 20 },
    { ...ticks(45, 65), simInsts: 25, "c.numCycles": 45 },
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
