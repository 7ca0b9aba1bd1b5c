// %% [markdown]
// # What holds at full length
//
// The other notebooks run on short programs, so that they can be tweaked. This one simulates nothing. It draws the tables
// that they gave at full length, which are published in `data/results/`, for two suites:
//
// - **Debian**: eighteen real programs that we did not write, such as gzip, gcc and perl, of 11 to 19 billion
//   instructions each. The rules were frozen before any method saw them at that length.
// - **bundled**: thirteen programs of about 2.3 billion instructions, written for Phaselab.
//
// A claim **holds** if our figure meets its rule, and **differs** if not. If the programs are too short for a fair test,
// it **needs a larger scale**. `docs/results.md` has a measured reason for each difference. It also marks the rules that
// changed after the bundled suite's results had been seen, and the one verdict of our own that such a change decides.

// %%
import { from, op } from "arquero";
import { amount, category, methodColor, paperData, paperMarks, percentage, publishedTable, rowsWhere } from "phaselab";
import { showFigure, showSummary, showTable, type Papers } from "phaselab";

// %% tags=["parameters"]
const suites = { Debian: "debian", bundled: "bundled" } as const;

// %% [markdown]
// ## The headlines
//
// BBDA's row is of the programs that have a period, which in the Debian suite are three of the eighteen.
// `pgss-long` is the PGSS notebook on two of Debian's programs at $10^{11}$ instructions, and has no bundled counterpart.
// Its verdict rests on our bound for a phase, which the paper does not give; a looser one would meet the rule.

// %%
const notebooks = ["hls", "bbda", "pgss", "pgss-long", "ar-vs-smarts", "coasts", "shootout", "design-space"];
/** A table of each suite that the notebook has been run on. */
const both = (notebook: string, table: string) =>
  Object.entries(suites).flatMap(([suite, folder]) =>
    publishedTable(folder, notebook, table).map((row): typeof row => ({ suite, ...row })),
  );
const claims = notebooks.flatMap((notebook) =>
  both(notebook, "claims").map((row): typeof row => ({ notebook, ...row })),
);

function sideBySide(notebook: string, id: string) {
  const rows = rowsWhere(claims, { notebook, id });
  const ours = Object.keys(suites).map((suite) => {
    const [row] = rowsWhere(rows, { suite });
    return [suite, row ? `${row.measured}: ${row.verdict}` : "not run"];
  });
  return { claim: rows[0].claim, paper: String(rows[0].paper), ...Object.fromEntries(ours) };
}
// %%
const headlineIds = {
  pgss: "less-than-smarts",
  "pgss-long": "less-than-smarts",
  hls: "final-error",
  coasts: "coasts-speedup",
  "ar-vs-smarts": "like-smarts",
  bbda: "one-period-ipc",
};
const headlines = Object.entries(headlineIds).map(([notebook, id]) => ({ notebook, ...sideBySide(notebook, id) }));
showTable(headlines, { name: "headlines" });

// %%
const verdicts = ["holds", "differs", "needs a larger scale"];
const numbered = from(claims)
  .derive({ order: (d) => (d.verdict === "holds" ? 0 : d.verdict === "differs" ? 1 : 2) })
  .groupby("suite", "notebook")
  .orderby("order")
  .derive({ place: op.row_number() })
  .unorder();
const verdict = { field: "verdict", title: null, legend: { orient: "bottom" } };
await showFigure({
  name: "verdicts",
  title: { text: "Every claim, and its verdict", subtitle: "pgss-long is of the Debian suite alone" },
  data: numbered.select("suite", "notebook", "place", "claim", "paper", "measured", "verdict"),
  column: category("suite", null, Object.keys(suites)),
  x: { field: "place", type: "ordinal", axis: null },
  y: category("notebook", null, notebooks),
  color: { ...verdict, scale: { domain: verdicts, range: ["#00684c", "#E69F00", "#cccccc"] } },
  shape: { ...verdict, scale: { domain: verdicts, range: ["circle", "triangle-up", "square"] } },
  tooltip: ["claim", "paper", "measured", "verdict"].map((field) => ({ field })),
  mark: { type: "point", size: 130 },
  width: { step: 15 },
  height: { step: 30 },
});

// %% [markdown]
// ## Statistical simulation (HLS)
//
// A bar is the mean error in instructions per cycle as knowledge of the program is added, rung by rung. Both suites
// include our eight STREAM loops, as the paper's does.

// %%
const showClaimsOf = (notebook: string) => {
  const ids = [...new Set(rowsWhere(claims, { notebook }).map(({ id }) => id))];
  showTable(
    ids.map((id) => sideBySide(notebook, id)),
    { name: `claims-${notebook}` },
  );
};
const { ladderError } = paperData<Papers["hls"]>("hls").numbers;
const withMaps = rowsWhere(both("hls", "figure-9"), { variant: "streamInfo" }).map((d) => ({
  ...d,
  variant: "blockMaps",
}));
const ladder = from([...both("hls", "figure-7"), ...withMaps])
  .groupby("suite", "variant")
  .rollup({ error: (d) => op.mean(op.abs(d.error)) })
  .lookup(from(Object.entries(ladderError).map(([variant, paper]) => ({ variant, paper }))));
const bars = { column: "suite", width: 280, height: { step: 17 } };
const rungs = { x: percentage("error", "Mean error"), y: "variant", marks: ["bar", paperMarks("x", ".2~%")] };
await showFigure({ name: "ladder", title: "The ladder", data: ladder, ...bars, ...rungs });
showClaimsOf("hls");

