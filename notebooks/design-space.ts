// %% [markdown]
// # Which machine is best, and how sure are we?
//
// Architects sample because they have many designs to compare. A **sweep** runs each program once, and keeps a thousand
// or so **live-points**: short stretches, each with all that is needed to time it alone on any of the designs. Every
// design then times the same points, so most of the sampling error cancels between two designs.
//
// This notebook sweeps a grid, checks some of it against full runs, and asks what none of the five papers does: whether a
// sampling method puts designs in the right order. CPI is cycles per instruction, so lower is better.

// %%
import { from, op, rolling } from "arquero";
import { logAverage } from "simple-statistics";
import { amount, category, combinations, type DesignEstimate, machine, percentage, programsNamed } from "phaselab";
import { recordAll, rowsWhere, sample, sampleLive, type Scale, showFigure, showTable, showText, sweep } from "phaselab";
import { timeLive, timeSweep, trials } from "phaselab";
import { formatPercent, formatRatio, guide, methodColor, mostBy, programColor, showClaims } from "phaselab/charts";
import { showSummary, span } from "phaselab/charts";
import { finding, paperClaims } from "phaselab/papers";
import { bbda, profileAll, turboSmarts } from "phaselab/samplers";

// %% tags=["parameters"]
const scale = "small" as Scale;
const programs = ["blocksort", "game", "sparse"];
const base = "ar-1";
const robs = [16, 32, 64, 128];
const l1Kilobytes = [16, 32, 64];
const l2Kilobytes = [128, 256, 512, 1024, 2048];
const tolerance = 0.03;
const checkedDesigns = 6; // against full runs
const seeds = 3;
const retime = false; // takes the stored wall-clock times again

// %% [markdown]
// ## The grid
//
// Each cell is a design's speedup over the base machine, as a geometric mean over the programs, with its 99.7% interval.
//
// > **Try** a `tolerance` of 0.01, and see whether fewer designs are tied with the best.

// %%
const chosen = programsNamed(programs, { scale });
const inBytes = (sizes: number[]) => sizes.map((kilobytes) => 1024 * kilobytes);
const grid = { "core.rob": robs, "l1d.bytes": inBytes(l1Kilobytes), "l2.bytes": inBytes(l2Kilobytes) };
const swept = await sweep(chosen, base, grid, { tolerance });
const designs = swept.derive({
  rob: (d) => d["core.rob"],
  l1: (d) => d["l1d.bytes"] / 1024,
  l2: (d) => d["l2.bytes"] / 1024,
  margin: (d) => d.speedupInterval[1] - d.speedup,
  low: (d) => d.interval[0],
  high: (d) => d.interval[1],
});

// %%
const shade = { field: "speedup", type: "quantitative", legend: null, scale: { range: ["#f3f7fb", "#6baed6"] } };
await showFigure({
  name: "speedups",
  title: `Speedup over ${base}`,
  data: designs.select("rob", "l1", "l2", "speedup", "margin"),
  transform: [{ calculate: "[format(datum.speedup, '.3f'), '±' + format(datum.margin, '.3f')]", as: "label" }],
  column: { field: "l1", type: "ordinal", title: "L1 data cache (KB)" },
  x: { field: "l2", type: "ordinal", title: "L2 (KB)", axis: { labelAngle: 0 } },
  y: { field: "rob", type: "ordinal", sort: "descending", title: "Reorder buffer" },
  marks: [
    { mark: "rect", color: shade },
    { mark: { type: "text", fontSize: 10, dy: -5 }, text: { field: "label" } },
  ],
  width: { step: 44 },
  height: { step: 44 },
});

// %%
const estimates = swept.objects() as DesignEstimate[];
const [best] = rowsWhere(estimates, { rank: 1 });
const leaders = from(rowsWhere(designs, { rank: [1, 2, 3, 4, 5, ...best.tiedWith] }))
  .orderby("rank")
  .derive({ "tied with": (d) => op.join(d.tiedWith, ", ") })
  .select("rank", "rob", { l1: "L1 (KB)", l2: "L2 (KB)", cpi: "CPI" }, "speedup", { margin: "±" }, "tied with");
