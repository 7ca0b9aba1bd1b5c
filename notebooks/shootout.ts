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
import { from, not, op } from "arquero";
import { max, mean, sampleStandardDeviation } from "simple-statistics";
import { amount, category, percentage, programsNamed, recordAll, rowsWhere, type Scale, showFigure } from "phaselab";
import { requireItems, showTable, showText, type Trial, trials, UNIT, valuesWhere, workloadNames } from "phaselab";
import { errorGrid, formatCount, formatPercent, guide, methodColor, showClaims, showSummary } from "phaselab/charts";
import { formatCompact, span } from "phaselab/charts";
import { paperClaims, shootout } from "phaselab/papers";
import { finestPeriod, measureAt, profileAll, type Sampler, seededRandom, zScore } from "phaselab/samplers";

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

    const cpi = mean(cpis);
    const margin = (zScore(0.997) * sampleStandardDeviation(cpis)) / Math.sqrt(cpis.length);
    return { cpi, interval: [cpi - margin, cpi + margin] }; // at 99.7%, or null
  };
}

const yours: shootout.Contender[] = [
  { name: "Yours", method: randomUnits, knob: "samples", values: [100, 1000, 10_000] },
];

// %% [markdown]
// ## Error against cost
//
// Each method has one knob that trades cost for accuracy, and is tried at three settings of it.
//
// > **Try** a tenth of each price, as in a simulator whose detail is slow, and see which methods then reach the second
// > front.

// %%
requireItems({ programs, machines });
const runs = await recordAll(programsNamed(programs, { scale }), machines);
await profileAll(runs, ["blocks", "takenBranches", "loops"]);

const [firstMachine, secondMachine = firstMachine] = [...new Set(runs.map((run) => run.machine.name))];
const firstMachineRuns = runs.filter((run) => run.machine.name === firstMachine);

// %%
const finest = max(runs.map((run) => finestPeriod(run.truth.instructions)));
// PGSS's defaults grow with the program, but here never past the paper's.
const pgssStep = Math.min(finest, 100_000);
const pgssFixed = pgssStep < finest ? { period: 10 * pgssStep, spacing: 10 * pgssStep } : {};
const pgssPeriods = [100, 30, 10].map((steps) => steps * pgssStep);

const contenders: shootout.Contender[] = [
  { name: "SMARTS", method: "smarts", knob: "initialSamples", values: [100, 1000, 10_000], fixed: { maxRuns: 1 } },
  { name: "TurboSMARTS", method: "turbo-smarts", knob: "tolerance", values: [0.1, 0.05, 0.03] },
  { name: "AR Mode 1", method: "ar", knob: "tolerance", values: [0.4, 0.2, 0.1] },
  { name: "PGSS", method: "pgss", knob: "period", values: pgssPeriods, fixed: pgssFixed },
  { name: "SimPoint", method: "simpoint", knob: "maxK", values: [3, 10, 30] },
  { name: "Online SimPoint", method: "online-simpoint", knob: "threshold", values: [0.2, 0.1, 0.05] },
  { name: "COASTS", method: "coasts", knob: "maxK", values: [1, 3, 10] },
  { name: "Multi-level", method: "multi-level", knob: "maxK", values: [1, 3, 10] },
  { name: "BBDA", method: "bbda", knob: "budget", values: [100 * finest, 300 * finest, 1000 * finest] },
  { name: "Assisted", method: "assisted", knob: "tolerance", values: [0.1, 0.03, 0.01] },
  ...(withYours ? yours : []),
];
const settings = shootout.settingsOf(contenders);
showTable(shootout.knobs(contenders), { name: "knobs", caption: "The knobs" });

// %% [markdown]
// A point is one setting: its mean error over all programs, machines and seeds, and the geometric mean of its cost. The
// grey staircase is the Pareto front, which nothing beats on both counts. The first chart counts detailed instructions
// only, which is what matters in a slow simulator. The second prices warming, skipping and profiling too.

// %%
const prices = { warming: warmingPrice, profiling: profilingPrice, functional: functionalPrice };
const sweep = shootout.priced(await trials(runs, settings, sweepSeeds), prices);
const standings = shootout.standings(sweep);

