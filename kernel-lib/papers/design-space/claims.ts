import type { ColumnTable } from "arquero";
import { logAverage } from "simple-statistics";
import { combinations } from "../../display/data/tabulate.js";
import { rowsWhere } from "../../display/data/where.js";
import { formatRatio } from "../../display/words.js";
import type { DesignEstimate } from "../../experiments/sweep/ranking.js";
import { type Conclusions, findingsFrom } from "../evidence.js";
import { readPaper } from "../reading.js";
import { type Checked, intervalChecks } from "./checks.js";

/** The best design, in a sentence. */
export function winner(estimates: readonly DesignEstimate[], base: string): string {
  const [{ design, speedup }] = rowsWhere(estimates, { rank: 1 });
  return `The best of ${estimates.length} designs is **${design}**, ${formatRatio(speedup, 3)} as fast as ${base}.`;
}

/** For each pair that a sweep tells apart, whether full runs have it in the same order. */
function ordersOf({ runs, estimates }: Checked): boolean[] {
  const meanTruth = (design: string): number =>
    logAverage(runs.filter(({ machine }) => machine.name === design).map(({ truth }) => truth.cpi));
  return combinations({ better: estimates, worse: estimates })
    .filter(({ better, worse }) => worse.seed === better.seed && worse.rank > better.rank)
    .filter(({ better, worse }) => !better.tiedWith.includes(worse.rank))
    .map(({ better, worse }) => meanTruth(better.design) <= meanTruth(worse.design));
}

/** The verdicts and the summary. `best` is the sentence of `winner`. */
export function conclude(checked: Checked, pairs: ColumnTable, best: string): Conclusions {
  const reading = readPaper("design-space");
  const { rows, hold } = intervalChecks(checked);
  const orders = ordersOf(checked);
  const right = orders.filter(Boolean).length;
  const reversed = rowsWhere(pairs, { reversed: 1 });
  const serious = reversed.filter(({ gap }) => !reading.meets("methods-order", { "gap that is reversed": gap }));
  const reversers = [...new Set(serious.map(({ method }) => method))].join(", ");
  const inOrder = `${right} of ${orders.length} pairs right`;
  return {
    findings: findingsFrom(reading, {
      "sweep-intervals": { measured: `${hold} of ${rows.length}`, figures: { "share that holds": hold / rows.length } },
      "sweep-order": { measured: inOrder, figures: { "pairs that are wrong": orders.length - right } },
      "methods-order": {
        measured: reversers ? `reversed by ${reversers}` : "none reverses one",
        figures: { "gap that is reversed": reversed.map(({ gap }) => gap) },
      },
    }),
    sizes: {},
    sentences: [
      `Against full runs, **${hold} of ${rows.length}** of the sweep's intervals hold the truth, and it has ${inOrder}.`,
      best,
      `Methods that reverse two designs more than 1% apart: **${reversers || "none"}**.`,
    ],
  };
}
