// %% [markdown]
// # The HLS improvement ladder
//
// Statistical simulation never times a program. It measures the program's statistics once, makes up a short trace that
// has the same statistics, and times that. HLS did so with whole-program averages. Bell, Eeckhout, John and
// De Bosschere took it apart, and then added knowledge of basic blocks to it, one rung at a time.
//
// IPC is instructions per cycle, and a basic block is a run of instructions that ends in a branch. Throughout, the
// error is $(\mathrm{IPC_{HLS}} - \mathrm{IPC_{detailed}}) / \mathrm{IPC_{detailed}}$, so a positive
// one is optimistic. A mean error is the mean of its absolute value over programs.

// %%
import { escape, from, op } from "arquero";
import { max, mean, median, min, sampleRankCorrelation, sum } from "simple-statistics";
import { amount, category, combinations, machine, type Machine, percentage, programNamed } from "phaselab";
import { programsNamed, rowsWhere, type Scale, showFigure, showTable, showText, tabulate, valuesWhere } from "phaselab";
import { valueWhere, workload, workloadNames } from "phaselab";
import { errorGrid, formatCompact, formatCount, formatPercent, formatRatio, guide, methodColor } from "phaselab/charts";
import { mostBy, paperLine, paperMarks, plot, programColor, showSummary, span } from "phaselab/charts";
import { choosePrograms, errorsBySuite, finding, HLS_RUNGS, type HlsError, hlsErrors } from "phaselab/papers";
import { hlsLadder, hlsSpeedups, hlsSubjects, lengthChart, meanError, readPaper, scalesUpTo } from "phaselab/papers";
import { showSettings, showVerdicts, withoutEach, withProfilerFaults, withRungs } from "phaselab/papers";
import { calibrateOriginalHls, compactHlsProfile, hlsAverages, hlsStorage, leastSquares } from "phaselab/samplers";
import { simulateWindows } from "phaselab/samplers";

// %% tags=["parameters"]
const scale = "published" as Scale | "published"; // "tiny", "small" or "ref" simulates the bundled programs
const programs: string[] = []; // programs to simulate in place of the published ones
const simulate: boolean = false; // true simulates the published programs in full, which takes about an hour
const pairs: string[] = workloadNames("stream-pair"); // the two-phase programs of Figure 11
const rungs = ["sequences", "dependencies", "missRates", "branchRates", "streamInfo"]; // reorder them, or drop one
const mergeDependencies: boolean = true; // as the paper does (4.2.1)
const windowShare = 0.2; // of each program, from its start
const windowLimit: number = 0; // instructions; 0 is the paper's 1e9 for the published programs, and no limit for others
const thinTo: number = 0; // the most blocks in a profile; 0 is 10,000 for the published ones, and all for those simulated
const blocks = 1000;
const cycles = 20_000;
const runs = 20;
const seed = 1;
const sweepPrograms: string[] = []; // none is the usual four
const sweepShare: number = 0; // 0 is 0.01 for the published programs, and 0.1 for others
const widths = [2, 4, 8];
const ruuSizes = [16, 32, 64];
const earlier: string[] = []; // changes to undo, from the table after the claims, or "all"

// %% [markdown]
// ## The programs
//
// The start of each program is simulated in detail on `simplescalar`, which gives the truth. A second run over the same
// window, with caches and a predictor but no pipeline, gives its profile. A synthetic run sees only the profile.
//
// With no parameters, both are read from the files that come with Phaselab: ten Debian programs, and eight STREAM
// loops of ours. The readings of the paper were fixed before these inputs were run, though the programs had been seen
// on others. The published profiles are [thinned](#What-thinning-changes).
//
// > **Try** `scale = "small"` and a smaller `windowShare`, and watch the errors below as the window becomes mostly
// > start-up code.

// %%
const reading = readPaper("hls", earlier, { edition: 2 });
const { numbers, ...paper } = reading.data;
const bundled = workloadNames("integer", "floating-point", "stream");
const choice = choosePrograms("hls", { scale, programs, simulate }, bundled);
const { isPlanned, isPublished } = choice;

/** The published programs of these names, if the notebook runs on those. Any other is simulated. */
function named(names: string[]) {
  if (!isPlanned) return programsNamed(names, { scale: choice.scale });
  return names.map((name) => choice.programs.find((known) => known.name === name) ?? programNamed(name));
}

const withWriteBacks = (areFree: boolean) => machine("simplescalar", { memory: { freeWriteBacks: areFree } });
const writeBacksAreFree = !reading.isUndone("write-backs");
const base = withWriteBacks(writeBacksAreFree);
const start = { window: windowShare, windowLimit: windowLimit || (isPlanned ? numbers.instructions : Infinity) };
const thin = thinTo || (isPublished ? 10_000 : Infinity);
const onBase = { ...start, machine: base, thin };

const isPair = (name: string) => workloadNames("stream-pair").includes(name);
const sources = choice.programs.filter(({ name }) => !(isPlanned && isPair(name)));
const subjects = await hlsSubjects(sources, onBase);
const windows = subjects.map(({ truth }) => truth.instructions);

// %%
showSettings([
  [
    "programs",
    "18 of SPEC95, 8 STREAM loops",
    `${subjects.length}, ${isPublished ? "published" : "simulated"} at scale ${choice.scale}`,
  ],
  ["window", "the first 1,000,000,000 instructions", `the first ${formatCount(mean(windows))} on average`],
  [
    "window's share of a program",
    "2% or more",
    `${start.windowLimit < Infinity ? "up to " : ""}${formatPercent(windowShare, 0)}`,
  ],
  ["write-backs", "add no latency", writeBacksAreFree ? "the same" : "take the bus"],
  ["original HLS", "100 blocks, 10,000 cycles", "the same"],
  ["improved HLS", "1,000 blocks, 20,000 cycles", `${formatCount(blocks)} blocks, ${formatCount(cycles)} cycles`],
  ["runs averaged", "20", runs],
]);

