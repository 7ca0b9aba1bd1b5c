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
import { from } from "arquero";
import { max, mean, min } from "simple-statistics";
import { amount, category, combinations, percentage, recordAll, rowsWhere, type Scale, showFigure } from "phaselab";
import { requireItems, showTable, showText, tabulate, UNIT, valuesWhere } from "phaselab";
import { formatCount, formatPercent, guide, methodColor, paperLine, paperMarks, plot, rounded } from "phaselab/charts";
import { showSummary, span } from "phaselab/charts";
import { arPaper, choosePrograms, lengthChart, readPaper, recordByLength, showSettings } from "phaselab/papers";
import { showThinning, showVerdicts, thinningOf } from "phaselab/papers";
import type { ArOptions } from "phaselab/samplers";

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
const inThePaper = (claim: string) => rowsWhere(reading.data.claims, { id: claim })[0].paper;

requireItems({ machines });
const choice = choosePrograms("ar-vs-smarts", { scale, programs, simulate });
const runs = await recordAll(choice.programs, machines);
const firstMachineRuns = runs.filter((run) => run.machine.name === runs[0].machine.name);
const unitCounts = runs.map((run) => Math.ceil(run.truth.instructions / UNIT));

// %%
const grid = max(runs.map((run) => thinningOf(run).grid)); // keeps a method to the units that were published
const smartsOptions = { initialSamples, tolerance, confidence, seed, grid };

// `optionsFor({ mode: 2 })` gives these options with that change.
const optionsFor = arPaper.optionsMaker(reading, {
  order,
  intervals,
  tolerance,
  confidence,
  seed,
  grid,
  withoutPrediction: "initial",
});

// %%
const firstSamples = optionsFor({}).initialSamples ?? "0.1% of it, and at least 30";
const papersUnits = formatCount(paper.instructions / UNIT);
showSettings([
  ["programs", "16 of SPEC CPU2000", choice.description],
  ["units in a program", `up to ${papersUnits} on average`, `${formatCount(mean(unitCounts))} on average`],
  ["model order u", "20", order],
  ["intervals B", "100", intervals],
  ["samples in each of Mode 1's first intervals", "0.1% of it", firstSamples],
  ["error bound", "±3% at 99.7%", `±${formatPercent(tolerance)} at ${formatPercent(confidence)}`],
  ["SMARTS's first sample", "10,000 units", `${formatCount(initialSamples)} units`],
]);

showTable(arPaper.truths(runs), {
  name: "truth",
  caption: "The truth: each program's CPI, and the SCV of its units",
  digits: 2,
});

// %% [markdown]
// ## Can an interval's SCV be predicted?
//
// Each point sets the true SCV of an interval against the best linear fit to so many intervals before it. The
// closer the points lie to a rising line, the more the past tells.
//
// > **Try** another program in the menu, or other `pasts`, and see how long a history it takes for the points to line
// > up.

// %%
const pasts = [1, 10, 20];
const fits = arPaper.correlations(firstMachineRuns, reading, { intervals, pasts });

await showFigure({
  title: "Figure 1. SCV against that of earlier intervals",
  data: tabulate(fits, ({ pairs }) => pairs),
  controls: { program: focus },
  column: category("past", "Earlier intervals"),
  x: amount("fitted", "SCV fitted to them", { scale: "log" }),
  y: amount("scv", "SCV of the interval", { scale: "log" }),
  mark: { type: "point", size: 18, opacity: 0.7 },
  width: 190,
  height: 190,
});

// %% [markdown]
// One program is an anecdote, so here is the correlation for each, with the paper's three pasts. Many terms fit well by
// chance alone: twenty fit 80 intervals with a correlation of about 0.5. The adjusted figures take that off.

// %%
const correlations = arPaper.correlations(firstMachineRuns, reading, { intervals, pasts: [1, 10, 20] });

showTable(from(correlations).groupby("program").pivot("past", ["r", "adjusted"], { valueSeparator: " for " }), {
  name: "scv-correlation",
  caption: `Correlation of an interval's SCV with so many earlier ones; the paper has ${inThePaper("scv-correlation")}`,
  digits: 2,
});

// %% [markdown]
// Figure 3 follows Mode 1 through one program. The prediction starts once the model has seen $u$ intervals. Where it
// lies below the truth the interval gets too few samples, and where it lies above, too many. Of a published recording, the
// true SCV is that of the nearest whole millions of instructions.