// %%
const logShare = { scale: "log", ticks: [0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 0.5, 1, 2] } as const;
const meanErrorAxis = percentage("error", "Mean error in CPI", logShare);
// A setting that measures the whole of every program has no error, and no place on that axis.
const drawn = standings.filter(({ error }) => error > 1e-9);

function showFront(cost: "detail" | "time", costTitle: string) {
  return showFigure({
    name: `error-against-${cost}`,
    title: `Error against ${cost}`,
    x: percentage(cost, costTitle, logShare),
    y: meanErrorAxis,
    height: 300,
    marks: [
      {
        data: shootout.paretoFront(drawn, cost),
        mark: { type: "line", interpolate: "step-after", color: "#ddd", strokeWidth: 7 },
      },
      { data: drawn, mark: { type: "line", point: true }, color: methodColor("name"), order: { field: "step" } },
    ],
  });
}
await showFront("detail", "Detailed instructions, as a share of the program");
await showFront("time", "Time in all modes, as a share of a full detailed run's");

// %%
showTable(from(standings).select(not("step")).rename({ name: "method" }), {
  name: "standings",
  caption: `Over ${runs.length} runs and ${sweepSeeds} seeds`,
  format: { error: ".2%", worst: ".1%", detail: ".3%", time: ".0%" },
});

// %% [markdown]
// Means hide the program on which a method fails. Here is each at the middle setting of its knob.

// %%
const middleSettings = rowsWhere(settings, { step: 1 });
const atMiddle = rowsWhere(sweep, { step: 1 });
const byProgram = from(atMiddle)
  .groupby("program", "name")
  .rollup({ error: (d) => op.mean(op.abs(d.error)) });

await showFigure({
  name: "errors-by-program",
  title: "Mean error by program",
  ...errorGrid(byProgram, { across: "name", limit: 0.15, format: ".1%", width: 52 }),
});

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
// > **Try** `tolerance: 0.01` for TurboSMARTS in `withInterval`, which makes an early stop less likely, and see whether
// > its dots move right.

// %%
const levels = [0.95, 0.997];
const statesInterval = (name: string) => rowsWhere(sweep, { name }).some(({ margin }) => margin !== null);
const yoursWithInterval = rowsWhere(middleSettings, { name: valuesWhere(yours, "name") })
  .filter(({ name }) => statesInterval(name))
  .map(({ name, method, options }) => ({ name, method, options, stated: 0.997 }));

const withInterval = [
  { name: "SMARTS", method: "smarts", options: { initialSamples: 1000 }, stated: 0.997 },
  { name: "TurboSMARTS", method: "turbo-smarts", options: {}, stated: 0.997 },
  { name: "AR Mode 1", method: "ar", options: { tolerance: 0.2, order: 10 }, stated: 0.997 },
  { name: "PGSS", method: "pgss", options: pgssFixed, stated: 0.997 },
  ...levels.map((stated) => ({ name: "Assisted", method: "assisted", options: { confidence: stated }, stated })),
  ...yoursWithInterval,
];
const repeats = await trials(firstMachineRuns, withInterval, coverageSeeds);
const coverage = shootout.coverage(repeats, levels);

// %%
// What matters lies close to 100%, so the axis is the share that misses, on a square-root scale.
const missesAxis = {
  ...amount("missed", null),
  scale: { type: "sqrt", domain: [0, 1], reverse: true },
  axis: { values: [1, 0.4, 0.05], labelOverlap: false, labelExpr: "format(1 - datum.value, '.0%')" },
};

for (const level of levels) {
  await showFigure({
    title: `How often the ${formatPercent(level)} interval holds the truth, over ${formatCount(coverageSeeds)} seeds`,
    data: rowsWhere(coverage, { level }),
    column: category("name", null, [...new Set(valuesWhere(withInterval, "name"))]),
    x: missesAxis,
    y: "program",
    color: { ...methodColor("name"), legend: null },
    tooltip: [{ field: "program" }, { field: "share", title: "holds", format: ".1%" }],
    marks: [guide("x", 1 - level), span("x", "least", "most"), { type: "point", size: 30 }],
    width: 108,
    height: { step: 15 },
  });
}

