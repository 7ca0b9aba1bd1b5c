// %% [markdown]
// # Basic block distribution analysis
//
// Many programs set themselves up and then go round the same few phases again and again. Sherwood, Perelman and Calder
// propose to find that rhythm without a timing model. A stretch's **basic block vector** says how many of its instructions
// ran in each straight piece of the code. Scale each stretch's vector $b$ and the whole run's vector $t$ to sum to 1, and take
//
// $$d = \sum_i \lvert b_i - t_i \rvert,$$
//
// which is 0 for the same mix of code and 2 for none in common. The course of $d$ is the **difference graph**. Sliding
// pieces of it along itself gives the end of initialisation and the period, and its minimum gives the place to simulate.

// %%
import { from } from "arquero";
import { mean } from "simple-statistics";
import { amount, category, percentage, recordAll, rowsWhere, type Scale, showFigure, showTable } from "phaselab";
import { requireItems, showText, tabulate, valuesWhere } from "phaselab";
import { formatCount, formatPercent, guide, mostBy, showSummary } from "phaselab/charts";
import { bbdaPaper, choosePrograms, readPaper, showSettings, showThinning, showVerdicts } from "phaselab/papers";
import { thinningOf } from "phaselab/papers";
import { profileAll } from "phaselab/samplers";

// %% tags=["parameters"]
const scale = "published" as Scale | "published"; // "tiny", "small" or "ref" simulates the bundled programs
const programs: string[] = []; // programs to simulate in place of the published ones
const simulate: boolean = false; // true simulates the published programs in full, which takes hours
const machine = "coasts-a";
const shown: string[] = []; // drawn, if among the programs; none is the usual four
const budgetShare = 0.01; // of each program, for the windows of limited length
const durations = [4, 16, 64, 128]; // in steps of the difference graph
const match = 0.5; // a piece recurs where it differs by less than this share of its spread
const earlier: string[] = []; // changes to undo, from the table after the claims, or "all"

// %% [markdown]
// ## The programs
//
// Each program is simulated in full, for the truth, and profiled for its block vectors. A second profile feeds every load
// to two-delta stride predictors of its address and its value, and a third finds the loops, which serve only to check the
// periods. With no parameters, all that is read from the files that come with Phaselab: ten Debian programs,
// [thinned](#What-thinning-changes). The readings of the paper were fixed before these inputs were run, though the programs
// had been seen on others. Our copy of the paper has lost its numbers, so none is quoted.
//
// > **Try** a `match` of 0.25. A period must then repeat more exactly; see which programs keep theirs.

// %%
const reading = readPaper("bbda", earlier, { edition: 2 });
const choice = choosePrograms("bbda", { scale, programs, simulate });
const runs = await recordAll(choice.programs, [machine]);
await profileAll(runs, ["blocks", "loads", "loops"]);

// %%
const { folded } = thinningOf(runs[0]); // keeps the method to the vectors that were published
const analyses = runs.map((run) => bbdaPaper.analyse(run, { match, folded }));

const meanStep = formatCount(mean(valuesWhere(analyses, "step")));
showSettings([
  ["programs", "6 of SPEC", choice.description],
  [
    "difference graph",
    "one point an interval",
    `a point every ${meanStep} instructions on average, of four such steps`,
  ],
  ["sliding piece", "a quarter of the run, over half of it", "the same"],
  ["budget", "one length for all, mostly under a period", `${formatPercent(budgetShare)} of each program`],
  ["value and address predictors", "two-delta stride, an entry for each load", "the same"],
]);

// %% [markdown]
// ## Metrics over time
//
// Each column is a program, and each row a metric: instructions per cycle (IPC), how full the instruction window (RUU) is, and the miss rates of the
// branch predictor, the two L1 caches and two predictors of loads. Look for rows that beat together.
//
// > **Try** another program in the menu. It takes the first panel, here and in the charts below.

// %%
const usualFour = choice.isPlanned
  ? ["debian/tachyon", "debian/bzip2", "debian/gzip", "debian/glpk"]
  : ["objectdb", "blocksort", "multigrid", "lz"];
const drawnPrograms = shown.length > 0 ? shown : usualFour;
// The first panel follows the menu, and takes its title from there.
const byPanel = {
  ...category("panel"),
  header: { labelExpr: "datum.value === 'chosen' ? program : datum.value" },
};
const timeAxis = amount("at", "Instructions (millions)");
const thinLine = { type: "line", strokeWidth: 1 };

