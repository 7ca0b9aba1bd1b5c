// %% [markdown]
// # Sampling your own data
//
// Give this notebook one file, and it tries every sampling method that the file can support on its cycles per instruction
// (CPI).
//
// | the file | what can be done with it |
// |---|---|
// | a RISC-V executable, a JSON description of one, or a ChampSim trace | simulate it, and try every method |
// | the output of `perf stat -I`, gem5's `stats.txt` with many dumps, ChampSim's log, or a CSV or TSV file of intervals | the methods that need only timing |
// | basic block vectors | find its phases and choose simulation points |
//
//     phaselab run your-data -p path=/data/gcc/stats.txt

// %%
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { from, op } from "arquero";
import { sum } from "simple-statistics";
import { amount, percentage, programNamed, record, sample, type Scale, showFigure, showTable } from "phaselab";
import { showText, timeline, UNIT, workloadNames } from "phaselab";
import { formatCount, formatPercent, guide, methodColor, showSummary, span } from "phaselab/charts";
import { clusterVectorFile, fileKind, locateFile, readTiming, sampleTiming } from "phaselab/formats";
import { type TimingOptions } from "phaselab/formats";
import { gem5Studies } from "phaselab/papers";
import { ar, assisted, bbda, coasts, multiLevel, onlineSimpoint, pgss, type Sampler } from "phaselab/samplers";
import { simpoint, smarts, turboSmarts } from "phaselab/samplers";

// %% tags=["parameters"]
const path = "blocksort"; // the path of your file, or as here a bundled workload in its place
const scale = "small" as Scale; // of a bundled workload

// %% [markdown]
// ## What the file holds
//
// Its kind is told from its contents. If it leaves something open, such as which of several CPUs is meant, the message
// names the option to put in `reading`.
//
// > **Try** another `machineName` for a program: a method that suits one machine need not suit another.

// %%
const reading: TimingOptions = {};
const machineName = "simplescalar";

const file = locateFile(path);
const isBundled = [...workloadNames(), ...workloadNames("debian")].includes(path);
const kind = isBundled ? "executable" : fileKind(file);

// Exactly one of these three is defined.
const timing = kind === "table" || kind === "gem5" ? readTiming(file, reading) : undefined;
const phases = kind === "vectors" ? clusterVectorFile(file) : undefined;
const run = timing || phases ? undefined : await record(programNamed(path, { scale }), machineName);

// %%
function whatItIs() {
  if (timing) return `This is another tool's timing, with a CPI of **${timing.cpi.toFixed(4)}**.`;
  if (!run) return `These are the block vectors of ${formatCount(phases?.labels.length ?? 0)} intervals.`;
  const { instructions, cpi } = run.truth;
  return `This is a run of ${formatCount(instructions)} instructions. Simulated in full on \`${machineName}\`, its CPI is **${cpi.toFixed(4)}**.`;
}

function whatItsUnitsAre() {
  if (run) return `A sampling unit is ${formatCount(UNIT)} instructions.`;
  if (!timing) return "They show which code ran but not how fast, so they give simulation points and no CPI.";
  const count = formatCount(timing.cycles.length);
  const units = `A sampling unit is one of the file's intervals, of which it has ${count}: it says nothing of what happens inside them.`;
  if (timing.hasLengths) return units;
  return `${units} It does not give their lengths, so they are taken to be equal, or as its weights say.`;
}

showText(`${whatItIs()} ${whatItsUnitsAre()}`);
const notices = (timing?.notices ?? []).map((notice) => ({ notice }));
if (notices.length > 0) showTable(notices, { caption: "What was left out or assumed" });

// %% [markdown]
// ## The run over time
//
// A flat run is easy for any method. Long plateaus favour those that find phases, and fine-grained noise those that
// take many small samples.