// %% [markdown]
// ## Original HLS
//
// As published, HLS had two faults in its statistics. It took its mix and dependencies from the whole program but its
// miss rates from the window, and its profiler believed that every load and store writes its base register. Its authors
// calibrated its processor on their integer programs, faults and all. So do we: five knobs are turned, one at a time,
// for as long as the mean error on the integer programs falls. The other programs play no part in that.
//
// > **Try** calibrating on all `subjects` in place of `integers`. See what the other suites gain, and the integer
// > programs lose.

// %%
const asPublished = await withProfilerFaults(subjects);
const integers = rowsWhere(subjects, { suite: "integer" });
const standIns = () => hlsSubjects(named(workloadNames("integer")), onBase);
const fitted = await withProfilerFaults(integers.length > 0 ? integers : await standIns());
const targets = fitted.map(({ profile, truth }) => ({ profile, ipc: truth.ipc }));
const calibration = await calibrateOriginalHls(targets, "simplescalar", { wiring: "single-loop", runs: 5, seed });

function original(options = {}, design = machine(), isFitted = !reading.isUndone("calibration")) {
  const turned = isFitted ? calibration.machineFor(design) : design;
  return { model: "original", machine: turned, options: { wiring: "single-loop", runs, seed, ...options } } as const;
}
const [unfitted, turned] = [false, true].map((isFitted) => original({}, machine(), isFitted));
const calibrated = await hlsErrors(asPublished, { "as the machine": unfitted, calibrated: turned });

const knobs = Object.entries(calibration.knobs).map(([knob, multiple]) => ({ knob, multiple }));
showTable(knobs, { name: "knobs", caption: "The calibrated processor, in multiples of the machine's values" });
const gains = errorsBySuite(calibrated)
  .groupby("suite")
  .pivot("variant", "error", { sort: false })
  .derive({ "in calibration": (d) => (d.suite === "integer" ? "fitted" : d.suite === "all" ? "" : "untouched") });
showTable(gains, { name: "calibration", caption: "Mean error of original HLS", numbers: ".1%" });

// %% [markdown]
// ### Does the shape of its graph matter?
//
// HLS fills 100 blocks from one instruction mix, and wires them with short jumps back and forward. If all blocks are
// alike, the wiring should change nothing. The bars are two standard errors of the mean of the runs, to either side.

// %%
/** The IPC at each value of an option, and its change from that at HLS's default. */
async function vary(some: typeof subjects, option: string, values: (string | number)[], standard: string | number) {
  const variants = values.map((value) => [value, original({ wiring: "jumps", [option]: value })]);
  const results = await hlsErrors(some, Object.fromEntries(variants));
  return results.map(({ program, variant, ipc, noise }) => {
    const change = Math.abs(ipc / valueWhere(results, "ipc", { program, variant: String(standard) }) - 1);
    return { program, option, variant, ipc, low: ipc - 2 * noise, high: ipc + 2 * noise, change };
  });
}
const wired = integers.length > 0 ? integers : subjects;
const wirings = await vary(wired, "wiring", ["jumps", "random-not-taken", "single-loop"], "jumps");
const withBars = { y: amount("ipc", "IPC"), marks: [span("y", "low", "high"), "point"] };
const byWiring = { x: "program", xOffset: "variant", color: "variant", shape: "variant", width: 480 };
await showFigure({ title: "Figure 1. IPC under three wirings", data: wirings, ...byWiring, ...withBars });

// %%
const compiler = [subjects.find(({ program }) => ["compiler", "debian/gcc"].includes(program)) ?? subjects[0]];
const shares = await vary(compiler, "backwardShare", [0, 0.05, 0.15, 0.3, 0.5, 0.75, 1], 0.15);
const backward = await vary(compiler, "backwardDistance", [1, 3, 5, 10, 20, 40], 10);
const distances = [...backward, ...(await vary(compiler, "forwardDistance", [1, 3, 5, 10, 20, 40], 3))];
const title = `Figures 2 and 3. IPC of ${compiler[0].program} as backward branches and jump distances change`;
const byValue = { column: "option", x: amount("variant", null), resolve: { scale: { x: "independent" } }, width: 190 };
await showFigure({ name: "figure-2", title, data: [...shares, ...distances], ...byValue, ...withBars, height: 180 });

const largest = [wirings, shares, distances].map((rows) => max(valuesWhere(rows, "change")));
const papersLargest = [numbers.wiringChange, numbers.backwardShareChange, numbers.jumpDistanceChange];
const listed = (values: number[], between = ", ") => values.map((value) => formatPercent(value)).join(between);
showText(`The largest changes for the wiring, the share and the distances are ${listed(largest)}; the paper's are ${listed(papersLargest)}.
  A typical bar is ±${formatPercent(median([...shares, ...distances].map((row) => row.high / row.ipc - 1)))}. From here on the blocks form a single loop, as in the paper.`);

// %% [markdown]
// ### Removing the two faults
//
// First all statistics come from one window, and then the false dependencies go. The calibration stays as it was.

// %%
const fixes = [
  ...(await hlsErrors(asPublished, { "original HLS": original() })),
  ...(await hlsErrors(await withProfilerFaults(subjects, start), { "same window": original() })),
  ...(await hlsErrors(subjects, { "dependency fix": original() })),
];
await showFigure({ name: "figure-4", title: "Figure 4. Error of original HLS", ...errorGrid(fixes, { limit: 1 }) });