const caption = "The best designs, and the ranks that each cannot be told from";
showTable(leaders, { name: "best", caption, digits: 4, limit: Infinity });
const widths = estimates.flatMap((one) => one.programs.map(({ interval: [low, high] }) => (high - low) / (high + low)));
const winner = `The best of ${estimates.length} designs is **${best.design}**, ${formatRatio(best.speedup, 3)} as fast as ${base}.`;
showText(`${winner} ${best.tiedWith.length} of the others cannot be told from it.
  The widest interval of a CPI on one program is ±${formatPercent(Math.max(...widths), 2)}.`);

// %% [markdown]
// ## What the bytes buy
//
// The staircase is the Pareto front: no design has both less cache and a lower CPI than one on it.
//
// > **Try** charging for the reorder buffer too in `kilobytes`, and see which sizes stay on the front.

// %%
const priced = designs.derive({ kilobytes: (d) => d.l1 + d.l2 }).select("kilobytes", "rob", "cpi", "low", "high");
const front = priced
  .orderby("kilobytes", "cpi")
  .derive({ lowest: rolling((d: { cpi: number }) => op.min(d.cpi)) })
  .filter((d) => d.cpi === d.lowest);
const rob = category("rob", "Reorder buffer", robs);
await showFigure({
  name: "front",
  title: "CPI against cache bytes",
  x: amount("kilobytes", "L1 data and L2 (KB)", { scale: "log", ticks: l2Kilobytes }),
  y: amount("cpi", "CPI, with its 99.7% interval", { scale: "tight" }),
  marks: [
    { data: front, mark: { type: "line", interpolate: "step-after", color: "#999" } },
    { data: priced, color: rob, marks: [span("y", "low", "high"), { mark: "point", shape: rob }] },
  ],
});

// %% [markdown]
// ## Against full runs
//
// The designs that are checked are evenly spaced through the grid, whatever their results. Each is simulated in full, and
// swept again with each seed. A bar that crosses the line holds the truth.
//
// > **Try** another seed with the slider. Errors that move together on all designs cancel in a speedup.

// %%
const count = Math.min(checkedDesigns, estimates.length);
const checked = [...Array(count).keys()].map(
  (step) => estimates[Math.round((step * (estimates.length - 1)) / (count - 1 || 1))],
);
const machines = checked.map(({ changes, design }) => machine(base, { ...changes, name: design }));
const runs = await recordAll(chosen, [base, ...machines]);
const runOf = (program: string, design: string) =>
  runs.filter((run) => run.program.name === program && run.machine.name === design)[0];
const truth = (program: string, design: string) => runOf(program, design).truth.cpi;
const baseName = runs[0].machine.name;

const again: (DesignEstimate & { seed: number })[] = [];
const changes = checked.map((design) => design.changes);
for (let seed = 1; seed <= seeds; seed++) {
  const table = await sweep(chosen, base, changes, { tolerance, seed });
  again.push(...(table.objects() as DesignEstimate[]).map((row) => ({ ...row, seed })));
}

// %%
const scored = (of: string, value: number, [low, high]: number[], real: number) => {
  return { of, error: value / real - 1, low: low / real - 1, high: high / real - 1 };
};
const checks = again.flatMap(({ design, seed, programs: parts }) =>
  parts.flatMap(({ program, cpi, interval, speedup, speedupInterval }) => {
    const [real, ofBase] = [truth(program, design), truth(program, baseName)];
    const both = [scored("CPI", cpi, interval, real), scored("speedup", speedup, speedupInterval, ofBase / real)];
    return both.map((row) => ({ program, design, seed, ...row }));
  }),
);
const held = checks.filter(({ low, high }) => low <= 0 && high >= 0).length;

// %%
await showFigure({
  name: "checks",
  title: "Estimates and intervals, against full runs",
  data: checks,
  controls: { seed: 1 },
  column: "of",
  x: percentage("error", "Error against the full run", { ticks: 4 }),
  y: "design",
  yOffset: "program",
  color: programColor(),
  marks: [guide("x", 0), span("x", "low", "high"), { type: "point", size: 30 }],
  width: 170,
  height: { step: 10 },
});
showText(`Over all ${seeds} seeds, ${held} of ${checks.length} intervals hold the truth.`);

