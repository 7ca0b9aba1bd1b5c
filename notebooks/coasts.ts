// %% [markdown]
// # Coarse phases and multi-level sampling
//
// SimPoint simulates a few short intervals in detail, but the last of them usually lies near the program's end, so
// nearly everything still has to run functionally. Li, Zhang, Chen and Zang look at a coarser grain. **COASTS** cuts a
// program at the iterations of its outermost loops, sorts those into at most three phases, and simulates the *earliest*
// of each. Its points are long, so **multi-level sampling** runs SimPoint inside each of them.
//
// If a detailed instruction costs as much as $r$ functional ones, a method that simulates $D$ instructions in detail and
// $F$ functionally takes the time
//
// $$T = rD + F.$$
//
// Functional simulation only computes what the program does; detailed simulation also times it. A **point** is a stretch
// that is timed, and stands for all of its phase. CPI is cycles per instruction.

// %%
import { from, not } from "arquero";
import { max, min } from "simple-statistics";
import { amount, category, percentage, recordAll, rowsWhere, type Run, type Scale, showFigure } from "phaselab";
import { requireItems, showTable, showText, tabulate, valuesWhere } from "phaselab";
import { formatCount, formatPercent, formatRatio, guide, methodColor, paperLine, paperMarks } from "phaselab/charts";
import { showSummary, span } from "phaselab/charts";
import { choosePrograms, coastsPaper, heaviestPhase, impliedPrice, lengthChart } from "phaselab/papers";
import { type LengthPoint, pointCourse, pointPlaces, publishedTable, readPaper, recordByLength } from "phaselab/papers";
import { showSettings, showThinning, showVerdicts, thinningOf } from "phaselab/papers";
import { coasts, type CoastsOptions, loopOutline, multiLevel, profileAll, simpoint } from "phaselab/samplers";

// %% tags=["parameters"]
const scale = "published" as Scale | "published"; // "tiny", "small" or "ref" simulates the bundled programs
const programs: string[] = []; // programs to simulate in place of the published ones
const simulate: boolean = false; // true simulates the published programs in full, which takes hours
const machines = ["coasts-a", "coasts-b"];
const focus = "multigrid"; // the program of the loop tree and Figure 1, or else the first
const livePrograms = ["stencil"]; // timed live, if among the programs that are simulated
const minCoverage = 0.01;
const minIterations = 4; // a loop with fewer gives way to those inside it
const aimedIterations = 432; // so does one that is further from this many than they are; Table III implies it
const coarseMaxK = 3;
const fineMaxK = 30;
const finePeriods = 1; // the fine interval, in a program's finest periods
const clusterSample = 500; // k-means finds its centres from this many intervals
const costRatio = 10; // r, as Table III implies it
const seed = 1;
const earlier: string[] = []; // changes to undo, from the table after the claims, or "all"

// %% [markdown]
// ## The programs
//
// Each program is simulated in full on each machine, for the truth, and profiled twice: for its loops and for its basic
// block vectors. With no parameters, all that is read from the files that come with Phaselab: ten Debian programs,
// [thinned](#What-thinning-changes). The readings of the paper were fixed before these inputs were run, though the programs
// had been seen on others.
//
// > **Try** `scale = "small"`, which simulates the bundled programs. Their loops are far more regular.

// %%
const reading = readPaper("coasts", earlier, { edition: 2 });
const paper = reading.data.numbers;
const undone = coastsPaper.undoneBy(reading);

requireItems({ machines });
const choice = choosePrograms("coasts", { scale, programs, simulate });
const runsOnEachMachine = await recordAll(choice.programs, machines);
const runs = runsOnEachMachine.filter((_, place) => place % machines.length === 0); // on the first
await profileAll(runs, ["loops", "blocks"]);

const focusRun = runs.find((run) => run.program.name === focus) ?? runs[0];
const { folded } = thinningOf(focusRun); // keeps a method to the vectors that were published

// %%
const price = undone.price ?? costRatio;
const papersPrice = impliedPrice(paper.points, paper.speedup.COASTS);
const fineInterval = (run: Run) => coastsPaper.fineIntervalOf(run, undone.finePeriods ?? finePeriods);

