// %% [markdown]
// # Phase-guided small-sample simulation
//
// A sampling method estimates a program's cycles per instruction (CPI) from a few stretches that it simulates in
// detail. SMARTS takes many small samples and ignores the program's phases. SimPoint takes one long sample of each phase,
// and has to analyse the whole run first. PGSS (Kihm, Strom and Connors, ISPASS 2007) takes small samples, finds the
// phases as it goes, and stops sampling a phase once it knows its CPI well enough.
//
// It tells phases apart cheaply. Five bits of each taken branch's address pick one of 32 counters, which is raised by
// the instructions since the last taken branch. After each **period** the counters are a vector, and two periods are in
// the same phase if the angle between their vectors is under a **threshold**.

// %%
import { escape, from, op } from "arquero";
import { logAverage, max, mean, min, sum } from "simple-statistics";
import { amount, category, combinations, percentage, programsNamed, recordAll, rowsWhere, type Run } from "phaselab";
import { type Scale, showFigure, showTable, showText, tabulate, timeline, trials, valuesWhere } from "phaselab";
import { valueWhere } from "phaselab";
import { dial, formatCompact, formatPercent, formatRatio, formatSaving, methodColor, mostBy } from "phaselab/charts";
import { panels, paperLine, plot, rounded, showSummary, span } from "phaselab/charts";
import { analyseAll, choosePrograms, finding, ipcCourse, knee, lengthChart, methodTimings } from "phaselab/papers";
import { modeSpeeds, type NamedSetting, namedSettings, publishedTable, readPaper } from "phaselab/papers";
import { recordByLength, secondsByMode, showSettings, showVerdicts, thinningEffect, thinningOf } from "phaselab/papers";
import { trendAt } from "phaselab/papers";
import { finestPeriod, type PgssOptions, profileAll, zScore } from "phaselab/samplers";

// %% tags=["parameters"]
const scale = "published" as Scale | "published"; // "tiny", "small" or "ref" simulates the bundled programs
const programs: string[] = []; // programs to simulate in place of the published ones
const simulate: boolean = false; // true simulates the published programs in full, which takes hours
const machine = "pgss";
const focus = "blocksort"; // the program to draw and to measure speeds on, or else the first
const threshold = 0.05; // for the drawing of phases, as a fraction of π
const thresholds = [0.05, 0.1, 0.15, 0.2, 0.25];
const tolerance = 0.03; // a phase's bound, at 99.7%
const minSamples = 8; // of each phase
const seeds = [1, 2, 3, 4, 5]; // each picks the hash bits, and every other random choice
const retime: boolean = false; // true takes Figure 13's live runs again, on this computer
const timedPrograms: string[] = []; // for those runs; with none, all the programs, or three of the published ones
const alsoTimed: string[] = []; // further methods for those runs, such as "SimPoint"
const repeats = [10, 40]; // how often to repeat each run, for the chart of lengths
const earlier: string[] = []; // changes to undo, from the table after the claims, or "all"

// %% [markdown]
// ## The programs
//
// Each program is simulated once in full on the in-order machine, and its branches are counted once. All that follows,
// but for the timings, is arithmetic on those results. With no parameters they are read from the files that come with
// Phaselab: ten Debian programs, [thinned](#What-thinning-changes). The readings of the paper were fixed before these
// inputs were run, though the programs had been seen on others.
//
// > **Try** `scale = "small"`, which simulates the bundled programs. They get shorter periods than the paper's, with room
// > for a sample and the **warm-up** that fills the pipeline before it.

// %%
const reading = readPaper("pgss", earlier, { edition: 2 });
const paper = reading.data.numbers;
const choice = choosePrograms("pgss", { scale, programs, simulate });
const runs = await recordAll(choice.programs, [machine]);
const { grid, resolution, folded, step } = thinningOf(runs[0]);
const lengths = runs.map((run) => run.truth.instructions);
const ofBlocks = finestPeriod(max(lengths));
const finest = Math.min(ofBlocks, 100_000);
const branches: "fineBranches" | "takenBranches" = finest < ofBlocks ? "fineBranches" : "takenBranches";
await profileAll(runs, ["takenBranches", branches, "blocks"]);

const middle = Math.min(1_000_000, 10 * Math.max(finest, 10_000));
const periods = [middle / 10, middle, 10 * middle].filter((period) => period >= finest);
const intervals = [1, 10, 100].map(
  (multiple) => multiple * (reading.isUndone("simpoint-intervals") ? ofBlocks : middle),
);
const warmUp = 3000;
const bound = reading.isUndone("phase-bound") ? "each-phase" : "by-weight";
const phaseOptions: PgssOptions = { bound, tolerance, minSamples, spacing: middle, warmUp, resolution };

// %%
showSettings([
  [
    "programs",
    "10 of SPEC CPU2000",
    `${runs.length}, ${choice.isPublished ? "published" : "simulated"} at scale ${choice.scale}`,
  ],
  ["a program's length", "about 25B, by its ratios", formatCompact(mean(lengths))],
  ["PGSS's periods", "three, the middle one 1M", periods.map(formatCompact).join(", ")],
  ["thresholds (π)", "five, from 0.05", thresholds.join(", ")],
  ["between samples of a phase, or of SMARTS", "1M", formatCompact(middle)],
  ["SimPoint's intervals", "1M, 10M, 100M", intervals.map(formatCompact).join(", ")],
  ["warm-up and sample", "3,000 and 1,000", `${warmUp.toLocaleString("en-US")} and 1,000`],
]);

