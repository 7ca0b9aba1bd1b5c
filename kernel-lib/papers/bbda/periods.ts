// The periods of the vectors, and what they can be checked against.
import type { ColumnTable } from "arquero";
import { mean } from "simple-statistics";
import { combinations, rounded, tabulate } from "../../display/data/tabulate.js";
import { mostBy } from "../../display/data/where.js";
import { profileOf } from "../../experiments/profiles.js";
import type { Run } from "../../experiments/record.js";
import { chosenVectors } from "../../samplers/block-vectors.js";
import { findCycle } from "../../samplers/bbda/cycle.js";
import { differenceGraph } from "../../samplers/bbda/difference-graph.js";
import { periodogram } from "../../stats/periodogram.js";
import { loopTree } from "../coasts/loop-tree.js";
import { type Analysis, type Metric, METRICS, withPeriod } from "./analysis.js";
import { series } from "./drawing.js";

/** A number of instructions, or none, for a table. */
export const millions = (count: number | null): string => (count === null ? "no period" : (count / 1e6).toFixed(2));

export const isNearOne = (ratio: number): boolean => Math.abs(ratio - 1) <= 0.05;

/** The name of a loop whose mean iteration is about that long, if there is one. */
function loopOf(run: Run, period: number | null): string {
  if (period === null) return "";
  return (
    loopTree(run).find(({ instructions, iterations }) => isNearOne(period / (instructions / iterations)))?.name ?? ""
  );
}

/** Each program's corner, initialisation and period, and the loop that has that period. */
export function periods(analyses: readonly Analysis[]): ColumnTable {
  return tabulate(analyses, ({ run, cycle, step, initialisation, period }) => ({
    corner: cycle.corner * step,
    initialisation,
    period: millions(period),
    loop: loopOf(run, period),
  }));
}

/** In steps of the graph. */
function periodOfMetric({ course, options }: Analysis, metric: Metric): number | null {
  const values = course.map((metrics) => metrics[metric]);
  const level = mean(values) || 1;
  const scaled = values.map((value) => value / level);
  return findCycle(scaled, { match: options.match }).period;
}

/** In each program that has a period, each metric's own over that, or null if it has none. */
export function metricPeriods(
  analyses: readonly Analysis[],
): { program: string; metric: string; ratio: number | null }[] {
  return combinations({ analysis: withPeriod(analyses), metric: METRICS }).map(({ analysis, metric }) => {
    const period = periodOfMetric(analysis, metric);
    const ofVectors = analysis.cycle.period;
    return { program: analysis.program, metric, ratio: period && ofVectors && period / ofVectors };
  });
}

/** The periods of each program's vectors and of its IPC, in instructions. */
export function ipcPeriods(
  analyses: readonly Analysis[],
): { program: string; vectors: number | null; IPC: number | null }[] {
  return analyses.map((analysis) => {
    const ofIpc = periodOfMetric(analysis, "IPC");
    return { program: analysis.program, vectors: analysis.period, IPC: ofIpc && ofIpc * analysis.step };
  });
}

export interface DurationGraph {
  program: string;
  duration: string;
  rows: { at: number; d: number }[];
  /** In millions. */
  period: string;
  /** That period over the one at the usual duration. */
  growth: number | null;
}

/** Each program's difference graph and period when a vector spans so many steps. */
export function durationGraphs(analyses: readonly Analysis[], durations: readonly number[]): DurationGraph[] {
  return combinations({ analysis: analyses, duration: durations })
    .filter(({ analysis: { run, step }, duration }) => duration * step < run.truth.instructions)
    .map(({ analysis: { run, program, step, cycle, options }, duration }) => {
      const graph = differenceGraph(chosenVectors(profileOf(run, "blocks"), options), step, duration * step);
      const { period } = findCycle(graph, { match: options.match });
      return {
        program,
        duration: `${duration} steps`,
        rows: series(graph, step),
        period: millions(period && period * step),
        growth: period && cycle.period && period / cycle.period,
      };
    });
}

function linesOf({ graph, cycle, step }: Analysis, withInitialisation: boolean): { period: number; power: number }[] {
  const lines = periodogram(withInitialisation ? graph : graph.slice(cycle.initialisation));
  return lines.map(({ period, power }) => ({ period: period * step, power }));
}

const FAINTEST_DRAWN = 0.002;

/** Each `period`'s share of the variance, as its `power`, and a row with no power for the period found by sliding. */
export function spectrum(analysis: Analysis, { withInitialisation }: { withInitialisation: boolean }): object[] {
  const stems = linesOf(analysis, withInitialisation)
    .filter(({ power }) => power > FAINTEST_DRAWN)
    .map(({ period, power }) => ({ period: rounded(period), power: rounded(power) }));
  return analysis.period === null ? stems : [...stems, { period: analysis.period, power: null }];
}

/** The period found by sliding and the spectrum's strongest, each with the loop that has it. */
export function fourierPeaks(
  analyses: readonly Analysis[],
  { withInitialisation }: { withInitialisation: boolean },
): ColumnTable {
  return tabulate(analyses, (analysis) => {
    const { run, period } = analysis;
    const peak = mostBy([{ period: NaN, power: 0 }, ...linesOf(analysis, withInitialisation)], ({ power }) => power);
    return {
      sliding: millions(period),
      "its loop": loopOf(run, period),
      Fourier: millions(peak.period),
      "share of variance": peak.power,
      "Fourier's loop": loopOf(run, peak.period),
    };
  });
}