const papersIntervals = `${formatCount(paper.instructions / paper.points.SimPoint.length)}, by Table III`;
showSettings([
  ["programs", "SPEC CPU2000", choice.description],
  ["least coverage of a loop", "1%", formatPercent(minCoverage)],
  ["coarse phases, at most", "3", coarseMaxK],
  ["fine phases, at most", "30", fineMaxK],
  ["fine interval", "10,000,000", formatCount(fineInterval(focusRun))],
  ["fine intervals in a program", papersIntervals, formatCount(focusRun.truth.instructions / fineInterval(focusRun))],
  ["resampling threshold", "300,000,000", formatCount(fineMaxK * fineInterval(focusRun))],
  ["cost ratio r", `${papersPrice.likeliest.toFixed(1)}, implied by Table III`, price],
]);

// %% [markdown]
// ## Finding the loops
//
// The loops come from the order in which instructions ran and from nothing else; symbols only lend them names. In the
// tree, a loop's coverage includes the functions that it calls, and ✂ marks the level at which COASTS cuts.
//
// The paper asks for "the appropriate level". In its Table III, 1.6 points make 0.37% of a run, so a run has about 432
// iterations, and by default we take the level that comes nearest to that.
//
// > **Try** `aimedIterations = 10`. The cut moves to outer loops, with far fewer and longer iterations.

// %%
const level = { minCoverage, minIterations, aimedIterations, ...undone.level };

// A C++ symbol can be wider than the page.
const clipped = (name: string) => (name.length > 40 ? `${name.slice(0, 28)}…${name.slice(-11)}` : name);
const asTree = { format: { coverage: ".1%", loop: clipped }, digits: 0, limit: Infinity };
showTable(loopOutline(focusRun, level), { name: "loop-tree", caption: `Loops of ${focusRun.program.name}`, ...asTree });

// %% [markdown]
// Here is every program's tree down to its chosen level. Several loops in a row are all cut, and one that runs too few
// times gives way to those inside it.

// %%
const levels = tabulate(runs, (run) => loopOutline(run, { ...level, toCut: true }));
showTable(levels, { name: "levels", caption: "The level chosen in each program", ...asTree });

// %% [markdown]
// ## Choosing the points
//
// Points depend on the program alone, so each method chooses them once. Figure 1 reduces each interval's vector to its
// first principal component and marks the points: SimPoint's are the most typical of their kind, and those of COASTS
// the first. Each panel has its own scale.
//
// > **Try** `coarseMaxK = 1` among the parameters, and see how much earlier the last point comes with one phase.

// %%
const clustering = { sampleSize: clusterSample, seed, folded };
const upTo = (phases: number) => coastsPaper.criterion(reading, phases);
const coarse: CoastsOptions = { ...level, ...clustering, ...upTo(coarseMaxK) };

const methodsFor = (run: Run) => ({
  SimPoint: simpoint({ ...clustering, interval: fineInterval(run), maxK: fineMaxK }),
  COASTS: coasts(coarse),
  "Multi-level": multiLevel({ ...coarse, interval: fineInterval(run), fineMaxK }),
});
const found = coastsPaper.choosePoints(runs, methodsFor, price);

// %%
const colorOnly = { ...methodColor(), legend: null };
await showFigure({
  title: "Figure 1. Fine and coarse intervals, with the points chosen",
  data: tabulate(
    rowsWhere(found, { method: ["SimPoint", "COASTS"] }),
    ({ run, estimate }) => pointCourse(run, estimate, seed, { folded }),
    "method",
  ),
  controls: { program: focus },
  row: "method",
  x: amount("at", "Instructions (millions)"),
  y: amount("component", "First component"),
  marks: [
    { mark: { type: "line", interpolate: "step-after", strokeWidth: 0.7 }, color: colorOnly },
    { mark: { type: "point", color: "black" }, transform: [{ filter: "datum.isPoint" }] },
  ],
  resolve: { scale: { y: "independent" } },
  height: 150,
});

// %% [markdown]
// The next chart shows every program's points. A run can stop after its last bar, and the bars' total width is its
// detailed simulation.

// %%
const byProgramAndMethod = { y: "program", yOffset: "method", color: methodColor(), height: { step: 9 } };
await showFigure({
  title: "Where in each run the simulation points lie",
  data: tabulate(found, ({ run, estimate }) => pointPlaces(run, estimate), "method"),
  x: percentage("from", "Position in the run"),
  ...byProgramAndMethod,
  marks: [
    { mark: "bar", x2: { field: "to" }, stroke: methodColor() },
    paperLine("x", paper.lastPoint, `COASTS's last point, at ${formatPercent(paper.lastPoint, 0)} on average`),
  ],
});

// %% [markdown]
// ### What the criterion does
//
// The paper takes SimPoint's rule for the number of phases: the smallest whose BIC score is 90% of the way from the
// lowest to the highest. That compares the scores with each other only, so it has no notion of a difference too small
// to matter. The mismatch is the share of the program's code that the points get wrong. Set what further phases take
// off it against how far they move the last point.

