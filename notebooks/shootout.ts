// %% [markdown]
// # A shoot-out of every method
//
// Each of the papers tests its method on its own simulator, against rivals of its choosing, and none counts how often
// its confidence interval is right. Here all the methods estimate the cycles per instruction (CPI) of the same runs. A
// method's cost is the instructions that it simulates in detail; between those it **warms** caches and predictors.
//
// One contender is new. Functional warming sees every miss, misprediction and basic block of a run, and the other
// methods throw those counts away. The **assisted** sampler keeps them, sorts the units into strata by them, fits the
// cycles of a few measured units to them, and sums the fit over the whole program:
//
// $$\text{cycles} \approx \sum_{\text{all units}} \hat\beta \cdot x_i + \sum_{\text{strata}} N_h \, \bar e_h$$
//
// where $\bar e_h$ is the fit's mean error in a stratum of $N_h$ units. That second term keeps the estimate right when
// the fit is poor.

// %%
import { escape, from, op } from "arquero";
import { logAverage, mean, sampleStandardDeviation } from "simple-statistics";
import { amount, category, percentage, programsNamed, recordAll, rowsWhere, type Scale, showFigure } from "phaselab";
import { showTable, showText, tabulate, timeline, type Trial, trials, UNIT, valuesWhere } from "phaselab";
import { workloadNames } from "phaselab";
import { errorGrid, formatCount, formatPercent, formatRatio, guide, methodColor, showClaims } from "phaselab/charts";
import { showSummary, span } from "phaselab/charts";
import { finding, paperClaims, paperData } from "phaselab/papers";
import { finestPeriod, measureAt, type Method, profileAll, type Sampler, seededRandom } from "phaselab/samplers";
import { zScore } from "phaselab/samplers";

// %% tags=["parameters"]
const scale = "small" as Scale;
const programs: string[] = workloadNames("integer", "floating-point");
const machines = ["ar-1", "ar-2"];
const todaysMachine = "modern"; // has a section of its own, and no part in the claims
const todaysPrograms: string[] = []; // for that section; with none, all the programs
const withYours = false; // enters the method of the next cell
const sweepSeeds = 2;
const coverageSeeds = 1000;
const liveProgram = "objectdb"; // or else the first
// Time for an instruction, in detailed ones; roughly Phaselab's own.
const warmingPrice = 0.4;
const profilingPrice = 0.2;
const functionalPrice = 0.1;

// %% [markdown]
// ## A method of your own
//
// A method takes its options, a seed among them, and returns a sampler. This one measures units at random. Change it, or
// list another, and set `withYours`: it then goes through every chart and table below, like the bundled ones.

// %%
function randomUnits({ samples = 1000, seed = 1 }): Sampler {
  return (target) => {
    const random = seededRandom(seed);
    const drawn = Array.from({ length: samples }, () => Math.floor(random() * Math.floor(target.instructions / UNIT)));
    const units = [...new Set(drawn)].sort((a, b) => a - b);
    const cpis = units.map((unit) => measureAt(target, unit * UNIT, UNIT, 2000).cycles / UNIT);
    const [cpi, margin] = [mean(cpis), (zScore(0.997) * sampleStandardDeviation(cpis)) / Math.sqrt(cpis.length)];
    return { cpi, interval: [cpi - margin, cpi + margin] }; // at 99.7%, or null
  };
}

type Contender = [name: string, method: string | Method, knob: string, values: number[], fixed?: object];
const yours: Contender[] = withYours ? [["Yours", randomUnits, "samples", [100, 1000, 10_000]]] : [];

// %% [markdown]
// ## Error against cost
//
// Each method has one knob that trades cost for accuracy, and is tried at three settings of it.
//
// > **Try** a tenth of each price, as in a simulator whose detail is slow, and see which methods then reach the second
// > front.

// %%
const runs = await recordAll(programsNamed(programs, { scale }), machines);
await profileAll(runs, ["blocks", "takenBranches", "loops"]);
const [firstMachine, secondMachine = firstMachine] = [...new Set(runs.map((run) => run.machine.name))];
const firstMachineRuns = runs.filter((run) => run.machine.name === firstMachine);
const finest = Math.max(...runs.map((run) => finestPeriod(run.truth.instructions)));
// PGSS's defaults grow with the program, but here never past the paper's.
const pgssStep = Math.min(finest, 100_000);
const pgssFixed = pgssStep < finest ? { period: 10 * pgssStep, spacing: 10 * pgssStep } : {};