// %%
const MOST_DRAWN = 400;
const intervalCount = timing?.cycles.length ?? phases?.labels.length ?? 0;
const stride = Math.max(1, Math.ceil(intervalCount / MOST_DRAWN));
const starts = Array.from({ length: Math.ceil(intervalCount / stride) }, (_, index) => index * stride);

function cpisOverTime() {
  if (run) return timeline(run.recording, MOST_DRAWN).map(({ start, cpi }) => ({ start, cpi }));
  const totalFrom = (column: Float64Array, start: number) => sum([...column.subarray(start, start + stride)]);
  return starts.map((start) => ({
    start,
    cpi: timing && totalFrom(timing.cycles, start) / totalFrom(timing.instructions, start),
  }));
}

// %%
if (phases) {
  await showFigure({
    title: "Figure 1. The phase of each interval, and in red its simulation point",
    x: amount("interval", "Interval"),
    y: { field: "phase", type: "ordinal", title: "Phase" },
    width: 620,
    marks: [
      { data: starts.map((interval) => ({ interval, phase: phases.labels[interval] })), mark: "tick" },
      {
        data: phases.points.map(({ interval }, phase) => ({ interval, phase })),
        mark: { type: "point", color: "firebrick" },
      },
    ],
  });
} else {
  await showFigure({
    title: "Figure 1. CPI over the run",
    data: cpisOverTime(),
    x: amount("start", run ? "Instructions" : "Interval", { format: "~s" }),
    y: amount("cpi", "CPI"),
    mark: { type: "line", interpolate: "step-after", point: starts.length === 1 },
    width: 620,
    height: 180,
  });
}

// %% [markdown]
// ## What each method makes of it
//
// Each method runs with five seeds, and is scored against the CPI of the whole run. SMARTS starts a file of timing with
// 30 units, since its usual 10,000 would be all of most files.
//
// > **Try** `tolerance: 0.01` in a method that takes one, and see what a tighter bound costs on your run.

// %%
const methods: Record<string, (seed: number) => Sampler> = {
  SMARTS: (seed) => smarts({ seed, initialSamples: timing ? 30 : undefined }),
  TurboSMARTS: (seed) => turboSmarts({ seed }),
  "AR Mode 1": (seed) => ar({ seed }),
  PGSS: (seed) => pgss({ seed }),
  SimPoint: (seed) => simpoint({ seed, interval: timing ? UNIT : undefined }),
  "Online SimPoint": (seed) => onlineSimpoint({ seed }),
  COASTS: (seed) => coasts({ seed }),
  "Multi-level": (seed) => multiLevel({ seed }),
  BBDA: (seed) => bbda({ seed }),
  Assisted: (seed) => assisted({ seed }),
};

// %%
const trials: { method: string; cpi: number; error: number; share: number }[] = [];
const refusals: { method: string; "why not": string }[] = [];

for (const [method, withSeed] of phases ? [] : Object.entries(methods)) {
  try {
    for (const seed of [1, 2, 3, 4, 5]) {
      const { cpi, error, detailedShare } = timing
        ? sampleTiming(timing, withSeed(seed))
        : sample(run as NonNullable<typeof run>, withSeed(seed));
      trials.push({ method, cpi, error: Math.abs(error), share: detailedShare });
    }
  } catch (error) {
    if ((error as Error).name !== "InputError") throw error;
    refusals.push({ method, "why not": (error as Error).message });
  }
}

// %%
const estimates = from(trials, ["method", "cpi", "error", "share"])
  .groupby("method")
  .rollup({
    CPI: op.mean("cpi"),
    "mean error": op.mean("error"),
    "worst error": op.max("error"),
    measured: op.mean("share"),
  });
