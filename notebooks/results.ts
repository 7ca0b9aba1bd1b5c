// %% [markdown]
// # What holds at full length
//
// This notebook simulates nothing. It gathers the tables that the others gave on real programs that we did not write, such
// as gzip, gcc and perl, of 11 billion instructions or more. The five papers were tried on ten of them, with rules and
// readings that were fixed first. Those programs had been seen before, and only their inputs were new.
//
// A claim **holds** if our figure meets its rule, and **differs** if not. It is **not tested** if the programs give it
// nothing to test. Each paper's own notebook has the reason for a difference beside its evidence, and runs on the same
// recordings with any parameters.

// %%
import { from, op } from "arquero";
import { amount, category, percentage, requireItems, rowsWhere, showFigure, showTable, valuesWhere } from "phaselab";
import { inWords, methodColor, paperMarks, showClaims, showSummary } from "phaselab/charts";
import { HLS_RUNGS, paperData, type Papers, type PublishedSuite, publishedTable } from "phaselab/papers";

// %% tags=["parameters"]
const suites: Record<string, PublishedSuite> = { Debian: "published" }; // "debian" and "bundled" are earlier experiments

// %% [markdown]
// ## The headlines

// %%
requireItems({ suites });
const headlineIds = {
  pgss: "less-than-smarts",
  hls: "final-error",
  coasts: "coasts-speedup",
  "ar-vs-smarts": "like-smarts",
  bbda: "one-period-ipc",
};
const ownTargets = ["shootout", "design-space"];
const names: Record<string, string> = {
  pgss: "PGSS",
  hls: "HLS",
  coasts: "COASTS",
  "ar-vs-smarts": "AR",
  bbda: "BBDA",
  shootout: "Our sampler",
  "design-space": "Our sweep",
};

/** A notebook's table on each suite. Our own targets need whole recordings, so they keep their run with other inputs. */
function tableOf(notebook: string, table: string) {
  return Object.entries(suites).flatMap(([suite, folder]) => {
    const source = folder === "published" && ownTargets.includes(notebook) ? "debian" : folder;
    return publishedTable(source, notebook, table).map((row): typeof row => ({ suite, notebook, ...row }));
  });
}
const claims = Object.keys(names).flatMap((notebook) => tableOf(notebook, "claims"));

// %%
const hasOneSuite = Object.keys(suites).length === 1;
const mainClaims = Object.entries(headlineIds).flatMap(([notebook, id]) => rowsWhere(claims, { notebook, id }));
const headlines = mainClaims.map(({ suite, notebook, claim, paper, measured, verdict }) => ({
  paper: hasOneSuite ? names[notebook] : `${names[notebook]}, on ${suite}`,
  "its main claim": claim,
  theirs: String(paper),
  ours: String(measured),
  verdict,
}));
showTable(headlines, { name: "headlines" });

// %%
const conditions = mainClaims.flatMap(({ suite, notebook }, index) =>
  rowsWhere(tableOf(notebook, "headline"), { suite }).map((row) => ({
    paper: headlines[index].paper,
    "what it takes": row["what it takes"],
  })),
);
showTable(conditions, { name: "what-it-takes", caption: "What each of those figures rests on" });

// %%
const styles = [
  { verdict: "holds", color: "#00684c", shape: "circle" },
  { verdict: "differs", color: "#E69F00", shape: "triangle-up" },
  { verdict: "needs a larger scale", color: "#999999", shape: "diamond" },
  { verdict: "not tested", color: "#cccccc", shape: "square" },
].filter(({ verdict }) => rowsWhere(claims, { verdict }).length > 0);
const styled = (style: "color" | "shape") => ({
  field: "verdict",
  title: null,
  legend: { orient: "bottom" },
  scale: { domain: styles.map(({ verdict }) => verdict), range: styles.map((one) => one[style]) },
});
const inOrder = styles.flatMap(({ verdict }) => rowsWhere(claims, { verdict }));
const numbered = from(inOrder.map((claim) => ({ ...claim, of: names[claim.notebook] })))
  .groupby("suite", "notebook")
  .derive({ place: op.row_number() });
const bySuite = hasOneSuite ? {} : { column: category("suite", null, Object.keys(suites)) };