// %%
const contenders: Contender[] = [
  ["SMARTS", "smarts", "initialSamples", [100, 1000, 10_000], { maxRuns: 1 }],
  ["TurboSMARTS", "turbo-smarts", "tolerance", [0.1, 0.05, 0.03]],
  ["AR Mode 1", "ar", "tolerance", [0.4, 0.2, 0.1]],
  ["PGSS", "pgss", "period", [100 * pgssStep, 30 * pgssStep, 10 * pgssStep], pgssFixed],
  ["SimPoint", "simpoint", "maxK", [3, 10, 30]],
  ["Online SimPoint", "online-simpoint", "threshold", [0.2, 0.1, 0.05]],
  ["COASTS", "coasts", "maxK", [1, 3, 10]],
  ["Multi-level", "multi-level", "maxK", [1, 3, 10]],
  ["BBDA", "bbda", "budget", [100 * finest, 300 * finest, 1000 * finest]],
  ["Assisted", "assisted", "tolerance", [0.1, 0.03, 0.01]],
  ...yours,
];
const written = (value: number) => value.toLocaleString("en-US");
const settings = contenders.flatMap(([name, method, knob, values, fixed]) =>
  values.map((value, step) => {
    return { name, method, step, setting: `${knob} ${written(value)}`, options: { ...fixed, [knob]: value } };
  }),
);
const knobs = contenders.map(([method, , knob, values]) => ({
  method,
  knob,
  settings: values.map(written).join("; "),
}));
showTable(knobs, { name: "knobs", caption: "The knobs" });

// %% [markdown]
// A point is one setting: its mean error over all programs, machines and seeds, and the geometric mean of its cost. The
// grey staircase is the Pareto front, which nothing beats on both counts. The first chart counts detailed instructions
// only, which is what matters in a slow simulator. The second prices warming, skipping and profiling too.

// %%
const sweep = from(
  (await trials(runs, settings, sweepSeeds)).map((trial) => {
    const { instructions, detailed, warmed, profiled, skipped } = trial;
    const rest = warmingPrice * warmed + profilingPrice * profiled + functionalPrice * skipped;
    return { ...trial, detail: detailed / instructions, time: (detailed + rest) / instructions };
  }),
);
const standings = sweep.groupby("name", "setting", "step").rollup({
  error: (d) => op.mean(op.abs(d.error)),
  worst: (d) => op.max(op.abs(d.error)),
  detail: (d) => op.exp(op.mean(op.log(d.detail))),
  time: (d) => op.exp(op.mean(op.log(d.time))),
  "runs over half in detail": (d) => op.sum(d.detail > 0.5 ? 1 : 0),
});
type Standing = { name: string; setting: string; error: number; worst: number; detail: number; time: number };
const points = standings.objects() as Standing[];

// %%
const logShare = { scale: "log", ticks: [0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 0.5, 1, 2] } as const;
const meanError = percentage("error", "Mean error in CPI", logShare);
function showFront(cost: "detail" | "time", title: string) {
  // A setting that measures the whole of every program has no error, and no place on this axis.
  const drawn = points.filter(({ error }) => error > 1e-9);
  const front = drawn.filter((point) => !drawn.some((other) => other[cost] < point[cost] && other.error < point.error));
  const staircase = { data: front, mark: { type: "line", interpolate: "step-after", color: "#ddd", strokeWidth: 7 } };
  const lines = {
    data: drawn,
    mark: { type: "line", point: true },
    color: methodColor("name"),
    order: { field: "step" },
  };
  const axes = { x: percentage(cost, title, logShare), y: meanError, height: 300 };
  return showFigure({
    name: `error-against-${cost}`,
    title: `Error against ${cost}`,
    ...axes,
    marks: [staircase, lines],
  });
}
await showFront("detail", "Detailed instructions, as a share of the program");
await showFront("time", "Time in all modes, as a share of a full detailed run's");