// %% [markdown]
// ## Why small samples, and why phases
//
// Figure 2 draws the instructions per cycle (IPC) of the same stretch four times. What swings at the shortest period is
// averaged away at the long ones, where SimPoint works.
//
// > **Try** another program in the menu, and look for the period at which its swings disappear.

// %%
const [time, ipc, thinLine] = [
  amount("at", "Instructions (millions)"),
  amount("IPC"),
  { type: "line", strokeWidth: 1 },
];
const drawnPeriods = [1, 10, 100, 1000].map((multiple) => multiple * finest).filter((period) => period <= min(lengths));
const startOf = (run: Run, period: number) => ipcCourse(run.recording, period).slice(0, 1 + (2000 * finest) / period);
await showFigure({
  title: "Figure 2. IPC at the start of a program, at four periods",
  data: tabulate(
    combinations({ run: runs, period: drawnPeriods }),
    ({ run, period }) => startOf(run, period),
    "period",
  ),
  controls: { program: "lz" },
  row: { field: "period", title: "Period", header: { format: "~s" } },
  x: time,
  y: ipc,
  mark: { ...thinLine, interpolate: "step-after" },
  height: 70,
});

// %% [markdown]
// Figure 3 shows a program's IPC over time, and beside it how many cycles it spends at each IPC. Several peaks mean that
// most of the variance lies between phases, so that a sampler which knows the phase needs far fewer samples.

// %%
const stretches = (run: Run) =>
  timeline(run.recording, 500, step).map((row) => ({ ...row, at: rounded(row.start / 1e6, 4) }));
const spent = { ...amount("cycles", "Cycles", { format: "~s" }), aggregate: "sum" };
await showFigure({
  title: "Figure 3. IPC over time, and its distribution",
  data: tabulate(runs, stretches)
    .derive({ IPC: (d) => op.round(100 * d.ipc) / 100 })
    .select("program", "at", "IPC", "cycles"),
  controls: { program: "multigrid" },
  hconcat: [
    plot({ x: time, y: ipc, mark: thinLine, width: 420 }),
    plot({ x: spent, y: { ...ipc, bin: { maxbins: 30 } }, mark: "bar", width: 140 }),
  ],
  resolve: { scale: { y: "shared" } },
});

// %% [markdown]
// ## Choosing the threshold
//
// Take every pair of consecutive periods, at the shortest period. How far did the vector turn, and how much did the IPC
// change? The change is in standard deviations of that program's IPC, and every program has the same weight. Pairs are
// counted in bins of 0.005π and a tenth of a deviation; the top row holds all larger changes too.
//
// > **Try** `period: middle` in `shortest`, and then another seed. That hashes other address bits, and shows how much of
// > this picture is luck.

// %%
const shortest = { period: periods[0], seed: seeds[0], resolution };
const pairs = tabulate(await analyseAll("pairs", runs, [shortest]), ({ bins }) =>
  bins.map((bin) => ({ ...bin, weight: bin.share / runs.length })),
);
const bins = pairs.groupby("angle", "change").rollup({ share: op.sum("weight") });
await showFigure({
  title: "Figure 7. Change in IPC against change in the vector",
  data: bins.derive({ angle: (d) => (d.angle + 0.5) / 200, change: (d) => (d.change + 0.5) / 10 }),
  mark: "rect",
  x: { ...amount("angle", "Angle between consecutive vectors (π)"), bin: { step: 0.025 } },
  y: { ...amount("change", "Change in IPC (deviations)"), bin: { step: 0.2 } },
  color: { field: "share", aggregate: "sum", scale: { type: "log" }, legend: { format: "~%" }, title: "Pairs" },
});

// %% [markdown]
// A threshold divides that plane. Figure 8 gives the share of real changes that it detects, and Figure 9 the share of its
// detections that are false alarms, for four opinions of how large a real change is. A good threshold is high on the
// first and low on the second.

// %%
const counts = bins.objects() as { angle: number; change: number; share: number }[];
const beyond = (angle: number, change: number) =>
  sum(counts.filter((bin) => bin.angle >= angle && bin.change >= change).map(({ share }) => share));
const detection = combinations({ change: [1, 3, 5, 10], angle: [...Array(100).keys()] }).map(({ change, angle }) => {
  const [caught, real, alarms] = [beyond(angle, change), beyond(0, change), beyond(angle, 0)];
  return { threshold: angle / 200, above: change / 10, detected: caught / real, false: 1 - caught / alarms };
});
const thresholdAxis = amount("threshold", "Threshold (π)");
const opinion = category("above", "Real above (deviations)");
const marks = ["line", paperLine("x", paper.threshold, `a knee near ${paper.threshold}π`)];
const curves = { data: detection, x: thresholdAxis, color: opinion, strokeDash: opinion, marks };
await showFigure({ title: "Figure 8. Changes detected", ...curves, y: percentage("detected", "Of the real changes") });
await showFigure({ title: "Figure 9. False alarms", ...curves, y: percentage("false", "Of the detections") });

// %% [markdown]
// A knee needs many real changes that hardly turn the vector. Here is Figure 8 for each program, with changes of half a
// deviation or more.

// %%
const realChanges = pairs.filter((d) => d.change >= 5);
const turns = tabulate(runs, ({ program }) => {
  const own = rowsWhere(realChanges, { program: program.name });
  const turning = (least: number) => sum(own.map(({ angle, share }) => (angle >= least ? share : 0)));
  const curve = [...Array(100).keys()].map((angle) => ({ at: angle / 200, detected: turning(angle) / turning(0) }));
  return own.length > 0 ? { "missed at 0.05π": 1 - curve[10].detected, "knee (π)": knee(curve, "at", "detected") } : [];
});
showTable(turns, { name: "knees", caption: "Real changes", digits: 3, format: { "missed at 0.05π": ".0%" } });