const [errorAxis, published] = [percentage("error", "Mean error"), paperMarks("x", ".2~%")];
const suiteBars = { x: errorAxis, y: "suite", yOffset: "variant", color: "variant", marks: ["bar", published] };
const bySuite = (results: HlsError[]) => ({ data: errorsBySuite(results, paper.suiteErrors), height: { step: 15 } });
await showFigure({ name: "figure-5", title: "Figure 5. Its mean error by suite", ...bySuite(fixes), ...suiteBars });
const optimistic = (variant: string) => valuesWhere(fixes, "error", { variant }).filter((error) => error > 0).length;
showText(`False dependencies slow a trace down. With them HLS is optimistic on ${optimistic("same window")} of
  ${subjects.length} programs, and without them on ${optimistic("dependency fix")}.`);

// %% [markdown] tags=["reason:same-window", "reason:dependency-fix"]
// With the defaults, neither repair lowers the error. **The difference is ours.** Our calibration has made up for both
// faults on the integer programs, so taking one away undoes it. The second repair helps every STREAM loop but `sfill`,
// whose stores take no time on that processor, and which decides the mean.

// %% [markdown]
// ### How much do four rates explain?
//
// The paper regresses CPI on the branch, L1I, L1D and L2 miss rates, and warns that a suite which they explain well
// flatters a simple model. Five coefficients fit a handful of programs almost by construction, so read the adjusted $R^2$.

// %%
const fitOf = (rates: object[], cpis: number[]) => {
  const { rSquared, adjustedRSquared } = leastSquares(rates.map(Object.values), cpis);
  return { "R²": rSquared, "adjusted R²": adjustedRSquared };
};
const localities = (some: typeof subjects) => some.map(({ profile }) => profile.locality);
const cpisOf = (some: { truth: { cpi: number } }[]) => some.map(({ truth }) => truth.cpi);
const regressions = paper.table1.flatMap(({ suites, target, rSquared }) => {
  const some = rowsWhere(subjects, { suite: suites.split(", ") });
  const byHls = some.map(({ program }) => 1 / valueWhere(fixes, "ipc", { program, variant: "dependency fix" }));
  const fit = some.length > 1 && fitOf(localities(some), target === "HLS" ? byHls : cpisOf(some));
  return fit ? { suites, "CPI of": target, n: some.length, ...fit, "paper's R²": rSquared } : [];
});
showTable(regressions, { name: "regressions", caption: "Table 1. CPI regressed on four locality rates", digits: 3 });

// %% [markdown]
// Two things could spoil that fit. TLB misses are not among the four rates, and the L2's rate is a share of the L1's
// misses, so cycles go with their product and not their sum. Here is the integer suite's fit without each.

// %%
const perfectTlbs = machine(base, { itlb: { perfect: true }, dtlb: { perfect: true } });
const withoutTlbs = await simulateWindows(valuesWhere(fitted, "source"), [perfectTlbs], start);
const perAccess = localities(fitted).map((rates) => ({ ...rates, l2MissRate: rates.l1dMissRate * rates.l2MissRate }));
const otherFits = [
  { fit: "as above", ...fitOf(localities(fitted), cpisOf(fitted)) },
  { fit: "on a machine with perfect TLBs", ...fitOf(localities(fitted), cpisOf(withoutTlbs)) },
  { fit: "with L2 misses as a share of all accesses", ...fitOf(perAccess, cpisOf(fitted)) },
];
showTable(otherFits, { name: "other-regressions", caption: "The integer suite's CPI on four rates", digits: 3 });

// %% [markdown] tags=["reason:regression"]
// With the defaults, four rates explain less than the rule asks. **The difference is ours.** We publish only six
// integer programs, and the adjustment for five coefficients leaves little of their fit. The plain $R^2$ is far higher
// for them than for all suites, as in the paper.

// %% [markdown]
// ### The STREAM loops
//
// Each is one small block that runs millions of times, so its speed hangs on an exact order of instructions that no
// average describes.

// %%
const loops = rowsWhere(subjects, { suite: "stream" }).map(({ program: loop, profile }) => {
  const { kinds } = mostBy(profile.blocks, ({ executions }) => executions);
  const known = { loop, equation: workload(loop).description, "paper's (PISA)": paper.table2[loop] };
  return { ...known, instructions: kinds.length, sequence: kinds.join(" ") };
});
showTable(loops, { name: "stream-loops", caption: "Table 2. Instructions in each loop, from its hottest block" });

// %% [markdown]
// ## The ladder
//
// From here on the trace runs on the detailed simulator's own core. Each rung replaces one whole-program statistic with
// the basic block's own.
//
// | rung | each synthetic block takes from a real one |
// |---|---|
// | `sequences` | its kinds of instruction, in order |
// | `dependencies` | how far back each operand was made: the smallest distance among blocks with the same sequence |
// | `missRates` | its L1 and L2 miss rates, for loads and for stores |
// | `branchRates` | how often its branch is taken, and mispredicted |
// | `streamInfo` | the hits and misses of its last 100 executions, replayed in order |
// | `blockMaps` | which blocks follow it, and how often |
//
// The first chart climbs in the paper's order.
//
// > **Try** its slider, and look for programs that get worse on a rung that helps the mean.

// %%
function improved(on: readonly string[], own = {}) {
  return { ...withRungs(on, { blocks, cycles, runs, seed, mergeDependencies, ...own }), machine: base };
}
const ladder = await hlsErrors(subjects, hlsLadder(HLS_RUNGS, improved([])));
const steps = from(ladder).derive({ rungs: escape((row: HlsError) => HLS_RUNGS.indexOf(row.variant) + 1) });
const means = steps
  .groupby("variant", { step: (d) => d.rungs })
  .rollup({ error: (d) => op.mean(op.abs(d.error)) })
  .derive({ paper: escape((row: HlsError) => numbers.ladderError[row.variant]) });
