// %% [markdown]
// # Autoregressive sampling against SMARTS
//
// SMARTS measures a program's CPI from evenly spaced units of 1,000 instructions. It learns how many units it needed
// only when the run is over, and runs again if it took too few. Daruwalla, Sendag and Yi propose to get by with one run:
// cut the program into intervals, and predict how variable the next one will be from those before it.
//
// Both rest on one formula. To be within $\varepsilon$ of the truth with a confidence whose normal quantile is $z$,
// measure
//
// $$n = \left(\frac{z}{\varepsilon}\right)^2 S, \qquad S = \left(\frac{\sigma}{\mu}\right)^2$$
//
// units, where $S$ is the squared coefficient of variation (SCV) of the units' CPIs. SMARTS applies it to the whole
// program. The autoregressive (AR) method applies it to each interval, with a predicted $S$. In Mode 1 the intervals
// have one size, and in Mode 2 their size is predicted too.
//
// Does one adaptive run really match SMARTS in cost, and beat it in accuracy?

// %%
import { escape, from, op } from "arquero";
import { max, mean, median, sampleCorrelation, sum } from "simple-statistics";
import {
  ar,
  methodColor,
  paperClaims,
  paperData,
  programNamed,
  recordAll,
  sample,
  showChart,
  showClaims,
  showTable,
  showText,
  smarts,
  stretch,
  timeline,
  UNIT,
  verdict,
  workloadNames,
  zScore,
} from "phaselab";
import type { ArInterval, ArOptions, Scale } from "phaselab";

// %% tags=["parameters"]
const scale = "small" as Scale;
const programs: string[] = workloadNames("integer", "floating-point");
const machines = ["ar-1", "ar-2"];
const focus = "raytrace"; // the program of Figures 1 and 3, or else the first
const order = 20; // u
const intervals = 100; // B
const tolerance = 0.03; // ε
const confidence = 0.997;
const initialSamples = 10_000; // SMARTS's first run
const seed = 1;

// %% [markdown]
// ## The programs
//
// Each program is simulated once in full detail on each machine. Those recordings are the truth, and the samplers read
// from them, which is the perfect warming that the paper assumes. They are stored, so only the first run is slow.

// %%
const runs = await recordAll(
  programs.map((name) => programNamed(name, { scale })),
  machines,
);
const firstMachineRuns = runs.filter((run) => run.machine.name === runs[0].machine.name);
const focusRun = firstMachineRuns.find((run) => run.program.name === focus) ?? runs[0];
const unitCounts = runs.map((run) => Math.ceil(run.truth.instructions / UNIT));
const meanUnits = Math.round(mean(unitCounts));
const percent = (share: number, digits = 2) => `${(100 * share).toFixed(digits)}%`;
const whole = (count: number) => Math.round(count).toLocaleString("en-US");

showTable(
  [
    { parameter: "programs", paper: "16 of SPEC CPU2000", here: `${programs.length} of Phaselab's, at scale ${scale}` },
    { parameter: "units in a program", paper: "tens to hundreds of millions", here: `${whole(meanUnits)} on average` },
    { parameter: "model order u", paper: "20", here: String(order) },
    { parameter: "intervals B", paper: "100", here: String(intervals) },
    { parameter: "error bound", paper: "±3% at 99.7%", here: `±${percent(tolerance, 1)} at ${percent(confidence, 1)}` },
    { parameter: "SMARTS's first sample", paper: "10,000 units", here: `${whole(initialSamples)} units` },
  ],
  { name: "settings", caption: "The paper's settings and ours" },
);
showTable(
  from(
    runs.map(({ program, machine, truth, recording }) => ({
      program: program.name,
      instructions: truth.instructions,
      machine: machine.name,
      CPI: truth.cpi,
      SCV: timeline(recording, 1)[0].scv,
    })),
  )
    .groupby("program", "instructions")
    .pivot("machine", ["CPI", "SCV"], { valueSeparator: " on " }),
  { name: "truth", caption: "The truth: each program's CPI, and the SCV of all its units", digits: 2 },
);

// %% [markdown]
// ## Can an interval's SCV be predicted?
//
// Each point sets the true SCV of an interval against the mean of the 1, 10 or 20 intervals before it. The closer the
// points lie to a rising line, the more the past tells.

// %%
const logarithmic = { scale: { type: "log", nice: false, padding: 8 }, axis: { tickCount: 4 } };
const pasts = [1, 10, 20];
const scvPairs = from(
  firstMachineRuns.flatMap(({ program, recording }) => {
    const scvs = timeline(recording, intervals).map((row) => row.scv);
    return pasts.flatMap((past) =>
      scvs
        .slice(past)
        .map((scv, start) => ({ program: program.name, past, scv, before: mean(scvs.slice(start, start + past)) })),
    );
  }),
);