// %% [markdown] tags=["reason:knee"]
// With the defaults, the knee is far from the paper's. **The difference is the programs'.** Only `glpk` and `tachyon`
// change speed much while their vectors hardly turn, and only they have a knee near the paper's. For the others the
// curve falls almost in a straight line.

// %% [markdown]
// Figure 10 shows what the threshold does to the phases themselves. Fewer phases need fewer samples, but each hides more
// variation. A line is a program. The paper draws `twolf` alone.

// %%
const byThreshold = thresholds.map((threshold) => ({ ...shortest, threshold }));
const coarsening = tabulate(await analyseAll("phases", runs, byThreshold), (found) => {
  const { request, phases, changes, deviation, drifted } = found;
  return { threshold: request.threshold, phases, changes, deviation, drifted };
});
const counted = ["phases", "changes"].map((field) => amount(field, field, { scale: 1, ticks: [0, 10, 100, 1e3, 1e4] }));
const lines = { x: thresholdAxis, detail: "program", mark: thinLine, width: 175, height: 175 };
const measures = [...counted, amount("deviation", "deviation of IPC within a phase")];
await showFigure({ title: "Figure 10. Phases by threshold", data: coarsening, ...panels(measures, lines) });

// %% [markdown]
// A loose threshold can also give more phases. A vector that is close to the last one joins its phase, so a phase can
// **drift** out of reach of the vector that began it. When that vector comes back, it begins another.

// %%
const drift = tabulate(runs, ({ program }) => {
  const [tightest] = rowsWhere(coarsening, { program: program.name, threshold: min(thresholds) });
  const [loosest] = rowsWhere(coarsening, { program: program.name, threshold: max(thresholds) });
  return { tightest: tightest.phases, loosest: loosest.phases, drifted: loosest.drifted };
});
showTable(drift, { name: "drift", caption: "Phases at two thresholds, and how many of the loosest's drifted" });

// %% [markdown]
// ## PGSS at work
//
// On the left, a dot is one of 200 periods spread over the run, coloured by the phase that PGSS put it in, and ringed if
// PGSS sampled it. Colours repeat if there are many phases. On the right is the error that comes of it.
//
// > **Try** dragging the threshold up. Phases merge; look for where one starts to hold periods of very different IPC,
// > and what that does to the error.

// %%
const dialled = [...new Set([...Array.from({ length: 12 }, (_, step) => (step + 1) / 40), threshold])];
const dialSettings = dialled.map((threshold) => ({ ...phaseOptions, threshold, period: middle, seed: seeds[0] }));
const atWork = await analyseAll("pgssCourse", runs, dialSettings);

const courses = new Map(runs.map((run) => [run, ipcCourse(run.recording, middle)]));
const dots = tabulate(atWork, ({ run, request: { threshold }, periods }) =>
  periods.map(({ period, phase, sampled }) => {
    return { threshold, ...courses.get(run)?.[period], phase: phase + 1, sampled: Number(sampled) };
  }),
);
const outcomes = tabulate(atWork, ({ request, error, phases, samples }) => {
  const says = `${phases} phases, ${samples} samples, ${formatPercent(Math.abs(error), 2)} off`;
  return { tried: request.threshold, error: Math.abs(error), says };
});

// %%
const ring = { condition: { test: "datum.sampled", value: "black" }, value: "transparent" };
const byPhase = {
  color: { field: "phase", legend: null },
  stroke: ring,
  mark: { type: "point", size: 30, strokeWidth: 0.8 },
};
const curve = ["line", paperLine("x", paper.threshold, "best"), dial("threshold")];
await showFigure({
  name: "phases",
  title: "PGSS's phases, and its error",
  controls: { program: focus, threshold: { value: threshold, label: "Threshold (π)" } },
  hconcat: [
    plot({ data: dots, x: time, y: ipc, ...byPhase, width: 380 }),
    plot({
      data: outcomes,
      x: amount("tried", "Threshold (π)"),
      y: percentage("error", "Error"),
      marks: curve,
      width: 220,
    }),
  ],
});

// %% [markdown]
// ## The sweep
//
// Figure 11 is the paper's centrepiece: the error in IPC for every threshold and period. A bar is the mean over the seeds,
// and its line runs from the luckiest to the unluckiest. The scale is a square root. The published recordings have
// the shortest period with the first seed only.
//
// > **Try** a larger `spacing` in `phaseOptions`, the least distance between two samples of a phase, and set the detail saved against
// > the error.

// %%
/** The seeds with which a setting can be tried. */
function seedsFor({ options }: NamedSetting, wanted: number[]) {
  const { period = middle } = options as PgssOptions;
  return choice.isPublished && period < middle ? wanted.slice(0, 1) : wanted;
}
async function tryOut(settings: NamedSetting[], wanted: number[]) {
  const rows = [];
  for (const count of new Set(settings.map((setting) => seedsFor(setting, wanted).length))) {
    const alike = settings.filter((setting) => seedsFor(setting, wanted).length === count);
    rows.push(...(await trials(runs, alike, wanted.slice(0, count))));
  }
  return from(rows)
    .derive({ method: (d) => d.name, error: (d) => op.abs(1 / (1 + d.error) - 1) })
    .derive({ detailedShare: (d) => d.detailed / d.instructions });
}
const swept = combinations({ period: periods, threshold: thresholds });
const pgssLabel = ({ period, threshold }: (typeof swept)[0]) => `${formatCompact(period)}, ${threshold}π`;
const pgssSettings = namedSettings("PGSS", "pgss", swept, pgssLabel, { ...phaseOptions });
const places = from(swept.map((one) => ({ ...one, setting: pgssLabel(one), period: formatCompact(one.period) })));
const sweep = (await tryOut(pgssSettings, seeds)).lookup(places, "setting");