// %%
const table = standings.select(
  { name: "method" },
  "setting",
  "error",
  "worst",
  "detail",
  "time",
  "runs over half in detail",
);
const format = { error: ".2%", worst: ".1%", detail: ".3%", time: ".0%" };
showTable(table, { name: "standings", caption: `Over ${runs.length} runs and ${sweepSeeds} seeds`, format });

// %% [markdown]
// Means hide the program on which a method fails. Here is each at the middle setting of its knob.

// %%
const middle = sweep.filter((d) => d.step === 1);
const byProgram = middle.groupby("program", "name").rollup({ error: (d) => op.mean(op.abs(d.error)) });
const grid = errorGrid(byProgram, { across: "name", limit: 0.15, format: ".1%", width: 52 });
await showFigure({ name: "errors-by-program", title: "Mean error by program", ...grid });

// %% [markdown]
// ## Can the intervals be believed?
//
// Five of the bundled methods state an interval. Each samples every program on the first machine once for each seed, and we count how
// often the interval holds the truth. A dot is that share, and its bar is the 95% Wilson interval of a count of so many
// seeds. A bar wholly left of the dashed line is an interval that claims too much; far to the right, one that is wider than
// it need be.
//
// The seed moves SMARTS's and AR's first unit and picks TurboSMARTS's and the assisted sampler's units. It gives PGSS other
// hash bits, but PGSS's samples always start a period. SMARTS starts from 1,000 units here, and AR aims at ±20% in each
// interval, so that neither measures most of a program.
//
// > **Try** a tighter `tolerance` for TurboSMARTS, which makes an early stop less likely, and see whether its dots
// > move right.

// %%
const levels = [0.95, 0.997];
const isYours = (name: string) => yours.some(([own]) => own === name);
const stating = sweep.filter((d) => d.margin !== null).array("name") as string[];
const withInterval = [
  { name: "SMARTS", method: "smarts", options: { initialSamples: 1000 }, stated: 0.997 },
  { name: "TurboSMARTS", method: "turbo-smarts", options: {}, stated: 0.997 },
  { name: "AR Mode 1", method: "ar", options: { tolerance: 0.2, order: 10 }, stated: 0.997 },
  { name: "PGSS", method: "pgss", options: pgssFixed, stated: 0.997 },
  ...levels.map((stated) => ({ name: "Assisted", method: "assisted", options: { confidence: stated }, stated })),
  ...settings
    .filter(({ name, step }) => isYours(name) && step === 1 && stating.includes(name))
    .map(({ name, method, options }) => ({ name, method, options, stated: 0.997 })),
];
const repeats = await trials(firstMachineRuns, withInterval, coverageSeeds);

// %%
// A normal interval at another level is the same sample's with another z. The assisted sampler's is not normal, so it ran twice.
const z = Object.fromEntries(levels.map((level) => [level, zScore(level)]));
const hits = tabulate(repeats, ({ name, error, margin, stated }) =>
  (name === "Assisted" ? [stated] : levels).map((level) => {
    const reach = ((margin ?? 0) * (1 + error) * z[level]) / z[stated];
    return { name, level, holds: Number(Math.abs(error) <= 1e-12 + reach) };
  }),
);
const coverage = hits.groupby("level", "name", "program").rollup({ share: op.mean("holds"), n: op.count() });
const withWilson = coverage
  .derive({
    centre: (d) => (d.share + 1.92 / d.n) / (1 + 3.84 / d.n),
    reach: (d) => (1.96 * op.sqrt((d.share * (1 - d.share)) / d.n + 0.96 / d.n / d.n)) / (1 + 3.84 / d.n),
  })
  .derive({
    missed: (d) => 1 - d.share,
    least: (d) => op.greatest(0, 1 - d.centre - d.reach),
    most: (d) => 1 - d.centre + d.reach,
  });