// %%
const honesty = shootout.honesty(coverage);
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
// warming or warm-up is cut short, as in the extra rows. The second is about what architects report: the speedup of one machine over another. A method that measures
// the same instructions on both can get the ratio right while getting both CPIs wrong.
//
// > **Try** other `warmings`, to find how much this program needs.

// %%
const warmings = [1e6, 0]; // instructions before each of SimPoint's points

const liveRun = firstMachineRuns.find((run) => run.program.name === liveProgram) ?? runs[0];
const warmingErrors = await shootout.warmingErrors(liveRun, [
  ...middleSettings,
  { name: "SMARTS, no detailed warm-up", method: "smarts", options: { initialSamples: 1000, maxRuns: 1, warmUp: 0 } },
  ...warmings.map((warming) => ({
    name: `SimPoint, ${warming > 0 ? `${formatCompact(warming)} of` : "no"} warming`,
    method: "simpoint",
    options: { maxK: 10, warming },
  })),
]);

showTable(warmingErrors, {
  name: "warming-error",
  caption: `CPI of ${liveRun.program.name} on ${firstMachine}, which is really ${liveRun.truth.cpi.toFixed(4)}`,
  digits: 4,
  format: { "warming error": "+.3%" },
});

// %%
showTable(shootout.speedupErrors(atMiddle, firstMachine, secondMachine), {
  name: "speedup-errors",
  caption: `Mean errors in the speedup of ${secondMachine} over ${firstMachine}`,
  numbers: ".2%",
});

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
const otherRuns = runs.filter((run) => run.machine.name !== firstMachine);
const assistedRepeats = [
  ...rowsWhere(repeats, { name: "Assisted", stated: 0.997 }),
  ...(await trials(otherRuns, [{ name: "Assisted", method: "assisted" }], coverageSeeds)),
];
const ofFirstSeeds = assistedRepeats.filter(({ seed }) => seed <= 20);
const savings = shootout.assistedSavings(runs, ofFirstSeeds, warmingPrice);

// %%
const byMachine = { color: category("machine", "Machine"), shape: category("machine", "Machine") };
await showFigure({
  name: "assisted-savings",
  title: "Detailed instructions saved, at the same bound",
  data: savings.table,
  row: "group",
  x: amount("saving", "Times fewer than SMARTS", { scale: "log", ticks: [0.3, 1, 3, 10, 30, 100, 300, 1000] }),
  y: "program",
  ...byMachine,
  marks: [guide("x", 10, "our target"), "point"],
  resolve: { scale: { y: "independent" } },
  width: 480,
});
showText(savings.text);

// %% [markdown]
// The coverage charts above are of the first machine. The assisted sampler has to be right on the others too.

// %%
const assistedCoverage = from(assistedRepeats)
  .groupby("program", "machine")
  .rollup({ share: (d) => op.mean(d.covered ? 1 : 0) });

showTable(assistedCoverage.groupby("program").pivot("machine", "share"), {
  name: "assisted-coverage",
  caption: "How often its 99.7% interval holds the truth",
  numbers: ".1%",
});

// %% [markdown]
// Why does an interval miss? Here is every case under 99%, of any method. A bias near the size of the margin means that
// the samples lie in the wrong places. Far less detail where it misses means that the method stopped early, on a sample
// that happened to show too little variation.

