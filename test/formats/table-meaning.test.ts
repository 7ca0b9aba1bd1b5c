import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readTiming, type TimingOptions } from "../../kernel-lib/exchange/timing.js";
import { fileOf, fuzz, noticesOf, rowsOf } from "./support.js";

/** Rows are parted by spaces here. */
const table = (text: string) => `${text.replaceAll(" ", "\n")}\n`;
const cpiOf = (text: string, options?: TimingOptions) => readTiming(fileOf(table(text)), options).cpi;

describe("running totals", () => {
  test.each<[string, TimingOptions["counters"], number]>([
    ["1000,2000 2000,2100 3000,1900 4000,2050 5000,1950 6000,2000", "cumulative-instructions", 2],
    ["1000,1000 1000,3000 1000,6000 1000,10000", "cumulative-cycles", 2.5],
    ["1000,1000 2000,3000 3000,6000 4000,10000", "cumulative", 2.5],
    ["1000,1000 2000,3000", "cumulative", 1.5],
    ["0,0 1000,1000 2000,3000 2000,3000 3000,6000", "cumulative", 2],
  ])("%s is asked about, and %s settles it", (rows, counters, cpi) => {
    expect(() => cpiOf(`instructions,cycles ${rows}`)).toThrow(`give counters (--counters) as ${counters} or reset`);
    expect(cpiOf(`instructions,cycles ${rows}`, { counters })).toBe(cpi);
  });

  test("a stated ratio or a heading settles it too, and a little doubt is only told", () => {
    expect(cpiOf("instructions,cycles,cpi 10,10,1 20,30,2 30,60,3")).toBe(2);
    expect(cpiOf("cumulative_instructions,cycles 10,30 20,10 30,20")).toBe(2);
    expect(() => cpiOf("instructions,cycles,cpi 10,10,1 20,30,1.5 30,60,2")).toThrow(/running totals/);
    expect(noticesOf(table("instructions,cycles 10,10 10,20 10,30"))).toMatch(/cycles keep rising.* cumulative-cycles/);
    expect(noticesOf(table("instructions,cycles 1000001,30 1000002,10 1000004,20"))).toBe("");
  });

  test("totals that start again are not taken for counts", () => {
    const once = "10,10 20,30 30,60 40,70";
    expect(() => cpiOf(`instructions,cycles ${once} ${once}`)).toThrow(/running totals/);
    expect(() => cpiOf(`instructions,cycles ${once} ${once}`, { counters: "cumulative" })).toThrow(/:6: .* not rise/);
  });

  test("whichever columns are totals, the CPI is right or the user hears of it", () => {
    const rows = fc.array(fc.tuple(fc.integer({ min: 900, max: 1100 }), fc.integer({ min: 500, max: 4000 })), {
      minLength: 3,
    });
    const styles = fc.constantFrom("cumulative", "cumulative-instructions", "cumulative-cycles");
    const property = fc.property(rows, styles, (counts, counters) => {
      const isTotal = [!counters.endsWith("cycles"), !counters.endsWith("instructions")];
      const totals = [0, 0];
      const lines = counts.map((row) =>
        row.map((count, at) => ((totals[at] += count), isTotal[at] ? totals[at] : count)),
      );
      const text = `instructions,cycles ${lines.join(" ")}`;
      expect(cpiOf(text, { counters })).toBe(totals[1] / totals[0]);
      expect(() => {
        throw new Error(noticesOf(table(text)));
      }).toThrow(/running totals/);
    });
    fc.assert(property, { numRuns: 60 });
  });
});