// %%
const kindOfScv = category("SCV", "SCV", ["true", "sampled", "predicted"]);
await showFigure({
  title: "Figure 3. Predicted, sampled and true SCV",
  data: arPaper.scvCourses(firstMachineRuns, optionsFor({ mode: 1 })),
  controls: { program: focus },
  x: amount("interval", "Interval"),
  y: amount("value", "SCV of the units' CPIs"),
  color: kindOfScv,
  strokeDash: kindOfScv,
  mark: "line",
});

// %% [markdown]
// ## Cost and accuracy
//
// Now all three methods sample every program on both machines. Figure 4 counts the units that they ask for, with all of
// SMARTS's runs added up. A full recording has all of those; a published one [may not](#What-thinning-changes).
//
// > **Try** `initialSamples = 1000` among the parameters. Figure 6 shows how many more runs it then needs.

// %%
const compareAt = (tolerance: number) =>
  arPaper.compare(runs, {
    SMARTS: { ...smartsOptions, tolerance },
    "AR Mode 1": optionsFor({ mode: 1, tolerance }),
    "AR Mode 2": optionsFor({ mode: 2, tolerance }),
  });
const { results, shortfalls } = await compareAt(tolerance);

// %%
const byProgramAndMethod = {
  column: "machine",
  y: "program",
  yOffset: "method",
  color: methodColor(),
  width: 270,
  height: { step: 8 },
};

await showFigure({
  name: "figure-4",
  title: "Figure 4. Units asked for",
  data: results,
  ...byProgramAndMethod,
  x: amount("samples", "Units of 1,000 instructions", { format: "~s" }),
  mark: "bar",
});

// %% [markdown]
// The number of units that a bound needs does not shrink with the program, and each unit brings 2,000 instructions of
// detailed warm-up.

// %%
const { judged, text: leftOut } = arPaper.judgedRuns(results, reading);
showText(leftOut);

const flagged = (share: number) => `${share > 0.5 ? "⚠ " : ""}${formatPercent(share, 0)}`;
showTable(results.groupby("program", "machine").pivot("method", "detailedShare", { sort: false }), {
  name: "detailed-share",
  caption: "Instructions to simulate in detail, as a share of the program; ⚠ marks more than half",
  format: { SMARTS: flagged, "AR Mode 1": flagged, "AR Mode 2": flagged },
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
  ...byProgramAndMethod,
  x: percentage("error", "Error in CPI"),
  marks: [guide("x", 0), span("x", "low", "high"), { type: "point", size: 30 }],
});

// %%
const asSummary = { numbers: ".2%", format: { runs: "d", "mean units": ",.0f", "intervals that miss": "d" } };
showTable(arPaper.summary(results), { name: "summary", caption: "Over all runs", ...asSummary });
if (judged.numRows() > 0) {
  showTable(arPaper.summary(judged), {
    name: "summary-judged",
    caption: "Over the runs that are judged",
    ...asSummary,
  });
}

// %% [markdown]
// Here are those means beside the paper's, over all runs and for five bounds. The paper prints its figures for ±3% only.
//
// > **Try** a looser bound in the menu. SMARTS never takes fewer than its first sample, and AR never fewer than its first
// > intervals get, so watch where each stops getting cheaper.

// %%
const boundName = (bound: number) => `±${rounded(100 * bound)}%`;
const bounds = [...new Set([0.02, 0.03, 0.05, 0.1, 0.2, tolerance])].sort();

const means: Record<string, string>[] = [];
for (const bound of bounds) {
  const summary = arPaper.summary((await compareAt(bound)).results);
  means.push(...summary.objects().map((row) => ({ ...row, bound: boundName(bound) })));
}

// %%
/** Bars of one column of the means, with the paper's figure for each method. */
function meanPanel(column: string, papers: Record<string, number>, format: string, hasLabels = false) {
  return plot({
    data: means.map((row) => ({
      bound: row.bound,
      method: row.method,
      [column]: row[column],
      paper: row.bound === boundName(0.03) ? papers[row.method] : null,
    })),
    x: amount(column, column, { format, ticks: 4, domain: [0, max(valuesWhere(means, column))] }),
    y: { ...category("method"), axis: hasLabels ? {} : null },
    marks: [{ mark: "bar", color: { ...methodColor(), legend: null } }, paperMarks("x", format, "", column)],
    width: 190,
    height: 200,
  });
}

