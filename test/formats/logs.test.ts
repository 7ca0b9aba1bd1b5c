import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readTiming } from "../../kernel-lib/exchange/timing.js";
import { fileOf, fuzz, noticesOf, rowsOf } from "./support.js";

const survives = (text: string) => fuzz(text, (path) => expect(readTiming(path).cpi).toBeGreaterThan(0), 80);

describe("perf stat", () => {
  type Line = [second: number, count: number | string, event: string, cpu?: string];
  const stamp = (second: number) => `${second}.000112345`.padStart(16);
  const separated = (lines: Line[], mark = ",") =>
    lines
      .map(([second, count, event, cpu]) =>
        [stamp(second), ...(cpu?.split(" ") ?? []), count, "", event, 1e9, "100.00", "", "\n"].join(mark),
      )
      .join("");
  const aligned = (lines: Line[], locale = "en-US") =>
    `#           time             counts unit events\n${lines
      .map(
        ([second, count, event, cpu = ""]) =>
          `${stamp(second)} ${cpu} ${count.toLocaleString(locale).padStart(18)}      ${event}    #    0.67  insn per cycle\n`,
      )
      .join("")}`;
  const pairs = (counts: (number | string)[][]) =>
    counts.flatMap(([cycles, instructions], index): Line[] => [
      [index + 1, cycles, "cpu-cycles:u"],
      [index + 1, 7, "branch-misses:u"],
      [index + 1, instructions, "instructions:u"],
    ]);
  const THREE = pairs([
    [3e9, 2e9],
    [2e9, 2e9],
    [4e9, 2e9],
  ]);

  test("any counts are read back, with any separator and in any locale", () => {
    const count = fc.integer({ min: 1, max: 2 ** 40 });
    const layout = fc.constantFrom(
      ",",
      ";",
      "\t",
      " ",
      "|",
      ":",
      "-",
      "::",
      "_",
      "en-US",
      "de-DE",
      "fr-FR",
      "de-CH",
      "en-IN",
    );
    const property = fc.property(fc.array(fc.tuple(count, count), { minLength: 1 }), layout, (counts, how) => {
      const text = how.length > 2 ? aligned(pairs(counts), how) : separated(pairs(counts), how);
      expect(rowsOf(`# started on Monday\n\nthe program's output\n${text}`)).toBe(
        counts.map((row) => row.join("/")).join(" "),
      );
    });
    fc.assert(property);
    expect(readTiming(fileOf(separated(THREE)))).toMatchObject({ cpi: 1.5, notices: [] });
  });

  test.each([separated, aligned])("intervals that were not counted are left out with a notice", (layout) => {
    const text = layout(
      pairs([
        [30, 10],
        ["<not counted>", "<not counted>"],
        [99, "<not counted>"],
        [20, 10],
      ]),
    );
    expect(rowsOf(text)).toBe("30/10 20/10");
    expect(noticesOf(text)).toMatch(/left out 2 of 4 intervals/);
    expect(() => rowsOf(layout(pairs([["<not supported>", 5]])))).toThrow(/"cpu-cycles:u" is <not supported>/);
  });

  test.each([
    ["CPU0", "CPU1"],
    ["S0-D0-C0 2", "S0-D0-C1 2"],
    ["gcc-101", "my worker-102"],
  ])("%s and %s are two series", (first, second) => {
    const lines: Line[] = [
      [1, 300, "cycles", first],
      [1, 500, "cycles", second],
      [1, 100, "instructions", first],
      [1, 200, "instructions", second],
    ];
    for (const text of [aligned(lines), separated(lines).replaceAll("my,", "my ")]) {
      expect(() => rowsOf(text)).toThrow(/several CPUs ran; give cpu/);
      expect([rowsOf(text, { cpu: first.split(" ")[0] }), rowsOf(text, { cpu: "all" })]).toEqual([
        "300/100",
        "800/300",
      ]);
    }
  });

  test("two kinds of core, appended runs and unknown events are asked about", () => {
    const hybrid = separated([
      [1, 30, "cpu_core/cycles/"],
      [1, 50, "cpu_atom/cycles/"],
      [1, 10, "cpu_core/instructions/"],
      [1, 20, "cpu_atom/instructions/"],
    ]);
    expect(() => rowsOf(hybrid)).toThrow(/one of cpu_core, cpu_atom/);
    expect(rowsOf(hybrid, { cpu: "cpu_atom" })).toBe("50/20");
    const twice = separated(THREE) + separated(pairs([[5, 1]]));
    expect(() => rowsOf(twice)).toThrow(/holds 2 runs/);
    expect(rowsOf(twice, { run: 2 })).toBe("5/1");
    const raw = separated([
      [1, 30, "r003c"],
      [1, 10, "cpu/event=0xc0,umask=0/"],
    ]);
    expect(() => rowsOf(raw)).toThrow(/counted no instructions, only r003c, cpu.*--columns/);
    expect(rowsOf(raw, { columns: "instructions=cpu/event=0xc0,umask=0/,cycles=r003c" })).toBe("30/10");
  });

  test("totals are a run's one interval, and are not added to its intervals", () => {
    const totals =
      "\n Performance counter stats for 'gcc':\n\n  9,000  cpu-cycles:u  # 3.1 GHz  (62.50%)\n  6,000  instructions:u\n\n  1.5 seconds time elapsed\n";
    expect([rowsOf(totals), rowsOf(aligned(pairs([[3, 2]])) + totals)]).toEqual(["9000/6000", "3/2"]);
    expect(noticesOf(totals)).toMatch(/estimates, from as little as 62.5%/);
    expect(rowsOf("9,,cycles,100,100.00,,\n6,,instructions,100,100.00,,\n")).toBe("9/6");
  });

  test("a file that a spreadsheet has saved again is read, or its line is named", () => {
    const text = separated(pairs([[3000, 2000]]));
    expect(rowsOf(text.replace(/[^,\n]+/g, '"$&"').replace("3000", "3,000"))).toBe("3000/2000");
    expect(() => rowsOf(text.replace("2000", "2E+03"))).toThrow(/:3: the count of "instructions:u" is not as perf/);
  });

  test("damage gives a CPI or a message", () => [separated(THREE), aligned(THREE)].forEach(survives));
});

