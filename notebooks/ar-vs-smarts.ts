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
import { ar, leastSquares, programsNamed, recordAll, recordByLength, sample, sampleRepeated, smarts } from "phaselab";
import { combinations, finding, readPaper, rounded, rowsWhere, stretch, tabulate, timeline, UNIT } from "phaselab";
import { amount, category, guide, lengthChart, methodColor, paperMarks, percentage, plot, span } from "phaselab";
import { percent, showFigure, showSettings, showSummary, showTable, showText, showVerdicts, whole } from "phaselab";
import { valuesWhere, valueWhere, workloadNames, zScore } from "phaselab";
import type { ArOptions, Finding, Scale } from "phaselab";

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
const repeats = [10, 100]; // how often to repeat each run, for the chart of lengths
const earlier: string[] = []; // changes to undo, from the table after the claims, or "all"

// %% [markdown]
// ## The programs
//
// Each program is simulated once in full detail on each machine. Those recordings are the truth, and the samplers read
// from them, which is the perfect warming that the paper assumes. They are stored, so only the first run is slow.
//
// The paper does not print its programs' lengths. Mode 1 starts with 0.1% of a fifth of each, and takes 40,000 units in
// all, so their mean is at most $2 \times 10^{11}$ instructions.
//
// > **Try** `scale = "ref"`. The same numbers of units are then a smaller share of each run, and most claims get a
// > verdict.

// %%
const reading = readPaper("ar-vs-smarts", earlier, { edition: 2 });
const paper = reading.data.numbers;
const papers = (id: string) => rowsWhere(reading.data.claims, { id })[0].paper;
const runs = await recordAll(programsNamed(programs, { scale }), machines);
const firstMachineRuns = runs.filter((run) => run.machine.name === runs[0].machine.name);
const unitCounts = runs.map((run) => Math.ceil(run.truth.instructions / UNIT));

/** AR's options with these changes. It starts with as many samples as in one of the paper's programs. */
function optionsFor(changes: ArOptions): ArOptions {
  const fallback: ArOptions = reading.isUndone("no-prediction") ? {} : { withoutPrediction: "initial" };
  const options = { order, intervals, tolerance, confidence, seed, ...fallback, ...changes };
  if (reading.isUndone("start") || options.initialRate) return options;
  const intervalShare = options.mode === 2 ? paper.initialSize : 1 / options.intervals;
  return { ...options, initialSamples: Math.round((paper.initialRate * intervalShare * paper.instructions) / UNIT) };
}

