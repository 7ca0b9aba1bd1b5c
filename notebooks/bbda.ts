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
import { from, op } from "arquero";
import { max, mean, median } from "simple-statistics";
import { amount, category, combinations, countersBetween, percentage, recordAll, rowsWhere, type Run } from "phaselab";
import { sample, type Scale, showFigure, showTable, showText, tabulate, UNIT, valuesWhere } from "phaselab";
import { everyNth, formatCount, formatPercent, guide, mostBy, rounded, showSummary } from "phaselab/charts";
import { choosePrograms, finding, loadMissRates, periodogram, readPaper, showSettings } from "phaselab/papers";
import { showVerdicts, thinningEffect, thinningOf } from "phaselab/papers";
import { bbda, differenceGraph, findCycle, finestPeriod, foldedVectors, loopTree, profileAll } from "phaselab/samplers";
import { profileOf } from "phaselab/samplers";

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
const { folded } = thinningOf(runs[0]);
await profileAll(runs, ["blocks", "loads", "loops"]);

const analyses = runs.map((run) => {
  const found = sample(run, bbda({ match, folded }));
  return { run, program: run.program.name, ...found, cycle: findCycle(found.graph, { match }) };
});
type Analysis = (typeof analyses)[number];
const periodic = analyses.filter(({ period }) => period !== null);
const steps = `a point every ${formatCount(mean(valuesWhere(analyses, "step")))} instructions on average, of four such steps`;
showSettings([
  [
    "programs",
    "6 of SPEC",
    `${runs.length}, ${choice.isPublished ? "published" : "simulated"} at scale ${choice.scale}`,
  ],
  ["difference graph", "one point an interval", steps],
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
function metricsOf(run: Run, start: number, end: number): Record<string, number> {
  const timing = countersBetween(run.recording, start / UNIT, Math.ceil(end / UNIT));
  const { valueMissRate: value, addressMissRate: address } = loadMissRates(profileOf(run, "loads"), start, end);
  const misses = { branch: timing.branchMissRate, L1I: timing.l1iMissRate, L1D: timing.l1dMissRate, value, address };
  return { IPC: timing.ipc, RUU: timing.robOccupancy / run.machine.core.rob, ...misses };
}
const truthOf = (run: Run) => metricsOf(run, 0, run.truth.instructions);
const metrics = Object.keys(truthOf(runs[0]));
// The metrics over the same stretches as the points of the difference graph.
const courses = tabulate(analyses, ({ run, graph, step }) =>
  graph.map((_, point) => metricsOf(run, point * step, Math.min((point + 4) * step, run.truth.instructions))),
);
const courseOf = (program: string, metric: string) => valuesWhere(courses, metric, { program });

// %%
const usualFour = choice.isPlanned
  ? ["debian/tachyon", "debian/bzip2", "debian/gzip", "debian/glpk"]
  : ["objectdb", "blocksort", "multigrid", "lz"];
const toShow = shown.length > 0 ? shown : usualFour;
const [first = analyses[0], ...fixed] = toShow.flatMap((program) => rowsWhere(analyses, { program }));
/** A panel for the program that is chosen in the menu, and one for each other of `shown`. */
const panelsOf = (rowsOf: (one: Analysis) => object[]) => ({
  data: [
    ...analyses.flatMap((one) => rowsOf(one).map((row) => ({ program: one.program, panel: "in the menu", ...row }))),
    ...fixed.flatMap((one) => rowsOf(one).map((row) => ({ program: null, panel: one.program, ...row }))),
  ],
  controls: { program: first.program },
  resolve: { scale: { y: "independent" } },
});
/** A series with a value at every step, as rows for a chart. */
const drawn = (values: number[], step: number, most = 400) =>
  everyNth([...values.entries()], most).map(([point, d]) => ({ at: rounded((point * step) / 1e6, 4), d: rounded(d) }));
const [time, thinLine] = [amount("at", "Instructions (millions)"), { type: "line", strokeWidth: 1 }];

// %%
const allMetrics = ({ program, step }: Analysis) =>
  metrics.flatMap((metric) => drawn(courseOf(program, metric), step, 200).map((row) => ({ metric, ...row })));
await showFigure({
  title: "IPC, RUU occupancy and five miss rates over time",
  ...panelsOf(allMetrics),
  column: "panel",
  row: "metric",
  x: time,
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
const red = { type: "rule", color: "#CC3311", strokeDash: [4, 2] };
const twoAbreast = { facet: "panel", columns: 2, width: 320, height: 110 };

/** A signal with a red line at each of its marks. Places are in steps of the program's graph. */
function showSignal(title: string, x: object, partsOf: (one: Analysis) => [signal: number[], marks: number[]]) {
  const rowsOf = (one: Analysis, [signal, marks] = partsOf(one)) => [
    ...drawn(signal, one.step),
    ...marks.map((point) => ({ at: (point * one.step) / 1e6, d: null })),
  ];
  const line = { transform: [{ filter: "datum.d !== null" }], y: amount("d", "Difference"), mark: thinLine };
  const rules = { transform: [{ filter: "datum.d === null" }], mark: red };
  return showFigure({ title, ...panelsOf(rowsOf), ...twoAbreast, x, marks: [line, rules] });
}
await showSignal("Basic block difference graphs", time, ({ graph, cycle }) => [graph, [cycle.initialisation]]);

// %% [markdown]
// Now the first quarter of that graph slides over the first half. The mismatch grows for as long as some of the
// initialisation still lies on itself, so the first peak or corner, in red, is where it ends.

// %%
const shift = amount("at", "Shift (millions of instructions)");
await showSignal("Initialisation difference graphs", shift, ({ cycle }) => [cycle.initialisationGraph, [cycle.corner]]);

// %% [markdown]
// Then the quarter that starts at the corner slides on. It fits again after every period, so the spacing of the deep
// minima, in red, is the period. A graph with no red line has only the shallow dips of chance.

// %%
await showSignal("Period difference graphs", shift, ({ cycle }) => [cycle.periodGraph, cycle.minima]);

// %% [markdown]
// The first table gives the results. As a check, it names the loop whose mean iteration is
// within 5% of the period, if there is one. In a program with no period, the corner is only the largest early change.

// %%
const millions = (count: number | null) => (count === null ? "no period" : (count / 1e6).toFixed(2));
const isNear = (ratio: number) => Math.abs(ratio - 1) <= 0.05;
const loopOf = (run: Run, period: number | null) =>
  loopTree(run).find((loop) => period !== null && isNear(period / (loop.instructions / loop.iterations)))?.name ?? "";

const periods = tabulate(analyses, ({ run, cycle, step, initialisation, period }) => {
  return { corner: cycle.corner * step, initialisation, period: millions(period), loop: loopOf(run, period) };
});
const inMillions = { corner: millions, initialisation: millions };
showTable(periods, { name: "periods", caption: "Initialisation and period, in millions", format: inMillions });
const caption = "The whole run's IPC, RUU occupancy and miss rates";
showTable(tabulate(runs, truthOf), { name: "truth", caption, numbers: ".1%", format: { IPC: ".2f", L1I: ".4%" } });

// %% [markdown]
// Do the metrics have that period too? The same search runs on each metric's own course, divided by its mean. A 1 is the
// period of the vectors, and a dash is a metric that has none.

// %%
function periodOfMetric(program: string, metric: string) {
  const course = courseOf(program, metric);
  const level = mean(course) || 1;
  const scaled = course.map((value) => value / level);
  return findCycle(scaled, { match }).period;
}
const metricPeriods = combinations({ of: periodic, metric: metrics }).map(({ of: { program, cycle }, metric }) => {
  const period = periodOfMetric(program, metric);
  return { program, metric, ratio: period && cycle.period && period / cycle.period };
});
if (periodic.length === 0) showText("None of these programs has a period.");
else {
  const ratios = from(metricPeriods).groupby("program").pivot("metric", "ratio", { sort: false });
  showTable(ratios, { name: "metric-periods", caption: "Each metric's period over that of the vectors", digits: 2 });
}

// %% [markdown]
// The search could also fail the other way, and find no period where the program has one. So here is the IPC's own
// period for every program.

// %%
const ipcPeriods = analyses.map(({ program, period, step }) => {
  const ofIpc = periodOfMetric(program, "IPC");
  return { program, vectors: period, IPC: ofIpc && ofIpc * step };
});
showTable(ipcPeriods, {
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
// > **Try** adding 256 to `durations`, and see which rhythm is left when a vector spans a quarter of the run.

// %%
const vectorsOf = (run: Run) => (folded ? foldedVectors(profileOf(run, "blocks")) : profileOf(run, "blocks"));
const byDuration = combinations({ of: analyses, duration: durations })
  .filter(({ of: { run, step }, duration }) => duration * step < run.truth.instructions)
  .map(({ of: { run, program, step, cycle }, duration }) => {
    const graph = differenceGraph(vectorsOf(run), step, duration * step);
    const { period } = findCycle(graph, { match });
    const growth = period && cycle.period && period / cycle.period;
    return { program, duration: `${duration} steps`, step, graph, period: millions(period && period * step), growth };
  });
await showFigure({
  title: "Difference graphs at several durations",
  data: tabulate(byDuration, ({ graph, step }) => drawn(graph, step), "duration"),
  controls: { program: mostBy(byDuration, ({ growth }) => growth ?? 0).program },
  row: category(
    "duration",
    null,
    durations.map((duration) => `${duration} steps`),
  ),
  x: time,
  y: amount("d", "Difference", { ticks: 3 }),
  mark: thinLine,
  resolve: { scale: { y: "independent" } },
  height: 70,
});
const durationTable = from(byDuration).groupby("program").pivot("duration", "period", { sort: false });
showTable(durationTable, { name: "durations", caption: "The period found at each duration, in millions" });

// %% [markdown]
// ## Fourier analysis
//
// The paper first tried Fourier analysis, on the graph convolved with itself. That has the graph's own spectrum, squared,
// and so the same strongest period. Each stem is a period's share of the variance after initialisation, and the dashed
// line is the period found by sliding. A sharp phase change puts much of its power into harmonics, to the line's left.
//
// > **Try** `graph` in place of `graph.slice(…)`, and see how much power the initialisation puts into the longest
// > periods.

// %%
const spectra = analyses.map(({ run, program, graph, cycle, step, period: sliding }) => {
  const lines = periodogram(graph.slice(cycle.initialisation));
  const spectrum = lines.map(({ period, power }) => ({ period: period * step, power }));
  return { run, program, spectrum, sliding, peak: mostBy([{ period: NaN, power: 0 }, ...spectrum], (d) => d.power) };
});
const stemsOf = (one: Analysis, { spectrum, sliding } = spectra[analyses.indexOf(one)]) => [
  ...spectrum.flatMap(({ period, power }) => (power > 0.002 ? { period: rounded(period), power: rounded(power) } : [])),
  ...(sliding === null ? [] : [{ period: sliding, power: null }]),
];
await showFigure({
  title: "Spectra of the difference graphs",
  ...panelsOf(stemsOf),
  ...twoAbreast,
  x: amount("period", "Period (instructions)", { scale: "log", format: "~s" }),
  marks: [
    { y: percentage("power", "Share of variance"), mark: { type: "rule", strokeWidth: 1.5 } },
    { transform: [{ filter: "datum.power === null" }], mark: red },
  ],
});

// %%
const fourier = tabulate(spectra, ({ run, peak, sliding }) => ({
  sliding: millions(sliding),
  "its loop": loopOf(run, sliding),
  Fourier: millions(peak.period),
  "share of variance": peak.power,
  "Fourier's loop": loopOf(run, peak.period),
}));
const peaks = "Periods in millions of instructions. A spectrum always has a peak, even where nothing repeats";
showTable(fourier, { name: "fourier", caption: peaks, numbers: ".1%" });

// %% [markdown]
// ## Where to simulate
//
// Four windows compete. The best of one period and the best within the budget are minima of the difference graph at that
// duration. The other two have the budget's length: one starts a period after initialisation, and one at the first
// instruction. Each finds the caches as the full run left them.
//
// > **Try** a `budgetShare` of 0.05, and see which programs a longer window rescues.

// %%
function windowsOf({ run, points, period, initialisation }: Analysis) {
  const { instructions } = run.truth;
  const finest = finestPeriod(instructions);
  const snap = (length: number) => finest * Math.round(length / finest);
  const budget = Math.max(finest, snap(budgetShare * instructions));
  const past = snap(Math.min(initialisation + (period ?? 0), instructions - 2 * budget));
  return {
    ...(period !== null && { "one period": points[0] }),
    "best within the budget": sample(run, bbda({ match, budget, folded })).points[0],
    "just past initialisation": { start: past, instructions: budget },
    "from the start": { start: 0, instructions: budget },
  };
}
const windows = tabulate(analyses, (one) =>
  Object.entries(windowsOf(one)).map(([window, { start, instructions }]) => {
    const [truth, values] = [truthOf(one.run), metricsOf(one.run, start, start + instructions)];
    const errors = metrics.map((metric) => [metric, truth[metric] && Math.abs(values[metric] / truth[metric] - 1)]);
    const share = instructions / one.run.truth.instructions;
    return { window, isPeriodic: one.period !== null, start, share, ...Object.fromEntries(errors) };
  }),
);

// %%
const kinds = ["one period", "best within the budget", "just past initialisation", "from the start"];
const flagged = (share: number) => `${share > 0.5 ? "⚠ " : ""}${formatPercent(share)}`;
for (const window of kinds.slice(periodic.length > 0 ? 0 : 1, 3)) {
  showTable(from(rowsWhere(windows, { window })).select("program", "start", "share", metrics), {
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
const steadyErrors = tabulate(periodic, ({ run, points: [point], initialisation }) => {
  const { instructions } = run.truth;
  const ipcOfPeriod = (start: number) => metricsOf(run, start, start + point.instructions).IPC;
  const lateStart = point.instructions * Math.max(0, Math.floor(instructions / point.instructions) - 2);
  const inPeriod = metricsOf(run, point.start, point.start + point.instructions);
  const steadily = metricsOf(run, initialisation, instructions);
  return {
    initialisation: initialisation / instructions,
    error: Math.abs(inPeriod.IPC / steadily.IPC - 1),
    "error in branch": Math.abs(inPeriod.branch / steadily.branch - 1),
    "chosen period": ipcOfPeriod(point.start),
    "last but one": ipcOfPeriod(lateStart),
  };
});
const steady = "The initialisation's share, one period's errors against what follows it, and two periods' IPC";
showTable(steadyErrors, {
  name: "after-initialisation",
  caption: steady,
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
const [kind, ticks] = [category("window", "Window", kinds), [0, 0.01, 0.03, 0.1, 0.3, 1, 3, 10]];
await showFigure({
  name: "windows",
  title: "Error for each choice of window",
  data: windows.select("program", "window", metrics).fold(metrics, { as: ["metric", "error"] }),
  controls: { metric: "IPC" },
  x: percentage("error", "Error", { scale: 0.01, ticks }),
  y: { ...category("program"), axis: { grid: true } },
  color: kind,
  shape: kind,
  marks: [guide("x", 0.05, "our rule for IPC"), { type: "point", size: 70, opacity: 0.85 }],
  width: 440,
});

// %% [markdown]
// The budget's window is chosen for its code alone. Where its code is close to the whole run's and its IPC is not, the data
// differ, as the L2's miss rate may show. One such program can decide a mean, so the second table also goes without the
// worst.

// %%
const chosen = tabulate(analyses, ({ run, program }) => {
  const [{ share, IPC: error }] = rowsWhere(windows, { program, window: kinds[1] });
  const budget = Math.round(share * run.truth.instructions);
  const { difference, rates } = sample(run, bbda({ match, budget, folded }));
  return { difference, error, "L2 misses": rates.l2MissRate, "in the whole run": run.truth.l2MissRate };
});
const best = "The best window within the budget: its difference in code, its error in IPC and its L2 miss rate";
showTable(chosen, { name: "chosen-windows", caption: best, numbers: ".1%", format: { difference: ".3f" } });

const outlier = mostBy(rowsWhere(chosen, {}), ({ error }) => error).program;
const means = kinds.slice(1).map((window) => {
  const rows = rowsWhere(windows, { window });
  const [all, others] = [rows, rows.filter((d) => d.program !== outlier)].map((some) => valuesWhere(some, "IPC"));
  return {
    window,
    mean: mean(all),
    median: median(all),
    "mean of the others": others.length > 0 ? mean(others) : null,
  };
});
showTable(means, { name: "window-means", caption: `Errors in IPC, with and without ${outlier}`, numbers: ".1%" });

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
const matches = [...new Set([0.25, 0.5, 0.75, 0.9, match])].sort();
const byMatch = matches.map((tried) => {
  const estimates = runs.map((run) => ({ run, ...sample(run, bbda({ match: tried, folded })) }));
  const withPeriod = estimates.filter(({ period }) => period !== null);
  const label = `${tried}: ${withPeriod.length} of ${runs.length} programs`;
  const errors = withPeriod.map(({ run, error }) => ({
    program: run.program.name,
    IPC: Math.abs(1 / (1 + error) - 1),
  }));
  return { tried, label, errors };
});

// %%
const periodErrors = {
  name: "what-it-takes",
  title: "What it takes for one period to stand for a run",
  data: byMatch.flatMap(({ label, errors }) => errors.map((row) => ({ match: label, ...row }))),
  x: percentage("IPC", "One period's error in IPC", { scale: 0.01, ticks }),
  y: { ...category("match", "Match"), scale: { domain: valuesWhere(byMatch, "label") } },
  color: "program",
  shape: "program",
  marks: [guide("x", 0.05, "our rule for the paper's close match"), { type: "point", size: 70 }],
  height: { step: 34 },
};
if (periodErrors.data.length > 0) await showFigure(periodErrors);

const loosest = byMatch[byMatch.length - 1].errors;
const ofLoosest = loosest.length > 0 ? `, and are up to ${formatPercent(max(valuesWhere(loosest, "IPC")))} off` : "";
const takes = `It takes a program that repeats, as ${periodic.length} of these ${runs.length} do; under the loosest reading ${loosest.length} do${ofLoosest}.`;
showTable([{ "what it takes": takes }], { name: "headline" });

// %% [markdown]
// ### What thinning changes
//
// A published recording has its block vectors folded into 256 counters, and its metrics for each million instructions.
// Each file also has the headline from before it was thinned.

// %%
if (choice.isPublished) showTable(thinningEffect("bbda"), { name: "thinning", numbers: ",.3~r" });
else showText("These recordings were simulated here, and are whole.");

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
// A longer period can be found only if it comes at least twice.
const nested = periodic.filter(({ run, period }) =>
  loopTree(run).some(
    (d) => d.coverage > 0.5 && d.iterations >= 2 && d.instructions / d.iterations >= 1.5 * (period ?? NaN),
  ),
);
const ratios = metricPeriods.flatMap(({ ratio }) => (ratio === null ? [] : [Math.max(ratio, 1 / ratio)]));
const agreeing = ratios.filter((ratio) => isNear(ratio / Math.round(ratio))).length;
const programsWhere = (test: (growth: number) => boolean) =>
  new Set(byDuration.filter(({ growth }) => growth !== null && test(growth)).map(({ program }) => program));
const [longer, shorter] = [programsWhere((growth) => growth >= 1.5), programsWhere((growth) => growth <= 1 / 1.5)];
const nestedLonger = nested.filter(({ program }) => longer.has(program)).length;
const lengthens = nestedLonger > 0 && nestedLonger >= nested.length / 2 && shorter.size === 0;
const borneOut = [true, false].map((hasPeriod) => {
  const ofKind = ipcPeriods.filter(({ vectors }) => (vectors !== null) === hasPeriod);
  return { all: ofKind.length, agree: ofKind.filter(({ IPC }) => (IPC !== null) === hasPeriod).length };
});
const withPeriod = rowsWhere(fourier, { program: periodic.map(({ program }) => program) });
const [slidingHits, fourierHits] = ["its loop", "Fourier's loop"].map(
  (loop) => withPeriod.filter((d) => d[loop]).length,
);

// %%
const [onePeriod, budgeted, pastInitialisation, fromStart] = kinds;
const errorOf = (window: string, metric: string, only = {}, average: "mean" | "median" = "mean"): number => {
  const rows = rowsWhere(windows, { window, ...only });
  return rows.length > 0
    ? from(rows)
        .rollup({ error: op[average](metric) })
        .get("error")
    : NaN;
};
const otherMetrics = metrics.filter((metric) => metric !== "L1I" && metric !== "IPC");
const medianError = max(otherMetrics.map((metric) => errorOf(onePeriod, metric, {}, "median")));
const [worstIpc, worstOther] = [["IPC"], otherMetrics].map((some) =>
  combinations({ row: rowsWhere(windows, { window: onePeriod }), metric: some })
    .map(({ row, metric }) => ({ error: Number(row[metric]), where: `${row.program}, ${metric}` }))
    .reduce((a, b) => (b.error <= a.error ? a : b), { error: NaN, where: "no program has a period" }),
);
const compared = ["IPC", "branch", "L1D"].map((metric) =>
  [budgeted, pastInitialisation].map((one) => errorOf(one, metric)),
);
const [periodError, budgetError] = [onePeriod, budgeted].map((one) => errorOf(one, "IPC", { isPeriodic: true }));
const [startError, chosenError] = [fromStart, budgeted].map((one) => errorOf(one, "IPC"));
const against = (errors: number[], decimals = 0) =>
  errors.map((error) => formatPercent(error, decimals)).join(" against ");
const byMean = reading.isUndone("worst-case");

// %%
const findings = {
  "shared-period": finding(
    `${ratios.length} of ${metricPeriods.length} have a period, and ${agreeing} of those agree`,
    ratios.length > 0 && ratios.length >= metricPeriods.length / 2 && agreeing >= 0.75 * ratios.length,
  ),
  "some-have-none": finding(
    `${periodic.length} of ${analyses.length} have one; the IPC agrees in ${borneOut.map(({ agree, all }) => `${agree} of ${all}`).join(" with, and ")} without`,
    borneOut.every(({ all, agree }) => all > 0 && (agree >= 0.75 * all || reading.isUndone("no-period"))),
  ),
  "longer-durations": finding(
    `longer in ${nestedLonger} of the ${nested.length} with a longer loop; shorter in ${shorter.size} of ${periodic.length}`,
    reading.isUndone("durations") ? longer.size > shorter.size : lengthens,
  ),
  "fourier-no-better": finding(
    `a loop's period in ${fourierHits} of ${periodic.length} programs; sliding, in ${slidingHits}`,
    periodic.length > 0 && fourierHits <= slidingHits,
  ),
};

// %%
const onWindows = {
  "one-period-ipc": finding(
    `worst ${formatPercent(worstIpc.error)} (${worstIpc.where}); mean ${formatPercent(periodError)}`,
    (byMean ? periodError : worstIpc.error) <= 0.05,
  ),
  "one-period-metrics": finding(
    `worst ${formatPercent(worstOther.error)} (${worstOther.where}); medians at most ${formatPercent(medianError)}`,
    (byMean ? medianError : worstOther.error) <= 0.1,
  ),
  "budget-worse": finding(against([budgetError, periodError], 1), budgetError > periodError),
  "beats-past-initialisation": finding(
    compared.map((pair) => against(pair)).join("; "),
    compared.every(([chosen, past]) => chosen < past),
  ),
  "start-misleads": finding(against([startError, chosenError]), startError >= 2 * chosenError),
};

// %%
const sizes = {
  "points in the difference graph": analyses.map(({ graph }) => graph.length),
  "programs with a period": [periodic.length],
  "programs with a longer loop around their period": [nested.length],
};
const notes = {
  "longer-durations": `Those with a longer loop: ${nested.map(({ program }) => program).join(", ") || "none"}.`,
};
showVerdicts(reading, { ...findings, ...onWindows }, sizes, notes);
showSummary({
  question: "Do a machine's metrics repeat when the code does, and can one window stand for a whole run?",
  findings: [
    `One period gives the whole run's IPC to **${formatPercent(periodError)}** on average, and ${formatPercent(worstIpc.error)} at worst. The paper finds a close match.`,
    takes,
    `Of those programs' metrics, ${findings["shared-period"].measured} with the code's.`,
    `The best ${formatPercent(budgetShare, 0)} of a program is ${formatPercent(chosenError, 0)} off on average, and its first ${formatPercent(budgetShare, 0)} is **${formatPercent(startError, 0)}** off.`,
  ],
  figure: "windows",
});
