// %% [markdown]
// # Autoregressive sampling against SMARTS
//
// SMARTS measures a program's cycles per instruction (CPI) from evenly spaced **units** of 1,000 instructions. It learns
// how many units it needed only when the run is over, and runs again if it took too few. Daruwalla, Sendag and Yi propose to get by with one run:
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

// %%
import { escape, from, op } from "arquero";
import { max, mean, median, min, sampleCorrelation, sum } from "simple-statistics";
import { amount, category, combinations, percentage, recordAll, rowsWhere, type Run, sample } from "phaselab";
import { type Scale, showFigure, showTable, showText, tabulate, timeline, UNIT, valuesWhere } from "phaselab";
import { valueWhere } from "phaselab";
import { formatCount, formatPercent, guide, methodColor, paperLine, paperMarks, plot, rounded } from "phaselab/charts";
import { showSummary, span } from "phaselab/charts";
import { analyseAll, choosePrograms, finding, type Finding, lengthChart, readPaper } from "phaselab/papers";
import { recordByLength, showSettings, showVerdicts, thinningEffect, thinningOf, trendAt } from "phaselab/papers";
import { ar, type ArOptions, leastSquares, zScore } from "phaselab/samplers";

// %% tags=["parameters"]
const scale = "published" as Scale | "published"; // "tiny", "small" or "ref" simulates the bundled programs
const programs: string[] = []; // programs to simulate in place of the published ones
const simulate: boolean = false; // true simulates the published programs in full, which takes hours
const machines = ["ar-1", "ar-2"];
const focus = "raytrace"; // the program of Figures 1 and 3, or else the first
const order = 20; // u
const intervals = 100; // B
const tolerance = 0.03; // ε
const confidence = 0.997;
const initialSamples = 10_000; // SMARTS's first run
const seed = 1;
const repeats = [10, 100]; // how often to repeat each run, for the chart of lengths
const earlier: string[] = []; // changes to undo, from the table after the claims, or "all"

// %% [markdown]
// ## The programs
//
// Each program is simulated once in full detail on each machine. Those recordings are the truth, and the samplers read
// from them, which is the perfect warming that the paper assumes. With no parameters they are read from the files that
// come with Phaselab: ten Debian programs, [thinned](#What-thinning-changes) to one unit in 25. The readings of the paper
// were fixed before these inputs were run, though the programs had been seen on others.
//
// The paper does not print its programs' lengths. Mode 1 starts with 0.1% of a fifth of each, and takes 40,000 units in
// all, so their mean is at most $2 \times 10^{11}$ instructions.
//
// > **Try** `scale = "small"`, which simulates the bundled programs. The same numbers of units are then most of each run.

// %%
const reading = readPaper("ar-vs-smarts", earlier, { edition: 2 });
const paper = reading.data.numbers;
const papers = (id: string) => rowsWhere(reading.data.claims, { id })[0].paper;
const choice = choosePrograms("ar-vs-smarts", { scale, programs, simulate });
const runs = await recordAll(choice.programs, machines);
const grid = max(runs.map((run) => thinningOf(run).grid));
const { step } = thinningOf(runs[0]);
const firstMachineRuns = runs.filter((run) => run.machine.name === runs[0].machine.name);
const unitCounts = runs.map((run) => Math.ceil(run.truth.instructions / UNIT));

/** AR's options with these changes. It starts with as many samples as in one of the paper's programs. */
function optionsFor(changes: ArOptions): ArOptions {
  const fallback: ArOptions = reading.isUndone("no-prediction") ? {} : { withoutPrediction: "initial" };
  const options = { order, intervals, tolerance, confidence, seed, grid, ...fallback, ...changes };
  if (reading.isUndone("start") || options.initialRate) return options;
  const intervalShare = options.mode === 2 ? paper.initialSize : 1 / options.intervals;
  return { ...options, initialSamples: Math.round((paper.initialRate * intervalShare * paper.instructions) / UNIT) };
}

/** AR's estimate of each of these runs. `laps` repeats a run end to end. */
const byAr = (some: Run[], changes: ArOptions, laps = 1) =>
  analyseAll("estimate", some, [{ method: "ar", options: { ...optionsFor(changes) }, laps }]);