// %%
const firstSamples = optionsFor({}).initialSamples ?? "0.1% of it, and at least 30";
showSettings([
  ["programs", "16 of SPEC CPU2000", `${programs.length}, at scale ${scale}`],
  [
    "units in a program",
    `up to ${whole(paper.instructions / UNIT)} on average`,
    `${whole(mean(unitCounts))} on average`,
  ],
  ["model order u", "20", order],
  ["intervals B", "100", intervals],
  ["samples in each of Mode 1's first intervals", "0.1% of it", firstSamples],
  ["error bound", "±3% at 99.7%", `±${percent(tolerance)} at ${percent(confidence)}`],
  ["SMARTS's first sample", "10,000 units", `${whole(initialSamples)} units`],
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
  const scvs = timeline(recording, intervals).map((row) => row.scv);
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
// lies below the truth the interval gets too few samples, and where it lies above, too many.

// %%
const courses = tabulate(firstMachineRuns, (run) =>
  sample(run, ar(optionsFor({}))).intervals.map(({ firstUnit, units, predictedScv, scv }, interval) => {
    const values = [stretch(run.recording, firstUnit, firstUnit + units).scv, scv, predictedScv];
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
// Now all three methods sample every program on both machines. Figure 4 counts the units that they measured, with all of
// SMARTS's runs added up.
//
// > **Try** `initialSamples: 1000` for SMARTS. Figure 6 shows how many more runs it then needs.

// %%
const methodsAt = (tolerance: number) => ({
  SMARTS: smarts({ initialSamples, tolerance, confidence, seed }),
  "AR Mode 1": ar(optionsFor({ mode: 1, tolerance })),
  "AR Mode 2": ar(optionsFor({ mode: 2, tolerance })),
});
const resultsAt = (bound: number) =>
  tabulate(runs, (run) =>
    Object.entries(methodsAt(bound)).map(([method, sampler]) => {
      const { samples, error, margin, covered, cost, detailedShare } = sample<ReturnType<typeof sampler>>(run, sampler);
      const figures = { samples, error, margin: margin ?? 0, covered, passes: cost.passes, detailedShare };
      return { machine: run.machine.name, method, ...figures };
    }),
  );
const [methods, results] = [methodsAt(tolerance), resultsAt(tolerance)];

const byMethod = {
  column: "machine",
  y: "program",
  yOffset: "method",
  color: methodColor(),
  width: 270,
  height: { step: 8 },
};
const units = { x: amount("samples", "Units of 1,000 instructions", { format: "~s" }), mark: "bar" };
await showFigure({ name: "figure-4", title: "Figure 4. Units measured", data: results, ...byMethod, ...units });

// %%
const overHalf = results.filter((d) => d.detailedShare > 0.5);
const judged = reading.isUndone("over-half")
  ? results
  : results.antijoin(overHalf, [
      ["program", "machine"],
      ["program", "machine"],
    ]);
const judgedPairs = judged.numRows() / Object.keys(methods).length;
showText(`The number of units that a bound needs does not shrink with the program, and each unit brings 2,000 instructions
  of detailed warm-up. **${overHalf.numRows()} of these ${results.numRows()} runs simulated more than half of their program in detail.**
  The verdicts leave out ${runs.length - judgedPairs} of the ${runs.length} pairs of a program and a machine for that.`);
const flagged = (share: number) => `${share > 0.5 ? "⚠ " : ""}${percent(share, 0)}`;
showTable(results.groupby("program", "machine").pivot("method", "detailedShare", { sort: false }), {
  name: "detailed-share",
  caption: "Instructions simulated in detail, as a share of the program; ⚠ marks more than half",
  format: Object.fromEntries(Object.keys(methods).map((method) => [method, flagged])),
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
const means = [...new Set([0.02, 0.03, 0.05, 0.1, 0.2, tolerance])].sort().flatMap((bound) => {
  const summary = summaryOf(bound === tolerance ? results : resultsAt(bound));
  return summary.derive({ bound: escape(label(bound)) }).objects() as Record<string, string>[];
});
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
const seedGaps = combinations({ run: runs, mode: [1, 2] as const }).map(({ run, mode }) => {
  const [one, other] = [seed, seed + 1].map((seed) => Math.abs(sample(run, ar(optionsFor({ mode, seed }))).error));
  return Math.abs(one - other);
});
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
// table sets that beside what AR took, which is less where an interval has too few units or the prediction is low.
//
// > **Try** `intervals = 50` among the parameters. Fewer bounds are asked for; see whether a higher SCV takes the gain
// > back.

// %%
const unitsPerScv = (intervals - order) * (zScore(confidence) / tolerance) ** 2;
const papersScv = paper.samples["AR Mode 1"] / (80 * (zScore(0.997) / 0.03) ** 2);
const arithmetic = tabulate(runs, (run) => {
  const predicted = timeline(run.recording, intervals).slice(order);
  const scv = sum(valuesWhere(predicted, "scv")) / Math.max(1, predicted.length);
  const taken = sum(valuesWhere(sample(run, methods["AR Mode 1"]).intervals.slice(order), "samples"));
  return { machine: run.machine.name, scv, needed: unitsPerScv * scv, taken };
});
const caption =
  "The mean SCV within the predicted intervals, the units that Eq. 4 then needs, and those that Mode 1 took";
showTable(arithmetic, { name: "equation-4", caption, numbers: ",.0f", format: { scv: ".3f" } });
const scvs = valuesWhere(arithmetic, "scv");
showText(`Eq. 4 needs ${whole(unitsPerScv)} × SCV units. The paper's ${whole(paper.samples["AR Mode 1"])} therefore fit a mean
  SCV of ${papersScv.toFixed(3)} at most, before its start is counted. Here it runs from ${min(scvs).toFixed(3)} to
  ${max(scvs).toFixed(2)}, and is that low in ${scvs.filter((scv) => scv <= papersScv).length} of ${runs.length} runs.`);

// %% [markdown]
// ## Against the program's length
//
// Would longer programs give the paper's figures? These charts keep every run, however much of it is
// detailed. Circles are the programs at each scale up to this one, on the first machine. Triangles repeat the longest
// runs end to end, which is a projection: a real program would go on to do new things.
//
// > **Try** adding 1000 to `repeats`, and see whether the count of units ever falls.

// %%
const recorded = await recordByLength(programs, machines[0], { scale, repeats });
const byLength = combinations({ at: recorded, mode: [1, 2] as const }).map(
  ({ at: { runs: some, length, laps }, mode }) => {
    const sampler = ar(optionsFor({ mode }));
    const estimates = some.map((run) => (laps === 1 ? sample(run, sampler) : sampleRepeated(run, laps, sampler)));
    const [samples, margin] = [valuesWhere(estimates, "samples"), estimates.map((one) => one.margin ?? 0)].map(mean);
    return { place: { length, method: `AR Mode ${mode}`, repeated: laps > 1 }, samples, margin };
  },
);
const against = (field: "samples" | "margin", title: string, format: string) =>
  lengthChart({
    title: `${title}, as a mean over the programs, against their length`,
    points: byLength.map((row) => ({ ...row.place, value: row[field] })),
    paper: { length: paper.instructions, values: paper[field] },
    needs: reading.least("start"),
    figure: { title, format },
  });
await showFigure({ name: "length-samples", ...against("samples", "Units measured", "~s") });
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
function summarise(options: ArOptions) {
  const estimates = firstMachineRuns.map((run) => sample(run, ar(optionsFor(options))));
  const errors = estimates.map(({ error }) => Math.abs(error));
  const [units, margin] = [valuesWhere(estimates, "samples"), estimates.map((one) => one.margin ?? 0)].map(mean);
  return { "mean units": units, "mean error": mean(errors), "worst error": max(errors), "mean interval": margin };
}
const counts = [100, 1000, 10_000].filter((count) => min(unitCounts) / count >= 30);
const layouts: ArOptions[] = [...counts.map((count) => ({ intervals: count })), { mode: 2 }];
const grid = combinations({ layout: layouts, ε: [0.2, 0.1, 0.03], u: [10, 15, 20] }).map(({ layout, ε, u }) => {
  const name = layout.intervals ? `B = ${whole(layout.intervals)}` : "Mode 2";
  return { intervals: name, ε, u, ...summarise({ ...layout, tolerance: ε, order: u }) };
});

// %%
await showFigure({
  title: "Table I's grid: error against cost",
  data: grid,
  x: amount("mean units", "Units measured (mean over programs)", { scale: "log" }),
  y: percentage("mean error", "Mean error in CPI"),
  color: category("intervals", "Intervals"),
  shape: { field: "ε", legend: { format: ".0%" }, title: "Tolerance ε" },
  mark: "point",
});
const format = { "mean units": ",.0f" };
const same = "The same, with the order u that tells apart the three points of a kind";
showTable(grid, { name: "grid", caption: same, numbers: ".2%", format: { ...format, ε: ".0%", u: "d" } });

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
const others = Object.entries(readings).map(([name, options]) => ({ reading: name, ...summarise(options) }));
showTable(others, { name: "readings", caption: "Other readings, on the first machine", numbers: ".2%", format });

// %% [markdown]
// ## Claims
//
// The rules are in `data/claims/ar-vs-smarts.json`. Our programs are not SPEC, so they test the direction and rough size
// of each effect. A claim that needs more than these programs have gets no verdict.

// %%
const modes = ["AR Mode 1", "AR Mode 2"] as const;
const withinTwice = (ours: number, theirs: number) => ours <= 2 * theirs && ours >= theirs / 2;
const cuts = runs.flatMap((run) => modes.flatMap((mode) => sample(run, methods[mode]).intervals));
const cramped = mean(cuts.map(({ units, samples }) => Number(samples === units || units < 1000)));
const tooShort = reading.isUndone("scale") && cramped >= 0.25;
const accurate = (error: number, published: number) => finding(percent(error, 2), error <= 2 * published);
const narrow = (margin: number, published: number) =>
  finding(`±${percent(margin, 2)}`, margin <= 2 * published, tooShort);

// %%
/** The findings on AR's accuracy and cost, over some of the runs. */
function findingsOver(some: typeof results): Record<string, Finding> {
  const of = (method: string, column: string) => valueWhere(summaryOf(some), column, { method });
  const [worst, widest] = ["worst error", "widest interval"].map((column) =>
    max(modes.map((mode) => of(mode, column))),
  );
  const [one, two, bySmarts] = [...modes, "SMARTS"].map((method) => of(method, "mean units"));
  const isLikePapers = modes.every((mode) => withinTwice(of(mode, "mean units"), paper.samples[mode]));
  const overSmarts = `${(one / bySmarts).toFixed(1)} and ${(two / bySmarts).toFixed(1)} times SMARTS's ${whole(bySmarts)}`;
  const gap = machineGapOf(some);
  const apart = Number.isNaN(gap) ? "no program on two machines" : `${percent(gap, 2)} apart`;
  return {
    "mode-1-error": accurate(of("AR Mode 1", "mean error"), paper.error["AR Mode 1"]),
    "mode-2-error": accurate(of("AR Mode 2", "mean error"), paper.error["AR Mode 2"]),
    "within-bound": finding(`worst ${percent(worst, 2)}`, worst <= tolerance),
    "mode-1-interval": narrow(of("AR Mode 1", "mean interval"), paper.margin["AR Mode 1"]),
    "mode-2-interval": narrow(of("AR Mode 2", "mean interval"), paper.margin["AR Mode 2"]),
    "worst-interval": narrow(widest, paper.worstMargin),
    "sample-counts": finding(`${whole(one)} and ${whole(two)}`, isLikePapers, tooShort),
    "like-smarts": finding(overSmarts, withinTwice(one, bySmarts) && withinTwice(two, bySmarts), tooShort),
    "mode-2-fewer": finding(`${(two / one).toFixed(2)} of Mode 1's`, two < one, tooShort),
    "machine-independence": finding(apart, gap <= 2 * paper.machineGap, Number.isNaN(gap)),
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
const isOften = reruns.every((count) => count >= programs.length / 4);
const tooFew = initialSamples > min(unitCounts) / 2;
const onReruns = finding(`${reruns.join(" and ")} of ${programs.length} programs`, isOften, tooFew);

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
    `Over all runs, AR's two modes measure **${ofAll["like-smarts"].measured}** units. The paper finds them comparable.`,
    `Their mean errors are **${ofAll["mode-1-error"].measured} and ${ofAll["mode-2-error"].measured}**; the paper's are ${modes.map((mode) => percent(paper.error[mode], 2)).join(" and ")}.`,
    `${overHalf.numRows()} of ${results.numRows()} runs simulate over half of their program in detail. ${judgedPairs} of the ${runs.length} pairs of a program and a machine are left to judge.`,
  ],
  figure: "means",
});
