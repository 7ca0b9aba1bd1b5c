// How often an interval holds the truth.
import { type ColumnTable, from, op } from "arquero";
import { tabulate } from "../../display/data/tabulate.js";
import { zScore } from "../../stats/intervals.js";
import type { NamedTrial } from "./contenders.js";

/**
 * For each level, method and program: the `share` of seeds whose interval holds the truth, the share that `missed`, and
 * the `least` and `most` of that by Wilson's 95% interval.
 */
export function coverage(
  repeats: readonly (NamedTrial & { stated: number })[],
  levels: readonly number[],
): ColumnTable {
  // A normal interval at another level is the same sample's with another z. The assisted sampler's is not normal.
  const hits = tabulate(repeats, ({ name, error, margin, stated }) =>
    (name === "Assisted" ? [stated] : levels).map((level) => {
      const reach = ((margin ?? 0) * (1 + error) * zScore(level)) / zScore(stated);
      return { name, level, holds: Number(Math.abs(error) <= 1e-12 + reach) };
    }),
  );
  return hits
    .groupby("level", "name", "program")
    .rollup({ share: op.mean("holds"), n: op.count() })
    .derive({
      centre: (d) => (d.share + 1.92 / d.n) / (1 + 3.84 / d.n),
      reach: (d) => (1.96 * op.sqrt((d.share * (1 - d.share)) / d.n + 0.96 / d.n / d.n)) / (1 + 3.84 / d.n),
    })
    .derive({
      missed: (d) => 1 - d.share,
      least: (d) => op.greatest(0, 1 - d.centre - d.reach),
      most: (d) => 1 - d.centre + d.reach,
    })
    .select("level", "name", "program", "share", "missed", "least", "most");
}

/** From that table, each method's mean and lowest coverage at 99.7%. */
export function honesty(byProgram: ColumnTable): ColumnTable {
  return byProgram
    .filter((d) => d.level === 0.997)
    .groupby("name")
    .orderby("share")
    .rollup({
      mean: op.mean("share"),
      lowest: op.min("share"),
      programs: op.array_agg("program"),
      "programs under 99%": (d) => op.sum(d.share < 0.99 ? 1 : 0),
    })
    .derive({ on: (d) => d.programs[0] })
    .select({ name: "method" }, "mean", "lowest", "on", "programs under 99%");
}

/** Each case under 99%: its bias, and its median half-width and detail where it holds and where it misses. */
export function shortfalls(repeats: readonly NamedTrial[]): ColumnTable {
  return from(repeats)
    .groupby({ method: (d) => d.name }, "program", "machine")
    .rollup({
      coverage: (d) => op.mean(d.covered ? 1 : 0),
      bias: op.mean("error"),
      "margin where it holds": (d) => op.median(d.covered ? d.margin : null),
      "margin where it misses": (d) => op.median(d.covered ? null : d.margin),
      "detail where it holds": (d) => op.median(d.covered ? d.detailed : null),
      "detail where it misses": (d) => op.median(d.covered ? null : d.detailed),
    })
    .filter((d) => d.coverage < 0.99)
    .orderby("method");
}

/** Each method's mean and lowest coverage on each machine, and the geometric mean of its cost. */
export function coverageByMachine(repeats: readonly NamedTrial[]): ColumnTable {
  return from(repeats)
    .groupby({ method: (d) => d.name }, "machine", "program")
    .rollup({ share: (d) => op.mean(d.covered ? 1 : 0), detailed: op.mean("detailed") })
    .groupby("method", "machine")
    .rollup({
      mean: op.mean("share"),
      lowest: op.min("share"),
      "detailed instructions": (d) => op.exp(op.mean(op.log(d.detailed))),
    })
    .orderby("method");
}