// %%
const firstSamples = optionsFor({}).initialSamples ?? "0.1% of it, and at least 30";
showSettings([
  [
    "programs",
    "16 of SPEC CPU2000",
    `${choice.programs.length}, ${choice.isPublished ? "published" : "simulated"} at scale ${choice.scale}`,
  ],
  [
    "units in a program",
    `up to ${formatCount(paper.instructions / UNIT)} on average`,
    `${formatCount(mean(unitCounts))} on average`,
  ],
  ["model order u", "20", order],
  ["intervals B", "100", intervals],
  ["samples in each of Mode 1's first intervals", "0.1% of it", firstSamples],
  ["error bound", "±3% at 99.7%", `±${formatPercent(tolerance)} at ${formatPercent(confidence)}`],
  ["SMARTS's first sample", "10,000 units", `${formatCount(initialSamples)} units`],
]);
const truths = tabulate(runs, ({ machine, truth: { instructions, cpi }, recording }) => {
  return { instructions, machine: machine.name, CPI: cpi, SCV: timeline(recording, 1)[0].scv };
});
const byMachine = truths
  .groupby("program", "instructions")
  .pivot("machine", ["CPI", "SCV"], { valueSeparator: " on " });
showTable(byMachine, { name: "truth", caption: "The truth: each program's CPI, and the SCV of its units", digits: 2 });

// %% [markdown]
// ## Can an interval's SCV be predicted?
//
// Each point sets the true SCV of an interval against the best linear fit to the 1, 10 or 20 intervals before it. The
// closer the points lie to a rising line, the more the past tells.
//
// > **Try** another program in the menu, or other `pasts`, and see how long a history it takes for the points to line
// > up.

// %%
const pasts = [1, 10, 20];

/** Each SCV beside what the `past` before it make of it, and their correlation, plain and adjusted for chance. */
function fitOf(scvs: number[], past: number) {
  const byMean = reading.isUndone("correlation");
  // Every history is fitted to the same intervals, so that a longer one cannot fit worse.
  const first = byMean ? past : max(pasts);
  const later = scvs.slice(first);
  if (later.length <= 2) return { pairs: [], r: NaN, adjusted: NaN };
  const histories = later.map((_, index) => scvs.slice(first + index - past, first + index));
  const { intercept, slopes, adjustedRSquared } = leastSquares(histories, later);
  const predict = (lags: number[]) => (byMean ? mean(lags) : intercept + sum(lags.map((lag, at) => slopes[at] * lag)));
  const fitted = histories.map(predict);
  const r = sampleCorrelation(later, fitted);
  const pairs = later.map((scv, index) => ({ past, scv: rounded(scv), fitted: rounded(fitted[index]) }));
  return { pairs, r, adjusted: byMean ? r : Math.sqrt(Math.max(0, adjustedRSquared)) };
}
const correlations = firstMachineRuns.flatMap(({ program, recording }) => {
  const scvs = timeline(recording, intervals, step).map((row) => row.scv);
  return pasts.map((past) => ({ program: program.name, past, ...fitOf(scvs, past) }));
});

// %%
await showFigure({
  title: "Figure 1. SCV against that of earlier intervals",
  data: tabulate(correlations, ({ pairs }) => pairs.filter(({ fitted, scv }) => fitted > 0 && scv > 0)),
  controls: { program: focus },
  column: category("past", "Earlier intervals"),
  x: amount("fitted", "SCV fitted to them", { scale: "log" }),
  y: amount("scv", "SCV of the interval", { scale: "log" }),
  mark: { type: "point", size: 18, opacity: 0.7 },
  width: 190,
  height: 190,
});

// %% [markdown]
// One program is an anecdote, so here is the correlation for each. Twenty terms fit 80 intervals with a correlation of
// about 0.5 by chance alone, and the adjusted figures take that off.

// %%
showTable(from(correlations).groupby("program").pivot("past", ["r", "adjusted"], { valueSeparator: " for " }), {
  name: "scv-correlation",
  caption: `Correlation of an interval's SCV with so many earlier ones; the paper has ${papers("scv-correlation")}`,
  digits: 2,
});

// %% [markdown]
// Figure 3 follows Mode 1 through one program. The prediction starts once the model has seen $u$ intervals. Where it
// lies below the truth the interval gets too few samples, and where it lies above, too many. Of a published recording, the
// true SCV is that of the nearest whole millions of instructions.

// %%
const followed = runs.map((run) => ({
  run,
  cuts: sample(run, ar(optionsFor({}))).intervals,
  trueScvs: timeline(run.recording, intervals, step).map(({ scv }) => scv),
}));
const courses = tabulate(
  followed.filter(({ run }) => firstMachineRuns.includes(run)),
  ({ cuts, trueScvs }) =>
    cuts.map(({ predictedScv, scv }, interval) => {
      const values = [trueScvs[interval], scv, predictedScv];
      const [truth, sampled, predicted] = values.map((value) => value && rounded(value));
      return { interval, true: truth, sampled, predicted };
    }),
);
await showFigure({
  title: "Figure 3. Predicted, sampled and true SCV",
  data: courses.fold(["true", "sampled", "predicted"], { as: ["SCV", "value"] }).orderby("program", "SCV"),
  controls: { program: focus },
  x: amount("interval", "Interval"),
  y: amount("value", "SCV of the units' CPIs"),
  color: category("SCV", "SCV", ["true", "sampled", "predicted"]),
  strokeDash: category("SCV", "SCV", ["true", "sampled", "predicted"]),
  mark: "line",
});