await showFigure({
  name: "means",
  title: "Units, error and interval of each method, as means over all runs",
  controls: { bound: boundName(tolerance) },
  hconcat: [
    meanPanel("mean units", paper.samples, ".3~s", true),
    meanPanel("mean error", paper.error, ".2~%"),
    meanPanel("mean interval", paper.margin, ".2~%"),
  ],
});

// %% [markdown]
// The paper finds that the error hardly depends on the machine. A difference between machines means something only if it
// is larger than that between two seeds on one.

// %%
const gaps = await arPaper.errorGaps(runs, results, optionsFor, [seed, seed + 1]);
showTable([{ ...gaps, "paper's, between machines": paper.machineGap }], {
  name: "gaps",
  caption: "The mean difference between AR's errors, over all runs",
  numbers: ".2%",
});

// %% [markdown]
// Figure 6 shows how often SMARTS had to run each program before its interval was narrow enough. AR always runs once.

// %%
await showFigure({
  title: {
    text: "Figure 6. Runs that SMARTS needed",
    subtitle: `The paper: more than one on ${inThePaper("smarts-reruns")}`,
  },
  data: rowsWhere(results, { method: "SMARTS" }),
  column: "machine",
  x: amount("passes", "Runs of the program", { ticks: [0, 1, 2, 3, 4, 5], format: "d" }),
  y: "program",
  color: { ...methodColor(), legend: null },
  mark: "bar",
  width: 270,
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
const equation4 = arPaper.unitsByEquation4(runs, reading, optionsFor({ mode: 1 }));
showTable(equation4.table, {
  name: "equation-4",
  caption:
    "The mean SCV within the predicted intervals, the units that Eq. 4 then needs, and those that Mode 1 asked for",
  numbers: ",.0f",
  format: { scv: ".3f" },
});
showText(equation4.text);

// %% [markdown]
// ## Against the program's length
//
// Would longer programs give the paper's figures? These charts keep every run, however much of it is
// detailed. Circles are the programs on the first machine, at each scale up to this one if they were simulated. Triangles repeat the longest
// runs end to end, which is a projection: a real program would go on to do new things.
//
// > **Try** adding 1000 to `repeats`, and see whether the count of units ever falls.

// %%
const lengths = await recordByLength(choice, machines[0], { scale: choice.scale, repeats });
const byLength = await arPaper.byLength(lengths, optionsFor);

const againstLength = (field: "samples" | "margin", title: string, format: string) =>
  lengthChart({
    title: `${title}, as a mean over the programs, against their length`,
    points: byLength[field],
    paper: { length: paper.instructions, values: paper[field] },
    figure: { title, format },
  });
await showFigure({ name: "length-samples", ...againstLength("samples", "Units asked for", "~s") });
await showFigure({ name: "length-margin", ...againstLength("margin", "Half-width of the interval", "~%") });

// %% [markdown]
// ## The grid of Table I
//
// The paper varies the order, the number of intervals and the tolerance, and shows one setting. Here is the grid on the
// first machine. A number of intervals is left out if it would make them shorter than the 30 units that each must have
// measured.
//
// > **Try** `otherOrders = [2]`. If the points hardly move, the model adds little to a plain mean.

// %%
const papersOrders = [10, 15, 20];
const otherOrders: number[] = [];
const orders = [...new Set([...otherOrders, ...papersOrders])];

const intervalCounts = [100, 1000, 10_000].filter((count) => min(unitCounts) / grid / count >= 30);
const layouts: ArOptions[] = [...intervalCounts.map((count) => ({ intervals: count })), { mode: 2 }];

const table1 = [];
for (const { layout, ε, u } of combinations({ layout: layouts, ε: [0.2, 0.1, 0.03], u: orders })) {
  const name = layout.intervals ? `B = ${formatCount(layout.intervals)}` : "Mode 2";
  const options = optionsFor({ ...layout, tolerance: ε, order: u });
  table1.push({ intervals: name, ε, u, ...(await arPaper.meansOf(firstMachineRuns, options)) });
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

showTable(table1, {
  name: "grid",
  caption: "The same, with the order u that tells apart the points of a kind",
  numbers: ".2%",
  format: { "mean units": ",.0f", ε: ".0%", u: "d" },
});

// %% [markdown]
// ## What the headline takes
//
// The headline is that Mode 1 takes about 40,000 units, as SMARTS does. The paper says that it shows $\varepsilon = 3\%$
// and $u = 20$, so the verdicts keep those. But its figures cannot all be right: its mean error of 0.58% is larger than its
// widest 99.7% interval, ±0.5%. So here is the count at each setting of its own Table I, with 100 intervals.

// %%
const headline = arPaper.headline(reading, rowsWhere(table1, { intervals: "B = 100", u: papersOrders }));
const papersCount = paper.samples["AR Mode 1"];

await showFigure({
  name: "what-it-takes",
  title: "What it takes to get the paper's count",
  data: headline.settings,
  x: amount("units", "Units that Mode 1 asks for, on the first machine", {
    scale: "log",
    format: "~s",
    domain: [1e4, 1e7],
  }),
  y: category("setting", null, valuesWhere(headline.settings, "setting")),
  marks: [
    paperLine("x", papersCount, `${formatCount(papersCount)} units, ${formatPercent(paper.error["AR Mode 1"], 2)} off`),
    "point",
    { mark: { type: "text", align: "left", dx: 8 }, text: { field: "says" } },
  ],
  height: { step: 22 },
});
showTable([{ "what it takes": headline.sentence }], { name: "headline" });

// %% [markdown] tags=["reason:sample-counts","reason:like-smarts","reason:worst-interval"]
// With the defaults, AR asks for many times the paper's units and SMARTS's, and its widest interval just misses the
// rule. **The difference is the paper's.** AR asks for the bound in each of 80 intervals, and SMARTS asks for it once.
// By Eq. 4 the paper's count fits only programs steadier than any here, yet its SMARTS often runs again, which takes a
// variable one. A looser setting of its own grid gives its count and about its error. And its widest interval cannot be
// narrower than its mean error.

// %% [markdown]
// **A conjecture.** Eq. 14 is already the variance of the mean, and Eq. 13 divides by $\sqrt{n}$ a second time. If the paper
// took its figures at a looser setting than it says, and its intervals from that equation, the contradiction would go.
// The table tries that on the setting whose count is nearest. The paper calls $n$ the sample size, and does not say of what.

// %%
showTable(headline.halfWidths, {
  name: "equation-13",
  caption: "Mode 1's mean interval at that setting",
  numbers: ".3%",
});

// %% [markdown]
// ### What thinning changes
//
// A published recording has one unit in 25. Where AR asks for more of an interval than that, it measures all that there
// are. Costs count what it asked for, but its errors and intervals come from fewer units, and so are larger than a full
// recording would give. Each file also has the headline from before it was thinned. SMARTS's count moves most. It hangs
// on whether its first run is enough, and its units are other ones on the grid; that raises AR's multiple of it.

// %%
if (choice.isPublished) showText(shortfalls);
showThinning("ar-vs-smarts", choice);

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
await showFigure({
  title: "Mode 2's interval sizes",
  data: arPaper.intervalSizes(firstMachineRuns, {
    literal: optionsFor({ mode: 2, sizes: "literal" }),
    adaptive: optionsFor({ mode: 2, sizes: "adaptive" }),
  }),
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

const byReading = [];
for (const [name, changes] of Object.entries(readings)) {
  byReading.push({ reading: name, ...(await arPaper.meansOf(firstMachineRuns, optionsFor(changes))) });
}
showTable(byReading, {
  name: "readings",
  caption: "Other readings, on the first machine",
  numbers: ".2%",
  format: { "mean units": ",.0f" },
});

// %% [markdown] tags=["reason:mode-2-interval"]
// With the defaults, Mode 2's intervals are wider than the paper's. **The difference is ours.** Our rule lets intervals
// grow where the CPI is steady, and takes fewer samples there. With the paper's equation, which never changes a size,
// they would meet the rule.

// %% [markdown]
// ## Claims
//
// The rules are in `data/claims/ar-vs-smarts.json`. Our programs are not SPEC, so they test the direction and rough size
// of each effect. A claim is not tested if these programs give it nothing to test, and needs a larger scale only if its
// trend with length would meet the rule at the paper's length.
//
// The runs that are left out are the most variable ones, so leaving them out favours AR. Where they would reverse a
// verdict, there is none.

// %%
const conclusions = arPaper.conclude(reading, {
  runs,
  optionsFor,
  initialSamples,
  correlations,
  results,
  judged,
  byLength,
  headline,
});

showTable(conclusions.workings ?? [], {
  name: "workings",
  caption: "The figures of the claims that are worked out from others",
});
showVerdicts(reading, conclusions.findings, conclusions.sizes);
showSummary({
  question: "Does one adaptive run match SMARTS in cost, and beat it in accuracy?",
  findings: conclusions.sentences,
  figure: "means",
});