await showFigure({
  title: "IPC, RUU occupancy and five miss rates over time",
  ...bbdaPaper.panels(analyses, drawnPrograms, bbdaPaper.metricCourses),
  column: byPanel,
  row: "metric",
  x: timeAxis,
  y: { ...amount("d", null), axis: { tickCount: 2, format: ".2~g", minExtent: 34 } },
  mark: thinLine,
  width: 140,
  height: 50,
});

// %% [markdown]
// ## The three difference graphs
//
// The first graph needs no timing model; compare its rhythm with the metrics'. A high stretch runs code that is
// rare in the whole run. The red line is the end of initialisation.
//
// > **Try** a program that the table below gives no period, and look at how shallow the dips of its third graph are.

// %%
const redLine = { type: "rule", color: "#CC3311", strokeDash: [4, 2] };
const twoAbreast = { facet: byPanel, columns: 2, width: 320, height: 110 };
const signalWithMarks = [
  { mark: thinLine, y: amount("d", "Difference"), transform: [{ filter: "datum.d !== null" }] },
  { mark: redLine, transform: [{ filter: "datum.d === null" }] },
];

await showFigure({
  title: "Basic block difference graphs",
  ...bbdaPaper.panels(analyses, drawnPrograms, (one) => bbdaPaper.signal(one, one.graph, [one.cycle.initialisation])),
  ...twoAbreast,
  x: timeAxis,
  marks: signalWithMarks,
});

// %% [markdown]
// Now the first quarter of that graph slides over the first half. The mismatch grows for as long as some of the
// initialisation still lies on itself, so the first peak or corner, in red, is where it ends.

// %%
const shiftAxis = amount("at", "Shift (millions of instructions)");
await showFigure({
  title: "Initialisation difference graphs",
  ...bbdaPaper.panels(analyses, drawnPrograms, (one) =>
    bbdaPaper.signal(one, one.cycle.initialisationGraph, [one.cycle.corner]),
  ),
  ...twoAbreast,
  x: shiftAxis,
  marks: signalWithMarks,
});

// %% [markdown]
// Then the quarter that starts at the corner slides on. It fits again after every period, so the spacing of the deep
// minima, in red, is the period. A graph with no red line has only the shallow dips of chance.

// %%
await showFigure({
  title: "Period difference graphs",
  ...bbdaPaper.panels(analyses, drawnPrograms, (one) => bbdaPaper.signal(one, one.cycle.periodGraph, one.cycle.minima)),
  ...twoAbreast,
  x: shiftAxis,
  marks: signalWithMarks,
});

// %% [markdown]
// The first table gives the results. As a check, it names the loop whose mean iteration is
// within 5% of the period, if there is one. In a program with no period, the corner is only the largest early change.

// %%
const { millions } = bbdaPaper;
showTable(bbdaPaper.periods(analyses), {
  name: "periods",
  caption: "Initialisation and period, in millions",
  format: { corner: millions, initialisation: millions },
});

showTable(tabulate(runs, bbdaPaper.trueMetrics), {
  name: "truth",
  caption: "The whole run's IPC, RUU occupancy and miss rates",
  numbers: ".1%",
  format: { IPC: ".2f", L1I: ".4%" },
});

// %% [markdown]
// Do the metrics have that period too? The same search runs on each metric's own course, divided by its mean. A 1 is the
// period of the vectors, and a dash is a metric that has none.

// %%
const metricPeriods = bbdaPaper.metricPeriods(analyses);
if (metricPeriods.length > 0) {
  showTable(from(metricPeriods).groupby("program").pivot("metric", "ratio", { sort: false }), {
    name: "metric-periods",
    caption: "Each metric's period over that of the vectors",
    digits: 2,
  });
} else {
  showText("None of these programs has a period.");
}

// %% [markdown]
// The search could also fail the other way, and find no period where the program has one. So here is the IPC's own
// period for every program.

// %%
showTable(bbdaPaper.ipcPeriods(analyses), {
  name: "ipc-periods",
  caption: "Periods in millions of instructions",
  format: { vectors: millions, IPC: millions },
});

// %% [markdown]
// ## Longer durations
//
// A vector that spans a short period averages it away, and leaves any longer one to be seen. The chart shows the program
// whose period grows most; read it from the top down.
//
// > **Try** adding 256 to `durations`, and see which rhythm is left when a vector spans a good part of the run.