// %%
const errorAxis = percentage("error", "Error in IPC", { scale: "sqrt", ticks: [0, 0.01, 0.03, 0.1, 0.3, 1] });
const programAxis = { ...category("program"), axis: { labelAngle: -35 } };
const spread = { error: op.mean("error"), best: op.min("error"), worst: op.max("error") };
const shade = { field: "threshold", type: "ordinal", title: "Threshold (π)" };
await showFigure({
  name: "figure-11",
  title: "Figure 11. PGSS's error by threshold and period",
  data: sweep.groupby("program", "period", "threshold").rollup(spread),
  row: category("period", "Period", periods.map(formatCompact)),
  x: programAxis,
  xOffset: shade,
  y: errorAxis,
  marks: [{ mark: "bar", color: shade }, span("y", "best", "worst")],
  resolve: { scale: { y: "independent" } },
  width: 600,
  height: 130,
});

// %%
const bySetting = sweep
  .groupby("period", "threshold", "seed")
  .rollup({ error: op.mean("error"), detailed: op.mean("detailed") })
  .groupby("period", "threshold")
  .rollup({ ...spread, "detailed instructions": op.mean("detailed") })
  .rename({ error: "mean error", best: "best seed", worst: "worst seed" });
const format = { threshold: "", "detailed instructions": ",.0f" };
showTable(bySetting, { name: "sweep", caption: "Averaged over programs", numbers: ".2%", format });

// %% [markdown]
// ## Against the other methods
//
// SimPoint is tried at the paper's eleven settings, and online SimPoint at nine. For those and for PGSS, Figure 12 shows
// the one setting that is best overall. A setting that simulates over half of the programs in detail is not entered. The
// table adds the best for each program, which nobody could know in advance.
// SMARTS appears as the paper runs it, once at a fixed spacing, and as its authors do, until it meets ±3%. TurboSMARTS
// takes SMARTS's samples in random order until it meets that bound.
//
// > **Try** `tolerance: 0.01` in `turbo`, and see how much nearer to SMARTS its error and its detail come.

// %%
const extras = [30, 300].map((k) => ({ interval: intervals[k === 30 ? 1 : 0], k }));
const clusterings = [...combinations({ interval: intervals, k: [5, 10, 20] }), ...extras].filter(
  ({ interval, k }, at) => at === 0 || reading.isUndone("simpoint-intervals") || interval * k <= min(lengths) / 2,
);
const clusterLabel = ({ interval, k }: (typeof extras)[0]) => `${formatCompact(interval)}, ${k} clusters`;
const offline = namedSettings("SimPoint", "simpoint", clusterings, clusterLabel, {
  sampleSize: 1000,
  starts: 2,
  folded,
});
const fitting = intervals.filter((interval, at) => at === 0 || interval <= min(lengths) / 10);
const tables = combinations({ interval: fitting, threshold: [0.05, 0.1, 0.2] });
const online = namedSettings(
  "Online SimPoint",
  "online-simpoint",
  tables,
  (o) => `${formatCompact(o.interval)}, ${o.threshold}π`,
  { resolution },
);

const searched = sweep
  .concat(await tryOut([...offline, ...online], [seeds[0]]))
  .groupby("method", "setting", "program")
  .rollup({ error: op.mean("error"), detailedShare: op.mean("detailedShare") });
const ranked = searched
  .groupby("method", "setting")
  .rollup({ error: op.mean("error"), isMostlyDetailed: (d) => op.mean(d.detailedShare) > 0.5 })
  .orderby("isMostlyDetailed", "error");
const bestOf = (all: NamedSetting[]) =>
  rowsWhere(all, { setting: rowsWhere(ranked, { method: all[0].name })[0].setting });

// %%
// On a grid, one sample too many would bring all of them a whole step closer.
const toWhole = grid > 1 ? Math.floor : Math.round;
const samplesIn = (run: Run) => Math.max(30, toWhole(run.truth.instructions / middle));
const onGrid = { warmUp, grid };
const oneRun = (run: Run) => ({ initialSamples: samplesIn(run), maxRuns: 1, ...onGrid });
const turbo = reading.isUndone("turbo-samples") ? onGrid : { ...onGrid, spacing: middle };
const contenders: NamedSetting[] = [
  { name: "SMARTS", method: "smarts", setting: `every ${formatCompact(middle)}`, options: oneRun },
  { name: "SMARTS, tuned", method: "smarts", setting: "±3% at 99.7%", options: onGrid },
  { name: "TurboSMARTS", method: "turbo-smarts", setting: "±3% at 99.7%", options: turbo },
  ...[offline, online, pgssSettings].flatMap(bestOf),
];
const contest = await tryOut(contenders, seeds);
const byMethod = { x: programAxis, xOffset: "method", color: methodColor(), mark: "point", width: 560, height: 170 };
await showFigure({
  name: "figure-12",
  title: "Figure 12. Error and detailed simulation, as means over the seeds",
  data: contest.groupby("program", "method").rollup({ error: op.mean("error"), detailed: op.mean("detailed") }),
  ...panels(
    [errorAxis, amount("detailed", "Detailed instructions", { scale: "log", format: "~s" })],
    byMethod,
    "vconcat",
  ),
});