await showChart({
  title: `Figure 1. SCV against that of earlier intervals: ${focusRun.program.name} on ${focusRun.machine.name}`,
  data: scvPairs.filter(escape((row: { program: string }) => row.program === focusRun.program.name)),
  mark: { type: "point", filled: true, size: 18 },
  width: 190,
  height: 190,
  encoding: {
    column: { field: "past", title: "Earlier intervals averaged" },
    x: { field: "before", type: "quantitative", title: "Their mean SCV", ...logarithmic },
    y: { field: "scv", type: "quantitative", title: "SCV of the interval", ...logarithmic },
  },
});

// %% [markdown]
// One program is an anecdote, so here is the correlation for each.

// %%
const correlations = scvPairs
  .groupby("program", "past")
  .rollup({ scv: op.array_agg("scv"), before: op.array_agg("before") })
  .derive({
    r: escape((row: { scv: number[]; before: number[] }) =>
      row.scv.length > 2 ? sampleCorrelation(row.scv, row.before) : NaN,
    ),
  });

showTable(
  correlations
    .derive({ label: (row) => `past ${row.past}` })
    .groupby("program")
    .pivot("label", "r", { sort: false }),
  {
    name: "scv-correlation",
    caption: "Correlation of an interval's SCV with the mean of earlier ones",
    digits: 2,
  },
);

// %% [markdown]
// Figure 3 follows Mode 1 through one program. The prediction starts once the model has seen $u$ intervals. Where it
// lies below the truth the interval gets too few samples, and where it lies above, too many.

// %%
const arOptions: ArOptions = { order, intervals, tolerance, confidence, seed };
const scvCourse = from(
  sample(focusRun, ar(arOptions)).intervals.map(({ firstUnit, units, predictedScv, scv }, interval) => ({
    interval,
    true: stretch(focusRun.recording, firstUnit, firstUnit + units).scv,
    sampled: scv,
    predicted: predictedScv,
  })),
).fold(["true", "sampled", "predicted"], { as: ["SCV", "value"] });

await showChart({
  title: `Figure 3. Predicted, sampled and true SCV: ${focusRun.program.name} on ${focusRun.machine.name}`,
  data: scvCourse,
  mark: "line",
  encoding: {
    x: { field: "interval", type: "quantitative", title: "Interval" },
    y: { field: "value", type: "quantitative", title: "SCV of the units' CPIs" },
    color: { field: "SCV", type: "nominal", sort: ["true", "sampled", "predicted"] },
    strokeDash: { field: "SCV", type: "nominal", sort: ["true", "sampled", "predicted"] },
  },
});

// %% [markdown]
// ## Cost and accuracy
//
// Now all three methods sample every program on both machines. Figure 4 counts the units that they measured, with all of
// SMARTS's runs added up.

// %%
const methods = {
  SMARTS: smarts({ initialSamples, tolerance, confidence, seed }),
  "AR Mode 1": ar({ ...arOptions, mode: 1 }),
  "AR Mode 2": ar({ ...arOptions, mode: 2 }),
};
const outcomes = runs.flatMap((run) =>
  Object.entries(methods).map(([method, sampler]) => {
    const { samples, error, margin, covered, cost, detailedShare } = sample<ReturnType<typeof sampler>>(run, sampler);
    return {
      program: run.program.name,
      machine: run.machine.name,
      method,
      samples,
      error,
      margin: margin ?? 0,
      covered,
      passes: cost.passes,
      detailedShare,
    };
  }),
);
const results = from(outcomes);
const byProgram = { y: { field: "program", sort: programs, title: null }, column: { field: "machine", title: null } };
const byMethod = { yOffset: { field: "method", sort: Object.keys(methods) }, color: methodColor() };

await showChart(
  {
    title: "Figure 4. Units measured",
    data: results,
    mark: "bar",
    width: 270,
    height: { step: 8 },
    encoding: {
      ...byProgram,
      ...byMethod,
      x: { field: "samples", type: "quantitative", title: "Units of 1,000 instructions", axis: { format: "~s" } },
    },
  },
  { name: "figure-4" },
);