describe("ChampSim's log", () => {
  const line = (phase: string, instructions: number, cycles: number, rest = "", cpu = 0) =>
    `${phase} CPU ${cpu} instructions: ${instructions} cycles: ${cycles} ${rest} (Simulation time: 00 hr 01 min 00 sec)\n`;
  const beat = (instructions: number, cycles: number, ipc: number, cumulative: number, cpu = 0) =>
    line("Heartbeat", instructions, cycles, `heartbeat IPC: ${ipc} cumulative IPC: ${cumulative}`, cpu);
  const BEATS = beat(1e7, 1e7, 1, 1) + beat(2e7, 3e7, 0.5, 0.6667) + beat(3e7, 6e7, 0.3333, 0.5);
  const WHOLE = [
    "*** ChampSim Multicore Out-of-Order Simulator ***\nWarmup Instructions: 15000\n",
    beat(10_000, 2500, 4, 4),
    line("Warmup finished", 15_000, 4000) + line("Warmup complete", 15_000, 4000),
    beat(20_000, 14_000, 0.8696, 0.5) + beat(30_000, 24_000, 1, 0.75),
    line("Simulation finished", 20_000, 35_000) + line("Simulation complete", 20_000, 35_000),
    "CPU 0 cumulative IPC: 0.5714 instructions: 20000 cycles: 35000\n",
  ];

  test("heartbeats are running totals", () => {
    expect(readTiming(fileOf(BEATS))).toMatchObject({ cpi: 2, cycles: Float64Array.of(1e7, 2e7, 3e7), notices: [] });
  });

  test("colours and no-break spaces lose no line", () => {
    expect(rowsOf(BEATS.replace("Heartbeat ", "\x1b[01;31m\x1b[KHeartbeat\x1b[m\x1b[K\u00a0"))).toBe(rowsOf(BEATS));
  });

  test("the warm-up is left out, and the total is the one that ChampSim reports", () => {
    expect(rowsOf(WHOLE.join(""))).toBe("10000/5000 10000/10000 15000/5000");
    expect(rowsOf(WHOLE[5])).toBe("35000/20000");
    expect(rowsOf(WHOLE[1] + WHOLE[3])).toBe("10000/10000");
    expect(noticesOf(WHOLE[1] + WHOLE[3])).toMatch(/as warm-up, as the cumulative IPC shows/);
  });

  test("a log that ends early says so", () => {
    expect(noticesOf(WHOLE.slice(0, 4).join(""))).toMatch(/cut short/);
    expect(() => rowsOf(WHOLE.slice(0, 2).join(""))).toThrow(/ends before the warm-up does/);
    expect(() => rowsOf(`${BEATS}Heartbeat CPU 0 instructions: 40000000 cycles: 9`)).toThrow(/:4: .* truncated/);
  });

  test("several CPUs and runs need a choice", () => {
    expect(() => rowsOf(BEATS + beat(1e7, 5e7, 0.2, 0.2, 1))).toThrow(/--cpu\) as one of 0, 1/);
    for (const text of [BEATS + BEATS, WHOLE.join("").repeat(2)]) expect(() => rowsOf(text)).toThrow(/holds 2 runs/);
  });

  test("damage gives a CPI or a message", () => survives(WHOLE.join("")));
});

test("Sniper's summary is one interval, of the cores that ran", () => {
  const summary = (second: number) =>
    `               | Core 0     | Core 1    \n  Instructions |       1000 | ${second}\n  Cycles       |       1500 |       1500\n  IPC          |       0.67 |       0.00\nCache Summary  |            |           \n`;
  expect(rowsOf(summary(0))).toBe("1500/1000");
  expect(() => rowsOf(summary(500))).toThrow(/one of Core 0, Core 1/);
  expect(rowsOf(summary(500), { cpu: "1" })).toBe("1500/500");
  expect(() => rowsOf(summary(0), { decimal: "comma" })).toThrow(/is Sniper's sim.out, to which decimal/);
  survives(summary(0));
});