if (phases) {
  const points = phases.points.map((point, phase) => ({ phase, ...point }));
  showTable(points, {
    caption: "Simulate these intervals, counted from 0, and weigh their CPIs",
    format: { weight: ".2%" },
  });
} else {
  const caption = "Each method's estimate, and the share of the run that it measured in detail";
  showTable(estimates, { name: "estimates", caption, numbers: ".2%", format: { CPI: ".4f" } });
  await showFigure({
    title: "Figure 2. Error against cost, a point for each seed; lower left is better",
    data: trials,
    x: percentage("share", "Share measured in detail", { scale: "log" }),
    y: percentage("error", "CPI error"),
    color: methodColor(),
    mark: "point",
    height: 260,
  });
}
if (refusals.length > 0) showTable(refusals, { caption: "Methods that this file cannot support" });

// %%
const byCost = estimates.orderby("measured").objects() as { method: string; "worst error": number; measured: number }[];
const accurate = byCost.filter((row) => row["worst error"] <= 0.03);

function adviceOnMethods() {
  if (accurate.length === 0) return "No method stayed within 3% of the truth with every seed.";
  const [{ method, measured, "worst error": worst }] = accurate;
  const cheapest = `The cheapest method to stay within 3% with every seed is **${method}**, which measured ${formatPercent(measured, 2)} of the run and was at worst ${formatPercent(worst, 2)} off.`;
  return measured > 0.5 ? `${cheapest} The run has too few units for sampling to save much.` : cheapest;
}

const findings = phases
  ? [
      `It has **${phases.points.length}** phases, and a simulation point for each.`,
      whatItIs(),
      "`phaselab simpoint` writes such points for gem5, and `phaselab combine` turns their results into one CPI.",
    ]
  : [
      adviceOnMethods(),
      whatItIs(),
      `${accurate.length} of the ${byCost.length} methods that it supports stay within 3%.`,
    ];
const question = "Which sampling method would have served this run best, and what would it have saved?";
showSummary({ question, findings, figure: phases ? "figure-1" : "figure-2" });

// %% [markdown]
// ## Counters from real hardware
//
// No simulator is needed to try the methods on a long benchmark, such as SPEC's. Have the processor count it, and give
// this notebook the file:
//
//     perf stat -I 10 -x, -e cycles:u,instructions:u -o gcc.perf -- ./gcc …
//     phaselab run your-data -p path=gcc.perf
//
// When this notebook is given a program, it shows that path with a stand-in. **These counts come from the simulated run
// above, not from hardware.** They are cut into intervals of about equal cycles, as perf's timer would cut them, written
// in perf's format and read back.
//
// > **Try** a `PERF_INTERVALS` of 600, as from a shorter run, and see what share of them each method then measures.

// %%
const PERF_INTERVALS = 5000;
const CYCLES_PER_SECOND = 1e9;

function asPerfStat(stretches: { instructions: number; cycles: number }[], allCycles: number): string {
  let elapsed = 0;
  const ticks = stretches.map(({ cycles }) => Math.ceil(((elapsed += cycles) / allCycles) * PERF_INTERVALS));
  const intervals = from(
    stretches.map(({ instructions, cycles }, index) => ({ instructions, cycles, tick: ticks[index] })),
  )
    .groupby("tick")
    .rollup({ cycles: op.sum("cycles"), instructions: op.sum("instructions") })
    .objects() as { tick: number; cycles: number; instructions: number }[];
  return intervals
    .flatMap(({ tick, ...counts }) => {
      const time = ((tick * allCycles) / PERF_INTERVALS / CYCLES_PER_SECOND).toFixed(9);
      const nanoseconds = Math.round((1e9 * counts.cycles) / CYCLES_PER_SECOND);
      return Object.entries(counts).map(([event, count]) => `${time},${count},,${event}:u,${nanoseconds},100.00,,\n`);
    })
    .join("");
}

// %%
const perfText = run && asPerfStat(timeline(run.recording, 10 * PERF_INTERVALS), run.truth.cycles);
const folder = mkdtempSync(`${tmpdir()}/phaselab-counters-`);
if (perfText) writeFileSync(`${folder}/simulated.perf`, perfText);
const counters = perfText ? readTiming(`${folder}/simulated.perf`) : undefined;
rmSync(folder, { recursive: true });