const reached = { type: "bar", color: { expr: "datum.step === rungs ? '#0072B2' : '#c5d8e6'" } };
const domain = [min, max].map((end) => end(valuesWhere(ladder, "error")));
const each = { x: percentage("error", "Each program's error", { domain }), y: "program", mark: "bar" };
const hconcat = [
  plot({ data: means, x: errorAxis, y: "variant", marks: [reached, published], width: 250, height: 260 }),
  plot({ data: steps.select("program", "rungs", "error"), ...each, width: 210, height: 260 }),
];
await showFigure({ name: "ladder", title: "The ladder", hconcat, controls: { rungs: HLS_RUNGS.length } });

// %% [markdown]
// ### What the headline takes
//
// The paper's headline is the mean error at the top of the ladder. Two of its sentences, both in Section 4.2.1, move it.
//
// - **Merging.** To store less, blocks with the same sequence of instructions share "the smallest dependency
//   relationship found in any" of them. The text is explicit, so the verdicts keep it.
// - **Write-backs** "do not contribute to the latency". No rung knows of them, so a machine that charges them to the
//   memory bus is slower than its trace.
//
// > **Try** `mergeDependencies = false`, or `earlier = ["write-backs"]`, and read the claims again.

// %%
const ladders = {
  "the ladder": ladder,
  "without merging": await hlsErrors(subjects, hlsLadder(HLS_RUNGS, improved([], { mergeDependencies: false }))),
};
const besideLadder = Object.entries(ladders).map(([model, results]) => {
  const errors = ["baseline", ...HLS_RUNGS].map((rung) => [rung, meanError(results, rung)]);
  return { model, ...Object.fromEntries(errors) };
});
showTable(besideLadder, { name: "merging", caption: "Mean error at each rung", numbers: ".1%" });

// %%
const merges = {
  "merged, as in the paper": improved(HLS_RUNGS, { mergeDependencies: true }),
  "merged, but not from rare blocks": improved(HLS_RUNGS, { mergeDependencies: true, mergeCutOff: 0.01 }),
  "not merged": improved(HLS_RUNGS, { mergeDependencies: false }),
};
const [asWritten, , notMerged] = Object.keys(merges);

/** The full ladder's errors against a machine whose write-backs are free, or are not. Its traces have none. */
async function againstWriteBacks(areFree: boolean) {
  const detailed = await simulateWindows(sources, [withWriteBacks(areFree)], start);
  const retimed = subjects.map((subject, at) => ({ ...subject, truth: detailed[at].truth }));
  return hlsErrors(retimed, merges);
}
const free = await againstWriteBacks(true);
const charged = await againstWriteBacks(false);
const headlines = Object.entries({ "free, as in the paper": free, "charged to the bus": charged }).flatMap(
  ([writeBacks, results]) =>
    Object.keys(merges).map((dependencies) => ({ dependencies, writeBacks, error: meanError(results, dependencies) })),
);

// %%
await showFigure({
  name: "what-it-takes",
  title: "What it takes to get the paper's error",
  data: headlines,
  x: percentage("error", "Mean error in IPC with every rung"),
  y: category("dependencies", "Dependencies", Object.keys(merges)),
  yOffset: "writeBacks",
  marks: [
    { mark: "bar", color: category("writeBacks", "Write-backs") },
    { mark: { type: "text", align: "left", dx: 4 }, text: { field: "error", format: ".1%" } },
    paperLine("x", numbers.ladderError.blockMaps, formatPercent(numbers.ladderError.blockMaps, 2)),
  ],
  height: 170,
});

const [asRead, unmerged] = [asWritten, notMerged].map((variant) => formatPercent(meanError(free, variant)));
const large = free.filter(({ suite }) => suite !== "stream");
const isMixed = loops.length > 0 && large.length > 0;
const withoutLoops = isMixed ? `, or ${formatPercent(meanError(large, asWritten))} without the STREAM loops` : "";
const takes = `With the paper's merging of dependencies it is ${asRead}${withoutLoops}; with no merging it is ${unmerged}.`;
showTable([{ "what it takes": takes }], { name: "headline" });

// %% [markdown] tags=["reason:miss-rates", "reason:branch-rates", "reason:block-maps"]
// With the defaults, miss rates, branch rates and maps each raise the error a little. **The difference is the
// method's.** Merged dependencies leave most traces too slow, and these rungs slow them further. Without merging, the
// first two help. Maps help once [our own rungs](#Our-own-rungs) have removed the other errors too.

// %% [markdown]
// ### What thinning changes
//
// A published profile keeps every block that ran a ten-thousandth of the window, and an even sample of the rest. The
// merged distances and Table 3 were worked out from all the blocks first. Each file also has these estimates from before
// it was thinned, with the paper's 1,000 blocks, 20,000 cycles and 20 runs.

// %%
const thinningRows = [];
for (const { variant, options } of subjects[0].unthinned ?? []) {
  const thinned = await hlsErrors(subjects, { [variant]: withRungs(HLS_RUNGS, options) });
  const full = subjects.map(({ unthinned = [], truth }) => valueWhere(unthinned, "ipc", { variant }) / truth.ipc - 1);
  thinningRows.push({
    variant,
    full: mean(full.map(Math.abs)),
    thinned: meanError(thinned, variant),
    "most that a program moves": max(thinned.map(({ error }, at) => Math.abs(error - full[at]))),
  });
}
if (isPublished) showTable(thinningRows, { name: "thinning", caption: "Mean error from each profile", numbers: ".2%" });
else showText("These profiles were measured here, and are whole unless `thinTo` is set.");

// %% [markdown]
// ### Rung by rung
//
// Figures 7 and 9 climb in the order of the parameter `rungs`. Read each row from the left: a rung helps a program when
// its cell gets paler. Red is optimistic, and blue pessimistic. The means by suite follow.
//
// > **Try** moving `"dependencies"` to the front of `rungs`. What a rung is worth depends on which came before it.