// %% [markdown]
// ## Cost and accuracy
//
// Now all three methods sample every program on both machines. Figure 4 counts the units that they ask for, with all of
// SMARTS's runs added up. A full recording has all of those; a published one [may not](#What-thinning-changes).
//
// > **Try** `initialSamples: 1000` for SMARTS. Figure 6 shows how many more runs it then needs.

// %%
const methods = ["SMARTS", "AR Mode 1", "AR Mode 2"];
const estimatesAt = (tolerance: number) =>
  analyseAll("estimate", runs, [
    { method: "smarts", options: { initialSamples, tolerance, confidence, seed, grid } },
    { method: "ar", options: { ...optionsFor({ mode: 1, tolerance }) }, laps: 1 },
    { method: "ar", options: { ...optionsFor({ mode: 2, tolerance }) }, laps: 1 },
  ]);

/** A row for each run and method. Its cost is that of all the units that the method asked for. */
const tableOf = (estimates: Awaited<ReturnType<typeof estimatesAt>>) =>
  tabulate(
    estimates.map((estimate, at) => ({ ...estimate, method: methods[at % methods.length] })),
    ({ run, method, samples, wanted, error, margin, covered, passes, detailedShare }) => ({
      machine: run.machine.name,
      method,
      samples: wanted,
      error,
      margin: margin ?? 0,
      covered,
      passes,
      detailedShare:
        wanted === samples ? detailedShare : Math.min(1, detailedShare * (Number(wanted) / Number(samples))),
    }),
  );
const estimates = await estimatesAt(tolerance);
const results = tableOf(estimates);

// %%
const byMethod = {
  column: "machine",
  y: "program",
  yOffset: "method",
  color: methodColor(),
  width: 270,
  height: { step: 8 },
};
const units = { x: amount("samples", "Units of 1,000 instructions", { format: "~s" }), mark: "bar" };
await showFigure({ name: "figure-4", title: "Figure 4. Units asked for", data: results, ...byMethod, ...units });

// %%
const overHalf = results.filter((d) => d.detailedShare > 0.5);
const judged = reading.isUndone("over-half")
  ? results
  : results.antijoin(overHalf, [
      ["program", "machine"],
      ["program", "machine"],
    ]);
const judgedPairs = judged.numRows() / methods.length;
showText(`The number of units that a bound needs does not shrink with the program, and each unit brings 2,000 instructions
  of detailed warm-up. **${overHalf.numRows()} of these ${results.numRows()} runs ask for more than half of their program in detail.**
  The verdicts leave out ${runs.length - judgedPairs} of the ${runs.length} pairs of a program and a machine for that.`);
const flagged = (share: number) => `${share > 0.5 ? "⚠ " : ""}${formatPercent(share, 0)}`;
showTable(results.groupby("program", "machine").pivot("method", "detailedShare", { sort: false }), {
  name: "detailed-share",
  caption: "Instructions to simulate in detail, as a share of the program; ⚠ marks more than half",
  format: Object.fromEntries(methods.map((method) => [method, flagged])),
});

// %% [markdown]
// In Figure 5 a dot is an estimate's error and its bar is the interval that the method claims. An honest bar crosses
// zero.

// %%
await showFigure({
  title: "Figure 5. Error in CPI, with the confidence interval",
  data: results
    .derive({ reach: (d) => d.margin * (1 + d.error) })
    .derive({ low: (d) => d.error - d.reach, high: (d) => d.error + d.reach }),
  ...byMethod,
  x: percentage("error", "Error in CPI"),
  marks: [guide("x", 0), span("x", "low", "high"), { type: "point", size: 30 }],
});

const summaryOf = (some: typeof results) =>
  some.groupby("method").rollup({
    runs: op.count(),
    "mean units": op.mean("samples"),
    "mean error": (d) => op.mean(op.abs(d.error)),
    "worst error": (d) => op.max(op.abs(d.error)),
    "mean interval": op.mean("margin"),
    "widest interval": op.max("margin"),
    "intervals that miss": (d) => op.sum(d.covered ? 0 : 1),
  });