if (perfText && counters) {
  showText(
    `The file starts:\n\n\`\`\`\n${perfText.split("\n", 4).join("\n")}\n\`\`\`\n\nIts ${formatCount(counters.cycles.length)} intervals give a ` +
      `CPI of **${counters.cpi.toFixed(4)}**, as the run did.`,
  );
}

// %%
if (counters) {
  const firstIntervals = counters.instructions.subarray(0, 1000);
  await showFigure({
    title: "Figure 3. Instructions in intervals of equal time (simulated)",
    data: Array.from(firstIntervals, (instructions, interval) => ({ interval, instructions })),
    x: amount("interval", "Interval"),
    y: amount("instructions", "Instructions", { format: "~s" }),
    mark: { type: "line", interpolate: "step-after", strokeWidth: 1 },
    width: 620,
    height: 140,
  });
  showText(
    "The count falls where the run is slow. Every interval has about the same cycles, so any sample of them would look " +
      "exact; `sampleTiming` therefore cuts them again into as many intervals of equal instructions.",
  );
}

// %%
// AR fits its model to the first intervals, and needs some hundreds.
if (counters && counters.cycles.length > PERF_INTERVALS / 10) {
  const samplers = { SMARTS: smarts({ initialSamples: 30 }), TurboSMARTS: turboSmarts(), "AR Mode 1": ar() };
  showTable(
    Object.entries(samplers).map(([method, sampler]) => {
      const { cpi, error, measuredIntervals } = sampleTiming(counters, sampler);
      return { method, CPI: cpi, error, "intervals measured": measuredIntervals };
    }),
    { caption: "Estimates from the simulated counters alone", format: { CPI: ".4f", error: "+.2%" } },
  );
}

// %% [markdown]
// ## The same in gem5
//
// If the figure that you must report is gem5's, Phaselab can write a program's samples as plain executables, and correct
// their mean by its own full run:
//
//     phaselab snapshot ./program --method assisted --out study
//     phaselab run-samples study -- gem5.opt -d {out} study/run_in_gem5.py {snapshot}
//     phaselab combine study
//
// **What follows is not of your file.** It is the published outcome of those commands on Debian programs, beside the full
// run of each in gem5 24.0. A bar that crosses the line holds gem5's CPI. The bars were widened after the first of these
// results were seen. Most estimates are low, because that gem5 has a fault in branch prediction which builds up over a long
// run; `docs/performance.md` has the evidence.

// %%
const studies = gem5Studies();
const gem5Estimates = studies.flatMap(({ program, error, low, high, simpointError, phaselabError }) => [
  { program, method: "Assisted", error, low, high },
  { program, method: "SimPoint", error: simpointError },
  { program, method: "Phaselab alone", error: phaselabError },
]);

await showFigure({
  name: "gem5",
  title: "Figure 4. Estimates of gem5's CPI, with the 99.7% interval of the assisted one",
  data: gem5Estimates,
  x: percentage("error", "Error against gem5's full run"),
  y: "program",
  yOffset: "method",
  color: methodColor(),
  marks: [guide("x", 0), span("x", "low", "high"), { type: "point", size: 40 }],
  height: { step: 12 },
});

// %%
showTable(
  studies.map((study) => ({
    program: study.program,
    "gem5's CPI": study.gem5Cpi,
    "assisted: error": study.error,
    "assisted: time": study.timeShare,
    "SimPoint: error": study.simpointError,
    "SimPoint: time": study.simpointTimeShare,
  })),
  {
    name: "gem5-studies",
    caption: "Each method's error, and gem5's time for its samples as a share of the full run's",
    numbers: ".1%",
    format: { "gem5's CPI": ".3f" },
  },
);

// %% [markdown]
// ## What this does not show
//
// The samplers read a finished run, so every sample finds its caches and predictor as warm as the full run left them.
// `phaselab sample --live` adds the real error of warming, for a program or a trace.