// %%
requireItems({ durations });
const byDuration = bbdaPaper.durationGraphs(analyses, durations);
const growsMost = mostBy(byDuration, ({ growth }) => growth ?? 0).program;
const durationNames = durations.map((duration) => `${duration} steps`);

await showFigure({
  title: "Difference graphs at several durations",
  data: tabulate(byDuration, ({ rows }) => rows, "duration"),
  controls: { program: growsMost },
  row: category("duration", null, durationNames),
  x: timeAxis,
  y: amount("d", "Difference", { ticks: 3 }),
  mark: thinLine,
  resolve: { scale: { y: "independent" } },
  height: 70,
});

showTable(from(byDuration).groupby("program").pivot("duration", "period", { sort: false }), {
  name: "durations",
  caption: "The period found at each duration, in millions",
});

// %% [markdown]
// ## Fourier analysis
//
// The paper first tried Fourier analysis, on the graph convolved with itself. That has the graph's own spectrum, squared,
// and so the same strongest period. Each stem is a period's share of the variance, by default after initialisation, and
// the dashed line is the period found by sliding. A sharp phase change puts much of its power into harmonics, to the line's left.
//
// > **Try** `withInitialisation: true`, and see how much power the initialisation puts into the longest
// > periods.

// %%
const fourierOptions = { withInitialisation: false };

await showFigure({
  title: "Spectra of the difference graphs",
  ...bbdaPaper.panels(analyses, drawnPrograms, (one) => bbdaPaper.spectrum(one, fourierOptions)),
  ...twoAbreast,
  x: amount("period", "Period (instructions)", { scale: "log", format: "~s" }),
  marks: [
    { mark: { type: "rule", strokeWidth: 1.5 }, y: percentage("power", "Share of variance") },
    { mark: redLine, transform: [{ filter: "datum.power === null" }] },
  ],
});

// %%
const fourier = bbdaPaper.fourierPeaks(analyses, fourierOptions);
showTable(fourier, {
  name: "fourier",
  caption: "Periods in millions of instructions. A spectrum always has a peak, even where nothing repeats",
  numbers: ".1%",
});

// %% [markdown]
// ## Where to simulate
//
// Four windows compete. The best of one period and the best within the budget are minima of the difference graph at that
// duration. The other two have the budget's length: one starts a period after initialisation, and one at the first
// instruction. Each finds the caches as the full run left them.
//
// > **Try** a `budgetShare` of 0.05, and see which programs a longer window rescues.

// %%
const windows = bbdaPaper.windowErrors(analyses, budgetShare);
const metrics = [...bbdaPaper.METRICS];
const flagged = (share: number) => `${share > 0.5 ? "⚠ " : ""}${formatPercent(share)}`;

for (const window of ["one period", "best within the budget", "just past initialisation"]) {
  const rows = rowsWhere(windows, { window });
  if (rows.length === 0) continue;
  showTable(from(rows).select("program", "start", "share", metrics), {
    name: `errors ${window}`,
    caption: `Errors of the window "${window}", with its start in millions and its share of the run; ⚠ marks more than half`,
    numbers: ".1%",
    format: { start: millions, share: flagged },
  });
}

// %% [markdown]
// One period can stand only for what repeats. If its error comes from the initialisation, it goes when the window is set
// against the rest of the run alone. If it comes from a drift that the code does not show, the periods differ.

// %%
showTable(bbdaPaper.afterInitialisation(analyses), {
  name: "after-initialisation",
  caption: "The initialisation's share, one period's errors against what follows it, and two periods' IPC",
  format: { initialisation: ".1%", error: ".1%", "error in branch": ".1%" },
});

// %% [markdown] tags=["reason:one-period-metrics"]
// With the defaults, one period just misses the rule for the branch miss rate. **The difference is the programs'.**
// Only `glpk` has a period, and its loops are so predictable that its short initialisation has a large share of its
// mispredictions. Against the rest of the run, that error all but goes.

// %% [markdown]
// Where the L1I miss rate is near zero, its relative error means little. The chart gathers the errors
// of one metric; further left is better.

// %%
const errorScale = { scale: 0.01, ticks: [0, 0.01, 0.03, 0.1, 0.3, 1, 3, 10] };
const byWindow = category("window", "Window", bbdaPaper.WINDOWS);