// %%
const withoutMaps = await hlsErrors(subjects, hlsLadder(rungs, improved([])));
const withMaps = await hlsErrors(subjects, hlsLadder(rungs, improved(["blockMaps"])));
await showFigure({ name: "figure-7", title: "Figure 7. Error as rungs are added", ...errorGrid(withoutMaps) });
await showFigure({ name: "figure-9", title: "Figure 9. The same with basic block maps", ...errorGrid(withMaps) });

const inPapersOrder = rungs.every((rung, place) => rung === HLS_RUNGS[place]) ? paper.suiteErrors : [];
const [plain, mapped] = Object.entries({ "without maps": withoutMaps, "with maps": withMaps }).map(([maps, results]) =>
  errorsBySuite(results, rowsWhere(inPapersOrder, { maps })).derive({ maps: escape(maps) }),
);
const bySteps = { column: "suite", x: errorAxis, y: "variant", width: 135 };
const stepped = { data: plain.concat(mapped), row: "maps", marks: [{ type: "bar", color: "#c5d8e6" }, published] };
await showFigure({ name: "figure-8", title: "Figures 8 and 10. Mean error by suite", ...bySteps, ...stepped });

// %% [markdown] tags=["reason:sequences"]
// With the defaults, sequences alone do not help. **The difference is the programs'.** They help the Debian programs
// only a little, since their error lies in dependencies, and they make most of the STREAM loops worse. Taken from the
// full model, they are missed.

// %% [markdown]
// ### The spread over the runs
//
// A line spans the errors of a program's single runs, and the point is their mean. Where a line is clear of zero, more
// runs would not help.

// %%
const chosen = [...rungs, "blockMaps"];
const fullModel = await hlsErrors(subjects, { "every rung": improved(chosen) });
await showFigure({
  title: `Error of each of ${runs} runs`,
  data: [...rowsWhere(withoutMaps, { variant: "baseline" }), ...fullModel],
  x: percentage("error", "Error"),
  y: "program",
  yOffset: "variant",
  color: "variant",
  marks: [guide("x", 0), span("x", "lowest", "highest"), { mark: "point", shape: "variant" }],
  height: 440,
});

// %% [markdown]
// ### Leaving one rung out
//
// What a rung seems to be worth depends on which came before it. Here each is taken from the full model alone: a bar
// longer than the first is a rung that is missed. Streams replace miss rates, so `missRates` is never missed beside them.

// %%
const leftOut = [...fullModel, ...(await hlsErrors(subjects, withoutEach(chosen, improved(chosen))))];
const missed = { data: errorsBySuite(leftOut), ...bySteps, mark: "bar" };
await showFigure({ name: "one-rung-left-out", title: "Mean error with one rung left out", ...missed });

// %% [markdown]
// ### In any order
//
// Six rungs make 64 models. Each tick here is the fall in mean error when a rung joins one of the 32 that lack it. This
// is drawn for the published programs only, whose estimates come with Phaselab; so any order of `rungs` is at hand too.

// %%
const subsets = HLS_RUNGS.reduce<string[][]>((some, rung) => some.flatMap((set) => [set, [...set, rung]]), [[]]);
const everyModel = Object.fromEntries(subsets.map((set) => [set.join(), improved(set)]));
if (isPublished) {
  const results = await hlsErrors(subjects, everyModel);
  const errorWith = (set: string[]) => meanError(results, HLS_RUNGS.filter((rung) => set.includes(rung)).join());
  const worth = HLS_RUNGS.flatMap((rung) =>
    subsets
      .filter((set) => !set.includes(rung))
      .map((set) => ({ rung, joins: set.join(", ") || "none", fall: errorWith(set) - errorWith([...set, rung]) })),
  );
  await showFigure({
    name: "any-order",
    title: "What a rung is worth, whichever came before it",
    data: worth,
    x: percentage("fall", "Fall in mean error"),
    y: "rung",
    tooltip: [{ field: "joins" }, { field: "fall", format: ".2%" }],
    marks: [guide("x", 0), "tick"],
    height: 150,
  });
}

// %% [markdown]
// ### Programs with two phases
//
// Each of these runs one STREAM loop and then another, and is measured whole. Without a map the trace jumbles the two
// loops' blocks together.

// %%
const pairSubjects = await hlsSubjects(named(pairs), { machine: base, thin });
const [unmapped, top] = [HLS_RUNGS.slice(0, -1), HLS_RUNGS];
const mapsOrNot = (own = {}) => ({ "without maps": improved(unmapped, own), "with maps": improved(top, own) });
const twoPhases = await hlsErrors(pairSubjects, { "original HLS": original(), ...mapsOrNot() });
const pairGrid = errorGrid(from(twoPhases).lookup(from(paper.figure11)), { width: 130 });
await showFigure({ name: "figure-11", title: "Figure 11. Error on two-phase programs", ...pairGrid });

// %% [markdown] tags=["reason:two-phases"]
// With the defaults, maps do not help the paper's pair. **The difference is the programs'.** Our `sdot+ssum1` is
// already about as near without a map as each of its loops is alone. Where jumbling the blocks does harm, as in
// `scopy+ssum2`, a map repairs it.

// %% [markdown]
// ### First against last
//
// The claims and these figures use the paper's order of rungs, whatever the parameter says. The closer a program's
// coloured points are to its black tick, the better.

// %%
const firstAndLast = async (some: typeof subjects) => [
  ...(await hlsErrors(await withProfilerFaults(some), { "original HLS": original() })),
  ...(await hlsErrors(some, { "improved HLS": improved(top) })),
];
const [ends, color] = [await firstAndLast(subjects), methodColor("variant")];
const truths = {
  data: tabulate(subjects, ({ truth }) => ({ ipc: truth.ipc })),
  mark: { type: "tick", color: "black" },
};
const ipcs = { x: amount("ipc", "IPC"), y: "program", marks: [truths, { data: ends, mark: "point", color }] };
await showFigure({ title: "Figure 12. IPC by HLS, and by detailed simulation (black)", ...ipcs });
await showFigure({ name: "figure-13", title: "Figure 13. Their mean errors", ...bySuite(ends), ...suiteBars, color });