// %%
await showFigure({
  name: "verdicts",
  title: "Every claim, and its verdict",
  data: numbered.select("suite", "of", "place", "claim", "paper", "measured", "verdict"),
  ...bySuite,
  x: { field: "place", type: "ordinal", axis: null },
  y: category("of", null, Object.values(names)),
  color: styled("color"),
  shape: styled("shape"),
  tooltip: ["claim", "paper", "measured", "verdict"].map((field) => ({ field })),
  mark: { type: "point", size: 130 },
  width: { step: 20 },
  height: { step: 30 },
});

// %% [markdown]
// ## Statistical simulation (HLS)
//
// A bar is the mean error in instructions per cycle as knowledge of the program is added, rung by rung. It
// includes our eight STREAM loops, as the paper's does.

// %%
/** A paper's notebook has the evidence for the published suite. Our own claims have only their charts here. */
function evidenceFor(notebook: string, id: string, suite: string) {
  if (ownTargets.includes(notebook)) return { figure: notebook };
  const filed = paperData<{ claims: { id: string; figure?: string }[] }>(notebook).claims.find(
    (claim) => claim.id === id,
  );
  return suites[suite] === "published" ? { notebook, figure: filed?.figure } : {};
}

function showClaimsOf(notebook: string) {
  showClaims(
    rowsWhere(claims, { notebook }).map(({ suite, id, claim, paper, measured, rule, verdict }) => ({
      id: hasOneSuite ? `${notebook}-${id}` : `${notebook}-${id}-${suite}`,
      claim: hasOneSuite ? claim : `${claim} (${suite})`,
      ...{ paper: String(paper), measured: String(measured), rule, verdict },
      ...evidenceFor(notebook, id, suite),
    })),
  );
}

// %%
const wideRows = { ...bySuite, width: 420, height: { step: 17 } };

// %%
const { ladderError } = paperData<Papers["hls"]>("hls").numbers;
const papersLadder = from(Object.entries(ladderError).map(([variant, paper]) => ({ variant, paper })));
// Figure 9 has maps from the start, so its last rung is the top of the ladder.
const withEveryRung = rowsWhere(tableOf("hls", "figure-9"), { variant: "streamInfo" });
const ladder = from([...tableOf("hls", "figure-7"), ...withEveryRung.map((row) => ({ ...row, variant: "blockMaps" }))])
  .groupby("suite", "variant")
  .rollup({ error: (d) => op.mean(op.abs(d.error)) })
  .lookup(papersLadder);

await showFigure({
  name: "ladder",
  title: "HLS's mean error as each rung is added",
  config: inWords(HLS_RUNGS),
  data: ladder,
  ...wideRows,
  x: percentage("error", "Mean error"),
  y: "variant",
  marks: ["bar", paperMarks("x", ".2~%", "", "error")],
});
showClaimsOf("hls");

// %% [markdown]
// ## Basic block distribution analysis
//
// Each mark is the error in instructions per cycle of one window of a program. Only a program that repeats has a period.

// %%
const byProgram = { ...wideRows, y: "program", resolve: { scale: { y: "independent" } } };
const windows = ["one period", "best within the budget", "just past initialisation"].flatMap((window) => {
  const errors = tableOf("bbda", `errors-${window.replaceAll(" ", "-")}`);
  return errors.map(({ suite, program, IPC }) => ({ suite, program, window, IPC }));
});

await showFigure({
  title: "BBDA's error for each choice of window",
  data: windows,
  ...byProgram,
  x: percentage("IPC", "Error in IPC", { scale: 0.01, ticks: [0, 0.01, 0.03, 0.1, 0.3, 1, 3] }),
  color: "window",
  shape: "window",
  mark: "point",
});
showClaimsOf("bbda");

// %% [markdown]
// ## Phase-guided small-sample simulation
//
// Each mark is the instructions that a method simulates in detail, at its best overall setting.

// %%
await showFigure({
  title: "Detailed simulation by PGSS and the methods that it is compared with",
  data: tableOf("pgss", "figure-12"),
  ...byProgram,
  x: amount("detailed", "Detailed instructions", { scale: "log", format: "~s" }),
  color: methodColor(),
  mark: "point",
});
showClaimsOf("pgss");

