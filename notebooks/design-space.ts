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
import { escape, from, op, rolling } from "arquero";
import { max } from "simple-statistics";
import { amount, category, type DesignEstimate, percentage, programsNamed, rowsWhere, type Scale } from "phaselab";
import { requireItems, showFigure, showTable, showText, sweep, trials } from "phaselab";
import { formatPercent, guide, methodColor, programColor, showClaims, showSummary, span } from "phaselab/charts";
import { designSpace, paperClaims } from "phaselab/papers";
import { profileAll } from "phaselab/samplers";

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
requireItems({ programs, robs, l1Kilobytes, l2Kilobytes });
const chosen = programsNamed(programs, { scale });
const inBytes = (sizes: number[]) => sizes.map((kilobytes) => 1024 * kilobytes);
const grid = { "core.rob": robs, "l1d.bytes": inBytes(l1Kilobytes), "l2.bytes": inBytes(l2Kilobytes) };
const swept = await sweep(chosen, base, grid, { tolerance });

const estimates = swept.objects() as DesignEstimate[];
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
const [best] = rowsWhere(estimates, { rank: 1 });
const leaders = from(rowsWhere(designs, { rank: [1, 2, 3, 4, 5, ...best.tiedWith] }))
  .orderby("rank")
  .derive({ "tied with": (d) => op.join(d.tiedWith, ", ") })
  .select("rank", "rob", { l1: "L1 (KB)", l2: "L2 (KB)", cpi: "CPI" }, "speedup", { margin: "±" }, "tied with");

showTable(leaders, {
  name: "best",
  caption: "The best designs, and the ranks that each cannot be told from",
  digits: 4,
  limit: Infinity,
});

// %%
const winner = designSpace.winner(estimates, base);
const onEachProgram = estimates.flatMap((design) => design.programs);
const widest = max(onEachProgram.map(({ cpi, interval }) => interval[1] / cpi - 1));
showText(`${winner} ${best.tiedWith.length} of the others cannot be told from it.
  The widest interval of a CPI on one program is ±${formatPercent(widest, 2)}.`);

// %% [markdown]
// ## What the bytes buy
//
// The staircase is the Pareto front: no design has both fewer bytes and a lower CPI than one on it.
//
// > **Try** `bytesPerRobEntry = 1024`, which charges for the reorder buffer too, and see which sizes stay on the front.

// %%
const bytesPerRobEntry: number = 0;

const kilobytesOf = ({ l1, l2, rob }: Record<string, number>) => l1 + l2 + (rob * bytesPerRobEntry) / 1024;
const priced = designs.derive({ kilobytes: escape(kilobytesOf) }).select("kilobytes", "rob", "cpi", "low", "high");
const charged = bytesPerRobEntry > 0 ? "L1 data, L2 and reorder buffer" : "L1 data and L2";
const front = priced
  .orderby("kilobytes", "cpi")
  .derive({ lowest: rolling((d: { cpi: number }) => op.min(d.cpi)) })
  .filter((d) => d.cpi === d.lowest);
const rob = category("rob", "Reorder buffer", robs);
await showFigure({
  name: "front",
  title: `CPI against ${bytesPerRobEntry > 0 ? "cache and buffer" : "cache"} bytes`,
  x: amount("kilobytes", `${charged} (KB)`, { scale: "log", ticks: l2Kilobytes }),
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
const toCheck = designSpace.evenlySpaced(estimates, checkedDesigns);
const checked = await designSpace.checkAgainstFullRuns(chosen, base, toCheck, { tolerance, seeds });
const checks = designSpace.intervalChecks(checked);

// %%
await showFigure({
  name: "checks",
  title: "Estimates and intervals, against full runs",
  data: checks.rows,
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
showText(`Over all ${seeds} seeds, ${checks.hold} of ${checks.rows.length} intervals hold the truth.`);

// %% [markdown]
// ## Does each method rank designs correctly?
//
// Every method, with its defaults, estimates each checked design on each program. A pair of designs is **reversed** if the
// estimates put it the other way round from the full runs. Reversing a pair that hardly differs does little harm, so
// the table also gives the widest true gap that each method reversed.
//
// > **Try** more `checkedDesigns`. Closer pairs are harder to rank.

// %%
const methods = [
  { name: "SMARTS", method: "smarts" },
  { name: "TurboSMARTS", method: "turbo-smarts" },
  { name: "AR Mode 1", method: "ar" },
  { name: "PGSS", method: "pgss" },
  { name: "SimPoint", method: "simpoint" },
  { name: "Online SimPoint", method: "online-simpoint" },
  { name: "COASTS", method: "coasts" },
  { name: "Multi-level", method: "multi-level" },
  { name: "BBDA", method: "bbda" },
  { name: "Assisted", method: "assisted" },
];
await profileAll(checked.runs, ["blocks", "takenBranches", "loops"]);
const pairs = designSpace.pairsOfDesigns(checked, await trials(checked.runs, methods, seeds));

// %%
showTable(designSpace.ranking(pairs), {
  name: "ranking",
  caption: "Pairs of designs that each method reverses, over all programs and seeds",
  format: { "widest gap reversed": ".2%", "mean error of a ratio": ".2%", worst: ".1%" },
});

// %% [markdown]
// A method reverses a pair when its error on the better design exceeds that on the worse by more than their gap. BBDA
// simulates one window, so if it reverses a pair, a second table sets that window's miss rates beside the whole run's.

// %%
const inFull = { numbers: ".2%", limit: Infinity };
const reversals = designSpace.reversals(pairs);
showTable(reversals, { name: "reversals", caption: "Each reversed pair, at its first seed", ...inFull });

const windows = designSpace.bbdaWindows(checked, reversals);
if (windows.length > 0) showTable(windows, { name: "bbda-windows", caption: "Miss rates", ...inFull });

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
const times = await designSpace.timesByDesigns(checked.baseRuns[0], methods, estimates, { counts, retime });

// %%
await showFigure({
  name: "times",
  title: `Time to estimate ${chosen[0].name}`,
  data: times,
  wallClock: true,
  x: amount("designs", "Designs", { scale: "log", ticks: counts }),
  y: amount("seconds", "Seconds", { scale: "log" }),
  color: methodColor(),
  marks: [
    { type: "line", strokeWidth: 1.2, point: { size: 25 } },
    { mark: { type: "line", strokeWidth: 4, point: true }, transform: [{ filter: "datum.method === 'Sweep'" }] },
  ],
});
showText(designSpace.leadInWords(times), { wallClock: true });

// %% [markdown]
// ## Claims
//
// There is no paper behind this notebook. The rules, in `data/claims/design-space.json`, were fixed before it was first run.

// %%
const conclusions = designSpace.conclude(checked, pairs, winner);

showClaims(paperClaims("design-space", conclusions.findings));
showSummary({
  question: "Can one pass over a program rank a whole grid of designs?",
  findings: conclusions.sentences,
  figure: "speedups",
});