// %%
const hindsight = searched.groupby("method", "program").rollup({ error: op.min("error") });
const standings = contest
  .groupby("method", "setting")
  .rollup({
    "mean error": op.mean("error"),
    "worst error": op.max("error"),
    "detailed (geometric mean)": (d) => op.exp(op.mean(op.log(d.detailed))),
    "runs over half in detail": (d) => op.sum(d.detailedShare > 0.5 ? 1 : 0),
  })
  .lookup(hindsight.groupby("method").rollup({ "error at each program's best": op.mean("error") }), "method");
const asCounts = { "detailed (geometric mean)": ",.0f", "runs over half in detail": "d" };
showTable(standings, { name: "standings", caption: "Over all programs and seeds", numbers: ".2%", format: asCounts });

// %% [markdown] tags=["reason:behind-smarts"]
// With the defaults, PGSS is ahead of SimPoint in accuracy, and not behind it. **The difference is the programs'.** One
// of them decides it: `glpk` runs the same code at very different speeds, which no block vector shows. On most of the
// others SimPoint is the more accurate.

// %% [markdown] tags=["reason:turbo-misses"]
// With the defaults, TurboSMARTS seldom misses its bound. **The difference is the method's.** The paper blames CPIs
// that are not normally distributed, but the bound needs only their mean to be, and that is a mean of thousands. The
// misses that remain are early stops, before a rare and slow stretch has been drawn: on `perl` it takes far fewer
// samples than the next table asks for.

// %% [markdown]
// Where does the detail go? TurboSMARTS asks for ±3% once, of the whole run, which takes a number of samples in proportion
// to the squared coefficient of variation (SCV) of their CPIs. PGSS needs `minSamples` of every phase, however small,
// and takes more until the phase meets its bound.

// %%
const asDrawn = atWork.filter(({ request }) => request.threshold === threshold);
const spending = tabulate(asDrawn, ({ run, phases, samples, inSmallPhases }) => {
  const { scv } = timeline(run.recording, 1)[0];
  return {
    SCV: scv,
    "samples for ±3%": scv * (zScore(0.997) / 0.03) ** 2,
    "SMARTS's": samplesIn(run),
    "PGSS's": samples,
    phases,
    "in phases under 1%": inSmallPhases / samples,
  };
});
showTable(spending, {
  name: "samples",
  caption: `Samples, with PGSS at ${formatCompact(middle)} and ${threshold}π, and the share of them in its small phases`,
  numbers: ",.0f",
  format: { SCV: ".2f", "in phases under 1%": ".0%" },
});

// %% [markdown] tags=["reason:least-detail"]
// With the defaults, PGSS is not as far ahead of TurboSMARTS as in the paper. **The difference is the method's.** These
// programs have hundreds of phases, most of them small, and each needs samples of its own. A method that asks for its
// bound once needs only a few hundred for a steady program such as `gzip`.

// %% [markdown]
// ## What the headline takes
//
// The headline is PGSS's saving over SMARTS, and it rests on the bound that a phase must meet, which the paper does not
// give. Its Section 3 says that frequent phases get more samples, and rare ones fewer. So the claims let a phase have
// the tolerance over the root of its weight, which is meant to leave the whole run within the tolerance. The first bars
// are other bounds, at the paper's period and the `threshold` above.
//
// The claim is judged at the setting with the least error, whose period may be longer. PGSS takes at most one sample in a
// period, so a longer one saves detail whatever the phases are. The last bar shows that: it has no phases at all. The last
// two bars were added after the results were seen, and decide no verdict.
//
// > **Try** `tolerance = 0.1` or `minSamples = 3`, and read the claims again.

// %%
const bounds: Record<string, PgssOptions> = {
  "±3% in each phase": { bound: "each-phase", tolerance: 0.03, minSamples: 8 },
  "±10% in each phase": { bound: "each-phase", tolerance: 0.1, minSamples: 8 },
  "±30% in each phase": { bound: "each-phase", tolerance: 0.3, minSamples: 8 },
  "±30% in each phase, from 3 samples": { bound: "each-phase", tolerance: 0.3, minSamples: 3 },
  "±3% by weight": { bound: "by-weight", tolerance: 0.03, minSamples: 8 },
  "±3% by weight, from 3 samples": { bound: "by-weight", tolerance: 0.03, minSamples: 3 },
  "±10% by weight": { bound: "by-weight", tolerance: 0.1, minSamples: 8 },
  "±10% by weight, from 3 samples": { bound: "by-weight", tolerance: 0.1, minSamples: 3 },
};
const boundSettings = Object.entries(bounds).map(([setting, limits]) => {
  return { name: "PGSS", method: "pgss", setting, options: { ...phaseOptions, ...limits, threshold, period: middle } };
});
const ofSmarts = valueWhere(standings, "detailed (geometric mean)", { method: "SMARTS" });
const byBound = (await tryOut(boundSettings, seeds))
  .groupby({ bound: (d) => d.setting })
  .rollup({
    "mean error": op.mean("error"),
    "worst error": op.max("error"),
    detail: (d) => op.exp(op.mean(op.log(d.detailed))),
  })
  .derive({ "saving over SMARTS": escape((d: { detail: number }) => ofSmarts / d.detail) });