// %%
// What matters lies close to 100%, so the axis is the share that misses, on a square-root scale.
const axis = { values: [1, 0.4, 0.05], labelOverlap: false, labelExpr: "format(1 - datum.value, '.0%')" };
for (const level of levels) {
  await showFigure({
    title: `How often the ${formatPercent(level)} interval holds the truth, over ${formatCount(coverageSeeds)} seeds`,
    data: rowsWhere(withWilson.select("level", "name", "program", "share", "missed", "least", "most"), { level }),
    column: category("name", null, [...new Set(withInterval.map(({ name }) => name))]),
    x: { ...amount("missed", null), scale: { type: "sqrt", domain: [0, 1], reverse: true }, axis },
    y: "program",
    color: { ...methodColor("name"), legend: null },
    tooltip: [{ field: "program" }, { field: "share", title: "holds", format: ".1%" }],
    marks: [guide("x", 1 - level), span("x", "least", "most"), { type: "point", size: 30 }],
    width: 108,
    height: { step: 15 },
  });
}

// %%
const honesty = coverage
  .filter((d) => d.level === 0.997)
  .groupby("name")
  .orderby("share")
  .rollup({
    mean: op.mean("share"),
    lowest: op.min("share"),
    programs: op.array_agg("program"),
    "programs under 99%": (d) => op.sum(d.share < 0.99 ? 1 : 0),
  })
  .derive({ on: (d) => d.programs[0] })
  .select({ name: "method" }, "mean", "lowest", "on", "programs under 99%");
showTable(honesty, {
  name: "coverage",
  caption: "Coverage of the 99.7% interval",
  format: { mean: ".1%", lowest: ".1%" },
});

// %% [markdown]
// ## Warming error, and the error of a speedup
//
// A recording warms perfectly. The first table drives the simulator itself on one program and gives how far that moves each
// estimate. Functional warming leaves caches and predictors exactly as detail would, so an error appears only where
// warming or warm-up is cut short, as in three extra rows. The second is about what architects report: the speedup of one machine over another. A method that measures
// the same instructions on both can get the ratio right while getting both CPIs wrong.
//
// > **Try** other values of `warming` in the extra rows, to find how much this program needs.

// %%
const liveRun = firstMachineRuns.find((run) => run.program.name === liveProgram) ?? runs[0];
const middleSettings = settings.filter(({ step }) => step === 1);
const liveSettings = [
  ...middleSettings,
  { name: "SMARTS, no detailed warm-up", method: "smarts", options: { initialSamples: 1000, maxRuns: 1, warmUp: 0 } },
  { name: "SimPoint, 1M of warming", method: "simpoint", options: { maxK: 10, warming: 1e6 } },
  { name: "SimPoint, no warming", method: "simpoint", options: { maxK: 10, warming: 0 } },
].flatMap((setting) => [false, true].map((live) => ({ ...setting, live })));
const bothWays = from(await trials([liveRun], liveSettings, 1))
  .derive({ way: (d) => (d.live ? "live" : "replay") })
  .groupby({ method: (d) => d.name })
  .pivot("way", "cpi")
  .derive({ "warming error": (d) => d.live / d.replay - 1 });
const caption = `CPI of ${liveRun.program.name} on ${firstMachine}, which is really ${liveRun.truth.cpi.toFixed(4)}`;
showTable(bothWays, { name: "warming-error", caption, digits: 4, format: { "warming error": "+.3%" } });

// %%
const errorOn = (machine: string) => escape((d: Trial) => (d.machine === machine ? d.error : 0));
const speedups = middle
  .derive({ first: errorOn(firstMachine), second: errorOn(secondMachine) })
  .groupby("name", "program", "seed")
  .rollup({ first: op.sum("first"), second: op.sum("second") })
  .derive({ ratioError: (d) => op.abs((1 + d.first) / (1 + d.second) - 1) })
  .groupby({ method: (d) => d.name })
  .rollup({
    "error of a CPI": (d) => op.mean(op.abs(d.first) + op.abs(d.second)) / 2,
    "error of the speedup": op.mean("ratioError"),
    worst: op.max("ratioError"),
  });
const compared = `Mean errors in the speedup of ${secondMachine} over ${firstMachine}`;
showTable(speedups, { name: "speedup-errors", caption: compared, numbers: ".2%" });