describe("weights", () => {
  test.each([
    "weight,cpi 0.8,1 0.2,3",
    "Weight(%),cpi 80,1 20,3",
    "weight;ipc 80,0%;1 20,0%;0,333333333333 0%;9",
    "trace,instructions,cycles,weights a,10,10,0.8 b,500,1500,0.2",
  ])("%s gives 1.4", (text) => {
    expect(cpiOf(text)).toBeCloseTo(1.4, 9);
    expect(noticesOf(table(text))).toBe("");
  });

  test("that cover a part are scaled with a notice, and can be ignored", () => {
    expect(noticesOf(table("weight,cpi 0.4,1 0.1,3"))).toMatch(/sum to 0.5, and were scaled/);
    expect(cpiOf("weight,cpi 0.8,1 0.2,3", { columns: "weight=" })).toBe(2);
    expect(() => cpiOf("weight,cpi 0.8,1 ,3")).toThrow(/:3: weight must be/);
  });
});

describe("several series", () => {
  const CORES = "time,core,instructions,cycles 1,0,10,30 1,1,10,50 2,0,10,10 2,1,30,40";

  test.each([
    ["a column of cores", table(CORES)],
    [
      "a row of CPUs above the header",
      table("CPU0,CPU0,CPU1,CPU1 INST_RETIRED.ANY,cycles,INST_RETIRED.ANY,cycles 10,30,10,50 10,10,30,40"),
    ],
    ["merged cells above the header", table(",core0,,core1, n,cycles,insts,cycles,insts 0,30,10,50,10 1,10,10,40,30")],
    ["cores in the headings", table("core0_insts,core1_insts,core0_cycles,core1_cycles 10,10,30,50 10,30,10,40")],
  ])("%s needs a choice", (_, text) => {
    expect(() => rowsOf(text)).toThrow(/several CPUs ran; give cpu \(--cpu\) as one of \w*0, \w*1/);
    expect([rowsOf(text, { cpu: "1" }), rowsOf(text, { cpu: "all" })]).toEqual(["50/10 40/30", "80/20 50/40"]);
  });

  test("each core's totals are its own", () => {
    const text = table("cpu,instructions,cycles 0,10,10 1,10,50 0,20,40 1,20,60");
    expect(rowsOf(text, { cpu: "all", counters: "cumulative" })).toBe("60/20 40/20");
  });

  test.each<[string, RegExp, TimingOptions, TimingOptions]>([
    [
      "benchmark,cpi gcc,1 mcf,4 gcc,3 mcf,8",
      /more than one "benchmark" \(gcc, mcf\)/,
      { select: "benchmark=mcf" },
      { select: "all" },
    ],
    [
      "interval,who,cpi 0,a,1 0,b,4 1,a,3 1,b,8",
      /each "interval" has 2 rows.*--select/,
      { select: "who=b" },
      { select: "all" },
    ],
    ["interval,cpi 0,1 1,3 0,4 1,8", /holds 2 runs; give run \(--run\)/, { run: 2 }, { run: "all" }],
  ])("%s needs a choice", (text, question, one, all) => {
    expect(() => cpiOf(text)).toThrow(question);
    expect([cpiOf(text, one), cpiOf(text, all)]).toEqual([6, 4]);
  });

  test.each(["time,cpi 0.2,1 0.1,2 0.3,3", "interval,cpi 1000,1 1000,2 1000,3", "cpu,cpi 99.5,1 98.1,2 100,3"])(
    "%s is one series",
    (text) => expect(cpiOf(text)).toBe(2),
  );
});

