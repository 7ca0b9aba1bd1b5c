// Files that other tools really write, on which the plain reading is wrong. Each right value is worked out beside it.
import fc from "fast-check";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { combinePoints } from "../../kernel-lib/exchange/combine.js";
import { readTiming } from "../../kernel-lib/exchange/timing.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { cpu, fileOf, fuzz, noticesOf, rowsOf, stats, ticks } from "./support.js";

const sum = (values) => [...values].reduce((total, value) => total + value, 0);
function cpiOf(contents, options = {}) {
  const { cycles, instructions } = readTiming(fileOf(contents), options);
  return sum(cycles) / sum(instructions);
}

function combine(files, options = {}) {
  const folder = temporaryFolder(files);
  const results = Object.keys(files).filter((name) => !name.startsWith("p."));
  const simpoints = "p.simpoints" in files ? join(folder, "p.simpoints") : undefined;
  const paths = results.map((name) => join(folder, name));
  return combinePoints(join(folder, "p.weights"), paths, { ...options, simpoints });
}

describe("gem5", () => {
  /** A dump for each pair of cycles and instructions, with a reset after it. */
  function run(...dumps) {
    let tick = 0;
    return stats(...dumps.map(([cycles, count]) => ({ ...ticks(cycles, (tick += cycles)), ...cpu(cycles, count) })));
  }

  test("points that start together are numbered in two ways, so it asks which", () => {
    const files = {
      "p.weights": "0.5 0\n0.4 1\n0.1 2\n",
      "p.simpoints": "9 0\n1 1\n0 2\n",
      "simpoint0/stats.txt": run([200, 1], [5e6, 1e6]),
      "simpoint1/stats.txt": run([5e6, 1e6], [2e6, 1e6]),
      "simpoint2/stats.txt": run([1e6, 1e6], [1e6, 1e6]),
    };
    expect(() => combine(files, { warmUp: 1 })).toThrow("--numbered-by");
    expect(combine(files, { warmUp: 1, numberedBy: "interval" }).cpi).toBeCloseTo(0.1 * 5 + 0.4 * 2 + 0.5 * 1);
    expect(combine(files, { warmUp: 1, numberedBy: "start" }).cpi).toBeCloseTo(0.4 * 5 + 0.1 * 2 + 0.5 * 1);
  });

  test("a warm-up never stands in for a measurement that is empty", () => {
    const files = {
      "p.weights": "0.5 0\n0.5 1\n",
      "cluster0/stats.txt": run([5e6, 1e6], [1e6, 1e6]),
      "cluster1/stats.txt": run([5e6, 1e6], [0, 0]),
    };
    for (const dump of [undefined, "last"])
      expect(() => combine(files, { dump })).toThrow(/cluster1.stats.txt: its measured dump is empty/);
  });

  test("a simInsts that rises may be a running total or not, since 24.1 resets it", () => {
    const grepped = [
      ["simTicks 2500", "finalTick 2500", "simInsts 5000", "board.processor.cores.core.numCycles 5000"],
      ["simTicks 5000", "finalTick 7500", "simInsts 10000", "board.processor.cores.core.numCycles 10000"],
    ];
    const text = `${grepped.flat().join("\n")}\n`;
    expect(() => rowsOf(text)).toThrow("as reset for gem5 24.1 or later");
    expect(rowsOf(text, { counters: "reset" })).toBe("5000/5000 10000/10000");
    expect(rowsOf(text, { counters: "cumulative-instructions" })).toBe("5000/5000 10000/5000");
  });
});

test("perf's counts for each kind of core get back their share of the time before they are added", () => {
  const property = fc.property(fc.integer({ min: 1, max: 99 }), (small) => {
    const line = (count, event, percent) => `1.000000000,${count},,${event},${percent}0000000,${percent}.00,,\n`;
    const text = [
      line(30e6, "cpu_atom/cycles/u", small),
      line(40e6, "cpu_core/cycles/u", 100 - small),
      line(15e6, "cpu_atom/instructions/u", small),
      line(80e6, "cpu_core/instructions/u", 100 - small),
    ].join("");
    const big = 100 - small;
    expect(cpiOf(text, { cpu: "all" })).toBeCloseTo((30 * small + 40 * big) / (15 * small + 80 * big), 6);
  });
  fc.assert(property, { numRuns: 10 });
});