// %% [markdown]
// ## Does each method rank designs correctly?
//
// Every method, with its defaults, estimates each checked design on each program. A pair of designs is **reversed** if the
// estimates put it the other way round from the full runs. Reversing a pair that hardly differs does little harm, so
// the table also gives the widest true gap that each method reversed.
//
// > **Try** more `checkedDesigns`. Closer pairs are harder to rank.

// %%
const methods = Object.entries({
  SMARTS: "smarts",
  TurboSMARTS: "turbo-smarts",
  "AR Mode 1": "ar",
  PGSS: "pgss",
  SimPoint: "simpoint",
  "Online SimPoint": "online-simpoint",
  COASTS: "coasts",
  "Multi-level": "multi-level",
  BBDA: "bbda",
  Assisted: "assisted",
}).map(([name, method]) => ({ name, method }));
const checkedRuns = runs.filter((run) => run.machine.name !== baseName);
await profileAll(checkedRuns, ["blocks", "takenBranches", "loops"]);
const verdicts = [
  ...(await trials(checkedRuns, methods, seeds)).map((one) => ({ ...one, method: one.name, design: one.machine })),
  ...again.flatMap(({ design, seed, programs: parts }) =>
    parts.map((one) => ({ ...one, method: "Sweep", design, seed })),
  ),
].map(({ method, program, design, seed, cpi }) => ({
  method,
  program,
  design,
  seed,
  cpi,
  real: truth(program, design),
}));

// %%
const pairs = from(verdicts)
  .join(from(verdicts), [["method", "program", "seed"]], undefined, { suffix: ["", "Worse"] })
  .filter((d) => d.real < d.realWorse)
  .derive({
    gap: (d) => d.realWorse / d.real - 1,
    reversed: (d) => (d.cpi > d.cpiWorse ? 1 : 0),
    error: (d) => op.abs(d.cpiWorse / d.cpi / (d.realWorse / d.real) - 1),
  });
const ranking = pairs
  .groupby("method")
  .rollup({
    pairs: op.count(),
    reversed: op.sum("reversed"),
    "widest gap reversed": (d) => op.max(d.reversed * d.gap),
    "mean error of a ratio": op.mean("error"),
    worst: op.max("error"),
  })
  .orderby("reversed", "mean error of a ratio");
showTable(ranking, {
  name: "ranking",
  caption: "Pairs of designs that each method reverses, over all programs and seeds",
  format: { "widest gap reversed": ".2%", "mean error of a ratio": ".2%", worst: ".1%" },
});

// %% [markdown]
// A method reverses a pair when its error on the better design exceeds that on the worse by more than their gap. BBDA
// simulates one window, so if it reverses a pair, a second table sets that window's miss rates beside the whole run's.

// %%
const reversedPairs = pairs
  .filter((d) => d.reversed)
  .dedupe("method", "program", "design", "designWorse")
  .derive({ "error on it": (d) => d.cpi / d.real - 1, "error on that": (d) => d.cpiWorse / d.realWorse - 1 })
  .select("method", "program", { design: "better" }, "error on it", { designWorse: "worse" }, "error on that", "gap");
const ofReversals = { numbers: ".2%", limit: Infinity };
showTable(reversedPairs, { name: "reversals", caption: "Each reversed pair, at its first seed", ...ofReversals });

const ofBbda = reversedPairs.filter((d) => d.method === "BBDA").fold(["better", "worse"], { as: ["truly", "design"] });
const windows = (ofBbda.objects() as Record<string, string>[]).map(({ program, truly, design }) => {
  const run = runOf(program, design);
  const { l1dMissRate, l2MissRate } = sample(run, bbda()).rates;
  const whole = { "L1, whole run": run.truth.l1dMissRate, "L2, whole run": run.truth.l2MissRate };
  return { program, truly, design, "L1, window": l1dMissRate, "L2, window": l2MissRate, ...whole };
});
if (windows.length > 0) showTable(windows, { name: "bbda-windows", caption: "Miss rates", ...ofReversals });