// %% [markdown]
// ## The assisted sampler against SMARTS
//
// Both aim at ±3% with 99.7% confidence. SMARTS is given its best case: one run, with exactly the $n$ that the program's
// true variance calls for. Both pay 2,000 instructions of warm-up for each unit. The assisted sampler was developed on
// eight of the bundled programs and then frozen, so all other programs are the fair test.
//
// For comparison, Ekman's *CPU Simulation Using Two-Phase Stratified Sampling* (arXiv 2603.22605) reports a tenth of
// the sample size of random sampling, which is the $n$ that SMARTS is given here.
//
// > **Try** `scale = "ref"`, and see whether either count grows with the length.

// %%
const { developedOn } = paperData<{ developedOn: string[] }>("shootout");
const otherRuns = runs.filter((run) => run.machine.name !== firstMachine);
const assistedRepeats = [
  ...rowsWhere(repeats, { name: "Assisted", stated: 0.997 }),
  ...(await trials(otherRuns, [{ name: "Assisted", method: "assisted" }], coverageSeeds)),
];
const assistedRuns = assistedRepeats.filter(({ seed }) => seed <= 20);
const savings = tabulate(runs, ({ program, machine, recording }) => {
  const own = rowsWhere(assistedRuns, { program: program.name, machine: machine.name });
  const [byAssisted, passes] = ["detailed", "passes"].map((column) => mean(valuesWhere(own, column)));
  const tuned = Math.max(30, Math.ceil((z[0.997] / 0.03) ** 2 * timeline(recording, 1)[0].scv));
  const bySmarts = Math.min(3 * UNIT * tuned, recording.instructions);
  const group = developedOn.includes(program.name) ? "developed on" : "held out";
  return { machine: machine.name, group, bySmarts, byAssisted, saving: bySmarts / byAssisted, passes };
});

// %%
const byMachine = { color: category("machine", "Machine"), shape: category("machine", "Machine") };
await showFigure({
  name: "assisted-savings",
  title: "Detailed instructions saved, at the same bound",
  data: savings,
  row: "group",
  x: amount("saving", "Times fewer than SMARTS", { scale: "log", ticks: [0.3, 1, 3, 10, 30, 100, 300, 1000] }),
  y: "program",
  ...byMachine,
  marks: [guide("x", 10, "our target"), "point"],
  resolve: { scale: { y: "independent" } },
  width: 480,
});
const [heldOut, developed] = ["held out", "developed on"].map((group) => {
  const ratios = valuesWhere(savings, "saving", { group });
  return ratios.length > 0 ? logAverage(ratios) : NaN;
});
const onOthers = Number.isNaN(developed) ? "" : ` and ${formatRatio(developed, 1)} on the others`;
showText(`The geometric mean is **${formatRatio(heldOut, 1)}** on the held-out programs${onOthers}.
  The saving is least where SMARTS already needs few units. The price is warming: ${mean(valuesWhere(savings, "passes")).toFixed(1)} passes
  through the program on average, so it saves time only where detail is far dearer than warming.`);

// %% [markdown]
// The coverage charts above are of the first machine. The assisted sampler has to be right on the others too.

// %%
const assistedCoverage = from(assistedRepeats)
  .groupby("program", "machine")
  .rollup({ share: (d) => op.mean(d.covered ? 1 : 0) });
const onEach = assistedCoverage.groupby("program").pivot("machine", "share");
showTable(onEach, {
  name: "assisted-coverage",
  caption: "How often its 99.7% interval holds the truth",
  numbers: ".1%",
});

// %% [markdown]
// Why does an interval miss? Here is every case under 99%, of any method. A bias near the size of the margin means that
// the samples lie in the wrong places. Far less detail where it misses means that the method stopped early, on a sample
// that happened to show too little variation.

// %%
const shortfalls = from([...repeats.filter(({ name }) => name !== "Assisted"), ...assistedRepeats])
  .groupby({ method: (d) => d.name }, "program", "machine")
  .rollup({
    coverage: (d) => op.mean(d.covered ? 1 : 0),
    bias: op.mean("error"),
    "margin where it holds": (d) => op.median(d.covered ? d.margin : null),
    "margin where it misses": (d) => op.median(d.covered ? null : d.margin),
    "detail where it holds": (d) => op.median(d.covered ? d.detailed : null),
    "detail where it misses": (d) => op.median(d.covered ? null : d.detailed),
  })
  .filter((d) => d.coverage < 0.99)
  .orderby("method");