// %%
const splits = coastsPaper.splits(found, { ofOne: { ...coarse, maxK: 1 }, ofTen: { ...coarse, ...upTo(10) } });
showTable(splits.table, {
  name: "criterion",
  caption: "The phases that it finds, against one and up to ten",
  numbers: ".1%",
  format: { iterations: ",.0f", phases: "d", "phases of 10": "d" },
});
showText([splits.note, ...splits.warnings].join("\n\n"));

// %% [markdown] tags=["reason:few-phases", "reason:early-last-point", "reason:point-statistics", "reason:coasts-speedup"]
// With the defaults, COASTS finds more phases than in the paper, stops later, and is slower. **The difference is the
// programs'.** The paper's need fewer than two points on average. These take all three, and more if they may, and most
// still have much of their code missed. Any phase that starts late puts the last point there. The criterion adds to
// that, as it splits even `tachyon`, whose three points match its code no better than one at the start.

// %% [markdown] tags=["reason:huge-iteration"]
// With the defaults, no program has a huge iteration. **The difference is the programs'.** Each has a deeper level to
// cut at, as the column "longest" shows. So the claim that multi-level sampling rescues such a program holds with
// nothing to rescue.

// %% [markdown]
// ## Speed
//
// Table III counts what each method simulates. Detailed warm-up counts as detail, and warming as functional simulation.
// Profiling is left out, as in the paper, because it is done once for all machines.

// %%
showTable(coastsPaper.tableIII(found, reading), {
  name: "points",
  caption: "Table III. A point's length, the number of points and the shares simulated (geometric means)",
  numbers: ".2%",
  format: { length: ",.0f", points: ".1f" },
});
showText(coastsPaper.tableIIIInWords(found, reading));

// %% [markdown] tags=["reason:multi-level-speedup", "reason:less-detail"]
// With the defaults, multi-level sampling saves less than in the paper. **The difference is the programs'.** It stops
// as late as COASTS does. And it samples a coarse point again only above the resampling threshold. The paper's typical
// point is above it, and the typical one here is below.

// %% [markdown]
// Figures 3 and 4 turn those counts into time. A bar that points left is a method slower than SimPoint.
//
// > **Try** the slider. When detail is cheap, stopping early is all that counts; when it is dear, long points cost
// > more than they save.

// %%
const sliderPrices = Array.from({ length: 100 }, (_, step) => step + 1);
const speedups = coastsPaper.speedupsByProgram(found, reading, [...sliderPrices, price]);
const everySpeedup = valuesWhere(speedups, "speedup");

await showFigure({
  name: "speedups",
  title: "Figures 3 and 4. Modelled speedup",
  data: speedups,
  controls: { ratio: { value: price, label: "Price of a detailed instruction" } },
  column: "method",
  x: amount("speedup", "Speedup over SimPoint", {
    scale: "log",
    format: "~g",
    domain: [min(everySpeedup), max([150, ...everySpeedup])],
  }),
  y: "program",
  marks: [{ mark: "bar", x2: { datum: 1 }, color: colorOnly }, paperMarks("x", ".2f", "×", "speedup")],
  width: 280,
  height: { step: 17 },
});

// %% [markdown]
// The paper does not state $r$, and everything turns on it. The dearer detail is, the less an early stop is worth. The
// dashed lines put the paper's own Table III through the same formula.

// %%
await showFigure({
  title: "Speedup against the price of detail",
  data: coastsPaper.speedupsByPrice(found, reading, [1, 2, 5, 10, 20, 33, 50, 100, 200, 500]),
  x: amount("ratio", "Price of a detailed instruction, r", { scale: "log" }),
  y: amount("speedup", "Speedup over SimPoint", { scale: "log", format: "~g" }),
  color: methodColor(),
  strokeDash: { field: "source", title: "Counts from", legend: { symbolType: "stroke", symbolStrokeColor: "black" } },
  marks: [guide("y", 1), { type: "line", point: true }],
});

// %% [markdown]
// The dashed line meets the paper's 6.78× at $r = 33$, but that is a ratio of geometric means, and the paper's figure is a
// geometric mean of ratios. The more the programs differ, the lower the price that gives it. The table has the range, and
// the likeliest price, which `docs/coasts.md` derives. Its second row checks the argument on our own Table III, whose price
// is known.

// %%
showTable(coastsPaper.impliedPrices(found, reading, price), {
  name: "price",
  caption: "The price of a detailed instruction that Table III implies",
  digits: 1,
});

