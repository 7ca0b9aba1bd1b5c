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
import { from, op } from "arquero";
import { mean } from "simple-statistics";
import { amount, category, combinations, percentage, programsNamed, recordAll, type Scale, showFigure } from "phaselab";
import { requireItems, showTable } from "phaselab";
import { dial, formatCompact, formatCount, methodColor, panels, paperLine, plot, showSummary } from "phaselab/charts";
import { rounded, span } from "phaselab/charts";
import { choosePrograms, lengthChart, namedSettings, pgssPaper, readPaper, recordByLength } from "phaselab/papers";
import { showSettings, showThinning, showVerdicts, thinningOf } from "phaselab/papers";
import type { PgssOptions, TurboSmartsOptions } from "phaselab/samplers";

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
const undone = pgssPaper.undoneBy(reading);

const choice = choosePrograms("pgss", { scale, programs, simulate });
const runs = await recordAll(choice.programs, [machine]);
await pgssPaper.gatherProfiles(runs);

const lengths = pgssPaper.lengthsFor(runs, reading);
const { periods, middlePeriod, intervals } = lengths;
const { grid, resolution, folded } = thinningOf(runs[0]); // these keep a method to what was published

// %%
const warmUp = 3000;
const pgssOptions = {
  bound: "by-weight",
  tolerance,
  minSamples,
  spacing: middlePeriod, // the least distance between two samples of a phase
  warmUp,
  resolution,
  ...undone.pgss,
} satisfies PgssOptions;

// %%
requireItems({ thresholds });
const meanLength = mean(runs.map((run) => run.truth.instructions));
const spacings = [...new Set([pgssOptions.spacing, middlePeriod])].map(formatCompact).join(", or ");
showSettings([
  ["programs", "10 of SPEC CPU2000", choice.description],
  ["a program's length", "about 25B, by its ratios", formatCompact(meanLength)],
  ["PGSS's periods", "three, the middle one 1M", periods.map(formatCompact).join(", ")],
  ["thresholds (π)", "five, from 0.05", thresholds.join(", ")],
  ["between samples of a phase, or of SMARTS", "1M", spacings],
  ["SimPoint's intervals", "1M, 10M, 100M", intervals.map(formatCompact).join(", ")],
  ["warm-up and sample", "3,000 and 1,000", `${formatCount(warmUp)} and 1,000`],
]);

// %% [markdown]
// ## Why small samples, and why phases
//
// Figure 2 draws the instructions per cycle (IPC) of the same stretch four times. What swings at the shortest period is
// averaged away at the long ones, where SimPoint works.
//
// > **Try** another program in the menu, and look for the period at which its swings disappear.

// %%
const timeAxis = amount("at", "Instructions (millions)");
const thinLine = { type: "line", strokeWidth: 1 };
const drawnPeriods = [1, 10, 100, 1000].map((multiple) => multiple * lengths.finest);

await showFigure({
  title: "Figure 2. IPC at the start of a program, at four periods",
  data: pgssPaper.ipcAtStart(runs, 2000 * lengths.finest, drawnPeriods),
  controls: { program: "lz" },
  row: { field: "period", title: "Period", header: { format: "~s" } },
  x: timeAxis,
  y: amount("IPC"),
  mark: { ...thinLine, interpolate: "step-after" },
  height: 70,
});

// %% [markdown]
// Figure 3 shows a program's IPC over time, and beside it how many cycles it spends at each IPC. Several peaks mean that
// most of the variance lies between phases, so that a sampler which knows the phase needs far fewer samples.

// %%
// The bins set the ticks, which one decimal would misname.
const ipcAxis = amount("IPC", "IPC", { format: ".3~f", scale: "tight" });

await showFigure({
  title: "Figure 3. IPC over time, and its distribution",
  data: pgssPaper.ipcOverTime(runs, 500),
  controls: { program: "multigrid" },
  hconcat: [
    plot({ x: timeAxis, y: ipcAxis, mark: thinLine, width: 420 }),
    plot({
      x: { ...amount("cycles", "Cycles", { format: "~s" }), aggregate: "sum" },
      y: { ...ipcAxis, bin: { maxbins: 30 } },
      mark: "bar",
      width: 140,
    }),
  ],
  resolve: { scale: { y: "shared" } },
});