showTable(shortfalls, {
  name: "shortfalls",
  caption: "Intervals that claim too much: the mean signed error, and medians of the half-width and the detail",
  numbers: ".2%",
  format: { bias: "+.2%", "detail where it holds": ",.0f", "detail where it misses": ",.0f" },
});

// %% [markdown]
// ## PGSS with a threshold of its own choosing
//
// The PGSS paper leaves this for future work. Our adaptive PGSS keeps the phases of five thresholds side by side, all fed
// by the same samples, and follows the one whose phases have so far explained those samples best.
//
// > **Try** adding 0.025 to `thresholds`, and set its error against its detail.

// %%
const thresholds = [0.05, 0.1, 0.15, 0.2, 0.25, "adaptive"];
const thresholdSettings = thresholds.map((threshold) => ({
  method: "pgss",
  threshold: `${threshold}`,
  options: { ...pgssFixed, threshold },
}));
const thresholdTrials = from(await trials(runs, thresholdSettings, 5));
const byThreshold = thresholdTrials.groupby("threshold").rollup({
  "mean error": (d) => op.mean(op.abs(d.error)),
  "worst error": (d) => op.max(op.abs(d.error)),
  "detailed instructions": op.mean("detailed"),
});
const hindsight: number = thresholdTrials
  .filter((d) => d.threshold !== "adaptive")
  .groupby("program", "machine", "threshold")
  .rollup({ error: (d) => op.mean(op.abs(d.error)) })
  .groupby("program", "machine")
  .rollup({ error: op.min("error") })
  .rollup({ error: op.mean("error") })
  .get("error");
const asErrors = { numbers: ".2%", format: { "detailed instructions": ",.0f" } };
showTable(byThreshold, { name: "pgss-thresholds", caption: "PGSS by threshold (π), over five seeds", ...asErrors });
showText(`Choosing the best fixed threshold for each run, with hindsight, would give ${formatPercent(hindsight, 2)}.`);

// %% [markdown]
// ## Do they hold on a core of today?
//
// These methods were made for the cores of 2005. A big core of today has a far larger window, prefetchers, a third cache
// and a better predictor. Here each method samples the same programs on one, at the middle setting of its knob.
//
// > **Try** `todaysMachine = "gem5-wide"`, or the path of a machine file of your own.

// %%
const onToday = todaysPrograms.length > 0 ? todaysPrograms : programs;
const todaysRuns = await recordAll(programsNamed(onToday, { scale }), [todaysMachine]);
const isCompared = ({ machine, program }: Trial) =>
  machine === firstMachine && todaysRuns.some((run) => run.program.name === program && run.machine.name !== machine);
const thenAndNow = (then: Trial[], now: object[]) => from([...then.filter(isCompared), ...now]);
const errorsByCore = thenAndNow(middle.objects() as Trial[], await trials(todaysRuns, middleSettings, sweepSeeds))
  .groupby({ method: (d) => d.name }, "machine")
  .rollup({
    error: (d) => op.mean(op.abs(d.error)),
    worst: (d) => op.max(op.abs(d.error)),
    detail: (d) => op.exp(op.mean(op.log(d.detailed / d.instructions))),
  });
const dots = { data: errorsByCore, x: meanError, y: "method", ...byMachine, mark: "point" };
await showFigure({ name: "errors-by-core", title: "Mean error, then and now", ...dots });

// %% [markdown]
// And their 99.7% intervals, over a fifth of the seeds there.

// %%
const atFullLevel = { stated: 0.997 };
const todaysRepeats = await trials(todaysRuns, rowsWhere(withInterval, atFullLevel), Math.ceil(coverageSeeds / 5));
const coverageByCore = thenAndNow(rowsWhere(repeats, atFullLevel), todaysRepeats)
  .groupby({ method: (d) => d.name }, "machine", "program")
  .rollup({ share: (d) => op.mean(d.covered ? 1 : 0), detailed: op.mean("detailed") })
  .groupby("method", "machine")
  .rollup({
    mean: op.mean("share"),
    lowest: op.min("share"),
    "detailed instructions": (d) => op.exp(op.mean(op.log(d.detailed))),
  })
  .orderby("method");
