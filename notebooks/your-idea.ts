// %% [markdown]
// # Is your idea any good?
//
// A branch predictor, a replacement policy or a prefetcher is a few plain functions here. This notebook starts from a
// short predictor, finds where in each program it wins and loses, tunes it, and ranks it against published designs.
// Edit the predictor and run the cells again: its code is part of every stored result's key, so nothing old comes back.

// %%
import { op } from "arquero";
import { amount, category, type DesignEstimate, machine, type MachineChanges, programsNamed } from "phaselab";
import { requireItems, type Scale, showFigure, showTable, sweep, valuesWhere, workloadNames } from "phaselab";
import { formatPercent, guide, mostBy, showSummary, span } from "phaselab/charts";
import { bestOffset, countMisses, perceptron, predictor, ship } from "phaselab/parts";

// %% tags=["parameters"]
const programs: string[] = workloadNames("integer", "floating-point");
const scale = "tiny" as Scale; // or "small", which takes some minutes
const base = "ar-1";
const historyLengths = [4, 8, 12];

// %% [markdown]
// ## Your predictor
//
// This one keeps the latest outcomes of each branch, and has a two-bit counter for each pattern of them. The function is
// called once for each run. It goes to the workers as text, so it can use its options and nothing else from outside.
//
// > **Try** mixing the branch's address into the counter's index, so that two branches with one history do not share it.

// %%
const mine = predictor("mine", { historyBits: 12 }, ({ historyBits }) => {
  const histories = new Uint32Array(1024);
  const counts = new Uint8Array(1 << historyBits).fill(2);
  return {
    predict: (pc) => counts[histories[(pc >>> 1) % 1024]] >= 2,
    update(pc, taken) {
      const history = histories[(pc >>> 1) % 1024];
      counts[history] = taken ? Math.min(3, counts[history] + 1) : Math.max(0, counts[history] - 1);
      histories[(pc >>> 1) % 1024] = (2 * history + Number(taken)) % counts.length;
    },
    storageBits: 1024 * historyBits + 2 * counts.length,
  };
});

// %% [markdown]
// ## Where it wins and loses
//
// Mispredictions need no pipeline, so `countMisses` counts them all at several times the speed of a timed run. MPKI is
// their number for each 1,000 instructions. Below the line, your predictor makes fewer than the base machine's.
//
// > **Try** `perceptron` in place of `mine`.

// %%
requireItems({ programs });
const suite = programsNamed(programs, { scale });
const rivals: MachineChanges[] = [{ name: "base" }, { name: "yours", predictor: { kind: mine } }];
const counted = await countMisses(suite, base, rivals, { stretches: 50 });

type Stretch = { start: number; instructions: number; branchMpki: number };
const differences = suite.flatMap(({ name: program }) => {
  const [ofBase, ofYours] = valuesWhere<Stretch[]>(counted, "timeline", { program });
  const [length] = valuesWhere(counted, "instructions", { program });
  return ofYours.map(({ start, instructions, branchMpki }, index) => {
    const difference = branchMpki - ofBase[index].branchMpki;
    const outcome = difference < 0 ? "yours wins" : "yours loses";
    return { program, from: start / length, to: (start + instructions) / length, difference, outcome };
  });
});

await showFigure({
  name: "wins-and-losses",
  title: `Your predictor's MPKI less that of ${base}, along each run`,
  data: differences,
  facet: "program",
  columns: 5,
  x: amount("from", "Share of the run", { format: ".0%", ticks: [0, 0.5, 1] }),
  x2: { field: "to" },
  y: amount("difference", "MPKI"),
  y2: { datum: 0 },
  color: { ...category("outcome"), scale: { domain: ["yours wins", "yours loses"] } },
  mark: { type: "rect", strokeWidth: 0 },
  resolve: { scale: { y: "independent" } },
  width: 95,
  height: 70,
});

// %% [markdown]
// ## Tune it
//
// A part's own option is varied as a field of the machine is. One execution of a program feeds several designs.
//
// > **Try** a history of 16 bits. On runs this short, a longer history also takes longer to learn.