const asSummary = { numbers: ".2%", format: { runs: "d", "mean units": ",.0f", "intervals that miss": "d" } };
showTable(summaryOf(results), { name: "summary", caption: "Over all runs", ...asSummary });
if (judgedPairs > 0)
  showTable(summaryOf(judged), { name: "summary-judged", caption: "Over the runs that are judged", ...asSummary });

// %% [markdown]
// Here are those means beside the paper's, over all runs and for five bounds. The paper prints its figures for ±3% only.
//
// > **Try** a looser bound. SMARTS never takes fewer than its first sample, and AR never fewer than its first intervals
// > get, so watch where each stops getting cheaper.

// %%
const label = (bound: number) => `±${rounded(100 * bound)}%`;
const means: Record<string, string>[] = [];
for (const bound of [...new Set([0.02, 0.03, 0.05, 0.1, 0.2, tolerance])].sort()) {
  const summary = summaryOf(tableOf(await estimatesAt(bound)));
  means.push(...(summary.derive({ bound: escape(label(bound)) }).objects() as typeof means));
}
function meanPanel(column: string, published: Record<string, number>, format: string, axis: object | null = null) {
  const data = means.map(({ bound, method, [column]: value }) => {
    return { bound, method, [column]: value, paper: bound === label(0.03) ? published[method] : null };
  });
  const x = amount(column, column, { format, ticks: 4, domain: [0, max(valuesWhere(means, column))] });
  const marks = [{ mark: "bar", color: { ...methodColor(), legend: null } }, paperMarks("x", format)];
  return plot({ data, x, y: { ...category("method"), axis }, marks, width: 190, height: 200 });
}
const hconcat = [
  meanPanel("mean units", paper.samples, "~s", {}),
  meanPanel("mean error", paper.error, ".2~%"),
  meanPanel("mean interval", paper.margin, ".2~%"),
];
await showFigure({ name: "means", title: "Means over all runs", hconcat, controls: { bound: label(tolerance) } });

// %% [markdown]
// The paper finds that the error hardly depends on the machine. A difference between machines means something only if it
// is larger than that between two seeds on one.

// %%
const machineGapOf = (some: typeof results): number =>
  some
    .filter((d) => d.method !== "SMARTS")
    .groupby("program", "method")
    .rollup({ machines: op.count(), gap: (d) => op.max(op.abs(d.error)) - op.min(op.abs(d.error)) })
    .filter((d) => d.machines > 1)
    .rollup({ gap: op.mean("gap") })
    .get("gap") ?? NaN;
const seedGaps = [];
for (const mode of [1, 2] as const) {
  const [ones, others] = [await byAr(runs, { mode }), await byAr(runs, { mode, seed: seed + 1 })];
  seedGaps.push(...ones.map(({ error }, at) => Math.abs(Math.abs(error) - Math.abs(others[at].error))));
}
const gaps = [
  { machines: machineGapOf(results), seeds: mean(seedGaps), "paper's, between machines": paper.machineGap },
];
showTable(gaps, { name: "gaps", caption: "The mean difference between AR's errors, over all runs", numbers: ".2%" });

// %% [markdown]
// Figure 6 shows how often SMARTS had to run each program before its interval was narrow enough. AR always runs once.

// %%
const smartsRuns = rowsWhere(results, { method: "SMARTS" });
const passes = { x: amount("passes", "Runs of the program", { ticks: [0, 1, 2, 3, 4, 5], format: "d" }), mark: "bar" };
const panel = { column: "machine", y: "program", color: { ...methodColor(), legend: null }, width: 270 };
await showFigure({
  title: {
    text: "Figure 6. Runs that SMARTS needed",
    subtitle: `The paper: more than one on ${papers("smarts-reruns")}`,
  },
  data: smartsRuns,
  ...panel,
  ...passes,
});

// %% [markdown]
// ## What follows from the programs
//
// Mode 1 asks Eq. 4 for the bound in each of its $B - u$ predicted intervals, and SMARTS asks it once. So with perfect
// predictions, AR's cost is a fixed multiple of the mean SCV within an interval, whatever the program's length. The
// table sets that beside what AR asked for, which is less where an interval has too few units or the prediction is low.
//
// > **Try** `intervals = 50` among the parameters. Fewer bounds are asked for; see whether a higher SCV takes the gain
// > back.

// %%
const unitsPerScv = (intervals - order) * (zScore(confidence) / tolerance) ** 2;
const papersScv = paper.samples["AR Mode 1"] / (80 * (zScore(0.997) / 0.03) ** 2);
const arithmetic = tabulate(followed, ({ run, cuts, trueScvs }) => {
  const predicted = trueScvs.slice(order);
  const scv = sum(predicted) / Math.max(1, predicted.length);
  const taken = sum(valuesWhere(cuts.slice(order), "wanted"));
  return { machine: run.machine.name, scv, needed: unitsPerScv * scv, taken };
});
const caption =
  "The mean SCV within the predicted intervals, the units that Eq. 4 then needs, and those that Mode 1 asked for";