// %%
const mostlyDetailed = results.filter((row) => row.detailedShare > 0.5);
showText(
  `The number of units that a bound needs does not shrink with the program, and each unit brings 2,000 instructions of ` +
    `detailed warm-up. **${mostlyDetailed.numRows()} of these ${results.numRows()} runs simulated more than half of ` +
    `their program in detail**, and such a run saves little or nothing.`,
);
showTable(results.groupby("program", "machine").pivot("method", "detailedShare", { sort: false }), {
  name: "detailed-share",
  caption: "Instructions simulated in detail, as a share of the program; ⚠ marks more than half",
  format: Object.fromEntries(
    Object.keys(methods).map((method) => [method, (share: number) => `${share > 0.5 ? "⚠ " : ""}${percent(share, 0)}`]),
  ),
});

// %% [markdown]
// In Figure 5 a dot is an estimate's error and its bar is the interval that the method claims. An honest bar crosses
// zero.

// %%
await showChart({
  title: "Figure 5. Error in CPI, with the confidence interval",
  data: results.derive({
    low: (row) => row.error - row.margin * (1 + row.error),
    high: (row) => row.error + row.margin * (1 + row.error),
  }),
  facet: { column: byProgram.column },
  spec: {
    width: 270,
    height: { step: 8 },
    layer: [
      {
        mark: "rule",
        encoding: { y: byProgram.y, ...byMethod, x: { field: "low", type: "quantitative" }, x2: { field: "high" } },
      },
      {
        mark: { type: "circle", opacity: 1 },
        encoding: {
          y: byProgram.y,
          ...byMethod,
          x: { field: "error", type: "quantitative", title: "Error in CPI", axis: { format: "%" } },
        },
      },
    ],
  },
});

const summary = results.groupby("method").rollup({
  "mean units": op.mean("samples"),
  "mean error": (row) => op.mean(op.abs(row.error)),
  "worst error": (row) => op.max(op.abs(row.error)),
  "mean interval": op.mean("margin"),
  "widest interval": op.max("margin"),
  "intervals that miss": (row) => op.sum(row.covered ? 0 : 1),
});
const asPercent = { "mean units": ",.0f", "mean error": ".2%", "worst error": ".2%", "mean interval": ".2%" };
showTable(summary, {
  name: "summary",
  caption: `Over ${runs.length} runs of each method`,
  format: { ...asPercent, "widest interval": ".2%" },
});

// %% [markdown]
// Figure 6 shows how often SMARTS had to run each program before its interval was narrow enough. AR always runs once.

// %%
await showChart({
  title: "Figure 6. Runs that SMARTS needed",
  data: results.filter((row) => row.method === "SMARTS"),
  mark: "bar",
  width: 270,
  encoding: {
    ...byProgram,
    x: { field: "passes", type: "quantitative", title: "Runs of the program", axis: { tickMinStep: 1 } },
    color: { ...methodColor(), legend: null },
  },
});

// %% [markdown]
// ## The grid of Table I
//
// The paper varies the order, the number of intervals and the tolerance, and shows one setting. Here is the grid on the
// first machine. A number of intervals is left out if it would make them shorter than the 30 units that each must have
// measured.

// %%
function summarise(options: ArOptions) {
  const estimates = firstMachineRuns.map((run) => sample(run, ar({ ...arOptions, ...options })));
  const errors = estimates.map(({ error }) => Math.abs(error));
  return {
    "mean units": mean(estimates.map(({ samples }) => samples)),
    "mean error": mean(errors),
    "worst error": max(errors),
    "mean interval": mean(estimates.map(({ margin }) => margin ?? 0)),
  };
}

const shortest = Math.min(...unitCounts);
const layouts: [string, ArOptions][] = [100, 1000, 10_000]
  .filter((count) => shortest / count >= 30)
  .map((count) => [`B = ${whole(count)}`, { intervals: count }]);
layouts.push(["Mode 2", { mode: 2 }]);
const grid = from(
  layouts.flatMap(([layout, options]) =>
    [0.2, 0.1, 0.03].flatMap((bound) =>
      [10, 15, 20].map((u) => ({
        intervals: layout,
        ε: bound,
        u,
        ...summarise({ ...options, tolerance: bound, order: u }),
      })),
    ),
  ),
);

await showChart({
  title: "Table I's grid: error against cost",
  data: grid,
  mark: { type: "point", filled: true, size: 70 },
  encoding: {
    x: {
      field: "mean units",
      type: "quantitative",
      ...logarithmic,
      title: "Units measured (mean over programs)",
    },
    y: { field: "mean error", type: "quantitative", axis: { format: ".1%" }, title: "Mean error in CPI" },
    color: { field: "intervals", title: "Intervals", sort: null },
    shape: { field: "ε", legend: { format: ".0%" }, title: "Tolerance ε" },
  },
});
showTable(grid, {
  name: "grid",
  caption: "The same, with the order u that tells apart the three points of a kind",
  format: { ...asPercent, ε: ".0%" },
});