const covers = "Coverage of the 99.7% interval over the programs, and the geometric mean of its cost";
showTable(coverageByCore, { name: "coverage-by-core", caption: covers, ...asErrors, numbers: ".1%" });

// %% [markdown]
// ## Which method, then?
//
// Each row is the cheapest setting of the sweep that meets a need.
//
// > **Try** a row of your own in `needs`.

// %%
const honest = honesty.filter((d) => d.lowest >= 0.99).array("method") as string[];
const passes = sweep.groupby("name").rollup({ most: (d) => op.max(d.passes + d.profiled) });
const onePass = valuesWhere<string>(passes, "name", { most: 1 });
const needs: [need: string, meets: (point: Standing) => boolean, cost: "detail" | "time"][] = [
  ["The least detail, within 1% on average", (d) => d.error <= 0.01, "detail"],
  ["The least detail, never more than 3% off", (d) => d.worst <= 0.03, "detail"],
  ["The least detail, with an interval to believe", (d) => honest.includes(d.name) && d.worst <= 0.03, "detail"],
  [
    "The least detail in a single pass, within 1% on average",
    (d) => onePass.includes(d.name) && d.error <= 0.01,
    "detail",
  ],
  ["The least time, within 1% on average", (d) => d.error <= 0.01, "time"],
  ["The least time, within 5% on average", (d) => d.error <= 0.05, "time"],
];
const advice = needs.map(([need, meets, cost]) => {
  const [best] = points.filter(meets).sort((a, b) => a[cost] - b[cost]);
  const use = best ? `${best.name}, ${best.setting}` : "none here does";
  return { need, use, error: best?.error, detail: best?.detail, time: best?.time };
});
const asCosts = { error: ".2%", detail: ".3%", time: ".0%" };
showTable(advice, { name: "recommendations", caption: "For this need, use this method", format: asCosts });

// %% [markdown]
// The methods that simulate long points warm all the way between them here. Skipping instead, with their `warming` option,
// makes them quicker and adds a warming error.
//
// ## Claims
//
// There is no paper behind this notebook. The targets and their rules, in `data/claims/shootout.json`, were fixed before
// the held-out programs were run. One thing changed after results were seen: the assisted sampler's interval gained its
// allowance for an unseen phase, for missing too often on `neural`, which therefore no longer counts as held out.

// %%
const ours = assistedCoverage.orderby("share").object(0) as { program: string; machine: string; share: number };
const theirs = rowsWhere(honesty, { method: stating.filter((name) => name !== "Assisted" && !isYours(name)) });
const lowest = theirs.map(({ method, lowest, on }) => `${method} ${formatPercent(lowest)} (${on})`).join(", ");
const thresholdErrors = valuesWhere(byThreshold, "mean error");
const [adaptive, bestFixed] = [thresholdErrors[thresholds.length - 1], Math.min(...thresholdErrors.slice(0, -1))];
const overclaiming = theirs.filter((d) => d.lowest < 0.99).map(({ method }) => method);
const findings = {
  "assisted-coverage": finding(
    `lowest: ${formatPercent(ours.share)} (${ours.program} on ${ours.machine})`,
    ours.share >= 0.99,
  ),
  "assisted-saving": finding(`${formatRatio(heldOut, 1)} less`, heldOut >= 10),
  "stated-intervals": finding(`lowest: ${lowest}`, overclaiming.length === 0),
  "adaptive-threshold": finding(
    `${formatPercent(adaptive, 2)} against ${formatPercent(bestFixed, 2)}`,
    adaptive <= 1.1 * bestFixed,
  ),
};
showClaims(paperClaims("shootout", findings));
showSummary({
  question: "What does each method cost for its error, and can its error bar be believed?",
  findings: [
    `The least detail for a mean error within 1%: **${advice[0].use}**. The least time: ${advice[4].use}.`,
    `Intervals that claim 99.7%, and hold under 99% of the time on some program: **${overclaiming.join(", ") || "none"}**.`,
    `Our assisted sampler's holds at least ${formatPercent(ours.share)} of the time, with **${formatRatio(heldOut, 1)}** less detail than SMARTS on held-out programs. That saves no time, as it warms through a program twice or more.`,
  ],
  figure: "error-against-detail",
});