// %% [markdown]
// ## Basic block distribution analysis
//
// Each mark is the error in instructions per cycle of one window of a program. Only a program that repeats has a period.

// %%
const apart = { ...bars, y: "program", resolve: { scale: { y: "independent" } } };
const windows = ["one period", "best within the budget", "just past initialisation"].flatMap((window) =>
  both("bbda", `errors-${window.replaceAll(" ", "-")}`).map(({ suite, program, IPC }) => ({
    suite,
    program,
    window,
    IPC,
  })),
);
const x = percentage("IPC", "Error in IPC", { scale: 0.01, ticks: [0, 0.01, 0.03, 0.1, 0.3, 1, 3] });
const byWindow = { x, color: "window", shape: "window", mark: "point", width: 220 };
await showFigure({ title: "Error for each choice of window", data: windows, ...apart, ...byWindow });
showClaimsOf("bbda");

// %% [markdown]
// ## Phase-guided small-sample simulation
//
// Each mark is the instructions that a method simulates in detail, at its best overall setting.

// %%
const detail = { x: amount("detailed", "Detailed instructions", { scale: "log", format: "~s" }), color: methodColor() };
const detailed = [...both("pgss", "figure-12"), ...both("pgss-long", "figure-12")];
await showFigure({ title: "Detailed simulation", data: detailed, ...apart, ...detail, mark: "point" });
showClaimsOf("pgss");

// %% [markdown]
// The same claims at $10^{11}$ instructions. The last two rest on wall-clock times, which are of `gzip` at its usual length.

// %%
showClaimsOf("pgss-long");

// %% [markdown]
// ## Autoregressive sampling against SMARTS
//
// A bar is the mean number of units, of 1,000 instructions each, that a method measures, over all runs. The claims
// leave out runs that simulate over half of a program in detail, so their counts are lower.

// %%
const { samples } = paperData<Papers["ar-vs-smarts"]>("ar-vs-smarts").numbers;
const units = both("ar-vs-smarts", "summary").map((row) => ({ ...row, paper: samples[row.method] }));
const tint = { ...methodColor(), legend: null };
const counts = { x: amount("mean units", "Units", { format: "~s" }), y: "method", color: tint };
await showFigure({ title: "Units measured", data: units, ...bars, ...counts, marks: ["bar", paperMarks("x", "~s")] });
showClaimsOf("ar-vs-smarts");

// %% [markdown]
// ## COASTS and multi-level sampling
//
// A bar that points left is a method slower than SimPoint, if a detailed instruction costs 33 functional ones.

// %%
const { speedup, byProgram } = paperData<Papers["coasts"]>("coasts").numbers;
const means = Object.entries(speedup).map(([method, paper]) => ({ program: "geometric mean", method, paper }));
const keys = ["program", "method"];
for (const suite of new Set(both("coasts", "speedups").map((row) => row.suite))) {
  await showFigure({
    title: `Modelled speedup on the ${suite} suite`,
    data: from(rowsWhere(both("coasts", "speedups"), { suite })).lookup(
      from([...means, ...byProgram]),
      [keys, keys],
      "paper",
    ),
    ...bars,
    column: "method",
    x: amount("speedup", "Speedup over SimPoint", { scale: "log", format: "~g" }),
    y: "program",
    marks: [{ mark: "bar", x2: { datum: 1 }, color: tint }, paperMarks("x", ".2f", "×")],
  });
}
showClaimsOf("coasts");

// %% [markdown]
// ## Our own claims
//
// No paper is behind these: the column "paper" has our targets. In the chart a line joins three settings of one method,
// and lower left is better.

// %%
const logarithmic = { scale: "log", ticks: [0.0001, 0.001, 0.01, 0.1, 1] } as const;
await showFigure({
  name: "shootout",
  title: "Error against detail, for every method",
  data: both("shootout", "standings"),
  column: "suite",
  x: percentage("detail", "Detailed instructions, as a share of the program", logarithmic),
  y: percentage("error", "Mean error in CPI", logarithmic),
  color: methodColor(),
  mark: { type: "line", point: true },
  width: 300,
});
showClaimsOf("shootout");

// %% [markdown]
// A sweep makes one pass over a program, however many designs it compares. The other methods were timed on one design,
// and their lines charge that again for each. These are wall-clock times on one core.

// %%
await showFigure({
  name: "sweep-times",
  title: "Time to estimate debian/gzip",
  data: publishedTable("debian", "design-space", "times"),
  x: amount("designs", "Designs", { scale: "log", ticks: [1, 5, 60] }),
  y: amount("seconds", "Seconds", { scale: "log" }),
  color: methodColor(),
  mark: { type: "line", point: true },
});
showClaimsOf("design-space");

// %%
const tally = (suite: string) => {
  const rows = rowsWhere(claims, { suite, notebook: Object.keys(headlineIds).filter((name) => name !== "pgss-long") });
  const [hold, differ, open] = verdicts.map((verdict) => rowsWhere(rows, { verdict }).length);
  return `**${hold} of the papers' claims hold** and ${differ} differ; ${open} need a larger scale.`;
};
const own = rowsWhere(claims, { suite: "Debian", notebook: ["shootout", "design-space"] });
showSummary({
  question: "Which of the five papers' claims hold on long, real programs?",
  findings: [
    `On the Debian suite, ${tally("Debian")}`,
    `On the bundled suite, ${tally("bundled")}`,
    `Of our own ${own.length} claims, ${rowsWhere(own, { verdict: "holds" }).length} hold on the Debian suite.`,
  ],
  figure: "verdicts",
});
