import type { ColumnTable } from "arquero";
import { max, mean, median, min } from "simple-statistics";
import type { LengthPoint } from "../../display/chart/length-chart.js";
import { rowsWhere, valuesWhere, valueWhere } from "../../display/data/where.js";
import { formatCount, formatPercent } from "../../display/words.js";
import type { Run } from "../../experiments/record.js";
import { sample } from "../../experiments/sample.js";
import { unitCount } from "../../model/recording.js";
import { ar } from "../../samplers/ar/ar.js";
import { zScore } from "../../stats/intervals.js";
import { trendAt } from "../../stats/trend.js";
import type { Finding } from "../claims.js";
import { type Conclusions, type Evidence, findingsFrom, type Working, workingsOf } from "../evidence.js";
import { machineGap, MODES, overHalf, pairsIn, summary } from "./comparison.js";
import type { OptionsFor, Reading } from "./options.js";
import type { Correlation } from "./variability.js";

/** The notebook's tables and settings, under the names that it gives them. */
export interface Results {
  runs: readonly Run[];
  optionsFor: OptionsFor;
  /** Of SMARTS's first run. */
  initialSamples: number;
  correlations: readonly Correlation[];
  results: ColumnTable;
  judged: ColumnTable;
  byLength: Record<"samples" | "margin", LengthPoint[]>;
  headline: { sentence: string };
}

/** The verdicts and the summary. Where the runs that are left out would reverse a verdict, there is none. */
export function conclude(reading: Reading, all: Results): Conclusions {
  const { runs, results, judged, optionsFor, headline } = all;
  const tooShort = reading.isUndone("scale") && shareCramped(runs, optionsFor) >= 0.25;
  const ofAll = findingsOver(results, reading, all, tooShort).findings;
  const { findings, workings } = findingsOver(judged.numRows() > 0 ? judged : results, reading, all, tooShort);
  for (const id of judged.numRows() < results.numRows() ? Object.keys(ofAll) : []) {
    findings[id].note = `With the runs that are left out: ${ofAll[id].measured}.`;
    if (ofAll[id].verdict !== findings[id].verdict)
      findings[id].verdict = reading.isUndone("trend") ? "needs a larger scale" : "not tested";
  }

  const others = { "smarts-reruns": onReruns(all), "scv-correlation": onHistory(all.correlations) };
  const papersErrors = MODES.map((mode) => formatPercent(reading.data.numbers.error[mode], 2)).join(" and ");
  return {
    findings: { ...findings, ...findingsFrom(reading, others) },
    workings: [...workings, ...workingsOf(others)],
    sizes: {
      instructions: runs.map(({ truth }) => truth.instructions),
      intervals: [optionsFor({}).intervals ?? 100],
      "percent of runs under half in detail": [(100 * pairsIn(judged)) / runs.length],
    },
    sentences: [
      `Over all runs, AR's two modes ask for **${ofAll["like-smarts"].measured}** units. The paper finds them comparable.`,
      headline.sentence,
      `Their mean errors are **${ofAll["mode-1-error"].measured} and ${ofAll["mode-2-error"].measured}**; ` +
        `the paper's are ${papersErrors}.`,
      `${overHalf(results).numRows()} of ${results.numRows()} runs ask for over half of their program in detail. ` +
        `${pairsIn(judged)} of the ${runs.length} pairs of a program and a machine are left to judge.`,
    ],
  };
}

/** The share of AR's intervals that were measured in full, or are very short. */
function shareCramped(runs: readonly Run[], optionsFor: OptionsFor): number {
  const samplers = ([1, 2] as const).map((mode) => ar(optionsFor({ mode })));
  const intervals = runs.flatMap((run) => samplers.flatMap((sampler) => sample(run, sampler).intervals));
  return mean(intervals.map(({ units, samples }) => Number(samples === units || units < 1000)));
}

