import { type ColumnTable, from, op } from "arquero";
import { tabulate } from "../../display/data/tabulate.js";
import { rowsWhere } from "../../display/data/where.js";
import type { Run } from "../../experiments/record.js";
import { pointErrors } from "./points.js";
import type { Reading } from "./readings.js";
import type { Selection } from "./selections.js";

/** The `error` in each `metric` when each method's points estimate these runs, which may be on other machines. */
export function errorsOn(runs: readonly Run[], found: readonly Selection[]): ColumnTable {
  const pairs = runs.flatMap((run) =>
    rowsWhere(found, { program: run.program.name }).map((one) => ({ ...one, run, machine: run.machine.name })),
  );
  return tabulate(pairs, ({ run, estimate }) => pointErrors(run, estimate), "machine", "method");
}

/** The geometric mean and the worst of those errors, beside the paper's. */
export function tableII(errors: ColumnTable, reading: Reading): ColumnTable {
  const papers = from(reading.data.numbers.errors).rename({ mean: "paper's mean", worst: "paper's worst" });
  return errors
    .filter((d) => op.is_finite(d.error))
    .derive({ size: (d) => op.abs(d.error) })
    .groupby("metric", "method", "machine")
    .rollup({ mean: (d) => op.exp(op.mean(op.log(op.greatest(d.size, 1e-6)))), worst: op.max("size") })
    .join_left(papers)
    .orderby("metric", "method", "machine");
}
