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
import { from, not, op } from "arquero";
import { logAverage, max, mean, median } from "simple-statistics";
import { amount, category, combinations, percentage, recordAll, rowsWhere, type Run, sample } from "phaselab";
import { sampleLive, type Scale, showFigure, showTable, showText, tabulate, valuesWhere } from "phaselab";
import { formatCompact, formatCount, formatPercent, formatRatio, guide, methodColor, mostBy } from "phaselab/charts";
import { paperLine, paperMarks, showSummary, span } from "phaselab/charts";
import { choosePrograms, effectiveIntervals, finding, heaviestPhase, impliedPrice, lengthChart } from "phaselab/papers";
import { modelledSpeedup, modeSpeeds, type PhasedEstimate, pointCourse, pointErrors } from "phaselab/papers";
import { pointPlaces, pointStatistics, publishedTable, readPaper, recordByLength, showSettings } from "phaselab/papers";
import { showVerdicts, thinningEffect, thinningOf } from "phaselab/papers";
import { coasts, type CoastsEstimate, type CoastsOptions, finestPeriod, givenPoints } from "phaselab/samplers";
import { loopOutline, multiLevel, profileAll, type Sampler, simpoint } from "phaselab/samplers";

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
const choice = choosePrograms("coasts", { scale, programs, simulate });
const allRuns = await recordAll(choice.programs, machines);
const { folded } = thinningOf(allRuns[0]);
const runs = allRuns.filter((_, at) => at % machines.length === 0);
await profileAll(runs, ["loops", "blocks"]);