// %%
const ofOtherMethods = repeats.filter(({ name }) => name !== "Assisted");
showTable(shootout.shortfalls([...ofOtherMethods, ...assistedRepeats]), {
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

// %%
const byThreshold = thresholdTrials.groupby("threshold").rollup({
  "mean error": (d) => op.mean(op.abs(d.error)),
  "worst error": (d) => op.max(op.abs(d.error)),
  "detailed instructions": op.mean("detailed"),
});
showTable(byThreshold, {
  name: "pgss-thresholds",
  caption: "PGSS by threshold (π), over five seeds",
  numbers: ".2%",
  format: { "detailed instructions": ",.0f" },
});

const withHindsight = formatPercent(shootout.bestThresholdWithHindsight(thresholdTrials), 2);
showText(`Choosing the best fixed threshold for each run, with hindsight, would give ${withHindsight}.`);

// %% [markdown]
// ## Do they hold on a core of today?
//
// These methods were made for the cores of 2005. A big core of today has a far larger window, prefetchers, a third cache
// and a better predictor. Here each method samples the same programs on one, at the middle setting of its knob.
//
// > **Try** `todaysMachine = "gem5-wide"`, or the path of a machine file of your own.

// %%
const namesForToday = todaysPrograms.length > 0 ? todaysPrograms : programs;
const todaysRuns = await recordAll(programsNamed(namesForToday, { scale }), [todaysMachine]);
const todaysTrials = await trials(todaysRuns, middleSettings, sweepSeeds);

/** Whether a trial is of the same program as one of today's, on the first machine. */
const isToCompare = ({ machine, program }: Trial) =>
  machine === firstMachine && todaysRuns.some((run) => run.program.name === program && run.machine.name !== machine);

await showFigure({
  name: "errors-by-core",
  title: "Mean error, then and now",
  data: shootout.errorsByMachine([...atMiddle.filter(isToCompare), ...todaysTrials]),
  x: meanErrorAxis,
  y: "method",
  ...byMachine,
  mark: "point",
});

// %% [markdown]
// And their 99.7% intervals, over a fifth of the seeds there.

// %%
const atFullLevel = { stated: 0.997 };
const earlierRepeats = rowsWhere(repeats, atFullLevel).filter(isToCompare);
const todaysRepeats = await trials(todaysRuns, rowsWhere(withInterval, atFullLevel), Math.ceil(coverageSeeds / 5));

showTable(shootout.coverageByMachine([...earlierRepeats, ...todaysRepeats]), {
  name: "coverage-by-core",
  caption: "Coverage of the 99.7% interval over the programs, and the geometric mean of its cost",
  numbers: ".1%",
  format: { "detailed instructions": ",.0f" },
});

// %% [markdown]
// ## Which method, then?
//
// Each row is the cheapest setting of the sweep that meets a need.
//
// > **Try** adding a need of your own.

// %%
const isHonest = (name: string) => rowsWhere(honesty, { method: name }).some(({ lowest }) => lowest >= 0.99);
const takesOnePass = (name: string) =>
  rowsWhere(sweep, { name }).every(({ passes, profiled }) => passes + profiled === 1);

const advice = shootout.cheapest(standings, [
  { need: "The least detail, within 1% on average", cost: "detail", meets: ({ error }) => error <= 0.01 },
  { need: "The least detail, never more than 3% off", cost: "detail", meets: ({ worst }) => worst <= 0.03 },
  {
    need: "The least detail, with an interval to believe",
    cost: "detail",
    meets: ({ name, worst }) => isHonest(name) && worst <= 0.03,
  },
  {
    need: "The least detail in a single pass, within 1% on average",
    cost: "detail",
    meets: ({ name, error }) => takesOnePass(name) && error <= 0.01,
  },
  { need: "The least time, within 1% on average", cost: "time", meets: ({ error }) => error <= 0.01 },
  { need: "The least time, within 5% on average", cost: "time", meets: ({ error }) => error <= 0.05 },
]);

showTable(advice, {
  name: "recommendations",
  caption: "For this need, use this method",
  format: { error: ".2%", detail: ".3%", time: ".0%" },
});

// %% [markdown]
// The methods that simulate long points warm all the way between them here. Skipping instead, with their `warming` option,
// makes them quicker and adds a warming error.
//
// ## Claims
//
// There is no paper behind this notebook. The targets and their rules, in `data/claims/shootout.json`, were fixed before
// the held-out programs were run. The assisted sampler's interval was widened after results were seen: for missing too
// often on `neural`, and later on `debian/lame`. `neural` no longer counts as held out. `lame` does,
// since its saving is the least of all, and leaving it out would raise the mean.

// %%
const conclusions = shootout.conclude({ honesty, assistedCoverage, savings, byThreshold, advice });

showClaims(paperClaims("shootout", conclusions.findings));
showSummary({
  question: "What does each method cost for its error, and can its error bar be believed?",
  findings: conclusions.sentences,
  figure: "error-against-detail",
});