showTable(arithmetic, { name: "equation-4", caption, numbers: ",.0f", format: { scv: ".3f" } });
const scvs = valuesWhere(arithmetic, "scv");
showText(`Eq. 4 needs ${formatCount(unitsPerScv)} × SCV units. The paper's ${formatCount(paper.samples["AR Mode 1"])} therefore fit a mean
  SCV of ${papersScv.toFixed(3)} at most, before its start is counted. Here it runs from ${min(scvs).toFixed(3)} to
  ${max(scvs).toFixed(2)}, and is that low in ${scvs.filter((scv) => scv <= papersScv).length} of ${runs.length} runs.`);

// %% [markdown]
// ## Against the program's length
//
// Would longer programs give the paper's figures? These charts keep every run, however much of it is
// detailed. Circles are the programs on the first machine, at each scale up to this one if they were simulated. Triangles repeat the longest
// runs end to end, which is a projection: a real program would go on to do new things.
//
// > **Try** adding 1000 to `repeats`, and see whether the count of units ever falls.

// %%
const recorded = await recordByLength(choice, machines[0], { scale: choice.scale, repeats });
const byLength: { length: number; method: string; repeated: boolean; samples: number; margin: number }[] = [];
for (const { at, mode } of combinations({ at: recorded, mode: [1, 2] as const })) {
  const atLength = await byAr(at.runs, { mode }, at.laps);
  const samples = mean(valuesWhere(atLength, "wanted"));
  const margin = mean(atLength.map((one) => one.margin ?? 0));
  byLength.push({ length: at.length, method: `AR Mode ${mode}`, repeated: at.laps > 1, samples, margin });
}
const pointsOf = (field: "samples" | "margin") =>
  byLength.map(({ length, method, repeated, [field]: value }) => ({ length, method, repeated, value }));
const against = (field: "samples" | "margin", title: string, format: string) =>
  lengthChart({
    title: `${title}, as a mean over the programs, against their length`,
    points: pointsOf(field),
    paper: { length: paper.instructions, values: paper[field] },
    figure: { title, format },
  });
await showFigure({ name: "length-samples", ...against("samples", "Units asked for", "~s") });
await showFigure({ name: "length-margin", ...against("margin", "Half-width of the interval", "~%") });

// %% [markdown]
// ## The grid of Table I
//
// The paper varies the order, the number of intervals and the tolerance, and shows one setting. Here is the grid on the
// first machine. A number of intervals is left out if it would make them shorter than the 30 units that each must have
// measured.
//
// > **Try** an order `u` of 2. If the points hardly move, the model adds little to a plain mean.

// %%
async function summarise(changes: ArOptions) {
  const found = await byAr(firstMachineRuns, changes);
  const errors = found.map(({ error }) => Math.abs(error));
  return {
    "mean units": mean(valuesWhere(found, "wanted")),
    "mean error": mean(errors),
    "worst error": max(errors),
    "mean interval": mean(found.map((one) => one.margin ?? 0)),
  };
}
const counts = [100, 1000, 10_000].filter((count) => min(unitCounts) / grid / count >= 30);
const layouts: ArOptions[] = [...counts.map((count) => ({ intervals: count })), { mode: 2 }];
const table1 = [];
for (const { layout, ε, u } of combinations({ layout: layouts, ε: [0.2, 0.1, 0.03], u: [10, 15, 20] })) {
  const name = layout.intervals ? `B = ${formatCount(layout.intervals)}` : "Mode 2";
  table1.push({ intervals: name, ε, u, ...(await summarise({ ...layout, tolerance: ε, order: u })) });
}

// %%
await showFigure({
  title: "Table I's grid: error against cost",
  data: table1,
  x: amount("mean units", "Units asked for (mean over programs)", { scale: "log" }),
  y: percentage("mean error", "Mean error in CPI"),
  color: category("intervals", "Intervals"),
  shape: { field: "ε", legend: { format: ".0%" }, title: "Tolerance ε" },
  mark: "point",
});
const format = { "mean units": ",.0f" };
const same = "The same, with the order u that tells apart the three points of a kind";
showTable(table1, { name: "grid", caption: same, numbers: ".2%", format: { ...format, ε: ".0%", u: "d" } });