// %% [markdown]
// ## What the paper leaves open
//
// - **The fit.** With $u = 20$ and pairwise interactions, Eq. 11 has 211 coefficients and at most $B - u$ observations,
//   so it has no unique answer. We add a ridge penalty that pulls the fit toward the plain mean of the last $u$ intervals,
//   and refit after every interval. The table below tries the alternatives.
// - **The sample size.** A predicted SCV can be negative, and 0.1% of an interval can be less than one unit. Every
//   interval gets at least 30 units and at most all of them.
// - **The confidence.** Table I's $\eta = 99.7\%$ is $1 - \eta$ of Eq. 2.
// - **The interval.** Eq. 14 is already the variance $V$ of the mean, so the half-width is $z\sqrt{V}$. It shrinks to
//   nothing in an interval that was measured in full. SMARTS's has no such correction, unless it measures every unit.
// - **Figure 1.** We read "the past 10 intervals" as their mean.
// - **Mode 2.** Eq. 12 predicts the next size from past sizes, which all start equal, so it predicts that size for ever.
//   Our adaptive reading regresses on the size that each interval should have had: twice its own if its CPI stayed
//   within $\varepsilon$ of the one before, half if not, and from a quarter to 16 times the first.

// %%
await showChart({
  title: `Mode 2's interval sizes: ${focusRun.program.name} on ${focusRun.machine.name}`,
  data: (["literal", "adaptive"] as const).flatMap((sizes) =>
    // The last interval is only what was left over.
    sample(focusRun, ar({ ...arOptions, mode: 2, sizes }))
      .intervals.slice(0, -1)
      .map(({ firstUnit, units }) => ({ reading: sizes, start: (firstUnit * UNIT) / 1e6, units })),
  ),
  mark: { type: "line", interpolate: "step-after" },
  height: 180,
  encoding: {
    x: { field: "start", type: "quantitative", title: "Instructions (millions)" },
    y: { field: "units", type: "quantitative", title: "Units in the interval" },
    color: { field: "reading", title: "Reading" },
  },
});

const readings: [string, ArOptions][] = [
  ["Mode 1, with interactions", {}],
  ["Mode 1, without interactions", { fit: "linear" }],
  ["Mode 1, Yule–Walker", { fit: "yule-walker" }],
  ["Mode 2, adaptive sizes", { mode: 2 }],
  ["Mode 2, literal sizes", { mode: 2, sizes: "literal" }],
  // In the paper's far longer intervals, 0.1% is hundreds of units or more.
  ["Mode 1, measuring 5% of the first intervals", { initialRate: 0.05 }],
  ["Mode 2, measuring 5% of the first intervals", { mode: 2, initialRate: 0.05 }],
];
showTable(
  readings.map(([reading, options]) => ({ reading, ...summarise(options) })),
  { name: "readings", caption: "Other readings, on the first machine", format: asPercent },
);

// %% [markdown]
// ## Claims
//
// The rules were fixed before measuring, in `data/claims/ar-vs-smarts.json`. Our programs are not SPEC, so they test the
// direction and rough size of each effect.

// %%
type PerMode = Record<string, number>;
const paper = paperData<{
  numbers: { error: PerMode; margin: PerMode; samples: PerMode; worstMargin: number; machineGap: number };
}>("ar-vs-smarts").numbers;
const modes = ["AR Mode 1", "AR Mode 2"];
const of = (method: string, column: string): number => summary.get(column, summary.array("method").indexOf(method));
const withinTwice = (ours: number, theirs: number) => ours <= 2 * theirs && ours >= theirs / 2;

const cuts = runs.flatMap((run) =>
  [methods["AR Mode 1"], methods["AR Mode 2"]].map((sampler) => sample(run, sampler).intervals),
);
const cramped = cuts.flat().map(({ units, samples }) => Number(samples === units || units < 1000));
const varianceOf = (some: ArInterval[]) =>
  sum(some.map(({ units, samples, variance }) => (units * (units - samples) * variance) / samples));
const startingShare = mean(cuts.map((all) => varianceOf(all.slice(0, order)) / (varianceOf(all) || 1)));
const startingSamples = mean(cuts.flatMap((all) => all.slice(0, order).map(({ samples }) => samples)));
const tooShort = mean(cramped) >= 0.25;
const scaleNote = `${percent(mean(cramped), 0)} of AR's intervals were measured in full or have under 1,000 units.`;