// %% [markdown]
// ## Choosing the threshold
//
// Take every pair of consecutive periods, by default the shortest. How far did the vector turn, and how much did the IPC
// change? The change is in standard deviations of that program's IPC, and every program has the same weight. Pairs are
// counted in bins of 0.005π and a tenth of a deviation; the top row holds all larger changes too.
//
// > **Try** `period: middlePeriod` in `vectors`, and then `seed: seeds[1]` too. That hashes other address bits, and
// > shows how much of this picture is luck.

// %%
requireItems({ seeds });
const vectors = { period: periods[0], seed: seeds[0], resolution };
const pairs = await pgssPaper.pairsOfPeriods(runs, vectors);

await showFigure({
  title: "Figure 7. Change in IPC against change in the vector",
  data: pairs.overall,
  mark: "rect",
  x: { ...amount("angle", "Angle between consecutive vectors (π)"), bin: { step: 0.025 } },
  y: { ...amount("change", "Change in IPC (deviations)"), bin: { step: 0.2 } },
  color: { field: "share", aggregate: "sum", scale: { type: "log" }, legend: { format: ".1~p" }, title: "Pairs" },
});

// %% [markdown]
// A threshold divides that plane. Figure 8 gives the share of real changes that it detects, and Figure 9 the share of its
// detections that are false alarms, for four opinions of how large a real change is. A good threshold is high on the
// first and low on the second.

// %%
const realChanges = [0.1, 0.3, 0.5, 1]; // in standard deviations
const thresholdAxis = amount("threshold", "Threshold (π)");
const curves = {
  data: pgssPaper.detectionCurves(pairs, realChanges),
  x: thresholdAxis,
  color: category("above", "Real above (deviations)"),
  strokeDash: category("above", "Real above (deviations)"),
  marks: ["line", paperLine("x", paper.threshold, `a knee near ${paper.threshold}π`)],
};

await showFigure({
  title: "Figure 8. Real changes of IPC that each threshold detects",
  ...curves,
  y: percentage("detected", "Of the real changes"),
});
await showFigure({
  title: "Figure 9. Detections that are false alarms, by threshold",
  ...curves,
  y: percentage("false", "Of the detections"),
});

// %% [markdown]
// A knee needs many real changes that hardly turn the vector. Here is Figure 8 for each program, with changes of half a
// deviation or more.

// %%
showTable(pgssPaper.kneesByProgram(pairs, 0.5), {
  name: "knees",
  caption: "Real changes",
  digits: 3,
  format: { "missed at 0.05π": ".0%" },
});

// %% [markdown] tags=["reason:knee"]
// With the defaults, the knee is far from the paper's. **The difference is the programs'.** Only `glpk` and `tachyon`
// change speed much while their vectors hardly turn, and only they have a knee near the paper's. For the others the
// curve falls almost in a straight line.

// %% [markdown]
// Figure 10 shows what the threshold does to the phases themselves. Fewer phases need fewer samples, but each hides more
// variation. A line is a program. The paper draws `twolf` alone.

// %%
requireItems({ thresholds });
const phases = await pgssPaper.phasesByThreshold(runs, vectors, thresholds);

const asCount = { scale: 1, ticks: [0, 10, 100, 1000, 10_000] };
await showFigure({
  title: "Figure 10. Phases by threshold",
  data: phases,
  ...panels(
    [
      amount("phases", "phases", asCount),
      amount("changes", "changes", asCount),
      amount("deviation", "deviation of IPC within a phase"),
    ],
    { x: thresholdAxis, detail: "program", mark: thinLine, width: 175, height: 175 },
  ),
});

// %% [markdown]
// A loose threshold can also give more phases. A vector that is close to the last one joins its phase, so a phase can
// **drift** out of reach of the vector that began it. When that vector comes back, it begins another.

// %%
showTable(pgssPaper.drift(phases), {
  name: "drift",
  caption: "Phases at two thresholds, and how many of the loosest's drifted",
});

// %% [markdown]
// ## PGSS at work
//
// On the left, a dot is one of 200 periods spread over the run, coloured by the phase that PGSS put it in, and ringed if
// PGSS sampled it. Colours repeat if there are many phases. On the right is the error that comes of it.
//
// > **Try** dragging the threshold up. Phases merge; look for where one starts to hold periods of very different IPC,
// > and what that does to the error.

