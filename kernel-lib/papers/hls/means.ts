import { type ColumnTable, from, op } from "arquero";
import { sum } from "simple-statistics";
import type { HlsError } from "./subjects.js";

/**
 * The mean absolute error of a variant, over all programs or those of one `suite` or name. NaN if there are none.
 *
 * @example meanError(await hlsErrors(subjects, hlsLadder(HLS_RUNGS)), "baseline", { suite: "integer" })
 */
export function meanError(
  results: readonly HlsError[],
  variant: string,
  only: { suite?: string; program?: string } = {},
): number {
  const chosen = results.filter(
    (row) =>
      row.variant === variant &&
      row.suite === (only.suite ?? row.suite) &&
      row.program === (only.program ?? row.program),
  );
  return sum(chosen.map(({ error }) => Math.abs(error))) / chosen.length;
}

/**
 * A table of each variant's mean absolute `error` in each `suite`, and in "all". With `published`, it has their `paper` too.
 *
 * @example showTable(errorsBySuite(await hlsErrors(subjects, hlsLadder(HLS_RUNGS))));
 */
export function errorsBySuite(
  results: readonly HlsError[],
  published?: readonly { suite: string; variant: string; paper: number }[],
): ColumnTable {
  const means = from([...results, ...results.map((row) => ({ ...row, suite: "all" }))])
    .groupby("suite", "variant")
    .rollup({ error: (row) => op.mean(op.abs(row.error)) });
  return published
    ? means.lookup(
        from([...published], ["suite", "variant", "paper"]),
        [
          ["suite", "variant"],
          ["suite", "variant"],
        ],
        "paper",
      )
    : means;
}