const errorClaim = (mode: string) => ({
  measured: percent(of(mode, "mean error")),
  verdict: verdict(of(mode, "mean error") <= 2 * paper.error[mode]),
});
const marginClaim = (margin: number, published: number) => ({
  measured: `±${percent(margin)}`,
  verdict: verdict(margin <= 2 * published, tooShort),
});
const mode2Cuts = cuts.filter((_, index) => index % 2 === 1);
const unitsIn = (some: ArInterval[]) => sum(some.map(({ samples }) => samples));
const dearerCuts = mode2Cuts.filter((all, run) => unitsIn(all) > unitsIn(cuts[2 * run]));
const mode2Note =
  `It measures more than Mode 1 in ${dearerCuts.length} of ${runs.length} runs` +
  (dearerCuts.length > 0
    ? `, which it cuts into ${whole(mean(dearerCuts.map((all) => all.length)))} intervals on average.`
    : ".");
const worstError = max(modes.map((mode) => of(mode, "worst error")));
const [units1, units2, unitsSmarts] = [...modes, "SMARTS"].map((method) => of(method, "mean units"));

const smartsOutcomes = outcomes.filter(({ method }) => method === "SMARTS");
const reruns = [...new Set(outcomes.map(({ machine }) => machine))].map(
  (name) => smartsOutcomes.filter(({ machine, passes }) => machine === name && passes > 1).length,
);
const [past1, past10, past20] = pasts.map((past) => {
  const known = (correlations.objects() as { past: number; r: number }[]).filter(
    (row) => row.past === past && !Number.isNaN(row.r),
  );
  return known.length > 0 ? median(known.map(({ r }) => r)) : NaN;
});
const machineGap: number = results
  .filter((row) => row.method !== "SMARTS")
  .groupby("program", "method")
  .rollup({ gap: (row) => op.max(op.abs(row.error)) - op.min(op.abs(row.error)) })
  .rollup({ gap: op.mean("gap") })
  .get("gap");

showClaims(
  paperClaims("ar-vs-smarts", {
    "mode-1-error": errorClaim("AR Mode 1"),
    "mode-2-error": errorClaim("AR Mode 2"),
    "within-bound": { measured: `worst ${percent(worstError)}`, verdict: verdict(worstError <= tolerance) },
    "mode-1-interval": {
      ...marginClaim(of("AR Mode 1", "mean interval"), paper.margin["AR Mode 1"]),
      note: `${percent(startingShare, 0)} of AR's variance comes from the first ${order} intervals, which get ${whole(startingSamples)} samples each.`,
    },
    "mode-2-interval": marginClaim(of("AR Mode 2", "mean interval"), paper.margin["AR Mode 2"]),
    "worst-interval": marginClaim(max(modes.map((mode) => of(mode, "widest interval"))), paper.worstMargin),
    "sample-counts": {
      measured: `${whole(units1)} and ${whole(units2)}`,
      verdict: verdict(
        modes.every((mode) => withinTwice(of(mode, "mean units"), paper.samples[mode])),
        tooShort,
      ),
      note: scaleNote,
    },
    "like-smarts": {
      measured: `${(units1 / unitsSmarts).toFixed(1)} and ${(units2 / unitsSmarts).toFixed(1)} times SMARTS's ${whole(unitsSmarts)}`,
      verdict: verdict(withinTwice(units1, unitsSmarts) && withinTwice(units2, unitsSmarts), tooShort),
      note: "AR aims at the bound in every interval and SMARTS only over the whole run, so longer programs may widen this gap.",
    },
    "mode-2-fewer": {
      measured: `${(units2 / units1).toFixed(2)} of Mode 1's`,
      verdict: verdict(units2 < units1, tooShort),
      note: mode2Note,
    },
    "smarts-reruns": {
      measured: `${reruns.join(" and ")} of ${programs.length} programs`,
      verdict: verdict(
        reruns.every((count) => count >= programs.length / 4),
        initialSamples > shortest / 2,
      ),
      note: `It reruns only if a program's SCV is above ${(initialSamples * (tolerance / zScore(confidence)) ** 2).toFixed(2)}; see the table of true SCVs.`,
    },
    "scv-correlation": {
      measured: `${[past1, past10, past20].map((r) => r.toFixed(3)).join(", ")} (medians)`,
      verdict: verdict(Math.min(past10, past20) > Math.max(0.5, past1)),
      note: `An interval here is ${whole(meanUnits / intervals)} units. One that short may hold a single phase or a change of phase, not a steady mix of them.`,
    },
    "machine-independence": {
      measured: `${percent(machineGap)} apart`,
      verdict: verdict(machines.length > 1 && machineGap <= 2 * paper.machineGap),
    },
  }),
);