describe("summary rows", () => {
  test.each([
    [
      "interval,cpi 1,1 2,1 3,4 median,1 max,4 stdev,1.7 min,1",
      "median on line 5, max on line 6, stdev on line 7, min",
    ],
    ["interval,cpi 1,1 2,1 3,4 Gesamt,6 p95,3.7", "Gesamt on line 5, p95"],
    ["kernel,cpi dot,1 axpy,1 fft,4 max,4 geomean,1.59", "max on line 5, geomean"],
    ["kernel,instructions,cycles dot,30,40 sum,10,50 fft,20,30 sum,60,120", "sum on line 5"],
    [
      "phase,cpi a,1 b,1 c,4 Std.Dev.,1.73 Mean_CPI(all),2 overall,2",
      "Std.Dev. on line 5, Mean_CPI(all) on line 6, overall",
    ],
    ["n,instructions,cycles 0,30,40 1,10,50 2,20,30 ,60,120", "a row with no label on line 5"],
  ])("%s are left out", (text, notice) => {
    expect(readTiming(fileOf(table(text)))).toMatchObject({ cpi: 2, cycles: { length: 3 } });
    expect(noticesOf(table(text))).toContain(`left out as summaries: ${notice}`);
  });

  test("a kernel named like one is data, and where it could be either the user chooses", () => {
    expect(cpiOf("kernel,cpi dot,1 sum,4 max,2 mean,5")).toBe(3);
    expect(cpiOf("interval,kernel,cpi 0,sum,1 1,sum,2 2,sum,3")).toBe(2);
    expect(cpiOf("interval,kernel,cpi 0,dot,1 1,dot,3 2,mean,2 3,max,3 4,fft,6")).toBe(3);
    expect(() => cpiOf("kernel,cpi dot,1 fft,2 sum,3")).toThrow(/:4: .*--summaries/);
    expect(
      (["keep", "drop"] as const).map((summaries) => cpiOf("kernel,cpi dot,1 fft,2 sum,3", { summaries })),
    ).toEqual([2, 1.5]);
  });
});

test.each(["#N/A", "#DIV/0!", "#VALUE!", "#NAME?", "#NV", "#¡REF!", "#ЗНАЧ!", "####"])(
  "%s is an error with its line",
  (cell) => {
    for (const text of [`cpi 1 ${cell} 3`, `cpi,n 1,0 ${cell},1 3,2`, `n,cpi 0,1 1,${cell}`])
      expect(() => cpiOf(text)).toThrow(/:3: cpi must be .* a spreadsheet's error/);
  },
);

test("comments are passed over, with a notice if they look like rows", () => {
  expect(noticesOf("n,cpi\n0,1\n# again\n######\n1,3\n")).toBe("");
  expect(noticesOf("n,cpi\n0,1\n#1,9\n")).toMatch(/rows of numbers that start with #/);
});

describe("counters' names", () => {
  test.each([
    "cpu-cycles:u,instructions:u",
    "CPU_CLK_UNHALTED.THREAD,INST_RETIRED.ANY",
    "cpu_core/cycles/,cpu_core/instructions/",
    "PAPI_TOT_CYC,PAPI_TOT_INS",
    "system.cpu.numCycles,simInsts",
  ])("%s", (names) => {
    const text = table(`time,${names},ref-cycles,branch-instructions 0.01,3,2,9,9 0.02,2,2,9,9 0.03,4,2,9,9`);
    expect([rowsOf(text), noticesOf(text)]).toEqual(["3/2 2/2 4/2", ""]);
  });

  test("two of a kind, or unknown ones, are chosen by name", () => {
    const text = "cycles:u,cycles:k,instructions:u,r00c0 30,50,10,5";
    expect(() => cpiOf(text)).toThrow("give columns (--columns) as cycles=cycles:u or cycles=cycles:k");
    expect(cpiOf(text, { columns: "cycles=cycles:u,instructions=r00c0" })).toBe(6);
    expect(noticesOf(table(text), { columns: "cycles=cycles:k" })).toMatch(/different modes/);
    expect(() => cpiOf(text, { columns: "cycles=cycles:u,weight=w" })).toThrow(/has no "w"; its columns are/);
  });
});

test("damaged tables of every shape give a CPI or a message", () => {
  const read = (options: TimingOptions) => (path: string) => expect(readTiming(path, options).cpi).toBeGreaterThan(0);
  fuzz(table("kernel,weight,cpi dot,50%,1 sum,0.5,3 mean,,2"), read({}), 80);
  fuzz(
    table(",CPU0,,CPU1, n,cycles,insts,cycles,insts 0,30,10,50,10 1,10,10,40,30 sum,40,20,90,40"),
    read({ cpu: "all" }),
    80,
  );
});