// %% [markdown]
// ## What the headline takes
//
// The headline is that Mode 1 takes about 40,000 units, as SMARTS does. The paper says that it shows $\varepsilon = 3\%$
// and $u = 20$, so the verdicts keep those. But its figures cannot all be right: its mean error of 0.58% is larger than its
// widest 99.7% interval, ±0.5%. So here is the count at each setting of its own Table I, with 100 intervals.

// %%
const settings = rowsWhere(table1, { intervals: "B = 100" }).map((row) => ({
  setting: `ε = ${formatPercent(row.ε, 0)}, u = ${row.u}`,
  units: row["mean units"],
  error: row["mean error"],
  margin: row["mean interval"],
}));
const papersUnits = paper.samples["AR Mode 1"];
const says = ({ units, error, margin }: (typeof settings)[0]) =>
  `${formatCount(units)} units, ${formatPercent(error, 2)} off, ±${formatPercent(margin)}`;
await showFigure({
  name: "what-it-takes",
  title: "What it takes to get the paper's count",
  data: settings.map((row) => ({ ...row, says: says(row) })),
  x: amount("units", "Units that Mode 1 asks for, on the first machine", {
    scale: "log",
    format: "~s",
    domain: [1e4, 1e7],
  }),
  y: category("setting", null, valuesWhere(settings, "setting")),
  marks: [
    paperLine("x", papersUnits, `${formatCount(papersUnits)} units, ${formatPercent(paper.error["AR Mode 1"], 2)} off`),
    "point",
    { mark: { type: "text", align: "left", dx: 8 }, text: { field: "says" } },
  ],
  height: { step: 22 },
});

// %% [markdown]
// **A conjecture.** Eq. 14 is already the variance of the mean, and Eq. 13 divides by $\sqrt{n}$ a second time. If the paper
// took its figures at a looser setting than it says, and its intervals from that equation, the contradiction would go.
// The table tries that on the setting whose count is nearest. The paper calls $n$ the sample size, and does not say of what.

// %%
const [nearest] = [...settings].sort((a, b) => Math.abs(a.units - papersUnits) - Math.abs(b.units - papersUnits));
const takes = nearest
  ? `The nearest setting of the paper's own grid is ${nearest.setting}, with ${says(nearest)}; the paper says that it shows ε = 3%.`
  : "These programs are too short for 100 intervals.";
showTable([{ "what it takes": takes }], { name: "headline" });

const { margin: honest = NaN, units: nearestUnits = NaN } = nearest ?? {};
const halfWidths = [
  { interval: "by Eq. 14 alone", "half-width": honest },
  { interval: "divided again by the root of the 100 intervals", "half-width": honest / Math.sqrt(100) },
  { interval: "divided again by the root of the units", "half-width": honest / Math.sqrt(nearestUnits) },
  { interval: "the paper's", "half-width": paper.margin["AR Mode 1"] },
];
showTable(halfWidths, { name: "equation-13", caption: "Mode 1's mean interval at that setting", numbers: ".3%" });

// %% [markdown]
// ### What thinning changes
//
// A published recording has one unit in 25. Where AR asks for more of an interval than that, it measures all that there
// are. Costs count what it asked for, but its errors and intervals come from fewer units, and so are larger than a full
// recording would give. Each file also has the headline from before it was thinned.

// %%
if (choice.isPublished) {
  const starved = estimates.filter(({ samples, wanted }) => samples !== wanted);
  const [measured, asked] = ["samples", "wanted"].map((count) => sum(valuesWhere(starved, count)));
  showText(`In ${starved.length} of its ${2 * runs.length} runs, AR asks for units that are not kept: it measures
    ${formatCount(measured)} of ${formatCount(asked)}. With \`simulate = true\` it would measure them all.`);
  for (const { run, warning } of estimates.filter(({ warning }) => warning))
    showText(`⚠ SMARTS on ${run.program.name} and ${run.machine.name}: ${warning}, so its count is too low.`);
  showTable(thinningEffect("ar-vs-smarts"), { name: "thinning", numbers: ",.3~r" });
} else showText("These recordings were simulated here, and are whole.");