// %%
const [bestPgss] = bestOf(pgssSettings);
const { period: bestPeriod = middle } = bestPgss.options as PgssOptions;
const samplesAtBest = (run: Run) => Math.max(30, toWhole(run.truth.instructions / bestPeriod));
const oncePerPeriod = (run: Run) => ({ ...oneRun(run), initialSamples: samplesAtBest(run) });
const blind = {
  name: "SMARTS",
  method: "smarts",
  setting: `every ${formatCompact(bestPeriod)}`,
  options: oncePerPeriod,
};

async function barOf(bound: string, setting: NamedSetting) {
  const tried = await tryOut([setting], seeds);
  const saving = ofSmarts / logAverage(valuesWhere(tried, "detailed"));
  return { bound, saving, error: mean(valuesWhere(tried, "error")) };
}
const atBest = await barOf(`the best setting: ${bestPgss.setting}`, bestPgss);
const noPhases = await barOf(`no phases: SMARTS ${blind.setting}`, blind);
const boundRows = rowsWhere(byBound, {}).map((row) => ({
  bound: String(row.bound),
  saving: Number(row["saving over SMARTS"]),
  error: Number(row["mean error"]),
}));

// %%
const bars = [...boundRows, atBest, noPhases];
const says = ({ saving, error }: typeof atBest) => `${formatRatio(saving, 1)}, ${formatPercent(error)} off`;
await showFigure({
  name: "what-it-takes",
  title: "What it takes to get the paper's saving",
  data: bars.map((row) => ({ ...row, says: says(row) })),
  x: amount("saving", "Times less detailed simulation than SMARTS"),
  y: category("bound", null, valuesWhere(bars, "bound")),
  marks: [
    { type: "bar", color: "#c5d8e6" },
    { mark: { type: "text", align: "left" }, x: { value: 4 }, text: { field: "says" } },
    paperLine("x", paper.savingOverSmarts, formatRatio(paper.savingOverSmarts, 0)),
  ],
  height: { step: 22 },
});
const asRatio = { detail: ",.0f", "saving over SMARTS": ".1f" };
showTable(byBound, { name: "bounds", caption: "PGSS by each phase's bound", numbers: ".2%", format: asRatio });

const asInPaper = { ...bestPgss, options: { ...phaseOptions, threshold, period: middle } };
const takes = `That is at a period of ${formatCompact(bestPeriod)}, where SMARTS with no phases gives ${says(noPhases)}; at ${formatCompact(middle)} and ${threshold}π, PGSS gives ${says(await barOf("", asInPaper))}.`;
showTable([{ "what it takes": takes }], { name: "headline" });

// %% [markdown] tags=["reason:best-setting", "reason:beats-turbo"]
// With the defaults, the paper's setting is not the best, and PGSS is less accurate than TurboSMARTS. **The difference
// is ours,** from our reading of the bound. A phase is sampled where it first occurs, until it meets its bound. A loose
// bound stops there, and the phase's later speed is never seen. With ±3% in each phase, the paper's setting beats
// TurboSMARTS, but saves little. At the longest period there are too few samples to meet a bound, so PGSS samples
// nearly every period.

// %% [markdown]
// ### What thinning changes
//
// A published recording keeps one unit in a hundred, and counts PGSS's vectors in 250ths of a period. Each file also has
// the headline from before it was thinned, at the paper's period and threshold.

// %%
if (choice.isPublished) showTable(thinningEffect("pgss"), { name: "thinning", numbers: ",.3~r" });
else showText("These recordings were simulated here, and are whole.");

// %% [markdown]
// ## Against the program's length
//
// SMARTS takes a sample in every million instructions, however long the program is. PGSS stops sampling a phase once it
// has met its bound, so its saving should grow with the length. Here both have the paper's period at every length.
// Circles are the programs, at each scale up to this one if they were simulated. Triangles repeat the longest runs end to end, which is a
// projection: a real program would go on to new phases.
//
// The paper does not print its lengths. Its PGSS takes at most a hundredth of SimPoint's $10^9$ instructions and its
// SMARTS ten times that, which one sample in a million makes $2.5 \times 10^{10}$. A longer run than that mostly enlarges
// the baseline.
//
// > **Try** a threshold of 0.1 in `papersPgss`, and see whether the saving comes sooner with fewer phases to fill.

// %%
const papersPgss = { ...phaseOptions, threshold: 0.05, period: 1_000_000, spacing: 1_000_000, seed: seeds[0] };
const byLength = await recordByLength(choice, machine, { scale: choice.scale, repeats, profiles: ["takenBranches"] });
const points = [];
for (const { runs: some, length, laps } of byLength) {
  if (some.some((run) => run.truth.instructions < 2 * papersPgss.period)) continue;
  const estimates = await analyseAll("estimate", some, [{ method: "pgss", options: papersPgss, laps }]);
  // SMARTS would take a sample and its warm-up in every period.
  const savings = estimates.map(({ detailedShare }) => (warmUp + 1000) / papersPgss.period / detailedShare);
  points.push({ length, method: "PGSS", value: logAverage(savings), repeated: laps > 1 });
}
const atPapersLength = trendAt(points, paper.instructions);
const savingChart = lengthChart({
  title: "PGSS's saving over SMARTS, as a geometric mean over the programs, against their length",
  points,
  paper: { length: paper.instructions, values: { PGSS: paper.savingOverSmarts } },
  figure: { title: "Times less detailed simulation", format: "~g" },
});
await showFigure({ name: "length", ...savingChart });