// %% [markdown]
// ## Autoregressive sampling against SMARTS
//
// A bar is the mean number of units, of 1,000 instructions each, that a method asks for, over all runs. The claims
// leave out runs that ask for over half of a program in detail, so their counts are lower.

// %%
const { samples } = paperData<Papers["ar-vs-smarts"]>("ar-vs-smarts").numbers;
const colorOnly = { ...methodColor(), legend: null };

await showFigure({
  title: "Units that AR and SMARTS ask for",
  data: tableOf("ar-vs-smarts", "summary").map((row) => ({ ...row, paper: samples[row.method] })),
  ...wideRows,
  x: amount("mean units", "Units", { format: "~s" }),
  y: "method",
  color: colorOnly,
  marks: ["bar", paperMarks("x", ".3~s", "", "mean units")],
});
showClaimsOf("ar-vs-smarts");

// %% [markdown]
// ## COASTS and multi-level sampling
//
// A bar that points left is a method slower than SimPoint, at the price of detail that the paper's Table III implies.

// %%
const ofCoasts = paperData<Papers["coasts"]>("coasts").numbers;
const papersMeans = Object.entries(ofCoasts.speedup).map(([method, paper]) => ({
  program: "geometric mean",
  method,
  paper,
}));
const papersSpeedups = from([...papersMeans, ...ofCoasts.byProgram]);
const speedups = tableOf("coasts", "speedups");
const keys = ["program", "method"];

for (const suite of new Set(speedups.map((row) => row.suite))) {
  await showFigure({
    title: `COASTS's modelled speedup on the ${suite} suite`,
    data: from(rowsWhere(speedups, { suite })).lookup(papersSpeedups, [keys, keys], "paper"),
    column: "method",
    x: amount("speedup", "Speedup over SimPoint", { scale: "log", format: "~g" }),
    y: "program",
    marks: [{ mark: "bar", x2: { datum: 1 }, color: colorOnly }, paperMarks("x", ".2f", "×", "speedup")],
    width: 280,
    height: { step: 17 },
  });
}
showClaimsOf("coasts");

// %% [markdown]
// ## Our own claims
//
// No paper is behind these: the column "paper" has our targets. They were tried on all eighteen programs of the Debian
// suite, and the sweep on three, before the intervals of the assisted sampler and of the sweep were widened. In the chart a line joins three settings of one method, and lower left is better.

// %%
const logarithmic = { scale: "log", ticks: [0.0001, 0.001, 0.01, 0.1, 1] } as const;
await showFigure({
  name: "shootout",
  title: "Error against detail, for every method",
  data: tableOf("shootout", "standings"),
  ...bySuite,
  x: percentage("detail", "Detailed instructions, as a share of the program", logarithmic),
  y: percentage("error", "Mean error in CPI", logarithmic),
  color: methodColor(),
  mark: { type: "line", point: true },
  width: 420,
});
showClaimsOf("shootout");

// %% [markdown]
// A sweep makes one pass over a program, however many designs it compares. The other methods were timed on one design,
// and their lines charge that again for each. These are wall-clock times on one core.

// %%
await showFigure({
  name: "design-space",
  title: "Time to estimate debian/gzip",
  data: publishedTable("debian", "design-space", "times"),
  x: amount("designs", "Designs", { scale: "log", ticks: [1, 5, 60] }),
  y: amount("seconds", "Seconds", { scale: "log" }),
  color: methodColor(),
  mark: { type: "line", point: true },
});
showClaimsOf("design-space");

// %%
const papersThat = (verdict: string) =>
  new Intl.ListFormat("en-GB").format(valuesWhere(headlines, "paper", { verdict })) || "none";
const own = rowsWhere(claims, { notebook: ownTargets });
showSummary({
  question: "Does each paper's main claim hold on long, real programs?",
  findings: [
    `The main claim **holds** for ${papersThat("holds")}, and **differs** for ${papersThat("differs")}.`,
    "A claim holds if our figure meets a rule that allows for other programs, so it need not be the paper's. Each claim below shows its rule.",
    `Of our own ${own.length} claims, ${rowsWhere(own, { verdict: "holds" }).length} hold.`,
  ],
  figure: "headlines",
});
