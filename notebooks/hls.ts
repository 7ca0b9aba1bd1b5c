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
import { from, op } from "arquero";
import { max, mean, min } from "simple-statistics";
import { amount, category, combinations, type Machine, machine, percentage, rowsWhere, type Scale } from "phaselab";
import { requireItems, showFigure, showTable, showText, tabulate, valuesWhere, workloadNames } from "phaselab";
import { errorGrid, formatCount, formatPercent, guide, methodColor, paperLine, paperMarks } from "phaselab/charts";
import { inWords, plot, programColor, showSummary, span } from "phaselab/charts";
import { errorsBySuite, HLS_RUNGS, type HlsError, hlsErrors, hlsLadder, hlsPaper, hlsSpeedups } from "phaselab/papers";
import { type HlsSubject, hlsSubjects, lengthChart, meanError, readPaper, scalesUpTo } from "phaselab/papers";
import { showSettings, showVerdicts, withoutEach, withProfilerFaults, withRungs } from "phaselab/papers";
import { compactHlsProfile, hlsStorage, type ImprovedHlsOptions, type OriginalHlsOptions } from "phaselab/samplers";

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
const paper = reading.data;
const undone = hlsPaper.undoneBy(reading);
const choice = hlsPaper.programsFor({ scale, programs, simulate });

// %%
const freeWriteBacks = undone.freeWriteBacks ?? true;
const base = machine("simplescalar", { memory: { freeWriteBacks } });
const start = {
  window: windowShare,
  windowLimit: windowLimit || (choice.isPlanned ? paper.numbers.instructions : Infinity),
};
const thin = thinTo || (choice.isPublished ? 10_000 : Infinity);
const profiling = { ...start, machine: base, thin };

// A subject is a program with its truth and its profile.
const subjects = await hlsSubjects(choice.programs, profiling);
const integers = rowsWhere(subjects, { suite: "integer" });