// %% [markdown]
// ## What the paper leaves open
//
// - **The fit.** With $u = 20$ and pairwise interactions, Eq. 11 has 211 coefficients and at most $B - u$ observations,
//   so it has no unique answer. We add a ridge penalty that pulls the fit toward the plain mean of the last $u$ intervals,
//   and refit after every interval. The table below tries the alternatives.
// - **The sample size.** Every interval gets at least 30 units and at most all of them. A predicted SCV can be
//   negative, and that interval is sampled like the first ones.
// - **The confidence.** Table I's $\eta = 99.7\%$ is $1 - \eta$ of Eq. 2.
// - **The interval.** Eq. 14 is already the variance $V$ of the mean, so the half-width is $z\sqrt{V}$. It shrinks to
//   nothing in an interval that was measured in full. SMARTS's has no such correction, unless it measures every unit.
// - **Figure 1.** We read the correlation with "the past 10 intervals" as the multiple correlation.
// - **Mode 2.** Eq. 12 predicts the next size from past sizes, which all start equal, so it predicts that size for ever.
//   **The rule that adapts is ours.** It regresses on the size that each interval should have had: twice its own if its CPI stayed
//   within $\varepsilon$ of the one before, half if not, and from a quarter to 16 times the first.

// %%
const sizeRules = combinations({ run: firstMachineRuns, reading: ["literal", "adaptive"] as const });
const cutsOf = ({ run, reading: sizes }: (typeof sizeRules)[0]) =>
  // The last interval is only what was left over.
  sample(run, ar(optionsFor({ mode: 2, sizes })))
    .intervals.slice(0, -1)
    .map(({ firstUnit, units }) => ({ at: (firstUnit * UNIT) / 1e6, units }));
await showFigure({
  title: "Mode 2's interval sizes",
  data: tabulate(sizeRules, cutsOf, "reading"),
  controls: { program: focus },
  x: amount("at", "Instructions (millions)"),
  y: amount("units", "Units in the interval"),
  color: "reading",
  strokeDash: "reading",
  mark: { type: "line", interpolate: "step-after" },
  height: 180,
});

// %%
const readings: Record<string, ArOptions> = {
  "Mode 1, with interactions": {},
  "Mode 1, without interactions": { fit: "linear" },
  "Mode 1, Yule–Walker": { fit: "yule-walker" },
  "Mode 2, adaptive sizes": { mode: 2 },
  "Mode 2, literal sizes": { mode: 2, sizes: "literal" },
  "Mode 1, 30 samples after a negative prediction": { withoutPrediction: "fewest" },
  "Mode 1, starting with 0.1% of its own intervals": { initialRate: 0.001 },
  "Mode 1, with both of those": { withoutPrediction: "fewest", initialRate: 0.001 },
};
const others = [];
for (const [name, changes] of Object.entries(readings)) others.push({ reading: name, ...(await summarise(changes)) });
showTable(others, { name: "readings", caption: "Other readings, on the first machine", numbers: ".2%", format });

// %% [markdown]
// ## Claims
//
// The rules are in `data/claims/ar-vs-smarts.json`. Our programs are not SPEC, so they test the direction and rough size
// of each effect. A claim is not tested if these programs give it nothing to test, and needs a larger scale only if its
// trend with length would meet the rule at the paper's length.

// %%
const modes = ["AR Mode 1", "AR Mode 2"] as const;
const withinTwice = (ours: number, theirs: number) => ours <= 2 * theirs && ours >= theirs / 2;
function shareCramped() {
  const samplers = ([1, 2] as const).map((mode) => ar(optionsFor({ mode })));
  const cuts = runs.flatMap((run) => samplers.flatMap((sampler) => sample(run, sampler).intervals));
  return mean(cuts.map(({ units, samples }) => Number(samples === units || units < 1000)));
}
const tooShort = reading.isUndone("scale") && shareCramped() >= 0.25;

const hasTrend = !reading.isUndone("trend") && recorded.length > 1;
const projected = (field: "samples" | "margin", method: string) =>
  trendAt(rowsWhere(pointsOf(field), { method }), paper.instructions);
const wouldNarrow = (mode: (typeof modes)[number]) => hasTrend && projected("margin", mode) <= 2 * paper.margin[mode];
const wouldCount = hasTrend && modes.every((mode) => withinTwice(projected("samples", mode), paper.samples[mode]));

const accurate = (error: number, published: number) => finding(formatPercent(error, 2), error <= 2 * published);
const narrow = (margin: number, published: number, wouldHold = false) =>
  finding(`±${formatPercent(margin, 2)}`, margin <= 2 * published, tooShort || wouldHold);