// %% [markdown]
// ### Against the program's length
//
// The first chart has the programs at each scale up to this one. The published programs have one length, so for them it has
// an earlier experiment: eighteen programs with other inputs, cut at their outermost loops, with $r = 33$. A longer program
// helps COASTS only if it has more iterations, and not just longer ones, so the second chart has each program against its
// own number of them. The paper's are those that Table III implies.

// %%
const scales = await recordByLength(choice, machines[0], { scale: choice.scale, profiles: ["loops", "blocks"] });
const atShorterScales = scales.slice(0, -1).map(({ runs }) => coastsPaper.choosePoints(runs, methodsFor, price));
const byLength = coastsPaper.speedupsByLength([...atShorterScales, found]);

// %%
const speedupAxis = { title: "Speedup over SimPoint", format: "~g" };
const earlierExperiment = rowsWhere(publishedTable("debian", "coasts", "length"), { source: "simulated" });

await showFigure({
  name: "length",
  ...lengthChart({
    title: `Mean speedup against the programs' length${choice.isPlanned ? ", in an earlier experiment" : ""}`,
    points: choice.isPlanned ? (earlierExperiment as LengthPoint[]) : byLength.means,
    paper: { length: paper.instructions, values: paper.speedup },
    figure: speedupAxis,
  }),
});

await showFigure({
  name: "iterations",
  highlight: "program",
  ...lengthChart({
    title: "Each program's speedup against its outer iterations",
    points: byLength.byIterations,
    paper: { length: paper.iterations, values: { COASTS: paper.speedup.COASTS } },
    figure: speedupAxis,
    lengthTitle: "Outer iterations",
    joined: false,
  }),
});

// %% [markdown]
// A model is not a clock. Here the simulator itself runs each method's points: it skips to 3 million instructions before
// a point, warms its caches from there, and measures. Warming is slower than skipping, which the model ignores, so
// many scattered points cost more here. The live error includes what the caches have missed.

// %%
const live = await coastsPaper.timeLive(rowsWhere(found, { program: livePrograms }), 3_000_000);

for (const { program, price } of live.ownPrices) {
  showText(`On ${program}, this simulator's own r is about ${formatCount(price)}.`, { wallClock: true });
}
if (live.timings.length > 0) {
  showTable(live.timings, {
    name: "live-runs",
    caption: "Live, without profiling and clustering",
    digits: 2,
    format: { error: "+.2%", recorded: "+.2%" },
    wallClock: ["seconds", "speedup"],
  });
} else {
  showText(
    'None of `livePrograms` is among these programs. With `scale = "small"`, `stencil` is timed in a few seconds.',
  );
}

// %% [markdown]
// ## Accuracy
//
// The same points now estimate each machine. A dot is one program's error in CPI, and the bars are the means.
//
// > **Try** another `seed`. A method whose dots move far is at the mercy of its clustering.

// %%
const errors = coastsPaper.errorsOn(runsOnEachMachine, found);

await showFigure({
  name: "cpi-errors",
  title: "Each program's error in CPI, by method",
  data: rowsWhere(errors, { metric: "CPI" }),
  column: "machine",
  x: percentage("error", "Error in CPI", { scale: 0.02, ticks: [-0.3, -0.1, -0.03, 0, 0.03, 0.1, 0.3, 1] }),
  ...byProgramAndMethod,
  marks: [guide("x", 0), "point"],
  width: 270,
});

// %%
const table2 = coastsPaper.tableII(errors, reading);

await showFigure({
  title: "Table II. The geometric mean of the errors",
  data: table2.derive({ paper: (d) => d["paper's mean"] }),
  column: "metric",
  row: "machine",
  x: percentage("mean", "Error"),
  y: "method",
  color: colorOnly,
  marks: ["bar", paperMarks("x", ".2%", "", "mean")],
  width: 190,
});
showTable(table2, { name: "errors", caption: "Table II. The geometric mean and the worst error", numbers: ".2%" });

// %% [markdown]
// Where do the errors come from? For each program's heaviest phase, the tables set the point's CPI beside that of the whole
// phase. Where the code is the same and the CPI is not, no block vector can tell: a first iteration may meet cold
// caches or a data structure that has not yet grown, and one loop's misses may come and go.

// %%
for (const method of ["COASTS", "SimPoint"]) {
  const heaviest = tabulate(rowsWhere(found, { method }), ({ run, estimate }) => heaviestPhase(run, estimate));
  showTable(heaviest, { name: `heaviest-phase-${method}`, caption: `${method}: the heaviest phase`, digits: 2 });
}