// %% [markdown]
// ## The price of a design
//
// Wall-clock time on one core, for the first program. The sweep is timed from an empty store at each number of designs.
// The other methods are timed live on the base machine, and their lines charge that again for each design. TurboSMARTS
// also keeps live-points, so it has a second line, with one pass for all the designs. That flatters it, since other L1s
// or a larger L2 would each take it another pass.
//
// > **Try** `retime = true` on an idle machine, since the store keeps the first times that it saw.

// %%
const counts = [...new Set([1, Math.min(l2Kilobytes.length, estimates.length), estimates.length])];
const timings: { method: string; designs: number; seconds: number }[] = [];
for (const setting of [null, ...methods]) {
  const { seconds } = await timeLive(runs[0], setting, { retime });
  timings.push(
    ...counts.map((designs) => ({ method: setting?.name ?? "Full runs", designs, seconds: designs * seconds })),
  );
}
// The first of these stores the live-points, if they are not there yet.
const turboRun = () => sampleLive(chosen[0], base, turboSmarts());
const [, { seconds: fromPoints }] = [await turboRun(), await turboRun()];
const [{ seconds: withPass }] = rowsWhere(timings, { method: "TurboSMARTS" });
for (const designs of counts) {
  timings.push({ method: "TurboSMARTS, points reused", designs, seconds: withPass + (designs - 1) * fromPoints });
  const some = estimates.slice(0, designs).map((design) => design.changes);
  timings.push({ method: "Sweep", designs, seconds: await timeSweep(chosen[0], base, some, { retime }) });
}

// %%
const bold = {
  transform: [{ filter: "datum.method === 'Sweep'" }],
  mark: { type: "line", strokeWidth: 4, point: true },
};
await showFigure({
  name: "times",
  title: `Time to estimate ${chosen[0].name}`,
  data: timings,
  wallClock: true,
  x: amount("designs", "Designs", { scale: "log", ticks: counts }),
  y: amount("seconds", "Seconds", { scale: "log" }),
  color: methodColor(),
  marks: [{ type: "line", strokeWidth: 1.2, point: { size: 25 } }, bold],
});

// %%
const forAll = rowsWhere(timings, { designs: estimates.length });
const [full, bySweep] = rowsWhere(forAll, { method: ["Full runs", "Sweep"] });
const rival = mostBy(forAll, (one) => (one === bySweep ? -Infinity : -one.seconds));
const [overRival, overFull] = [rival, full].map(({ seconds }) => formatRatio(seconds / bySweep.seconds, 1));
const lead = `the sweep is **${overRival}** as fast as the quickest other (${rival.method}), and ${overFull} as fast as full runs`;
showText(`For all ${estimates.length} designs ${lead}.`, { wallClock: true });

// %% [markdown]
// ## Claims
//
// There is no paper behind this notebook. The rules, in `data/claims/design-space.json`, were fixed before it was first run.

// %%
const meanTruth = (design: string) => logAverage(chosen.map(({ name }) => truth(name, design)));
const toldApart = combinations({ better: again, worse: again })
  .filter(({ better, worse }) => worse.seed === better.seed && worse.rank > better.rank)
  .filter(({ better, worse }) => !better.tiedWith.includes(worse.rank))
  .map(({ better, worse }) => meanTruth(better.design) <= meanTruth(worse.design));
const reversers = [...new Set(pairs.filter((d) => d.reversed && d.gap > 0.01).array("method") as string[])];
const right = `${toldApart.filter(Boolean).length} of ${toldApart.length} pairs right`;
const reversals = reversers.length > 0 ? `reversed by ${reversers.join(", ")}` : "none reverses one";
const findings = {
  "sweep-intervals": finding(`${held} of ${checks.length}`, held >= 0.99 * checks.length),
  "sweep-order": finding(right, toldApart.every(Boolean)),
  "methods-order": finding(reversals, reversers.length === 0),
};
showClaims(paperClaims("design-space", findings));
showSummary({
  question: "Can one pass over a program rank a whole grid of designs?",
  findings: [
    `Against full runs, **${held} of ${checks.length}** of the sweep's intervals hold the truth, and it has ${right}.`,
    winner,
    `Methods that reverse two designs more than 1% apart: **${reversers.join(", ") || "none"}**.`,
  ],
  figure: "speedups",
});