// %% [markdown]
// ### Against the window's length
//
// A synthetic run costs the same for any window. Here are the errors at each scale up to this one, with the processor
// that was calibrated at this one. The published programs have only the one window, which is the paper's.

// %%
const values = { "original HLS": numbers.originalError, "improved HLS": numbers.ladderError.blockMaps };
const points = [];
const atScale = (one: Scale) => choosePrograms("hls", { scale: one, programs }, bundled).programs;
for (const shorter of isPlanned ? [choice.scale] : scalesUpTo(choice.scale)) {
  const some = shorter === choice.scale ? subjects : await hlsSubjects(atScale(shorter), onBase);
  const [length, results] = [mean(some.map(({ truth }) => truth.instructions)), await firstAndLast(some)];
  points.push(...Object.keys(values).map((method) => ({ length, method, value: meanError(results, method) })));
}
const axes = { figure: { title: "Mean error", format: "~%" }, lengthTitle: "Instructions in the window" };
const marks = { paper: { length: numbers.instructions, values }, needs: reading.least("window") };
await showFigure({ name: "length", ...lengthChart({ title: "Error against length", points, ...marks, ...axes }) });

// %% [markdown]
// ## What the rungs cost
//
// The paper stores blocks with the same sequence of instructions as one, so Table 3 counts distinct sequences.
// Table 4 applies the paper's formulas for packed statistics to the averages of Table 3. A rung's reduction is the share
// of the mean error that it removes from the rung before. Our saved profiles are not packed: they are JSON, with a byte
// for each hit or miss of a stream, and hold what our own rungs read too.
//
// > **Try** `earlier = ["table-3"]`, which counts every block that ran. Blocks are then half as long as the paper's.

// %%
const count = reading.isUndone("table-3") ? "blocks" : "sequences";
const sizes = tabulate(subjects, ({ profile, bytes }) => ({
  ...hlsAverages(profile, { count }),
  "saved bytes": bytes,
}));
const averages = [...Object.keys(paper.table3), "saved bytes"].map((name) => [name, mean(valuesWhere(sizes, name))]);
const average = { program: "average", ...Object.fromEntries(averages) };
const relatives = sources.flatMap(({ name }) => paper.table3ByProgram[name] ?? []);
const table3 = [...sizes.objects(), average, { program: "paper's average", ...paper.table3 }, ...relatives];
const caption = `Table 3. Distinct ${count} that ran, and their average instructions, accesses and successors`;
showTable(table3, { name: "blocks", caption, digits: 2, format: { blocks: ",.0f", "saved bytes": ",.0f" } });

// %%
const before = (rung: string) => HLS_RUNGS[HLS_RUNGS.indexOf(rung) - 1] ?? "baseline";
const gain = (rung: string, only = {}) => 1 - meanError(ladder, rung, only) / meanError(ladder, before(rung), only);
const costs = Object.entries(hlsStorage(average)).map(([technique, bytes]) => {
  const { bytes: theirs, errorReduction } = paper.table4[technique];
  const reduction = top.includes(technique) ? gain(technique) : null;
  return { technique, bytes, "paper's bytes": theirs, reduction, "paper's reduction": errorReduction };
});
const [packed, papersPacked] = ["bytes", "paper's bytes"].map((column) => sum(valuesWhere(costs, column)));
const total = { technique: "all, packed", bytes: packed, "paper's bytes": papersPacked };
const table4 = [...costs, total, { technique: "our saved profile", bytes: average["saved bytes"] }];
const format = { reduction: ".1%", "paper's reduction": ".1%" };
showTable(table4, { name: "storage", caption: "Table 4. Storage for an average program", digits: 0, format });
showText(`On the paper's own averages its formula for miss rates gives ${formatCount(hlsStorage(paper.table3).missRates)} bytes,
  twice what its table prints.`);

// %% [markdown] tags=["reason:storage"]
// With the defaults, the statistics take more room than the paper's. **The difference is the programs'.** The room
// grows with the number of distinct sequences, of which these programs run several times as many as the paper's.

// %% [markdown]
// ## Our own rungs
//
// **None of this is the paper's, and no verdict rests on it.** Its ladder ends with errors that no rung addresses, and a
// cruder model can cancel those by luck. These rungs go on from its top. They were developed on the bundled programs and
// SQLite, so `docs/hls.md` gives their errors on others.
//
// | rung | what it adds |
// |---|---|
// | `mergeCutOff` | a look-alike with under 1% of a sequence's executions lends it no dependencies |
// | `tlbMisses` | how often each load and store misses the TLB |
// | `writeBacks` | how often it sends a line to memory, which takes the bus from reads; nothing, where write-backs are free |
// | `delayedHits` | which earlier access used its line, so that a hit waits if that is still on its way |
// | `accessRates` | its own miss rates, in place of a stream that is not typical of its block |
// | `registers` | real registers, so that a dependency follows the path that the walk took |
// | under 100 KB | the same from a profile whose numbers are rounded and whose rarest blocks are dropped |
//
// > **Try** a limit of 20,000 bytes in `compactHlsProfile`, and watch the last column.