// %% [markdown] tags=["reason:coasts-error", "reason:multi-level-error", "reason:hit-rates", "reason:comparable-accuracy"]
// With the defaults, both methods are far less accurate than in the paper. **The difference is the method's.** In most
// of these programs a phase's earliest iteration is unlike the rest of it, while SimPoint's most typical interval is
// near. Multi-level sampling starts from the same points. The readings below show that more phases or longer iterations
// halve the error, which leaves it far above the paper's. Thinning adds to it, and the table at the end says how much.

// %% [markdown]
// ## What the paper leaves open
//
// - **The level.** On every branch of the tree, a loop gives way to those inside it if they come nearer to `aimedIterations`.
//   Recursion is cut at its shallow calls, if they do most of its work. Iterations shorter than a fine interval's default length are joined.
// - **Code outside the loops.** A stretch of at least `minCoverage` is an interval like any other. A shorter one cannot be
//   a point, and adds its weight to the phase that it is most like.
// - **The earliest instance.** A phase can span several loops. We take its earliest interval in the loop that has most of
//   its instructions. This reading was chosen after the literal one, any loop, let a sliver of set-up code stand for
//   whole programs; both are in the table below.
// - **Weights.** The estimate weights each phase by its instructions. The clustering counts each iteration once and
//   scores every k, as the SimPoint of the paper's reference does. Its starts are drawn as SimPoint 3.2 draws them, which
//   was adopted after results had been seen with k-means++ starts.
// - **Errors** are relative, also those of hit rates, and L1 means the data cache. They come from recordings, as if
//   warming were perfect. A true hit rate of 0 has no relative error, and is left out. In a geometric mean, a value
//   below one in a million counts as that.
//
// ## What the headline takes
//
// The headline is COASTS's speedup over SimPoint. It rests on the level and on the price of detail, and the paper gives
// neither. Each point is one reading at the price above, and its line spans the prices that Table III allows.

// %%
const readings: Record<string, CoastsOptions> = {
  "our main reading": {},
  "earliest instance in any loop": { earliestOf: "any-loop" },
  "iterations weighted by length": { weighting: "instructions" },
  "up to 10 phases": upTo(10),
  "one phase": { maxK: 1 },
  "the outermost level, of 4 iterations or more": { minIterations: 4, aimedIterations: undefined },
  "a deeper level, of 100 iterations or more": { minIterations: 100, aimedIterations: undefined },
};
const variants = coastsPaper.tryReadings(found, coarse, readings, { price, ...papersPrice });

// %%
await showFigure({
  name: "what-it-takes",
  title: "What it takes to get the paper's speedup",
  data: variants,
  x: amount("speedup", "COASTS's speedup over SimPoint", { scale: "log", format: "~g" }),
  y: category("reading", null, Object.keys(readings)),
  marks: [
    paperLine("x", paper.speedup.COASTS, formatRatio(paper.speedup.COASTS)),
    span("x", "ifDear", "ifCheap"),
    "point",
    { mark: { type: "text", dy: -11 }, text: { field: "says" } },
  ],
  height: { step: 32 },
});

// %%
showTable(from(variants).select(not("ifCheap", "ifDear", "says")), {
  name: "readings",
  caption: "Other readings, on the first machine",
  numbers: ".2%",
  format: { phases: ".1f", speedup: formatRatio },
});

const headline = coastsPaper.whatItTakes(variants);
showTable([{ "what it takes": headline }], { name: "headline" });

// %% [markdown]
// ### What thinning changes
//
// A published recording has its block vectors folded into 256 counters, which changes the clusters that k-means finds. Each
// file also has the headline from before it was thinned.

// %%
showThinning("coasts", choice);

// %% [markdown]
// ## Claims
//
// The rules are in `data/claims/coasts.json`. Our programs are not SPEC, so they test the direction and rough size of
// each effect. A claim is not tested if these programs give it nothing to test. The speedup shows no trend with length, so
// none needs a larger scale.

// %%
const conclusions = coastsPaper.conclude(reading, { found, splits, table2, fineInterval, fineMaxK, headline });

showTable(conclusions.workings ?? [], {
  name: "workings",
  caption: "The figures of the claims that are worked out from others",
});
showVerdicts(reading, conclusions.findings, conclusions.sizes);
showSummary({
  question: "Do programs show all their phases early enough for coarse sampling to beat SimPoint?",
  findings: conclusions.sentences,
  figure: "speedups",
});