// %% [markdown]
// ## Time
//
// Less detail saves time only if the rest of the run is much quicker. Between samples, the simulator **warms**: it keeps
// caches and predictors up to date, with no pipeline. The table has its speed in each mode, with and without PGSS's
// counters.
//
// Figure 13 adds up the time for all the programs, or for `timedPrograms`. Full detail, SMARTS and PGSS really drive the
// simulator through each one, which gives that program's price of detail, of warming, and of warming with the counters.
// The other methods' instructions are priced at those. As in the paper nothing is checkpointed, so TurboSMARTS pays a
// warming pass for each round of samples, and both SimPoints pay for their profile.
//
// The published programs cannot be run, so their times are published ones: of `gzip`, `bzip2` and `perl` with other inputs,
// on the development machine, and with ±3% for each phase.
//
// > **Try** `retime = true`, which takes them again on this computer, in about an hour. `alsoTimed = ["SimPoint"]` then
// > checks a priced bar against the clock.

// %%
const isTimedHere = !choice.isPublished || retime || timedPrograms.length > 0 || alsoTimed.length > 0;
const usuallyTimed = choice.isPublished ? ["debian/gzip", "debian/bzip2", "debian/perl"] : [];
const timedNames = timedPrograms.length > 0 ? timedPrograms : usuallyTimed;

function publishedTimes() {
  const speeds = publishedTable("debian", "pgss", "speeds") as { mode: string; plain: number; tracking: number }[];
  const live = from(publishedTable("debian", "pgss", "live-runs"));
  return { speeds, speedsOf: `${usuallyTimed[0]}, as published`, live, modelled: [] };
}

async function takeTimes() {
  const named = programsNamed(timedNames, { scale: choice.scale });
  const toTime = named.length > 0 ? await recordAll(named, [machine]) : runs;
  const focusRun = toTime.find((run) => run.program.name === focus) ?? toTime[0];
  const speeds = await modeSpeeds(focusRun, { seed: seeds[0] });

  const timedRuns = reading.isUndone("total-time") ? [focusRun] : toTime;
  const priced = contenders.filter(({ name }) => name !== "SMARTS, tuned");
  const ranLive = rowsWhere(priced, { name: ["SMARTS", "PGSS", ...alsoTimed] });
  const timings = await methodTimings(timedRuns, ranLive, { seed: seeds[0], retime });
  const prices = { profilingMips: speeds[0].tracking, ownPrice: ["PGSS"] };
  const modelled = secondsByMode(timings, await trials(timedRuns, priced, [seeds[0]]), prices);
  const live = from(timings)
    .groupby("method")
    .rollup({ seconds: op.sum("seconds"), "live against replay": (d) => op.max(op.abs(d.moved)) });
  return { speeds, speedsOf: focusRun.program.name, live, modelled };
}

const { speeds, speedsOf, live, modelled } = isTimedHere ? await takeTimes() : publishedTimes();
showTable(speeds, { name: "speeds", caption: `MIPS on ${speedsOf}`, digits: 0, wallClock: true });

// %%
const pricedAndLive = [
  { data: modelled, mark: "bar", color: "mode" },
  { data: live, mark: { type: "point", color: "black" } },
];
await showFigure({
  title: `Figure 13. Time to estimate the programs' CPIs${isTimedHere ? "" : ", as published"}`,
  wallClock: true,
  x: amount("seconds", isTimedHere ? "Seconds: a dot is a method that ran live" : "Seconds, live"),
  y: "method",
  marks: isTimedHere ? pricedAndLive : [{ data: live, mark: "bar" }],
});
const caption = "Live runs in all, and the most that imperfect warming moved a CPI";
showTable(live, { name: "live-runs", caption, format: { "live against replay": ".3%" }, wallClock: ["seconds"] });

// %% [markdown] tags=["reason:tracking-cost"]
// In the published times, the counters cost more than the paper's. **The difference is ours.** Our warming takes so few
// host instructions that even those which count a block show.

// %% [markdown]
// ## What the paper leaves open
//
// - **The bits.** Bit 0 of an address is always 0, and our programs are small, so the five are drawn from bits 1 to 11.
// - **Whose sample it is.** A phase is known only once its period has run. The decision to sample follows the period just
//   ended; the sample starts the next period, and belongs to whichever phase that turns out to be.
// - **Matching.** A phase is the sum of its normalised vectors, and of several within the threshold the closest wins.
// - **The bound.** The whole run has ±3% at 99.7%, the bound given for TurboSMARTS, and a phase that over the root of its
//   weight. No phase is done with under 8 samples.
// - **Phases with no sample** take the CPI of the sampled phase at the smallest angle.
// - **Averages** are of CPI, weighted by instructions. Warm-up counts as detailed simulation.
// - **TurboSMARTS** draws from SMARTS's samples, and stops short of its bound if they run out.
// - **SimPoint** clusters full basic block vectors, not the 32 counters. To keep eleven settings quick, it finds its
//   centres from 1,000 intervals and two starts, and the search for the best setting uses the first seed only.
// - **The periods and thresholds** are not all legible in our copy; we take steps of ten, and of 0.05π.
//
// ## Claims
//
// The rules are in `data/claims/pgss.json`. A claim is not tested if these programs are too short for it to fail, and
// needs a larger scale only if its trend with length would meet the rule at the paper's length.