const focusRun = runs.find((run) => run.program.name === focus) ?? runs[0];
const price = reading.isUndone("price") ? 33 : costRatio;
const periodsInOne = reading.isUndone("fine-interval") ? 10 : finePeriods;
const fineInterval = (run: Run) => periodsInOne * finestPeriod(run.truth.instructions);
const papersPrice = impliedPrice(paper.points, paper.speedup.COASTS);
const paperIntervals = `${formatCount(paper.instructions / paper.points.SimPoint.length)}, by Table III`;
showSettings([
  [
    "programs",
    "SPEC CPU2000",
    `${runs.length}, ${choice.isPublished ? "published" : "simulated"} at scale ${choice.scale}`,
  ],
  ["least coverage of a loop", "1%", formatPercent(minCoverage)],
  ["coarse phases, at most", "3", coarseMaxK],
  ["fine phases, at most", "30", fineMaxK],
  ["fine interval", "10,000,000", formatCount(fineInterval(focusRun))],
  ["fine intervals in a program", paperIntervals, formatCount(focusRun.truth.instructions / fineInterval(focusRun))],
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
// iterations, and we take the level that comes nearest to that.
//
// > **Try** `aimedIterations = 10`. The cut moves to outer loops, with far fewer and longer iterations.

// %%
const level = { minCoverage, minIterations, ...(!reading.isUndone("level") && { aimedIterations }) };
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
// > **Try** `criterion(1)` in `coarse`, and see how much earlier the last point comes with one phase.

// %%
const clustering = { sampleSize: clusterSample, seed, folded };
// Bisection scores every k up to 3, and is what the SimPoint inside multi-level sampling uses.
const criterion = (maxK: number): CoastsOptions =>
  reading.isUndone("criterion") ? { maxK } : { maxK, weighting: "equal", search: maxK > 3 ? "all" : "binary" };
const coarse: CoastsOptions = { ...level, ...clustering, ...criterion(coarseMaxK) };

function tryOut(run: Run, method: string, sampler: Sampler<PhasedEstimate & Partial<CoastsEstimate>>) {
  const estimate = sample(run, sampler);
  const statistics = { ...pointStatistics(run, estimate), iterations: effectiveIntervals(estimate) };
  return { run, program: run.program.name, method, estimate, ...statistics };
}
function analyse(run: Run) {
  const baseline = tryOut(run, "SimPoint", simpoint({ ...clustering, interval: fineInterval(run), maxK: fineMaxK }));
  const twoLevels = tryOut(run, "Multi-level", multiLevel({ ...coarse, interval: fineInterval(run), fineMaxK }));
  const all = [baseline, tryOut(run, "COASTS", coasts(coarse)), twoLevels];
  return all.map((one) => ({ ...one, baseline, speedup: modelledSpeedup(baseline, one, price) }));
}
const found = runs.flatMap(analyse);
const [ofCoasts, both] = [rowsWhere(found, { method: "COASTS" }), ["COASTS", "Multi-level"]];

// %%
const drawn = rowsWhere(found, { method: ["SimPoint", "COASTS"] });
const tint = { ...methodColor(), legend: null };
const line = { mark: { type: "line", interpolate: "step-after", strokeWidth: 0.7 }, color: tint };
await showFigure({
  title: "Figure 1. Fine and coarse intervals, with the points chosen",
  data: tabulate(drawn, ({ run, estimate }) => pointCourse(run, estimate, seed, { folded }), "method"),
  controls: { program: focus },
  row: "method",
  x: amount("at", "Instructions (millions)"),
  y: amount("component", "First component"),
  marks: [line, { transform: [{ filter: "datum.isPoint" }], mark: { type: "point", color: "black" } }],
  resolve: { scale: { y: "independent" } },
  height: 150,
});

// %% [markdown]
// The next chart shows every program's points. A run can stop after its last bar, and the bars' total width is its
// detailed simulation.

// %%
const places = tabulate(found, ({ run, estimate }) => pointPlaces(run, estimate), "method");
const byProgram = { y: "program", yOffset: "method", color: methodColor(), height: { step: 9 } };
const bars = { x2: { field: "to" }, stroke: methodColor(), mark: "bar" };
const papersLast = paperLine(
  "x",
  paper.lastPoint,
  `COASTS's last point, at ${formatPercent(paper.lastPoint, 0)} on average`,
);
const placed = { data: places, x: percentage("from", "Position in the run"), marks: [bars, papersLast] };
await showFigure({ title: "Where the points lie", ...placed, ...byProgram });

// %% [markdown]
// ### What the criterion does
//
// The paper takes SimPoint's rule for the number of phases: the smallest whose BIC score is 90% of the way from the
// lowest to the highest. That compares the scores with each other only, so it has no notion of a difference too small
// to matter. The mismatch is the share of the program's code that the points get wrong. Set what further phases take
// off it against how far they move the last point.

// %%
const splits = tabulate(ofCoasts, ({ run, iterations, points: phases, last, longest, estimate: { mismatch } }) => {
  const single = tryOut(run, "COASTS", coasts({ ...coarse, maxK: 1 }));
  const withOne = { "mismatch with one": single.estimate.mismatch, "last point with one": single.last };
  const ofTen = tryOut(run, "COASTS", coasts({ ...coarse, ...criterion(10) })).points;
  return { iterations, phases, mismatch, "last point": last, longest, ...withOne, "phases of 10": ofTen };
});
const asShares = { numbers: ".1%", format: { iterations: ",.0f", phases: "d", "phases of 10": "d" } };
showTable(splits, { name: "criterion", caption: "The phases that it finds, against one and up to ten", ...asShares });
const alike = splits.filter((d) => d["mismatch with one"] < 0.01).array("phases") as number[];
const alikeNote = `One point is within 1% of the code of ${alike.length} programs, and the criterion splits ${alike.filter((phases) => phases > 1).length} of those.`;
const warned = ofCoasts.filter(({ estimate }) => estimate.warning);
showText([alikeNote, ...warned.map(({ program, estimate }) => `⚠ ${program}: ${estimate.warning}.`)].join("\n\n"));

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
// A geometric mean needs numbers above 0, and a point at the very start needs no functional simulation.
const typical = (values: number[]) => logAverage(values.map((value) => Math.max(value, 1e-6)));
const typicalOf = (method: string, column: string, rows = found) => typical(valuesWhere(rows, column, { method }));
const table3 = ["SimPoint", ...both].flatMap((method) => {
  const here = Object.fromEntries(Object.keys(paper.points[method]).map((name) => [name, typicalOf(method, name)]));
  return Object.entries({ here, paper: paper.points[method] }).map(([source, row]) => ({ method, source, ...row }));
});
const caption = "Table III. A point's length, the number of points and the shares simulated (geometric means)";
showTable(table3, { name: "points", caption, numbers: ".2%", format: { length: ",.0f", points: ".1f" } });
const [ours, theirs] = rowsWhere(from(table3), { method: "COASTS" }).map((d) =>
  formatPercent(d.detailed / d.points, 2),
);
const heavy = found.filter(({ detailed }) => detailed > 0.5).map(({ method, program }) => `${method} on ${program}`);
showText(`On average ${formatPercent(mean(ofCoasts.map(({ estimate }) => estimate.outsideShare ?? 0)))} of a program runs outside its chosen loops.
  A coarse point is ${ours} of its program here, and ${theirs} in the paper. Runs with over half in detail: ${heavy.join(", ") || "none"}.`);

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
const ratios = [...new Set([...Array.from({ length: 100 }, (_, step) => step + 1), price])];
const speedupsAt = (method: string, ratio: number) =>
  rowsWhere(found, { method }).map((one) => modelledSpeedup(one.baseline, one, ratio));
const speedups = combinations({ method: both, ratio: ratios }).flatMap(({ method, ratio }) => [
  ...speedupsAt(method, ratio).map((speedup, at) => ({ program: runs[at].program.name, method, ratio, speedup })),
  { program: "geometric mean", method, ratio, speedup: typical(speedupsAt(method, ratio)) },
]);
const means = both.map((method) => ({ program: "geometric mean", method, paper: paper.speedup[method] }));
const domain = [Math.min(...valuesWhere(speedups, "speedup")), Math.max(150, ...valuesWhere(speedups, "speedup"))];
await showFigure({
  name: "speedups",
  title: "Figures 3 and 4. Modelled speedup",
  data: from(speedups).lookup(from([...means, ...paper.byProgram])),
  controls: { ratio: { value: price, label: "Price of a detailed instruction" } },
  column: "method",
  x: amount("speedup", "Speedup over SimPoint", { scale: "log", format: "~g", domain }),
  y: "program",
  marks: [{ mark: "bar", x2: { datum: 1 }, color: tint }, paperMarks("x", ".2f", "×")],
  width: 280,
  height: { step: 17 },
});

// %% [markdown]
// The paper does not state $r$, and everything turns on it. The dearer detail is, the less an early stop is worth. The
// dashed lines put the paper's own Table III through the same formula.

// %%
const prices = combinations({ ratio: [1, 2, 5, 10, 20, 33, 50, 100, 200, 500], method: both });
const byPrice = prices.flatMap(({ ratio, method }) => [
  { ratio, method, source: "here", speedup: typical(speedupsAt(method, ratio)) },
  { ratio, method, source: "the paper", speedup: modelledSpeedup(paper.points.SimPoint, paper.points[method], ratio) },
]);
const x = amount("ratio", "Price of a detailed instruction, r", { scale: "log" });
const y = amount("speedup", "Speedup over SimPoint", { scale: "log", format: "~g" });
const dashes = { field: "source", title: "Counts from", legend: { symbolType: "stroke", symbolStrokeColor: "black" } };
const lines = {
  x,
  y,
  color: methodColor(),
  strokeDash: dashes,
  marks: [guide("y", 1), { type: "line", point: true }],
};
await showFigure({ title: "Speedup against the price of detail", data: byPrice, ...lines });

// %% [markdown]
// The dashed line meets the paper's 6.78× at $r = 33$, but that is a ratio of geometric means, and the paper's figure is a
// geometric mean of ratios. The more the programs differ, the lower the price that gives it. The table has the range, and
// the likeliest price, which `docs/coasts.md` derives. Its second row checks the argument on our own Table III, whose price
// is known.

// %%
const ourTable = Object.fromEntries(rowsWhere(from(table3), { source: "here" }).map((row) => [row.method, row]));
const implied = [
  { table: "the paper's", "true price": null, ...papersPrice },
  { table: "ours", "true price": price, ...impliedPrice(ourTable as never, typicalOf("COASTS", "speedup")) },
];
showTable(implied, { name: "price", caption: "The price of a detailed instruction that Table III implies", digits: 1 });

// %% [markdown]
// ### Against the program's length
//
// The first chart has the programs at each scale up to this one. The published programs have one length, so for them it has
// an earlier experiment: eighteen programs with other inputs, cut at their outermost loops, with $r = 33$. A longer program
// helps COASTS only if it has more iterations, and not just longer ones, so the second chart has each program against its
// own number of them. The paper's are those that Table III implies.

// %%
const recorded = await recordByLength(choice, machines[0], { scale: choice.scale, profiles: ["loops", "blocks"] });
const byScale = [...recorded.slice(0, -1).map((shorter) => shorter.runs.flatMap(analyse)), found];
const figure = { title: "Speedup over SimPoint", format: "~g" };
const points = recorded.flatMap(({ length }, at) =>
  both.map((method) => ({ length, method, value: typicalOf(method, "speedup", byScale[at]) })),
);
const ofEarlier = rowsWhere(publishedTable("debian", "coasts", "length"), { source: "simulated" }) as typeof points;
const byLength = lengthChart({
  title: `Mean speedup against the programs' length${choice.isPlanned ? ", in an earlier experiment" : ""}`,
  points: choice.isPlanned ? ofEarlier : points,
  paper: { length: paper.instructions, values: paper.speedup },
  figure,
});
await showFigure({ name: "length", ...byLength });

const singles = rowsWhere(byScale.flat(), { method: "COASTS" });
const byIterations = lengthChart({
  title: "Each program's speedup against its outer iterations",
  points: singles.map(({ program, method, ...one }) => ({
    program,
    method,
    length: one.iterations,
    value: one.speedup,
  })),
  paper: { length: paper.iterations, values: { COASTS: paper.speedup.COASTS } },
  figure,
  lengthTitle: "Outer iterations",
  joined: false,
});
await showFigure({ name: "iterations", highlight: "program", ...byIterations });

// %% [markdown]
// A model is not a clock. Here the simulator itself runs each method's points: it skips to 3 million instructions before
// a point, warms its caches from there, and measures. Warming is slower than skipping, which the model ignores, so
// many scattered points cost more here. The live error includes what the caches have missed.

// %%
const timings: { program: string; seconds: number }[] = [];
for (const { run, program, method, estimate, speedup: modelled } of rowsWhere(found, { program: livePrograms })) {
  if (method === "SimPoint") {
    // This also gets the simulator compiled, which the first method would otherwise pay for.
    const [functional, , detailed] = valuesWhere(await modeSpeeds(run, { rounds: 1 }), "plain");
    showText(`On ${program}, this simulator's own r is about ${formatCount(functional / detailed)}.`, {
      wallClock: true,
    });
  }
  const { seconds, cpi } = await sampleLive(run.program, run.machine, givenPoints(estimate.points, { warming: 3e6 }));
  const speedup = (rowsWhere(timings, { program })[0]?.seconds ?? seconds) / seconds;
  const row = { program, method, seconds, speedup, modelled, error: cpi / run.truth.cpi - 1, recorded: estimate.error };
  timings.push(row);
}
const asTimings = { digits: 2, format: { error: "+.2%", recorded: "+.2%" }, wallClock: ["seconds", "speedup"] };
if (timings.length > 0)
  showTable(timings, { name: "live-runs", caption: "Live, without profiling and clustering", ...asTimings });
else
  showText(
    'None of `livePrograms` is among these programs. With `scale = "small"`, `stencil` is timed in a few seconds.',
  );

// %% [markdown]
// ## Accuracy
//
// The same points now estimate each machine. A dot is one program's error in CPI, and the bars are the means.
//
// > **Try** another `seed`. A method whose dots move far is at the mercy of its clustering.

// %%
const pairs = allRuns.flatMap((run) =>
  rowsWhere(found, { program: run.program.name }).map((one) => ({ ...one, run, machine: run.machine.name })),
);
const errors = tabulate(pairs, ({ run, estimate }) => pointErrors(run, estimate), "machine", "method");
const signed = percentage("error", "Error in CPI", { scale: 0.02, ticks: [-0.3, -0.1, -0.03, 0, 0.03, 0.1, 0.3, 1] });
const dots = {
  data: rowsWhere(errors, { metric: "CPI" }),
  column: "machine",
  x: signed,
  marks: [guide("x", 0), "point"],
};
await showFigure({ name: "cpi-errors", title: "Error in CPI", ...dots, ...byProgram, width: 270 });

const deviations = errors
  .filter((d) => op.is_finite(d.error))
  .derive({ size: (d) => op.abs(d.error) })
  .groupby("metric", "method", "machine")
  .rollup({ mean: (d) => op.exp(op.mean(op.log(op.greatest(d.size, 1e-6)))), worst: op.max("size") })
  .join_left(from(paper.errors).rename({ mean: "paper's mean", worst: "paper's worst" }))
  .orderby("metric", "method", "machine");
const grid = { column: "metric", row: "machine", x: percentage("mean", "Error"), y: "method", color: tint, width: 190 };
const beside = { data: deviations.derive({ paper: (d) => d["paper's mean"] }), marks: ["bar", paperMarks("x", ".2%")] };
await showFigure({ title: "Table II. The geometric mean of the errors", ...grid, ...beside });
showTable(deviations, { name: "errors", caption: "Table II. The geometric mean and the worst error", numbers: ".2%" });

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
  "as above": {},
  "earliest instance in any loop": { earliestOf: "any-loop" },
  "iterations weighted by length": { weighting: "instructions" },
  "up to 10 phases": criterion(10),
  "one phase": { maxK: 1 },
  "the outermost level, of 4 iterations or more": { minIterations: 4, aimedIterations: undefined },
  "a deeper level, of 100 iterations or more": { minIterations: 100, aimedIterations: undefined },
};
const variants = Object.entries(readings).map(([reading, options]) => {
  const rows = runs.map((run) => tryOut(run, "COASTS", coasts({ ...coarse, ...options })));
  const [phases, last] = ["points", "last"].map((column) => mean(valuesWhere(rows, column)));
  const [speedup, ifCheap, ifDear] = [price, papersPrice.least, papersPrice.most].map((ratio) =>
    typical(rows.map((row, at) => modelledSpeedup(ofCoasts[at].baseline, row, ratio))),
  );
  const sizes = rows.map(({ estimate }) => Math.abs(estimate.error));
  const inL1 = rows.flatMap(({ run, estimate }) => rowsWhere(pointErrors(run, estimate), { metric: "L1 hit rate" }));
  const errors = { "mean error": typical(sizes), "worst error": max(sizes) };
  const ofL1 = typical(inL1.map(({ error }) => Math.abs(error)).filter(Number.isFinite));
  const on = mostBy(rows, ({ estimate }) => Math.abs(estimate.error)).program;
  return { reading, phases, "last point": last, speedup, ifCheap, ifDear, ...errors, on, "error in L1": ofL1 };
});

// %%
const says = (row: (typeof variants)[0]) => `${formatRatio(row.speedup, 1)}, ${formatPercent(row["mean error"])} off`;
await showFigure({
  name: "what-it-takes",
  title: "What it takes to get the paper's speedup",
  data: variants.map((row) => ({ ...row, says: says(row) })),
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
const format = { phases: ".1f", speedup: formatRatio };
const asReadings = { name: "readings", caption: "Other readings, on the first machine", numbers: ".2%", format };
showTable(from(variants).select(not("ifCheap", "ifDear")), asReadings);

const [asAbove] = variants;
const fastest = mostBy(variants, ({ speedup }) => speedup);
const takes = `The prices of detail that the paper allows give ${formatRatio(asAbove.ifDear, 1)} to ${formatRatio(asAbove.ifCheap, 1)}, ${formatPercent(asAbove["mean error"])} off; the fastest reading, ${fastest.reading}, gives ${says(fastest)}.`;
showTable([{ "what it takes": takes }], { name: "headline" });

// %% [markdown]
// ### What thinning changes
//
// A published recording has its block vectors folded into 256 counters, which changes the clusters that k-means finds. Each
// file also has the headline from before it was thinned.

// %%
if (choice.isPublished) showTable(thinningEffect("coasts"), { name: "thinning", numbers: ",.3~r" });
else showText("These recordings were simulated here, and are whole.");

// %% [markdown]
// ## Claims
//
// The rules are in `data/claims/coasts.json`. Our programs are not SPEC, so they test the direction and rough size of
// each effect. A claim is not tested if these programs give it nothing to test. The speedup shows no trend with length, so
// none needs a larger scale.

// %%
const speedupOf = (method: string) => typicalOf(method, "speedup");
const faster = (method: string) =>
  finding(formatRatio(speedupOf(method)), speedupOf(method) >= paper.speedup[method] / 2);
const saves = (column: string, least: number) => {
  const saving = 1 - typicalOf("Multi-level", column) / typicalOf("SimPoint", column);
  return finding(`${formatPercent(Math.abs(saving), 0)} ${saving >= 0 ? "less" : "more"}`, saving >= least);
};
const cpiErrors = (method: string, column = "mean") => valuesWhere(deviations, column, { metric: "CPI", method });
const accurate = (method: string) => {
  const isNear = cpiErrors(method).every((error, at) => error <= 2 * cpiErrors(method, "paper's mean")[at]);
  const listed = cpiErrors(method).map((error) => formatPercent(error, 2));
  return finding(listed.join(" and "), isNear);
};
const [l1, l2, papersL1, papersL2] = [deviations, paper.errors].flatMap((table) =>
  ["L1 hit rate", "L2 hit rate"].map((metric) => max(valuesWhere(table, "mean", { metric, method: both }))),
);
const overSimpoint = max(both.flatMap((one) => cpiErrors(one).map((error, at) => error / cpiErrors("SimPoint")[at])));
const [{ "last point": last }, , , free, onePhase] = variants;
const huge = mostBy(ofCoasts, ({ longest }) => longest);
const [rescued] = valuesWhere(found, "speedup", { method: "Multi-level", program: huge.program });
const winners = ofCoasts.filter((one) => one !== huge && one.speedup > 1).length;
const [fine, own, twice] = rowsWhere(from(table3), { source: "here" });
const leads = [fine, twice].every(
  (d) => own.points <= d.points && own.detailed >= d.detailed && own.functional <= d.functional,
);
const isAsSmall = (["points", "detailed", "functional"] as const).every(
  (name) => own[name] <= 2 * paper.points.COASTS[name],
);

// %%
const secondLevel = speedupOf("Multi-level") / speedupOf("COASTS");
const isException = winners >= 0.75 * (runs.length - 1) || reading.isUndone("huge-iteration");
const findings = {
  "coasts-speedup": faster("COASTS"),
  "multi-level-speedup": faster("Multi-level"),
  "second-level-helps": finding(formatRatio(secondLevel), secondLevel >= 1.25),
  "less-functional": saves("functional", 0.7),
  "less-detail": saves("detailed", 0.25),
  "few-phases": finding(`${free.phases.toFixed(1)} on average`, free.phases <= 2 * paper.phases),
  "early-last-point": finding(`at ${formatPercent(last, 0)} on average`, last <= 2 * paper.lastPoint),
  "coasts-error": accurate("COASTS"),
  "multi-level-error": accurate("Multi-level"),
  "hit-rates": finding(
    `at most ${formatPercent(l1, 2)} (L1) and ${formatPercent(l2, 2)} (L2)`,
    l1 <= 2 * papersL1 && l2 <= 2 * papersL2,
  ),
  "comparable-accuracy": finding(`at most ${overSimpoint.toFixed(2)} times its error`, overSimpoint <= 2),
  "point-statistics": finding(
    `${own.points.toFixed(1)} points, ${formatPercent(own.detailed)} detailed, ${formatPercent(own.functional)} functional`,
    leads && (isAsSmall || reading.isUndone("table-3")),
  ),
  "huge-iteration": finding(
    `${huge.program}: ${formatPercent(huge.longest, 0)} in one point, ${formatRatio(huge.speedup)}`,
    huge.speedup < 1 && isException,
  ),
  "huge-iteration-rescued": finding(`${huge.program}: ${formatRatio(rescued)}`, rescued >= 0.9),
};

// %%
const sizes = {
  "outer iterations": ofCoasts.map(({ iterations }) => iterations),
  "instructions in an iteration": ofCoasts.map(({ iterations }, at) => runs[at].truth.instructions / iterations),
  "instructions in a fine interval": runs.map(fineInterval),
};
const notResampled = ofCoasts.filter(({ run, estimate }) =>
  estimate.points.every(({ instructions }) => instructions <= fineMaxK * fineInterval(run)),
);
const reaching = ofCoasts.filter(({ speedup }) => speedup >= paper.speedup.COASTS / 2);
showVerdicts(reading, findings, sizes, {
  "coasts-speedup": `Programs that meet the rule: ${reaching.map(({ program, speedup }) => `${program} (${formatRatio(speedup)})`).join(", ") || "none"}.`,
  "multi-level-speedup": `It simulates ${formatPercent(twice.detailed)} of a program in detail; the paper's, ${formatPercent(paper.points["Multi-level"].detailed, 2)}.`,
  "less-detail": `In ${notResampled.length} of ${runs.length} programs no coarse point is long enough to be sampled again.`,
  "point-statistics": `A point at the very start lowers a geometric mean a lot; the median program has ${formatPercent(median(valuesWhere(ofCoasts, "functional")))} functional.`,
  "few-phases": alikeNote,
  "early-last-point": `Its geometric mean is ${formatPercent(typicalOf("COASTS", "last"), 0)}. With one phase the mean is ${formatPercent(onePhase["last point"], 0)}.`,
  "huge-iteration": `It is faster than SimPoint on ${winners} of the other ${runs.length - 1} programs.`,
});
showSummary({
  question: "Do programs show all their phases early enough for coarse sampling to beat SimPoint?",
  findings: [
    `At ${formatCompact(recorded[recorded.length - 1].length)} instructions, COASTS is **${formatRatio(speedupOf("COASTS"))}** as fast as SimPoint, and multi-level sampling **${formatRatio(speedupOf("Multi-level"))}**; the paper has ${both.map((method) => formatRatio(paper.speedup[method])).join(" and ")}.`,
    takes,
    `The last point ends at **${formatPercent(last, 0)}** of the run, against the paper's ${formatPercent(paper.lastPoint, 0)}, and COASTS's mean error in CPI is ${accurate("COASTS").measured} on its machines.`,
  ],
  figure: "speedups",
});