await showFigure({
  name: "windows",
  title: "Error for each choice of window",
  data: windows.select("program", "window", metrics).fold(metrics, { as: ["metric", "error"] }),
  controls: { metric: "IPC" },
  x: percentage("error", "Error", errorScale),
  y: { ...category("program"), axis: { grid: true } },
  color: byWindow,
  shape: byWindow,
  marks: [guide("x", 0.05, "our rule for IPC"), { type: "point", size: 70, opacity: 0.85 }],
  width: 440,
});

// %% [markdown]
// The budget's window is chosen for its code alone. Where its code is close to the whole run's and its IPC is not, the data
// differ, as the L2's miss rate may show. One such program can decide a mean, so the second table also goes without the
// worst.

// %%
showTable(bbdaPaper.chosenWindows(analyses, windows), {
  name: "chosen-windows",
  caption: "The best window within the budget: its difference in code, its error in IPC and its L2 miss rate",
  numbers: ".1%",
  format: { difference: ".3f" },
});

const means = bbdaPaper.windowMeans(windows);
showTable(means.table, {
  name: "window-means",
  caption: `Errors in IPC, with and without ${means.outlier}`,
  numbers: ".1%",
});

// %% [markdown] tags=["reason:start-misleads"]
// With the defaults, the chosen window is not twice as good as the program's start. **The difference is the method's.**
// It sees only code. `glpk`'s chosen window has nearly the whole run's code, but far fewer L2 misses. On the other
// programs the rule would be met.

// %% [markdown]
// ## What the headline takes
//
// The headline is that one period stands for a whole run. It takes a program that has a period, and the paper finds periods
// by eye. We ask a piece of the graph to recur to within `match` of its spread. Each mark is a program that has a period
// under that reading; a looser one lets in more programs, whose periods are less alike.

// %%
const byMatch = bbdaPaper.errorsByMatch(analyses, [0.25, 0.5, 0.75, 0.9, match]);
const periodErrors = byMatch.flatMap(({ errors }) => errors);

if (periodErrors.length > 0) {
  await showFigure({
    name: "what-it-takes",
    title: "What it takes for one period to stand for a run",
    data: periodErrors,
    x: percentage("IPC", "One period's error in IPC", errorScale),
    y: { ...category("match", "Match"), scale: { domain: valuesWhere(byMatch, "label") } },
    color: "program",
    shape: "program",
    marks: [guide("x", 0.05, "our rule for the paper's close match"), { type: "point", size: 70 }],
    height: { step: 34 },
  });
}

const headline = bbdaPaper.whatItTakes(analyses, byMatch);
showTable([{ "what it takes": headline }], { name: "headline" });

// %% [markdown]
// ### What thinning changes
//
// A published recording has its block vectors folded into 256 counters, and its metrics for each million instructions.
// Each file also has the headline from before it was thinned.

// %%
showThinning("bbda", choice);

// %% [markdown]
// ## What the paper leaves open
//
// - **The vectors.** The paper counts how often a block is entered. We count its instructions, as the authors' later
//   SimPoint does. Our vectors overlap: without that, a period that is no whole number of steps falls differently on
//   each repeat, and only a multiple of it is found.
// - **The corner.** Point by point, the second derivative is mostly noise, so we fit a ramp and a plateau to the whole
//   graph. A period's own peaks can pull that corner off, so in a periodic program we then move it, by at most a period,
//   to where the graph begins to repeat. The table shows both.
// - **The minima.** One counts if its mismatch is under `match` times the spread of the piece and another follows a period
//   later. Of those that are about as deep as the deepest, the first gives the period. Otherwise there is no period.
// - **The windows.** One may start at any step. Just past initialisation means one period after it, or at once where there
//   is no period.
//
// The overlap, the depth of a minimum and the bound on the corner's move were settled after comparing the first results
// with the bundled programs' loops.
//
// ## Claims
//
// The rules are in `data/claims/bbda.json`. A claim is not tested if these programs give it nothing to test.

// %%
const conclusions = bbdaPaper.conclude(reading, { analyses, byDuration, fourier, windows, budgetShare, headline });

showTable(conclusions.workings ?? [], {
  name: "workings",
  caption: "The figures of the claims that are worked out from others",
});
showVerdicts(reading, conclusions.findings, conclusions.sizes);
showSummary({
  question: "Do a machine's metrics repeat when the code does, and can one window stand for a whole run?",
  findings: conclusions.sentences,
  figure: "windows",
});