// %%
const switches = { tlbMisses: true, writeBacks: true, delayedHits: true, accessRates: true, registers: true };
const own = { mergeCutOff: 0.01, ...switches };
const compact = subjects.map((subject) => ({ ...subject, ...compactHlsProfile(subject.profile, 100_000) }));
const ownLadder = [
  ...(await hlsErrors(subjects, hlsLadder(own, improved(top), "the paper's top"))),
  ...(await hlsErrors(compact, { "under 100 KB": improved(top, own) })),
];
await showFigure({ name: "own-rungs", title: "Error as our own rungs are added", ...errorGrid(ownLadder) });
showText(`The largest of the small profiles takes ${formatCount(max(valuesWhere(compact, "bytes")))} bytes, and each keeps
  at least ${formatPercent(min(valuesWhere(compact, "coverage")))} of its program's instructions.`);

// %% [markdown]
// Are the paper's small rungs worth anything once those errors are gone? The last rows take each from our full model.

// %%
const ownWithout = await hlsErrors(subjects, withoutEach(top.slice(3), improved(top, own), "ours, without"));
const ownMeans = from([...ownLadder, ...ownWithout])
  .groupby("variant")
  .rollup({ "mean error": (d) => op.mean(op.abs(d.error)), "worst error": (d) => op.max(op.abs(d.error)) });
showTable(ownMeans, { name: "own-ladder", caption: "Over all programs", numbers: ".1%" });
const ownPairs = await hlsErrors(pairSubjects, mapsOrNot(own));
await showFigure({ name: "own-two-phases", title: "Two-phase programs, with our own rungs", ...errorGrid(ownPairs) });

// %% [markdown]
// ## Beyond the paper: does it rank designs correctly?
//
// An architect wants to know which design is faster, more than how fast. Here the width (with the fetch queue and the
// ALUs) and the RUU (with the LSQ, at half its size) vary. Caches and predictor stay, so one profile serves every design.
// Speedups are over `simplescalar`, each by its own method, and a perfect method would lie on the diagonal.
//
// > **Try** adding 128 to `ruuSizes`. Points that leave the diagonal are designs whose gain the trace misjudges.

// %%
const designs = combinations({ width: widths, ruu: ruuSizes }).map(({ width, ruu }) => {
  const stages = { fetchWidth: width, dispatchWidth: width, issueWidth: width, commitWidth: width, fetchQueue: width };
  const core = { ...stages, rob: ruu, lsq: Math.ceil(ruu / 2) };
  return machine(base, { core, units: { intAlu: width, fpAlu: width } });
});
const methodsOn = (design: Machine) => ({
  "original HLS": original({}, design),
  "improved HLS": { ...improved(top), machine: design },
  "with our rungs": { ...improved(top, own), machine: design },
});
const usualFour = isPlanned
  ? ["debian/gcc", "debian/perl", "debian/soplex", "debian/tachyon"]
  : ["compiler", "anneal", "sparse", "raytrace"];
const sweptPrograms = named(sweepPrograms.length > 0 ? sweepPrograms : usualFour);
const sweptWindow = sweepShare || (isPlanned ? 0.01 : 0.1);
const swept = await hlsSpeedups(sweptPrograms, designs, methodsOn, { ...onBase, window: sweptWindow });

// %%
const [x, y] = ["detailed", "predicted"].map((field) => amount(field, `Speedup, ${field}`, { scale: "tight" }));
const diagonal = { mark: { type: "line", color: "#bbbbbb" }, y: { field: "detailed" } };
const dots = {
  mark: "point",
  color: programColor(),
  size: { field: "width", type: "ordinal", scale: { range: [25, 110] } },
};
const scatter = { column: "method", x, y, marks: [diagonal, dots], width: 190, height: 190 };
await showFigure({ title: "Predicted against detailed speedup", data: swept.speedups, ...scatter });

const ranking = from(swept.speedups)
  .derive({ error: (d) => op.abs(d.predicted / d.detailed - 1) })
  .groupby("method", "program")
  .rollup({ x: op.array_agg("detailed"), y: op.array_agg("predicted"), "mean error of speedup": op.mean("error") })
  .derive({ "rank correlation": escape((d: Record<string, number[]>) => sampleRankCorrelation(d.x, d.y)) })
  .select("method", "program", "rank correlation", "mean error of speedup")
  .orderby("method");
const ranks = `Spearman's correlation over the ${designs.length} designs: 1 is the true order`;
showTable(ranking, { name: "design-ranking", caption: ranks, numbers: ".1%", format: { "rank correlation": ".2f" } });

// %% [markdown]
// Detailed simulation pays for the window on every design. HLS pays for it once, in the profile, and its runs then cost
// the same however long the window was. Times are those of the first computation: for the published programs,
// the published ones, from the machine that recorded them.

// %%
const seconds = { x: amount("seconds", "Seconds, summed over the workers"), y: "method", color: "part", mark: "bar" };
const timesTitle = `Time for all the designs${isPublished ? ", as published" : ""}`;
await showFigure({ title: timesTitle, data: swept.times, ...seconds, wallClock: ["seconds"] });

// %% [markdown]
// ## How we read what the paper leaves open
//
// - **The original processor** has an integer and a floating-point queue of the RUU's size and an in-order memory queue
//   of the LSQ's. A load keeps its port while it misses. The paper does not say which knobs its calibration turned.
// - **Branches** are taken at their measured rate, and mispredicted independently of that. `branchRates` makes both local.
// - **Block lengths and jumps** are normal, cut off equally on both sides to keep their means. A jump's deviation is half
//   its mean. The faulty statistics of Figure 4 come from an evenly spread tenth of the program or window.
// - **An operand's distance** in a block is its commonest, before merging. Instructions have up to three operands.
// - **The global L2 miss rate** counts reads only. The paper's counted write-backs, which its `missRates` rung corrects.
// - **A stream** is a block's last 100 executions, as Table 4's formula implies. Each run enters it at a random one.
// - **A map** is walked with a quota for each block. A free walk of 1,000 steps would never leave its first long loop.
// - **A sequence** is a block's kinds of instruction, of which we tell more apart than the paper's five types. Only
//   dependencies are merged: each block keeps its own miss rates, stream and successors.
// - **Table 1 and Figure 11** use original HLS with both faults removed.
//
// ## The claims
//
// The rules are in `data/claims/hls.json`. A claim that needs more than these programs have is not tested.

