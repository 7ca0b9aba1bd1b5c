// %% [markdown]
// # A tour of Phaselab
//
// Simulating a whole program in detail is slow, so architects measure a few pieces of it and estimate the rest. This
// notebook simulates a program, sees where its cycles go, finds its phases, changes its cache, compares two ways to
// choose the pieces, and ends with a sampler of your own. Change any number and run the cell again.

// %%
import { from, op } from "arquero";
import { mean, sampleStandardDeviation } from "simple-statistics";
import { amount, category, cpiSeries, cpiStacks, machine, percentage, record, recordAll, sample } from "phaselab";
import { sampleLive, type Scale, showFigure, showTable, showText, STACK_PARTS, timeline, valueWhere } from "phaselab";
import { cyclesByCode, requireItems, rowsWhere, workload } from "phaselab";
import { formatPercent, methodColor, mostBy, showSummary } from "phaselab/charts";
import { detectPhases, hashedVectors, measureAt, profileOf, randomBits, type Sampler } from "phaselab/samplers";
import { seededRandom, simpoint, smarts, zScore } from "phaselab/samplers";

// %% tags=["parameters"]
const programName = "blocksort"; // workloadNames() lists the others
const scale = "tiny" as Scale; // 5 million instructions; or "small"
const machineName = "simplescalar"; // MACHINE_NAMES lists the others
const cacheSizes = [2, 4, 8, 16, 32, 64]; // KB
const seeds = 10;

// %% [markdown]
// ## Simulate a program
//
// `record` runs a RISC-V executable through an out-of-order core, its caches and its branch predictor. It keeps
// counters for every 1,000 instructions in a store on disk, so asking again costs nothing.
//
// > **Try** `programName = "fft"`, and look for the stretches that repeat.

// %%
const subject = workload(programName, { scale });
const run = await record(subject, machineName);
const position = { ...amount("start", "Instructions executed", { format: "~s" }), scale: { nice: false } };
const cpiAxis = amount("cpi", "Cycles per instruction (CPI)");

await showFigure({
  name: "cpi",
  title: `${programName}: ${run.truth.cpi.toFixed(3)} cycles per instruction overall`,
  data: from(timeline(run.recording, 200)).select("start", "cpi"),
  x: position,
  y: cpiAxis,
  mark: "line",
});

// %% [markdown]
// ## See where the cycles go
//
// A CPI stack splits each stretch's CPI by cause, so it shows why a slow stretch is slow. Base is what the core's width
// alone would cost.
//
// > **Try** `machineName = "modern"` among the parameters, and see which causes shrink.

// %%
const [stacked] = await cpiStacks([subject], [machineName], { stretches: 100 });
const causes = STACK_PARTS.filter((part) => part !== "storeSets" || stacked.machine.storeSets);
// From the bottom to the top.
const colours = ["#CCCCCC", "#56B4E9", "#0072B2", "#009E73", "#E69F00", "#CC79A7", "#D55E00", "#000000", "#F0E442"];
const stackedByCause = {
  transform: [{ calculate: `indexof(${JSON.stringify(causes)}, datum.cause)`, as: "height" }],
  color: {
    ...category("cause", "Cause"),
    scale: { domain: [...causes].reverse(), range: colours.slice(0, causes.length).reverse() },
  },
  order: { field: "height", type: "quantitative" },
};

await showFigure({
  name: "cpi-stack",
  title: `Where the cycles of ${programName} go on ${stacked.machine.name}`,
  data: from(stacked.timeline)
    .select("start", causes)
    .fold(causes, { as: ["cause", "cpi"] }),
  x: position,
  y: cpiAxis,
  ...stackedByCause,
  mark: { type: "area", interpolate: "step-after" },
});

// %% [markdown]
// The same cycles can be split by the code that spent them. Each row also has that code's misses and mispredictions.
//
// > **Try** `by: "load"` or `by: "branch"`, to find the very instructions.

// %%
const code = await cyclesByCode(subject, machineName, { by: "function" });
const costliest = code.slice(0, 8);

await showFigure({
  name: "cycles-by-code",
  title: `The code of ${programName} that takes most cycles`,
  data: costliest.flatMap(({ shortName, cycleStack }) =>
    causes.map((cause) => ({ code: shortName, cause, cycles: cycleStack[cause] })),
  ),
  x: amount("cycles", "Cycles", { format: "~s" }),
  y: { ...category("code", "Code"), sort: costliest.map(({ shortName }) => shortName) },
  ...stackedByCause,
  mark: "bar",
});

// %% [markdown]
// ## See its phases
//
// Stretches that take the same branches tend to run at the same speed. Here each stretch's branches are hashed into a
// vector, and two stretches are in one phase if the angle between their vectors is under a threshold. The colours use
// no timing at all.
//
// > **Try** the slider. A low threshold splits stretches of one speed, and a high one joins stretches of different
// > speeds.

// %%
const branches = profileOf(run, "takenBranches");
const period = branches.period * Math.ceil(run.truth.instructions / branches.period / 200);
const vectors = hashedVectors(branches, period, randomBits(1));
const stretches = [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45].flatMap((threshold) => {
  const phases = detectPhases(vectors, threshold);
  return cpiSeries(run.recording, period).map((cpi, index) => {
    const start = index * period;
    const end = Math.min(start + period, run.truth.instructions);
    return { threshold, start, end, cpi, phase: phases[index] + 1 };
  });
});

await showFigure({
  name: "phases",
  title: `Phases of ${programName}, found from its branches alone`,
  data: stretches,
  controls: { threshold: { value: 0.3, label: "Threshold (π)" } },
  x: position,
  x2: { field: "end" },
  y: cpiAxis,
  y2: { datum: 0 },
  color: { ...category("phase", "Phase"), legend: null },
  mark: { type: "rect", strokeWidth: 0 },
});