/** On AR's accuracy and cost, over some of the results. */
function findingsOver(
  some: ColumnTable,
  reading: Reading,
  { byLength, optionsFor }: Results,
  tooShort: boolean,
): { findings: Record<string, Finding>; workings: Working[] } {
  const paper = reading.data.numbers;
  const of = (method: string, column: string): number => valueWhere(summary(some), column, { method });
  const worstOf = (column: string): number => max(MODES.map((mode) => of(mode, column)));
  const projected = (field: "samples" | "margin", method: string): number => {
    const points = rowsWhere(byLength[field], { method });
    return points.length > 1 ? trendAt(points, paper.instructions) / paper[field][method] : NaN;
  };

  const error = (mode: string): Evidence => ({
    measured: formatPercent(of(mode, "mean error"), 2),
    figures: { "times the paper's": of(mode, "mean error") / paper.error[mode] },
  });
  const halfWidth = (margin: number, papers: number): Evidence => ({
    measured: `±${formatPercent(margin, 2)}`,
    figures: { "times the paper's": margin / papers },
    tooShort,
  });
  const meanHalfWidth = (mode: string): Evidence => ({
    ...halfWidth(of(mode, "mean interval"), paper.margin[mode]),
    projected: { "times the paper's": projected("margin", mode) },
  });
  const units = MODES.map((mode) => of(mode, "mean units"));
  const bySmarts = of("SMARTS", "mean units");
  const overSmarts = units.map((count) => count / bySmarts);
  const gap = machineGap(some);

  const evidence: Record<string, Evidence> = {
    "mode-1-error": error("AR Mode 1"),
    "mode-2-error": error("AR Mode 2"),
    "within-bound": {
      measured: `worst ${formatPercent(worstOf("worst error"), 2)}`,
      figures: { "times the tolerance": worstOf("worst error") / (optionsFor({}).tolerance ?? 0.03) },
    },
    "mode-1-interval": meanHalfWidth("AR Mode 1"),
    "mode-2-interval": meanHalfWidth("AR Mode 2"),
    "worst-interval": halfWidth(worstOf("widest interval"), paper.worstMargin),
    "sample-counts": {
      measured: units.map(formatCount).join(" and "),
      figures: { "times the paper's": MODES.map((mode, place) => units[place] / paper.samples[mode]) },
      projected: { "times the paper's": MODES.map((mode) => projected("samples", mode)) },
      tooShort,
    },
    "like-smarts": {
      measured: `${overSmarts.map((ratio) => ratio.toFixed(1)).join(" and ")} times SMARTS's ${formatCount(bySmarts)}`,
      figures: { "times SMARTS's": overSmarts },
      working: `The mean units of the two modes, ${units.map(formatCount).join(" and ")}, over the runs that are judged`,
      tooShort,
    },
    "mode-2-fewer": {
      measured: `${(units[1] / units[0]).toFixed(2)} of Mode 1's`,
      figures: { "times Mode 1's": units[1] / units[0] },
      working: `Mode 2's ${formatCount(units[1])} units, over Mode 1's ${formatCount(units[0])}`,
      tooShort,
    },
    "machine-independence": {
      measured: Number.isNaN(gap) ? "no program on two machines" : `${formatPercent(gap, 2)} apart`,
      figures: { "times the paper's": gap / paper.machineGap },
      tooShort: Number.isNaN(gap),
      working: "The mean difference between AR's errors on the two machines, over the runs that are judged",
    },
  };
  const findings = findingsFrom(reading, evidence);
  if (Number.isNaN(gap) && !reading.isUndone("trend")) findings["machine-independence"].verdict = "not tested";
  return { findings, workings: workingsOf(evidence) };
}

function onReruns({ runs, results, initialSamples, optionsFor }: Results): Evidence {
  const { tolerance = 0.03, confidence = 0.997 } = optionsFor({});
  const machines = [...new Set(runs.map(({ machine }) => machine.name))];
  const programs = runs.length / machines.length;
  const reruns = machines.map(
    (machine) => valuesWhere(results, "passes", { method: "SMARTS", machine }).filter((passes) => passes > 1).length,
  );
  return {
    measured: `${reruns.join(" and ")} of ${programs} programs`,
    figures: { "share of the programs": reruns.map((count) => count / programs) },
    tooShort: initialSamples > min(runs.map(({ truth }) => unitCount(truth.instructions))) / 2,
    working: `The programs that SMARTS ran again, on ${machines.join(" and ")} (Figure 6)`,
    note: `It reruns only if a program's SCV is above ${(initialSamples * (tolerance / zScore(confidence)) ** 2).toFixed(2)}.`,
  };
}

function onHistory(correlations: readonly Correlation[]): Evidence {
  const pasts = [...new Set(correlations.map(({ past }) => past))];
  const mediansOf = (column: string): number[] =>
    pasts.map((past) => {
      const known = valuesWhere(correlations, column, { past }).filter((value) => !Number.isNaN(value));
      return known.length > 0 ? median(known) : NaN;
    });
  const listed = (column: string): string =>
    mediansOf(column)
      .map((value) => value.toFixed(3))
      .join(", ");
  const [ofShortest, ...ofLonger] = mediansOf("adjusted");
  return {
    measured: `${listed("r")} (medians)`,
    figures: { "with a long past": ofLonger, "less that with the shortest": ofLonger.map((one) => one - ofShortest) },
    working: `The programs' correlations with ${pasts.join(", ")} earlier intervals, in the table under Figure 1`,
    note: `Adjusted for chance: ${listed("adjusted")}.`,
  };
}