// %%
requireItems({ seeds });
const sliderThresholds = Array.from({ length: 12 }, (_, step) => (step + 1) / 40);
const atWork = await pgssPaper.atWork(runs, { ...pgssOptions, threshold, period: middlePeriod, seed: seeds[0] }, [
  ...sliderThresholds,
  threshold,
]);

// %%
await showFigure({
  name: "phases",
  title: "PGSS's phases, and its error",
  controls: { program: focus, threshold: { value: threshold, label: "Threshold (π)" } },
  hconcat: [
    plot({
      data: atWork.periods,
      x: timeAxis,
      y: amount("IPC"),
      color: { field: "phase", legend: null },
      stroke: { condition: { test: "datum.sampled", value: "black" }, value: "transparent" },
      mark: { type: "point", size: 30, strokeWidth: 0.8 },
      width: 380,
    }),
    plot({
      data: atWork.outcomes,
      x: amount("tried", "Threshold (π)"),
      y: percentage("error", "Error"),
      marks: ["line", paperLine("x", paper.threshold, "best"), dial("threshold")],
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
// > **Try** a larger `spacing` in `pgssOptions`, near the top, and set the detail saved against the error.

// %%
requireItems({ thresholds, seeds });
const pgssSettings = combinations({ period: periods, threshold: thresholds }).map(({ period, threshold }) => ({
  name: "PGSS",
  method: "pgss",
  options: { period, threshold, ...pgssOptions },
  // The rest are labels, which become columns.
  setting: pgssPaper.settingName(period, threshold),
  period: formatCompact(period),
  threshold,
}));
const sweep = await pgssPaper.tryOut(runs, pgssSettings, seeds);

// %%
const errorAxis = percentage("error", "Error in IPC", { scale: "sqrt", ticks: [0, 0.01, 0.03, 0.1, 0.3, 1] });
const programAxis = { ...category("program"), axis: { labelAngle: -35 } };
const byThreshold = { field: "threshold", type: "ordinal", title: "Threshold (π)" };

await showFigure({
  name: "figure-11",
  title: "Figure 11. PGSS's error by threshold and period",
  data: sweep
    .groupby("program", "period", "threshold")
    .rollup({ error: op.mean("error"), best: op.min("error"), worst: op.max("error") }),
  row: category("period", "Period", periods.map(formatCompact)),
  x: programAxis,
  xOffset: byThreshold,
  y: errorAxis,
  marks: [{ mark: "bar", color: byThreshold }, span("y", "best", "worst")],
  resolve: { scale: { y: "independent" } },
  width: 600,
  height: 130,
});

// %%
const bySetting = sweep
  .groupby("period", "threshold", "seed")
  .rollup({ error: op.mean("error"), detailed: op.mean("detailed") })
  .groupby("period", "threshold")
  .rollup({
    "mean error": op.mean("error"),
    "best seed": op.min("error"),
    "worst seed": op.max("error"),
    "detailed instructions": op.mean("detailed"),
  });

showTable(bySetting, {
  name: "sweep",
  caption: "Averaged over programs",
  numbers: ".2%",
  format: { threshold: "", "detailed instructions": ",.0f" },
});

// %% [markdown]
// ## Against the other methods
//
// SimPoint is tried at the paper's eleven settings, and online SimPoint at nine. For those and for PGSS, Figure 12 shows
// the one setting that is best overall. A setting that simulates over half of the programs in detail is not entered. The
// table adds the best for each program, which nobody could know in advance.
// SMARTS appears as the paper runs it, once at a fixed spacing, and as its authors do, until it meets ±3%. TurboSMARTS
// takes SMARTS's samples in random order until it meets its bound, by default the same.
//
// > **Try** `tolerance: 0.01` in `turboOptions`, and see how much nearer to SMARTS its error and its detail come.

// %%
const clusterings = [
  ...combinations({ interval: intervals, k: [5, 10, 20] }),
  { interval: intervals[1], k: 30 },
  { interval: intervals[0], k: 300 },
];
const simpointSettings = namedSettings(
  "SimPoint",
  "simpoint",
  clusterings.filter(({ interval, k }, place) => place === 0 || lengths.fits(interval, k)),
  ({ interval, k }) => `${formatCompact(interval)}, ${k} clusters`,
  { sampleSize: 1000, starts: 2, folded },
);

// %%
const onlineIntervals = intervals.filter((interval, place) => place === 0 || interval <= lengths.shortestProgram / 10);
const onlineSettings = namedSettings(
  "Online SimPoint",
  "online-simpoint",
  combinations({ interval: onlineIntervals, threshold: [0.05, 0.1, 0.2] }),
  ({ interval, threshold }) => pgssPaper.settingName(interval, threshold),
  { resolution },
);

// %%
const ofSimpoints = await pgssPaper.tryOut(runs, [...simpointSettings, ...onlineSettings], [seeds[0]]);
const searched = pgssPaper.search(sweep, ofSimpoints);
const bestPgss = pgssPaper.best(pgssSettings, searched);

// %%
const smartsOptions = { warmUp, grid };
const turboOptions: TurboSmartsOptions = { ...smartsOptions, spacing: middlePeriod, ...undone.turboSmarts };
const turboTolerance = turboOptions.tolerance ?? 0.03;
const turboBound = `±${rounded(100 * turboTolerance)}% at 99.7%`;
const contenders = [
  pgssPaper.evenSamples(middlePeriod, smartsOptions),
  { name: "SMARTS, tuned", method: "smarts", setting: "±3% at 99.7%", options: smartsOptions },
  { name: "TurboSMARTS", method: "turbo-smarts", setting: turboBound, options: { ...turboOptions } },
  pgssPaper.best(simpointSettings, searched),
  pgssPaper.best(onlineSettings, searched),
  bestPgss,
];
const contest = await pgssPaper.tryOut(runs, contenders, seeds);

// %%
await showFigure({
  name: "figure-12",
  title: "Figure 12. Error and detailed simulation, as means over the seeds",
  data: contest.groupby("program", "method").rollup({ error: op.mean("error"), detailed: op.mean("detailed") }),
  ...panels(
    [errorAxis, amount("detailed", "Detailed instructions", { scale: "log", format: "~s" })],
    { x: programAxis, xOffset: "method", color: methodColor(), mark: "point", width: 560, height: 170 },
    "vconcat",
  ),
});

// %%
const standings = pgssPaper.standings(contest, searched);
showTable(standings, {
  name: "standings",
  caption: "Over all programs and seeds",
  numbers: ".2%",
  format: { "detailed (geometric mean)": ",.0f", "runs over half in detail": "d" },
});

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
// Where does the detail go? TurboSMARTS asks for its bound once, of the whole run, which takes a number of samples in proportion
// to the squared coefficient of variation (SCV) of their CPIs. PGSS needs `minSamples` of every phase, however small,
// and takes more until the phase meets its bound.

// %%
showTable(pgssPaper.whereSamplesGo(atWork, threshold), {
  name: "samples",
  caption: `Samples, with PGSS at ${formatCompact(middlePeriod)} and ${threshold}π, and the share of them in its small phases`,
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

/** PGSS at the paper's period, with these changes. */
const pgssWith = (setting: string, changes: PgssOptions) => ({
  name: "PGSS",
  method: "pgss",
  setting,
  options: { ...pgssOptions, ...changes, threshold, period: middlePeriod },
});
const boundSettings = Object.entries(bounds).map(([name, bound]) => pgssWith(name, bound));
const byBound = await pgssPaper.savings(runs, boundSettings, seeds, contest);

// %%
const bestPeriod = bestPgss.options.period;
const smartsAtBest = pgssPaper.evenSamples(bestPeriod, smartsOptions);
const [atBest, noPhases, asInPaper] = await pgssPaper.savings(
  runs,
  [
    { ...bestPgss, setting: `the best setting: ${bestPgss.setting}` },
    { ...smartsAtBest, setting: `no phases: SMARTS ${smartsAtBest.setting}` },
    pgssWith(pgssPaper.settingName(middlePeriod, threshold), {}),
  ],
  seeds,
  contest,
);

// %%
await showFigure({
  name: "what-it-takes",
  title: "What it takes to get the paper's saving",
  data: [...byBound, atBest, noPhases],
  x: amount("saving over SMARTS", "Times less detailed simulation than SMARTS"),
  y: category("bound", null, [...Object.keys(bounds), atBest.bound, noPhases.bound]),
  marks: [
    { type: "bar", color: "#c5d8e6" },
    { mark: { type: "text", align: "left" }, x: { value: 4 }, text: { field: "says" } },
    paperLine("x", paper.savingOverSmarts, `${paper.savingOverSmarts}×`),
  ],
  height: { step: 22 },
});

// %%
showTable(from(byBound).select("bound", "mean error", "worst error", "detail", "saving over SMARTS"), {
  name: "bounds",
  caption: "PGSS by each phase's bound",
  numbers: ".2%",
  format: { detail: ",.0f", "saving over SMARTS": ".1f" },
});

const headline = pgssPaper.whatItTakes(bestPeriod, noPhases, asInPaper);
showTable([{ "what it takes": headline }], { name: "headline" });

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
showThinning("pgss", choice);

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
requireItems({ seeds });
const papersPgss = { ...pgssOptions, threshold: 0.05, period: 1_000_000, spacing: 1_000_000, seed: seeds[0] };
const byLength = await recordByLength(choice, machine, { scale: choice.scale, repeats, profiles: ["takenBranches"] });
const savingByLength = await pgssPaper.savingByLength(byLength, papersPgss);

await showFigure({
  name: "length",
  ...lengthChart({
    title: "PGSS's saving over SMARTS, as a geometric mean over the programs, against their length",
    points: savingByLength,
    paper: { length: paper.instructions, values: { PGSS: paper.savingOverSmarts } },
    figure: { title: "Times less detailed simulation", format: "~g" },
  }),
});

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
// The published programs cannot be run, so by default their times are published ones: of `gzip`, `bzip2` and `perl` with other inputs,
// on the development machine, and with ±3% for each phase.
//
// > **Try** `retime = true`, which takes them again on this computer, in about an hour. `alsoTimed = ["SimPoint"]` then
// > checks a priced bar against the clock.

// %%
async function timeOnThisComputer() {
  const usualNames = choice.isPublished ? pgssPaper.TIMED_PROGRAMS : [];
  const named = programsNamed(timedPrograms.length > 0 ? timedPrograms : usualNames, { scale: choice.scale });
  const timedRuns = named.length > 0 ? await recordAll(named, [machine]) : runs;
  const methods = contenders.filter(({ name }) => name !== "SMARTS, tuned");
  const live = ["SMARTS", "PGSS", ...alsoTimed];
  return pgssPaper.takeTimes(timedRuns, methods, reading, { live, focus, seed: seeds[0], retime });
}

const asksForTimes = retime || timedPrograms.length > 0 || alsoTimed.length > 0;
const times = choice.isPublished && !asksForTimes ? pgssPaper.publishedTimes() : await timeOnThisComputer();
showTable(times.speeds, { name: "speeds", caption: `MIPS on ${times.speedsOf}`, digits: 0, wallClock: true });

// %%
const pricedAndLive = [
  { data: times.modelled, mark: "bar", color: "mode" },
  { data: times.live, mark: { type: "point", color: "black" } },
];
await showFigure({
  title: `Figure 13. Time to estimate the programs' CPIs${times.isPublished ? ", as published" : ""}`,
  wallClock: true,
  x: amount("seconds", times.isPublished ? "Seconds, live" : "Seconds: a dot is a method that ran live"),
  y: "method",
  marks: times.isPublished ? [{ data: times.live, mark: "bar" }] : pricedAndLive,
});

showTable(times.live, {
  name: "live-runs",
  caption: "Live runs in all, and the most that imperfect warming moved a CPI",
  format: { "live against replay": ".3%" },
  wallClock: ["seconds"],
});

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
// - **The bound.** The whole run has `tolerance` at 99.7%, by default the ±3% given for TurboSMARTS, and a phase that over
//   the root of its weight. No phase is done with under `minSamples` samples.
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
const conclusions = pgssPaper.conclude(reading, {
  runs,
  middlePeriod,
  intervals,
  pairs,
  phases,
  sweep,
  contest,
  standings,
  turboTolerance,
  savingByLength,
  times,
  headline,
});

showTable(conclusions.workings ?? [], {
  name: "workings",
  caption: "The figures of the claims that are worked out from others",
});
showVerdicts(reading, conclusions.findings, conclusions.sizes);
showSummary({
  question: "Where should PGSS's threshold be, and what does PGSS then save?",
  findings: conclusions.sentences,
  figure: "phases",
});
