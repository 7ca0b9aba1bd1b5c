import { type ColumnTable, from, op } from "arquero";
import { logAverage, mean } from "simple-statistics";
import { tabulate } from "../../display/data/tabulate.js";
import { rowsWhere, valuesWhere } from "../../display/data/where.js";
import { formatRatio } from "../../display/words.js";
import type { Run } from "../../experiments/record.js";
import { timeline } from "../../experiments/timeline.js";
import type { Trial } from "../../experiments/trials/trials.js";
import { UNIT } from "../../model/recording.js";
import { samplesNeeded, zScore } from "../../stats/intervals.js";
import { paperData } from "../paper-file.js";
import type { NamedTrial } from "./contenders.js";

/**
 * Each run's `saving` over one run of SMARTS at its tuned n, its geometric mean on the `heldOut` programs, and that in
 * words. `timeSaving` is the same mean for time, at this price of warming.
 */
export function assistedSavings(
  runs: readonly Run[],
  estimates: readonly Trial[],
  warmingPrice: number = 0.4,
): { table: ColumnTable; heldOut: number; timeSaving: number; text: string } {
  const { developedOn } = paperData<{ developedOn: string[] }>("shootout");
  const table = tabulate(runs, ({ program, machine, recording }) => {
    const own = rowsWhere(estimates, { program: program.name, machine: machine.name });
    const byAssisted = mean(valuesWhere(own, "detailed"));
    const tuned = Math.max(30, samplesNeeded(timeline(recording, 1)[0].scv, zScore(0.997), 0.03));
    const bySmarts = Math.min(3 * UNIT * tuned, recording.instructions);
    return {
      machine: machine.name,
      group: developedOn.includes(program.name) ? "developed on" : "held out",
      bySmarts,
      byAssisted,
      saving: bySmarts / byAssisted,
      passes: mean(valuesWhere(own, "passes")),
    };
  });
  const meanOf = (group: string): number => {
    const savings = valuesWhere(table, "saving", { group });
    return savings.length > 0 ? logAverage(savings) : NaN;
  };
  const onOthers = Number.isNaN(meanOf("developed on"))
    ? ""
    : ` and ${formatRatio(meanOf("developed on"), 1)} on the others`;
  const text =
    `The geometric mean is **${formatRatio(meanOf("held out"), 1)}** on the held-out programs${onOthers}. ` +
    "The saving is least where SMARTS already needs few units. The price is warming: " +
    `${mean(valuesWhere(table, "passes")).toFixed(1)} passes through the program on average, so it saves time only ` +
    "where detail is far dearer than warming.";
  const inTime = rowsWhere(table, { group: "held out" }).map(({ program, machine, bySmarts, byAssisted }) => {
    const own = rowsWhere(estimates, { program, machine });
    const smartsTime = bySmarts + warmingPrice * (own[0].instructions - bySmarts);
    return smartsTime / (byAssisted + warmingPrice * mean(valuesWhere(own, "warmed")));
  });
  return { table, heldOut: meanOf("held out"), timeSaving: inTime.length > 0 ? logAverage(inTime) : NaN, text };
}

/** PGSS's mean error if each run could have had its own best fixed `threshold`. */
export function bestThresholdWithHindsight(rows: ColumnTable): number {
  return rows
    .filter((d) => d.threshold !== "adaptive")
    .groupby("program", "machine", "threshold")
    .rollup({ error: (d) => op.mean(op.abs(d.error)) })
    .groupby("program", "machine")
    .rollup({ error: op.min("error") })
    .rollup({ error: op.mean("error") })
    .get("error");
}

/** Each method's mean and worst error on each machine, and the geometric mean of its share in detail. */
export function errorsByMachine(rows: readonly NamedTrial[]): ColumnTable {
  return from(rows)
    .groupby({ method: (d) => d.name }, "machine")
    .rollup({
      error: (d) => op.mean(op.abs(d.error)),
      worst: (d) => op.max(op.abs(d.error)),
      detail: (d) => op.exp(op.mean(op.log(d.detailed / d.instructions))),
    });
}
