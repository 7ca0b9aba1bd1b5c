import { type ColumnTable, escape, from, op } from "arquero";
import { sampleRankCorrelation } from "simple-statistics";
import type { HlsSpeedups } from "./speedups.js";

/** For each method and program: Spearman's correlation of its speedups with the true ones, and their mean error. */
export function designRanking({ speedups }: HlsSpeedups): ColumnTable {
  return from(speedups)
    .derive({ error: (d) => op.abs(d.predicted / d.detailed - 1) })
    .groupby("method", "program")
    .rollup({ x: op.array_agg("detailed"), y: op.array_agg("predicted"), "mean error of speedup": op.mean("error") })
    .derive({ "rank correlation": escape(({ x, y }: Record<string, number[]>) => sampleRankCorrelation(x, y)) })
    .select("method", "program", "rank correlation", "mean error of speedup")
    .orderby("method");
}