// %% [markdown]
// A phase can be asked which functions it is made of. These are the phases at a threshold of 0.3.

// %%
const inPhases = await cyclesByCode(subject, machineName, { phases: rowsWhere(stretches, { threshold: 0.3 }) });
const mainFunctions = from(inPhases)
  .groupby("phase")
  .derive({ share: (row) => row.instructions / op.sum(row.instructions), CPI: (row) => row.cycles / row.instructions })
  .filter((row) => row.share >= 0.2)
  .select("phase", { shortName: "function" }, "share", "CPI");

showTable(mainFunctions, {
  name: "phase-functions",
  caption: "The functions that run at least a fifth of a phase's instructions",
  format: { share: ".0%" },
});

// %% [markdown]
// ## Change the cache
//
// A machine is a named one plus your changes. `recordAll` simulates them on all cores.
//
// > **Try** `ways: 1`, to see what conflicts cost at each size.

// %%
requireItems({ cacheSizes });
const variants = cacheSizes.map((kilobytes) => machine(machineName, { l1d: { bytes: kilobytes * 1024, ways: 4 } }));
const sweep = await recordAll([subject], variants);

showTable(
  sweep.map(({ truth }, index) => ({ "L1D (KB)": cacheSizes[index], "miss rate": truth.l1dMissRate, CPI: truth.cpi })),
  { name: "cache-sizes", caption: "Data cache size", format: { "miss rate": ".2%" } },
);

// %% [markdown]
// ## Compare two samplers
//
// SMARTS measures many short, evenly spaced units. SimPoint measures one long interval for each phase. `sample` replays
// a sampler on the recording, counts what it would have cost, and scores it against the truth. Each point is one seed;
// low and to the left is better.
//
// > **Try** `initialSamples: 800`. Four times the cost should about halve the error.

// %%
function trials(method: string, create: (seed: number) => Sampler) {
  return Array.from({ length: seeds }, (_, index) => {
    const { error, detailedShare } = sample(run, create(index + 1));
    return { method, seed: index + 1, error: Math.abs(error), detailedShare };
  });
}
const published = [
  ...trials("SMARTS", (seed) => smarts({ initialSamples: 200, maxRuns: 1, seed })),
  ...trials("SimPoint", (seed) => simpoint({ interval: period, maxK: 10, seed })),
];

const errorAgainstCost = {
  title: `Error against cost on ${programName}`,
  x: percentage("detailedShare", "Instructions simulated in detail (% of all)", { ticks: 6 }),
  y: percentage("error", "CPI error (%)", { ticks: 6 }),
  color: methodColor(),
  mark: "point",
};
await showFigure({ name: "samplers", data: published, ...errorAgainstCost });

// %% [markdown]
// ## Write your own
//
// A sampler is a function that moves forward through a program and returns an estimate. This one measures a unit at a
// random place in each of $n$ equal slices, and bounds its error by $z s / \sqrt{n}$.
//
// > **Try** `0.5` in place of `random()`. The places are then evenly spaced, and every seed gives the same error.

// %%
function jittered(slices: number, seed: number): Sampler {
  return (target) => {
    const random = seededRandom(seed);
    const unitsPerSlice = Math.floor(target.instructions / 1000) / slices;
    const cpis: number[] = [];
    for (let slice = 0; slice < slices; slice++) {
      const start = Math.max(1000 * Math.floor((slice + random()) * unitsPerSlice), target.position);
      // Keeps the caches warm up to the unit, fills the pipeline for 2,000 instructions, and measures 1,000.
      const { cycles, instructions } = measureAt(target, start, 1000, 2000);
      if (instructions > 0) cpis.push(cycles / instructions);
    }
    const cpi = mean(cpis);
    const margin = (zScore(0.95) * sampleStandardDeviation(cpis)) / Math.sqrt(cpis.length);
    return { cpi, interval: [cpi - margin, cpi + margin] };
  };
}

// %%
const everyTrial = [...published, ...trials("Jittered", (seed) => jittered(100, seed))];
await showFigure({ name: "your-sampler", data: everyTrial, ...errorAgainstCost });
const errors = from(everyTrial)
  .groupby("method")
  .rollup({ "mean error": op.mean("error"), "worst error": op.max("error"), cost: op.mean("detailedShare") });
showTable(errors, { name: "errors", caption: `Over ${seeds} seeds`, numbers: ".2%" });

// %% [markdown]
// The same function drives the simulator itself, with no recording behind it.

// %%
const live = await sampleLive(subject, machineName, jittered(100, 1));
showText(`Live, your sampler estimates a CPI of **${live.cpi.toFixed(3)}**. The truth is ${run.truth.cpi.toFixed(3)}.`);

// %%
const errorOf = (method: string) => formatPercent(valueWhere(errors, "mean error", { method }));
const costOf = (method: string) => formatPercent(valueWhere(errors, "cost", { method }));
const mainCause = mostBy(causes, (cause) => stacked.cpiStack[cause]);
showSummary({
  question: "How fast does a program run, why, and how little of it must be simulated to know?",
  findings: [
    `\`${programName}\` takes **${run.truth.cpi.toFixed(2)}** cycles per instruction. The largest part, ${formatPercent(stacked.cpiStack[mainCause] / stacked.cpi, 0)}, is "${mainCause}".`,
    `SMARTS estimates that to **${errorOf("SMARTS")}** from ${costOf("SMARTS")} of the run, and SimPoint to ${errorOf("SimPoint")} from ${costOf("SimPoint")}.`,
    `A short sampler of your own, written below, gets to **${errorOf("Jittered")}** from ${costOf("Jittered")}.`,
  ],
  figure: "phases",
});