// %%
const errorOf = (method: string, column = "mean error") => valueWhere(standings, column, { method });
const errors = (...methods: string[]) => methods.map((method) => formatPercent(errorOf(method), 2)).join(" and ");
const detailOf = (method: string) => valueWhere(standings, "detailed (geometric mean)", { method });
const saving = (method: string) => detailOf(method) / detailOf("PGSS");
const saved = (method: string) => formatSaving(saving(method));
const rival = mostBy(contenders.slice(0, -1), ({ name }) => -detailOf(name)).name;
const tooShort = reading.isUndone("scale") && logAverage(lengths) < 50 * detailOf("PGSS");

const kneeAt = knee(rowsWhere(detection, { above: 0.5 }), "threshold", "detected");
const [tight, loose] = [min, max].map((end) => rowsWhere(coarsening, { threshold: end(thresholds) }));
const coarser = tight.filter((row, at) => loose[at].phases < row.phases && loose[at].deviation > row.deviation).length;
const [best, papersBest] = [bestPgss.setting, `${formatCompact(middle)}, ${paper.threshold}π`];
const atPapersBest = valuesWhere(sweep, "error", { setting: papersBest });
const turbos = rowsWhere(contest, { method: "TurboSMARTS" });
const pool = (program: string) => valueWhere(contest, "detailed", { program, method: "SMARTS", seed: seeds.at(-1) });
const missed = turbos.filter(({ error }) => error > 0.03);
const exhausted = turbos.filter(({ program, detailed }) => detailed >= 0.99 * pool(program)).length;

const [, inWarming, inDetail] = speeds.map(({ plain, tracking }) => plain / tracking - 1);
const lead = (method: string, over: string) =>
  valueWhere(live, "seconds", { method: over }) / valueWhere(live, "seconds", { method });
// A pass of SMARTS is nearly all warming.
const [warmingLead, pgssLead] = [lead("SMARTS", "Full detail"), lead("PGSS", "SMARTS")];

// %%
const wouldSave = !reading.isUndone("trend") && atPapersLength >= 5;
const findings = {
  knee: finding(`${kneeAt}π`, kneeAt >= 0.025 && kneeAt <= 0.1),
  "best-setting": finding(`${best}, at ${errors("PGSS")}`, best === papersBest),
  "fewer-phases": finding(`${coarser} of ${runs.length} programs`, coarser >= 0.75 * runs.length),
  "less-than-smarts": finding(saved("SMARTS"), saving("SMARTS") >= 5, wouldSave),
  "less-than-simpoint": finding(
    `${saved("SimPoint")} and, online, ${saved("Online SimPoint")}`,
    Math.min(saving("SimPoint"), saving("Online SimPoint")) >= 50,
    tooShort,
  ),
  "least-detail": finding(`${saved(rival)} than ${rival}`, saving(rival) >= 4),
  "beats-turbo": finding(
    `${errors("PGSS")} against ${errors("TurboSMARTS")}`,
    errorOf("PGSS") < errorOf("TurboSMARTS"),
  ),
  "behind-smarts": finding(
    `${errors("PGSS")} against ${errors("SMARTS", "SimPoint")}`,
    errorOf("PGSS") > Math.max(errorOf("SMARTS"), errorOf("SimPoint")),
  ),
  "turbo-misses": finding(`${missed.length} of ${turbos.length} runs`, missed.length >= turbos.length / 4),
};

// %%
const onTime = {
  "tracking-cost": finding(
    `${formatPercent(inWarming, 2)} in warming, ${formatPercent(inDetail, 2)} in detail`,
    Math.max(inWarming, inDetail) <= 0.03,
  ),
  "little-time-saved": finding(
    `PGSS is ${formatRatio(pgssLead)} as fast as SMARTS, with warming ${formatRatio(warmingLead, 1)} as fast as detail`,
    warmingLead <= 8 && pgssLead < 1.5 && (pgssLead >= 0.9 || reading.isUndone("two-sided")),
  ),
};

// %%
const sizes = { instructions: lengths, "instructions in the middle period": [middle] };
showVerdicts(reading, { ...findings, ...onTime }, sizes, {
  "best-setting": atPapersBest.length > 0 && `The paper's setting gives ${formatPercent(mean(atPapersBest), 2)}.`,
  "less-than-smarts": `${saved("SMARTS, tuned")} than SMARTS tuned to ±3%.${points.length > 1 ? ` At the paper's period, the trend gives ${formatRatio(atPapersLength, 1)} at its length.` : ""}`,
  "less-than-simpoint": `SimPoint's intervals are ${intervals.map(formatCompact).join(", ")}.`,
  "behind-smarts": `At each program's best setting, SimPoint's error is ${formatPercent(errorOf("SimPoint", "error at each program's best"), 2)}.`,
  "little-time-saved":
    timedNames.length > 0 && `${isTimedHere ? "Timed on" : "Published times of"} ${timedNames.join(", ")}.`,
  "tracking-cost": `Times of ${speedsOf}.`,
  "turbo-misses": `It takes as many samples as SMARTS in ${exhausted} of them. It misses on: ${[...new Set(valuesWhere(missed, "program"))].join(", ") || "none"}.`,
});
showSummary({
  question: "Where should PGSS's threshold be, and what does PGSS then save?",
  findings: [
    `At ${formatCompact(mean(lengths))} instructions, PGSS needs **${saved("SMARTS")}** detail than SMARTS; the paper, at ${formatCompact(paper.instructions)}, has ${paper.savingOverSmarts}× less.`,
    takes,
    `Its best period and threshold are **${best}**, and the knee is at ${kneeAt}π; the paper has ${paper.threshold}π for both.`,
    `Its mean error is **${errors("PGSS")}**, against ${errors("SMARTS", "SimPoint")} for SMARTS and SimPoint.`,
  ],
  figure: "phases",
});