// %%
/** The findings on AR's accuracy and cost, over some of the runs. */
function findingsOver(some: typeof results): Record<string, Finding> {
  const of = (method: string, column: string) => valueWhere(summaryOf(some), column, { method });
  const [worst, widest] = ["worst error", "widest interval"].map((column) =>
    max(modes.map((mode) => of(mode, column))),
  );
  const [one, two, bySmarts] = [...modes, "SMARTS"].map((method) => of(method, "mean units"));
  const isLikePapers = modes.every((mode) => withinTwice(of(mode, "mean units"), paper.samples[mode]));
  const overSmarts = `${(one / bySmarts).toFixed(1)} and ${(two / bySmarts).toFixed(1)} times SMARTS's ${formatCount(bySmarts)}`;
  const gap = machineGapOf(some);
  const apart = Number.isNaN(gap) ? "no program on two machines" : `${formatPercent(gap, 2)} apart`;
  return {
    "mode-1-error": accurate(of("AR Mode 1", "mean error"), paper.error["AR Mode 1"]),
    "mode-2-error": accurate(of("AR Mode 2", "mean error"), paper.error["AR Mode 2"]),
    "within-bound": finding(`worst ${formatPercent(worst, 2)}`, worst <= tolerance),
    "mode-1-interval": narrow(of("AR Mode 1", "mean interval"), paper.margin["AR Mode 1"], wouldNarrow("AR Mode 1")),
    "mode-2-interval": narrow(of("AR Mode 2", "mean interval"), paper.margin["AR Mode 2"], wouldNarrow("AR Mode 2")),
    "worst-interval": narrow(widest, paper.worstMargin),
    "sample-counts": finding(`${formatCount(one)} and ${formatCount(two)}`, isLikePapers, tooShort || wouldCount),
    "like-smarts": finding(overSmarts, withinTwice(one, bySmarts) && withinTwice(two, bySmarts), tooShort),
    "mode-2-fewer": finding(`${(two / one).toFixed(2)} of Mode 1's`, two < one, tooShort),
    "machine-independence":
      Number.isNaN(gap) && !reading.isUndone("trend")
        ? { measured: apart, verdict: "not tested" }
        : finding(apart, gap <= 2 * paper.machineGap, Number.isNaN(gap)),
  };
}

// %% [markdown]
// The runs that are left out are the most variable ones, so leaving them out favours AR. Where they would reverse a
// verdict, there is none.

// %%
const [ofAll, findings] = [results, judgedPairs > 0 ? judged : results].map(findingsOver);
for (const id of judgedPairs < runs.length ? Object.keys(ofAll) : []) {
  findings[id].note = `With the runs that are left out: ${ofAll[id].measured}.`;
  if (ofAll[id].verdict !== findings[id].verdict)
    findings[id].verdict = reading.isUndone("trend") ? "needs a larger scale" : "not tested";
}

const machineNames = [...new Set(runs.map((run) => run.machine.name))];
const reruns = machineNames.map((machine) => rowsWhere(smartsRuns, { machine }).filter((d) => d.passes > 1).length);
const isOften = reruns.every((count) => count >= choice.programs.length / 4);
const tooFew = initialSamples > min(unitCounts) / 2;
const onReruns = finding(`${reruns.join(" and ")} of ${choice.programs.length} programs`, isOften, tooFew);

const medianOf = (column: string, past: number) => {
  const known = valuesWhere(correlations, column, { past }).filter((value) => !Number.isNaN(value));
  return known.length > 0 ? median(known) : NaN;
};
const [plain, adjusted] = ["r", "adjusted"].map((column) => pasts.map((past) => medianOf(column, past)));
const listed = (values: number[]) => values.map((value) => value.toFixed(3)).join(", ");
const onHistory = finding(`${listed(plain)} (medians)`, min(adjusted.slice(1)) > Math.max(0.5, adjusted[0]));

// %%
const lengths = runs.map((run) => run.truth.instructions);
const underHalf = [(100 * judgedPairs) / runs.length];
const sizes = { instructions: lengths, intervals: [intervals], "percent of runs under half in detail": underHalf };
showVerdicts(reading, { ...findings, "smarts-reruns": onReruns, "scv-correlation": onHistory }, sizes, {
  "smarts-reruns": `It reruns only if a program's SCV is above ${(initialSamples * (tolerance / zScore(confidence)) ** 2).toFixed(2)}.`,
  "scv-correlation": `Adjusted for chance: ${listed(adjusted)}.`,
});
showSummary({
  question: "Does one adaptive run match SMARTS in cost, and beat it in accuracy?",
  findings: [
    `Over all runs, AR's two modes ask for **${ofAll["like-smarts"].measured}** units. The paper finds them comparable.`,
    takes,
    `Their mean errors are **${ofAll["mode-1-error"].measured} and ${ofAll["mode-2-error"].measured}**; the paper's are ${modes.map((mode) => formatPercent(paper.error[mode], 2)).join(" and ")}.`,
    `${overHalf.numRows()} of ${results.numRows()} runs ask for over half of their program in detail. ${judgedPairs} of the ${runs.length} pairs of a program and a machine are left to judge.`,
  ],
  figure: "means",
});