// %%
requireItems({ historyLengths });
const withMine = machine(base, { predictor: { kind: mine } });
const tuned = await countMisses(suite, withMine, { "predictor.kind.historyBits": historyLengths });
const byLength = tuned
  .groupby({ "history bits": (d) => d["predictor.kind.historyBits"] })
  .rollup({ "mean MPKI": op.mean("branchMpki"), "worst MPKI": op.max("branchMpki"), bits: op.max("storageBits") });

showTable(byLength, { name: "tuning", caption: "Your predictor by the length of its histories" });

// %% [markdown]
// ## The leaderboard
//
// Fewer misses matter only if they save cycles, so `sweep` times each entry. The perceptron, SHiP and best-offset are
// typed parts like yours. `console.log(ship.code)` prints one, ready to paste into a cell and change. Only typed parts
// declare their storage. At the `tiny` scale most programs fit in the L2, which leaves a policy little to choose.
//
// > **Try** an entry with both `perceptron` and `bestOffset`, and see whether their gains multiply.

// %%
const entries: MachineChanges[] = [
  { name: base },
  { name: "yours", predictor: { kind: mine } },
  { name: "perceptron", predictor: { kind: perceptron } },
  { name: "SHiP in the L2", l2: { replacement: ship } },
  { name: "best-offset in the L2", l2: { prefetcher: bestOffset } },
];
const swept = await sweep(suite, base, entries);

const standings = (swept.orderby("rank").objects() as (DesignEstimate & { storageBits: number | null })[]).map(
  (entry) => {
    const worst = mostBy(entry.programs, ({ speedup }) => -speedup);
    return {
      entry: entry.design,
      "branch MPKI": entry.branchMpki,
      "L2 MPKI": entry.l2Mpki,
      speedup: entry.speedup,
      low: entry.speedupInterval[0],
      high: entry.speedupInterval[1],
      "at worst": worst.speedup,
      on: entry.design === base ? null : worst.program,
      "storage (KB)": entry.storageBits && entry.storageBits / 8192,
    };
  },
);

showTable(standings, {
  name: "leaderboard",
  caption: `Means over ${suite.length} programs, and the speedup over ${base} with its 99.7% interval`,
  format: { speedup: ".3f", low: ".3f", high: ".3f", "at worst": ".3f", "storage (KB)": ".1f" },
});

// %%
const speedups = (swept.objects() as DesignEstimate[])
  .slice(1)
  .flatMap(({ design, programs }) =>
    programs.map(({ program, speedup, speedupInterval: [low, high] }) => ({ design, program, speedup, low, high })),
  );

await showFigure({
  name: "speedups",
  title: `Speedup over ${base} on each program, with its 99.7% interval`,
  data: speedups,
  column: "design",
  x: amount("speedup", "Speedup", { scale: "tight", ticks: 3 }),
  y: "program",
  marks: [guide("x", 1), span("x", "low", "high"), "point"],
  resolve: { scale: { x: "independent" } },
  width: 120,
});

// %%
const [yours, ofBase] = ["yours", base].map((name) => standings.find(({ entry }) => entry === name) ?? standings[0]);
function gainOn(program: string) {
  const [before, after] = valuesWhere(counted, "branchMpki", { program });
  return before - after;
}
const names = suite.map(({ name }) => name);

showSummary({
  question: "Does a predictor of your own beat the base machine's, where, and at what cost?",
  findings: [
    `Yours has a speedup of **${yours.speedup.toFixed(3)}** over ${base} (${yours.low.toFixed(3)} to ${yours.high.toFixed(3)}), with ${yours["branch MPKI"].toFixed(2)} MPKI against ${ofBase["branch MPKI"].toFixed(2)}.`,
    `It mispredicts less on **${names.filter((name) => gainOn(name) > 0).length} of ${names.length}** programs. It does best on \`${mostBy(names, gainOn)}\`, and worst on \`${mostBy(names, (name) => -gainOn(name))}\`.`,
    `The leader is ${standings[0].entry}, which gains ${formatPercent(standings[0].speedup - 1)}.`,
  ],
  figure: "wins-and-losses",
});