// %%
const path = (rows: HlsError[], variants: string[], only = {}) => variants.map((one) => meanError(rows, one, only));
const arrows = (errors: number[]) => listed(errors, " → ");
const falling = (errors: number[], isEnough = true) =>
  finding(arrows(errors), isEnough && errors.every((error, at) => at === 0 || error < errors[at - 1]));
const nearPaper = (ours: number, theirs: number) =>
  finding(formatPercent(ours), ours <= 2 * theirs && ours >= theirs / 2);
const barelyMatters = (at: number) =>
  finding(`at most ${formatPercent(largest[at])}`, largest[at] <= 2 * papersLargest[at]);
const helps = (rung: string, least = 0, where = {}) =>
  falling(path(ladder, [before(rung), rung], where), gain(rung, where) >= least);
const halfOfPapers = (rung: string) => (1 - numbers.ladderError[rung] / numbers.ladderError[before(rung)]) / 2;

const [first, baseline, last] = [meanError(fixes, "original HLS"), ...path(ladder, ["baseline", "blockMaps"])];
const suites = ["integer", "floating-point", "stream"];
const ofSuites = suites.map((suite) => meanError(fixes, "original HLS", { suite }));
const adjusted = (suites: string) => valueWhere(regressions, "adjusted R²", { suites, "CPI of": "detailed" });
const [ofInts, ofAll] = [adjusted("integer"), adjusted(suites.join(", "))];
const pair = { program: "sdot+ssum1" };
const ofPair = path(twoPhases, ["original HLS", "without maps", "with maps"], pair);
const notTested = { measured: `${pair.program} is not among the pairs`, verdict: "not tested" } as const;
const repair = ["same window", "dependency fix"];
const helped = loops.filter(({ loop }) => falling(path(fixes, repair, { program: loop })).verdict === "holds");
const ownError = meanError(ownLadder, "registers");
const amongOurs = (rung: string) =>
  `Added last to our own rungs: ${arrows([meanError(ownWithout, `ours, without ${rung}`), ownError])}.`;

// %%
const findings = {
  "graph-wiring": barelyMatters(0),
  "backward-share": barelyMatters(1),
  "jump-distance": barelyMatters(2),
  "original-error": nearPaper(first, numbers.originalError),
  "suite-order": finding(listed(ofSuites), ofSuites[0] < ofSuites[1] && ofSuites[1] < ofSuites[2]),
  "same-window": falling(path(fixes, ["original HLS", "same window"])),
  "dependency-fix": falling(path(fixes, repair, { suite: "stream" })),
  regression: finding(`adjusted R² ${ofInts.toFixed(3)} against ${ofAll.toFixed(3)}`, ofInts >= 0.9 && ofInts > ofAll),
  "ruu-baseline": nearPaper(baseline, numbers.ladderError.baseline),
  sequences: helps("sequences", halfOfPapers("sequences")),
  dependencies: helps("dependencies", halfOfPapers("dependencies")),
  "miss-rates": helps("missRates"),
  "branch-rates": helps("branchRates"),
  "stream-info": helps("streamInfo", 0.25, { suite: "stream" }),
  "block-maps": helps("blockMaps"),
  "final-error": finding(formatPercent(last), last <= 2 * numbers.ladderError.blockMaps),
  improvement: finding(formatRatio(first / last), first / last >= numbers.improvement / 2),
  "two-phases": pairs.includes(pair.program) ? falling(ofPair, ofPair[2] <= 0.02) : notTested,
  storage: finding(`${formatCount(packed)} bytes`, packed < 100_000),
};

// %%
const smallest = min(suites.map((suite) => rowsWhere(subjects, { suite }).length));
const counts = { "integer programs": [integers.length], "programs in the smallest suite": [smallest] };
const amounts = { "instructions in the window": windows, ...counts };
showVerdicts(reading, findings, amounts, {
  "original-error": `Without calibration it is ${formatPercent(meanError(calibrated, "as the machine"))}.`,
  "dependency-fix": `It helps ${helped.length} of the ${loops.length} loops.`,
  regression: `Five coefficients on ${integers.length} programs; Table 1 has the plain R² that the paper reports.`,
  sequences: `Added last to the full model: ${arrows(path(leftOut, ["no sequences", "every rung"]))}.`,
  "branch-rates": amongOurs("branchRates"),
  "block-maps": amongOurs("blockMaps"),
  "final-error": `The median is ${formatPercent(median(fullModel.map(({ error }) => Math.abs(error))))}. With our own rungs the mean is ${formatPercent(ownError)}.`,
  improvement: `The ladder alone gives ${formatRatio(baseline / last)}.`,
  "two-phases": `With our own rungs it ends at ${formatPercent(meanError(ownPairs, "with maps", pair))}.`,
});
showSummary({
  question: "How much must a made-up trace know about a program before its IPC can be trusted?",
  findings: [
    `On windows of ${formatCompact(mean(windows))} instructions, the paper's rungs take the mean error from ${formatPercent(baseline)} to **${formatPercent(last)}**; in the paper, from ${listed([numbers.ladderError.baseline, numbers.ladderError.blockMaps], " to ")}.`,
    takes,
    `Original HLS is **${formatPercent(first)}** off, so the full model is ${formatRatio(first / last)} as accurate; the paper has ${numbers.improvement}×.`,
    `Rungs of our own go on to **${formatPercent(ownError)}**, and ${formatPercent(valueWhere(ownMeans, "worst error", { variant: "registers" }))} at worst. They were developed on the bundled programs.`,
  ],
  figure: "ladder",
});