// %%
const meanWindow = (some: HlsSubject[]) => mean(some.map(({ truth }) => truth.instructions));
const upTo = start.windowLimit < Infinity ? "up to " : "";
showSettings([
  ["programs", "18 of SPEC95, 8 STREAM loops", choice.description],
  ["window", "the first 1,000,000,000 instructions", `the first ${formatCount(meanWindow(subjects))} on average`],
  ["window's share of a program", "2% or more", `${upTo}${formatPercent(windowShare, 0)}`],
  ["write-backs", "add no latency", freeWriteBacks ? "the same" : "take the bus"],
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
// for as long as the mean error on the integer programs falls. By default the others play no part in that.
//
// > **Try** `calibrateOnAll = true`. See what the other suites gain, and the integer programs lose.

// %%
const calibrateOnAll: boolean = false;

const withFaults = await withProfilerFaults(subjects);
const integerSuite = await withProfilerFaults(
  integers.length > 0 ? integers : await hlsSubjects(choice.named(workloadNames("integer")), profiling),
);
const calibratedOn = calibrateOnAll ? withFaults : integerSuite;
const calibration = await hlsPaper.calibrate(calibratedOn, { wiring: "single-loop", runs: 5, seed });

const knobs = Object.entries(calibration.knobs).map(([knob, multiple]) => ({ knob, multiple }));
showTable(knobs, { name: "knobs", caption: "The calibrated processor, in multiples of the machine's values" });

// %%
/** Original HLS, with these options and on the calibrated form of this design. */
function original(options: OriginalHlsOptions = {}, design = machine("simplescalar")) {
  return {
    model: "original",
    machine: (undone.isCalibrated ?? true) ? calibration.machineFor(design) : design,
    options: { wiring: "single-loop", runs, seed, ...options },
  } as const;
}

const calibrated = await hlsErrors(withFaults, {
  "as the machine": { ...original(), machine: machine("simplescalar") },
  calibrated: { ...original(), machine: calibration.machineFor(machine("simplescalar")) },
});
showTable(hlsPaper.calibrationGains(calibrated, valuesWhere<string>(calibratedOn, "suite")), {
  name: "calibration",
  caption: "Mean error of original HLS",
  numbers: ".1%",
});

// %% [markdown]
// ### Does the shape of its graph matter?
//
// HLS fills 100 blocks from one instruction mix, and wires them with short jumps back and forward. If all blocks are
// alike, the wiring should change nothing. The bars are two standard errors of the mean of the runs, to either side.

// %%
const withJumps = original({ wiring: "jumps" });
const wirings = await hlsPaper.vary(integers.length > 0 ? integers : subjects, withJumps, {
  option: "wiring",
  values: ["jumps", "random-not-taken", "single-loop"],
  standard: "jumps",
});

const ipcWithBars = { y: amount("ipc", "IPC"), marks: [span("y", "low", "high"), "point"] };
await showFigure({
  title: "Figure 1. IPC under three wirings",
  data: wirings,
  x: "program",
  xOffset: "variant",
  color: "variant",
  shape: "variant",
  ...ipcWithBars,
  width: 480,
});

// %%
const compiler = subjects.find(({ program }) => ["compiler", "debian/gcc"].includes(program)) ?? subjects[0];
const varyOnCompiler = (option: string, values: number[], standard: number) =>
  hlsPaper.vary([compiler], withJumps, { option, values, standard });

const shares = await varyOnCompiler("backwardShare", [0, 0.05, 0.15, 0.3, 0.5, 0.75, 1], 0.15);
const distances = [
  ...(await varyOnCompiler("backwardDistance", [1, 3, 5, 10, 20, 40], 10)),
  ...(await varyOnCompiler("forwardDistance", [1, 3, 5, 10, 20, 40], 3)),
];

await showFigure({
  name: "figure-2",
  title: `Figures 2 and 3. IPC of ${compiler.program} as backward branches and jump distances change`,
  data: [...shares, ...distances],
  column: "option",
  config: inWords(["backwardShare", "backwardDistance", "forwardDistance"]),
  x: amount("variant", null),
  ...ipcWithBars,
  resolve: { scale: { x: "independent" } },
  width: 190,
  height: 180,
});

// %%
const graphChanges = hlsPaper.graphChanges(reading, { wirings, shares, distances });
showText(`${graphChanges.text} From here on the blocks form a single loop, as in the paper.`);

// %% [markdown]
// ### Removing the two faults
//
// First all statistics come from one window, and then the false dependencies go. The calibration stays as it was.

// %%
const fixes = [
  ...(await hlsErrors(withFaults, { "original HLS": original() })),
  ...(await hlsErrors(await withProfilerFaults(subjects, start), { "same window": original() })),
  ...(await hlsErrors(subjects, { "dependency fix": original() })),
];
await showFigure({ name: "figure-4", title: "Figure 4. Error of original HLS", ...errorGrid(fixes, { limit: 1 }) });

// %%
const meanErrorAxis = percentage("error", "Mean error");
const papersErrors = paperMarks("x", ".2~%", "", "error");
const barsBySuite = (results: HlsError[]) => ({
  data: errorsBySuite(results, paper.suiteErrors),
  x: meanErrorAxis,
  y: "suite",
  yOffset: "variant",
  color: "variant",
  marks: ["bar", papersErrors],
  height: { step: 15 },
});
await showFigure({ name: "figure-5", title: "Figure 5. Original HLS's mean error by suite", ...barsBySuite(fixes) });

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
const regressions = hlsPaper.regressions(subjects, rowsWhere(fixes, { variant: "dependency fix" }), reading);
showTable(regressions, { name: "regressions", caption: "Table 1. CPI regressed on four locality rates", digits: 3 });

// %% [markdown]
// Two things could spoil that fit. TLB misses are not among the four rates, and the L2's rate is a share of the L1's
// misses, so cycles go with their product and not their sum. Here is the integer suite's fit without each.

// %%
showTable(await hlsPaper.otherRegressions(integerSuite, base, start), {
  name: "other-regressions",
  caption: "The integer suite's CPI on four rates",
  digits: 3,
});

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
showTable(hlsPaper.streamLoops(subjects, reading), {
  name: "stream-loops",
  caption: "Table 2. Instructions in each loop, from its hottest block",
});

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
/** Improved HLS, with only these rungs and these further options. */
function improved(someRungs: readonly string[], options: ImprovedHlsOptions = {}) {
  return { ...withRungs(someRungs, { blocks, cycles, runs, seed, mergeDependencies, ...options }), machine: base };
}

const ladder = await hlsErrors(subjects, hlsLadder(HLS_RUNGS, improved([])));

// %%
const rungsInWords = { config: inWords(HLS_RUNGS) };
const ladderErrors = valuesWhere(ladder, "error");
await showFigure({
  name: "ladder",
  title: "Improved HLS's error as each rung is added",
  controls: { rungs: HLS_RUNGS.length },
  ...rungsInWords,
  hconcat: [
    plot({
      data: hlsPaper.ladderMeans(ladder, reading),
      x: meanErrorAxis,
      y: "variant",
      marks: [{ type: "bar", color: { expr: "datum.step === rungs ? '#0072B2' : '#c5d8e6'" } }, papersErrors],
      width: 250,
      height: 260,
    }),
    plot({
      data: ladder.map(({ program, variant, error }) => ({ program, rungs: HLS_RUNGS.indexOf(variant) + 1, error })),
      x: percentage("error", "Each program's error", { domain: [min(ladderErrors), max(ladderErrors)] }),
      y: "program",
      mark: "bar",
      width: 210,
      height: 260,
    }),
  ],
});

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
const unmergedLadder = await hlsErrors(subjects, hlsLadder(HLS_RUNGS, improved([], { mergeDependencies: false })));

const atEachRung = (results: HlsError[]) =>
  Object.fromEntries(["baseline", ...HLS_RUNGS].map((rung) => [rung, meanError(results, rung)]));
showTable(
  [
    { model: "the ladder", ...atEachRung(ladder) },
    { model: "without merging", ...atEachRung(unmergedLadder) },
  ],
  { name: "merging", caption: "Mean error at each rung", numbers: ".1%" },
);

// %%
const merges = {
  "merged, as in the paper": improved(HLS_RUNGS, { mergeDependencies: true }),
  "merged, but not from rare blocks": improved(HLS_RUNGS, { mergeDependencies: true, mergeCutOff: 0.01 }),
  "not merged": improved(HLS_RUNGS, { mergeDependencies: false }),
};
const errorsWithWriteBacks = (freeWriteBacks: boolean) =>
  hlsPaper.againstWriteBacks(subjects, merges, machine("simplescalar", { memory: { freeWriteBacks } }), start);

const byWriteBacks = {
  "free, as in the paper": await errorsWithWriteBacks(true),
  "charged to the bus": await errorsWithWriteBacks(false),
};

// %%
const papersBest = paper.numbers.ladderError.blockMaps;
await showFigure({
  name: "what-it-takes",
  title: "What it takes to get the paper's error",
  data: Object.entries(byWriteBacks).flatMap(([writeBacks, results]) =>
    Object.keys(merges).map((dependencies) => ({ dependencies, writeBacks, error: meanError(results, dependencies) })),
  ),
  x: percentage("error", "Mean error in IPC with every rung"),
  y: category("dependencies", "Dependencies", Object.keys(merges)),
  yOffset: "writeBacks",
  marks: [
    { mark: "bar", color: category("writeBacks", "Write-backs") },
    { mark: { type: "text", align: "left", dx: 4 }, text: { field: "error", format: ".1%" } },
    paperLine("x", papersBest, formatPercent(papersBest, 2)),
  ],
  height: 170,
});

const onBase = byWriteBacks[freeWriteBacks ? "free, as in the paper" : "charged to the bus"];
const headline = hlsPaper.whatItTakes(onBase, "merged, as in the paper", "not merged");
showTable([{ "what it takes": headline }], { name: "headline" });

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
if (choice.isPublished) {
  showTable(await hlsPaper.thinningErrors(subjects), {
    name: "thinning",
    caption: "Mean error from each profile",
    numbers: ".2%",
  });
} else {
  showText("These profiles were measured here, and are whole unless `thinTo` is set.");
}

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

await showFigure({
  name: "figure-7",
  title: "Figure 7. Error as rungs are added",
  ...errorGrid(withoutMaps),
  ...rungsInWords,
});
await showFigure({
  name: "figure-9",
  title: "Figure 9. Error as rungs are added, with basic block maps",
  ...errorGrid(withMaps),
  ...rungsInWords,
});

// %%
// The paper's means can be compared with ours only in its own order of rungs.
const comparable = rungs.every((rung, place) => rung === HLS_RUNGS[place]) ? paper.suiteErrors : [];
const meansBySuite = (results: HlsError[], maps: string) =>
  errorsBySuite(results, rowsWhere(comparable, { maps }))
    .objects()
    .map((row) => ({ ...row, maps }));
const panelForEachSuite = { column: "suite", x: meanErrorAxis, y: "variant", width: 135, ...rungsInWords };

await showFigure({
  name: "figure-8",
  title: "Figures 8 and 10. Mean error by suite",
  data: [...meansBySuite(withoutMaps, "without maps"), ...meansBySuite(withMaps, "with maps")],
  ...panelForEachSuite,
  row: "maps",
  marks: [{ type: "bar", color: "#c5d8e6" }, papersErrors],
});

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
const fullModel = await hlsErrors(subjects, { "every rung": improved(HLS_RUNGS) });

await showFigure({
  title: `HLS's error in each of ${runs} runs of a program`,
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
const leftOut = [...fullModel, ...(await hlsErrors(subjects, withoutEach(HLS_RUNGS, improved(HLS_RUNGS))))];

await showFigure({
  name: "one-rung-left-out",
  title: "Mean error with one rung left out",
  data: errorsBySuite(leftOut),
  ...panelForEachSuite,
  mark: "bar",
});

// %% [markdown]
// ### In any order
//
// Six rungs make 64 models. Each tick here is the fall in mean error when a rung joins one of the 32 that lack it. This
// is drawn for the published programs only, whose estimates come with Phaselab; so any order of `rungs` is at hand too.

// %%
if (choice.isPublished) {
  await showFigure({
    name: "any-order",
    title: "What a rung is worth, whichever came before it",
    data: await hlsPaper.anyOrder(subjects, improved),
    x: percentage("fall", "Fall in mean error"),
    y: "rung",
    ...rungsInWords,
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
requireItems({ pairs });
const pairSubjects = await hlsSubjects(choice.named(pairs), { machine: base, thin });
const allButMaps = HLS_RUNGS.filter((rung) => rung !== "blockMaps");
const twoPhases = await hlsErrors(pairSubjects, {
  "original HLS": original(),
  "without maps": improved(allButMaps),
  "with maps": improved(HLS_RUNGS),
});

await showFigure({
  name: "figure-11",
  title: "Figure 11. Error on two-phase programs",
  ...errorGrid(from(twoPhases).lookup(from(paper.figure11)), { width: 130 }),
});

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
async function firstAndLast(some: HlsSubject[]) {
  const first = await hlsErrors(await withProfilerFaults(some), { "original HLS": original() });
  const last = await hlsErrors(some, { "improved HLS": improved(HLS_RUNGS) });
  return [...first, ...last];
}

const estimates = await firstAndLast(subjects);
const trueIpcs = tabulate(subjects, ({ truth }) => ({ ipc: truth.ipc }));

await showFigure({
  title: "Figure 12. IPC by HLS, and by detailed simulation (black)",
  x: amount("ipc", "IPC"),
  y: "program",
  marks: [
    { data: trueIpcs, mark: { type: "tick", color: "black" } },
    { data: estimates, mark: "point", color: methodColor("variant") },
  ],
});

await showFigure({
  name: "figure-13",
  title: "Figure 13. Mean errors of original and improved HLS",
  ...barsBySuite(estimates),
  color: methodColor("variant"),
});

// %% [markdown]
// ### Against the window's length
//
// A synthetic run costs the same for any window. Here are the errors at each scale up to this one, with the processor
// that was calibrated at this one. The published programs have only the one window, which is the paper's.

// %%
const papersEnds = { "original HLS": paper.numbers.originalError, "improved HLS": papersBest };

const byLength = [];
for (const oneScale of choice.isPlanned ? [choice.scale] : scalesUpTo(choice.scale)) {
  const shorter = () => hlsSubjects(hlsPaper.programsFor({ scale: oneScale, programs }).programs, profiling);
  const some = oneScale === choice.scale ? subjects : await shorter();
  const results = await firstAndLast(some);
  for (const method of Object.keys(papersEnds)) {
    byLength.push({ length: meanWindow(some), method, value: meanError(results, method) });
  }
}

await showFigure({
  name: "length",
  ...lengthChart({
    title: "HLS's mean error against the instructions profiled",
    points: byLength,
    paper: { length: paper.numbers.instructions, values: papersEnds },
    needs: reading.least("window"),
    figure: { title: "Mean error", format: "~%" },
    lengthTitle: "Instructions in the window",
  }),
});

// %% [markdown]
// ## What the rungs cost
//
// The paper stores blocks with the same sequence of instructions as one, so by default Table 3 counts distinct sequences.
// Table 4 applies the paper's formulas for packed statistics to the averages of Table 3. A rung's reduction is the share
// of the mean error that it removes from the rung before. Our saved profiles are not packed: they are JSON, with a byte
// for each hit or miss of a stream, and hold what our own rungs read too.
//
// > **Try** `earlier = ["table-3"]`, which counts every block that ran. Blocks are then half as long as the paper's.

// %%
const counted = undone.counted ?? "sequences";
const table3 = hlsPaper.tableOfBlocks(subjects, reading, counted);
showTable(table3.table, {
  name: "blocks",
  caption: `Table 3. Distinct ${counted} that ran, and their average instructions, accesses and successors`,
  digits: 2,
  format: { blocks: ",.0f", "saved bytes": ",.0f" },
});

// %%
const storage = hlsPaper.tableOfStorage(table3.average, ladder, reading);
showTable(storage.table, {
  name: "storage",
  caption: "Table 4. Storage for an average program",
  digits: 0,
  format: { reduction: ".1%", "paper's reduction": ".1%" },
});

const byPapersFormula = formatCount(hlsStorage(paper.table3).missRates);
showText(
  `On the paper's own averages its formula for miss rates gives ${byPapersFormula} bytes, twice what its table prints.`,
);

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
// | under so many KB | the same from a profile whose numbers are rounded and whose rarest blocks are dropped |
//
// > **Try** `mostKilobytes = 20`, and watch the last column.

// %%
const ownRungs = {
  mergeCutOff: 0.01,
  tlbMisses: true,
  writeBacks: true,
  delayedHits: true,
  accessRates: true,
  registers: true,
};
const ourModel = improved(HLS_RUNGS, ownRungs);
const mostKilobytes = 100;
const compact = subjects.map((subject) => ({
  ...subject,
  ...compactHlsProfile(subject.profile, 1000 * mostKilobytes),
}));

const ownLadder = [
  ...(await hlsErrors(subjects, hlsLadder(ownRungs, improved(HLS_RUNGS), "the paper's top"))),
  ...(await hlsErrors(compact, { [`under ${mostKilobytes} KB`]: ourModel })),
];
await showFigure({
  name: "own-rungs",
  title: "Error as our own rungs are added",
  ...errorGrid(ownLadder),
  config: inWords(Object.keys(ownRungs)),
});

showText(`The largest of the small profiles takes ${formatCount(max(valuesWhere(compact, "bytes")))} bytes, and each keeps
  at least ${formatPercent(min(valuesWhere(compact, "coverage")))} of its program's instructions.`);

// %% [markdown]
// Are the paper's small rungs worth anything once those errors are gone? The last rows take each from our full model.

// %%
const smallRungs = ["branchRates", "streamInfo", "blockMaps"];
const ownWithout = await hlsErrors(subjects, withoutEach(smallRungs, ourModel, "ours, without"));

const ownMeans = from([...ownLadder, ...ownWithout])
  .groupby("variant")
  .rollup({ "mean error": (d) => op.mean(op.abs(d.error)), "worst error": (d) => op.max(op.abs(d.error)) });
showTable(ownMeans, { name: "own-ladder", caption: "Over all programs", numbers: ".1%" });

// %%
const ownPairs = await hlsErrors(pairSubjects, {
  "without maps": improved(allButMaps, ownRungs),
  "with maps": ourModel,
});
await showFigure({ name: "own-two-phases", title: "Two-phase programs, with our own rungs", ...errorGrid(ownPairs) });

// %% [markdown]
// ## Beyond the paper: does it rank designs correctly?
//
// An architect wants to know which design is faster, more than how fast. Here the width (with the fetch queue and the
// ALUs) and the RUU (with the LSQ, at half its size) vary. Caches and predictor stay, so one profile serves every design.
// Speedups are over `simplescalar`, each by its own method, and a perfect method would lie on the diagonal.
//
// > **Try** adding 128 to `ruuSizes`, with `scale = "small"`, as the published programs have only the usual designs.
// > Points that leave the diagonal are designs whose gain the trace misjudges.

// %%
requireItems({ widths, ruuSizes });
const designs = combinations({ width: widths, ruu: ruuSizes }).map(({ width, ruu }) =>
  machine(base, {
    core: {
      fetchWidth: width,
      dispatchWidth: width,
      issueWidth: width,
      commitWidth: width,
      fetchQueue: width,
      rob: ruu,
      lsq: Math.ceil(ruu / 2),
    },
    units: { intAlu: width, fpAlu: width },
  }),
);

// %%
const methodsOn = (design: Machine) => ({
  "original HLS": original({}, design),
  "improved HLS": { ...improved(HLS_RUNGS), machine: design },
  "with our rungs": { ...ourModel, machine: design },
});
const usualFour = choice.isPlanned
  ? ["debian/gcc", "debian/perl", "debian/soplex", "debian/tachyon"]
  : ["compiler", "anneal", "sparse", "raytrace"];
const sweptPrograms = choice.named(sweepPrograms.length > 0 ? sweepPrograms : usualFour);
const sweptShare = sweepShare || (choice.isPlanned ? 0.01 : 0.1);

const swept = await hlsSpeedups(sweptPrograms, designs, methodsOn, { ...profiling, window: sweptShare });

// %%
await showFigure({
  title: "Speedups that HLS predicts, against detailed simulation's",
  data: swept.speedups,
  column: "method",
  x: amount("detailed", "Speedup, detailed", { scale: "tight" }),
  y: amount("predicted", "Speedup, predicted", { scale: "tight" }),
  marks: [
    { mark: { type: "line", color: "#bbbbbb" }, y: { field: "detailed" } },
    { mark: "point", color: programColor(), size: { field: "width", type: "ordinal", scale: { range: [25, 110] } } },
  ],
  width: 190,
  height: 190,
});

showTable(hlsPaper.designRanking(swept), {
  name: "design-ranking",
  caption: `Spearman's correlation over the ${designs.length} designs: 1 is the true order`,
  numbers: ".1%",
  format: { "rank correlation": ".2f" },
});

// %% [markdown]
// Detailed simulation pays for the window on every design. HLS pays for it once, in the profile, and its runs then cost
// the same however long the window was. Times are those of the first computation: for the published programs,
// the published ones, from the machine that recorded them.

// %%
await showFigure({
  title: `Time for all the designs${choice.isPublished ? ", as published" : ""}`,
  data: swept.times,
  x: amount("seconds", "Seconds, summed over the workers"),
  y: "method",
  color: "part",
  mark: "bar",
  wallClock: ["seconds"],
});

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
const conclusions = hlsPaper.conclude(reading, {
  subjects,
  calibrated,
  graphChanges,
  fixes,
  regressions,
  ladder,
  leftOut,
  twoPhases,
  storage,
  ownLadder,
  ownWithout,
  ownPairs,
  headline,
});

showTable(conclusions.workings ?? [], {
  name: "workings",
  caption: "The figures of the claims that are worked out from others",
});
showVerdicts(reading, conclusions.findings, conclusions.sizes);
showSummary({
  question: "How much must a made-up trace know about a program before its IPC can be trusted?",
  findings: conclusions.sentences,
  figure: "ladder",
});