describe("rows of equal time", () => {
  const CPIS = [0.4, 0.4, 0.4, 4];
  const TRUE_CPI = 4 / (3 / 0.4 + 1 / 4);
  const HEADING =
    "# GID,MetricsCount,CpuCount,Total runtime [s],Runtime (RDTSC) [s],Runtime unhalted [s],Clock [MHz],CPI";
  const ONE = ["# HWThreads,0", HEADING, ...CPIS.map((cpi, row) => `1,4,1,${row + 1}.0,1.0,1.0,2400.0,${cpi}`), ""];
  const TWO = ["# HWThreads,0,1", HEADING, "1,4,2,1.0,1.0,1.0,1.0,0.5,2400.0,2400.0,0.8,1.6", ""];

  test("in likwid's timeline weigh as much as their time", () => {
    expect(cpiOf(ONE.join("\n"))).toBeCloseTo(TRUE_CPI, 10);
    expect(() => cpiOf(ONE.join("\n"), { intervalLength: 1000 })).toThrow("takes no interval length");
    fuzz(ONE.join("\n"), (path) => void readTiming(path), 60);
  });

  test("are never lost or misread in a timeline that was edited", () => {
    const text = ONE.join("\n");
    expect(cpiOf(text.toUpperCase())).toBeCloseTo(TRUE_CPI, 10);
    expect(cpiOf(text.replace("CpuCount", "Cpu Count"))).toBeCloseTo(TRUE_CPI, 10);
    expect(() => cpiOf(ONE.map((line) => line.split(",").reverse().join()).join("\n"))).toThrow("have been moved");
    expect(() => cpiOf(text.replace("1,4,1,2", "1,4,1,about 2"))).toThrow(":4: this row");
    expect(() => cpiOf(text.replace(/0\.4$/m, "#DIV/0!"))).toThrow(":3: this row");
  });

  test("have a field for each of likwid's threads", () => {
    expect(() => cpiOf(TWO.join("\n"))).toThrow("give cpu (--cpu) as one of 0, 1");
    expect(cpiOf(TWO.join("\n"), { cpu: "1" })).toBeCloseTo(1.6, 10);
    expect(cpiOf(TWO.join("\n"), { cpu: "all" })).toBeCloseTo(1.5 / (1 / 0.8 + 0.5 / 1.6), 10);
  });

  test("in a table get a question", () => {
    const table = `time,cpi\n${CPIS.map((cpi, row) => `${row + 1},${cpi}\n`).join("")}`;
    expect(() => cpiOf(table)).toThrow("give rows (--rows) as equal-time or equal-instructions");
    expect(cpiOf(table, { rows: "equal-time" })).toBeCloseTo(TRUE_CPI, 10);
    expect(cpiOf(table, { rows: "equal-instructions" })).toBeCloseTo(1.3, 10);
  });
});

test("ChampSim's trace is said to have started again", () => {
  const beat = (count) =>
    `Heartbeat CPU 0 instructions: ${count} cycles: ${2 * count} heartbeat IPC: 0.5 cumulative IPC: 0.5\n`;
  const end = '*** Reached end of trace: (0, "short.champsimtrace.xz")\n';
  expect(noticesOf(beat(1000) + end + beat(2000) + end + beat(3000))).toContain("started again twice");
  expect(noticesOf(beat(1000) + beat(2000))).not.toContain("started again");
});

test("Scarab's statistics give their Cumulative line", () => {
  const text = "Core 0\nCumulative:   Cycles: 2400   Instructions: 6000   IPC: 2.50000\n\nNODE_CYCLE  2400  2400\n";
  expect(rowsOf(text)).toBe("2400/6000");
  fuzz(text, (path) => void readTiming(path), 40);
});

test.each([
  ["the log that ChampSim prints", [{ name: "Simulation", roi: { cores: [{ instructions: 2, cycles: 3 }] } }]],
  ["the run's stats.txt", { type: "SimObject", core: { numCycles: { value: 7, type: "Scalar" } } }],
])("JSON is refused with a pointer to %s", (pointer, json) => {
  expect(() => readTiming(fileOf(JSON.stringify(json, null, 2), "run.json"))).toThrow(pointer);
});
