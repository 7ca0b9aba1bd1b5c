// How variable a program's intervals are, and how well AR foresees that.
import type { ColumnTable } from "arquero";
import { max, mean, min, sampleCorrelation, sum } from "simple-statistics";
import { combinations, rounded, tabulate } from "../../display/data/tabulate.js";
import { valuesWhere } from "../../display/data/where.js";
import { formatCount } from "../../display/words.js";
import type { Run } from "../../experiments/record.js";
import { sample } from "../../experiments/sample.js";
import { timeline } from "../../experiments/timeline.js";
import { UNIT } from "../../model/recording.js";
import { ar } from "../../samplers/ar/ar.js";
import type { ArOptions } from "../../samplers/ar/options.js";
import { zScore } from "../../stats/intervals.js";
import { leastSquares } from "../../stats/least-squares.js";
import { thinningOf } from "../recordings/effect.js";
import type { Reading } from "./options.js";

const trueScvs = (run: Run, intervals: number = 100): number[] =>
  timeline(run.recording, intervals, thinningOf(run).step).map(({ scv }) => scv);

/** Each program's CPI and the SCV of its units, on each machine. */
export function truths(runs: readonly Run[]): ColumnTable {
  return tabulate(runs, ({ machine, truth, recording }) => ({
    instructions: truth.instructions,
    machine: machine.name,
    CPI: truth.cpi,
    SCV: timeline(recording, 1)[0].scv,
  }))
    .groupby("program", "instructions")
    .pivot("machine", ["CPI", "SCV"], { valueSeparator: " on " });
}

export interface Correlation {
  program: string;
  /** How many earlier intervals the fit has. */
  past: number;
  /** Each SCV beside its fitted value, where both are above 0. */
  pairs: { past: number; scv: number; fitted: number }[];
  r: number;
  /** For what so many terms would fit by chance. */
  adjusted: number;
}

/** How well the SCVs of so many earlier intervals fit that of the next, in each run. */
export function correlations(
  runs: readonly Run[],
  reading: Reading,
  { intervals, pasts }: { intervals: number; pasts: readonly number[] },
): Correlation[] {
  const byMean = reading.isUndone("correlation");
  return runs.flatMap((run) => {
    const scvs = trueScvs(run, intervals);
    // Every history is fitted to the same intervals, so that a longer one cannot fit worse.
    return pasts.map((past) => ({
      program: run.program.name,
      past,
      ...fitOf(scvs, past, byMean ? past : max([...pasts]), byMean),
    }));
  });
}

function fitOf(scvs: number[], past: number, first: number, byMean: boolean): Omit<Correlation, "program" | "past"> {
  const later = scvs.slice(first);
  if (later.length <= 2) return { pairs: [], r: NaN, adjusted: NaN };
  const histories = later.map((_, index) => scvs.slice(first + index - past, first + index));
  const { intercept, slopes, adjustedRSquared } = leastSquares(histories, later);
  const fitted = histories.map((lags) =>
    byMean ? mean(lags) : intercept + sum(lags.map((lag, at) => slopes[at] * lag)),
  );
  const r = sampleCorrelation(later, fitted);
  return {
    pairs: later
      .map((scv, index) => ({ past, scv: rounded(scv), fitted: rounded(fitted[index]) }))
      .filter(({ scv, fitted }) => scv > 0 && fitted > 0),
    r,
    adjusted: byMean ? r : Math.sqrt(Math.max(0, adjustedRSquared)),
  };
}

/** The true, the sampled and the predicted `SCV` of each interval, as its `value`. */
export function scvCourses(runs: readonly Run[], options: ArOptions): ColumnTable {
  const brief = (value: number | null): number | null => value && rounded(value);
  return tabulate(runs, (run) => {
    const truth = trueScvs(run, options.intervals);
    return sample(run, ar(options)).intervals.map(({ predictedScv, scv }, interval) => ({
      interval,
      true: brief(truth[interval]),
      sampled: brief(scv),
      predicted: brief(predictedScv),
    }));
  })
    .fold(["true", "sampled", "predicted"], { as: ["SCV", "value"] })
    .orderby("program", "SCV");
}

/** The units that Eq. 4 needs with perfect predictions, beside those that Mode 1 asked for; and what the paper's imply. */
export function unitsByEquation4(
  runs: readonly Run[],
  reading: Reading,
  options: ArOptions,
): { table: ColumnTable; text: string } {
  const { intervals = 100, order = 20, confidence = 0.997, tolerance = 0.03 } = options;
  const unitsPerScv = (intervals - order) * (zScore(confidence) / tolerance) ** 2;
  const table = tabulate(runs, (run) => {
    const predicted = trueScvs(run, intervals).slice(order);
    const scv = sum(predicted) / Math.max(1, predicted.length);
    const taken = sum(valuesWhere(sample(run, ar(options)).intervals.slice(order), "wanted"));
    return { machine: run.machine.name, scv, needed: unitsPerScv * scv, taken };
  });

  const papersUnits = reading.data.numbers.samples["AR Mode 1"];
  const papersScv = papersUnits / (80 * (zScore(0.997) / 0.03) ** 2);
  const scvs = valuesWhere(table, "scv");
  const asLow = scvs.filter((scv) => scv <= papersScv).length;
  const text =
    `Eq. 4 needs ${formatCount(unitsPerScv)} × SCV units. The paper's ${formatCount(papersUnits)} therefore fit a mean ` +
    `SCV of ${papersScv.toFixed(3)} at most, before its start is counted. Here it runs from ${min(scvs).toFixed(3)} to ` +
    `${max(scvs).toFixed(2)}, and is that low in ${asLow} of ${runs.length} runs.`;
  return { table, text };
}

/** Where each of Mode 2's intervals starts and how many `units` it has, under each `reading` of its rule. */
export function intervalSizes(runs: readonly Run[], readings: Readonly<Record<string, ArOptions>>): ColumnTable {
  return tabulate(
    combinations({ run: runs, reading: Object.keys(readings) }),
    ({ run, reading }) =>
      sample(run, ar(readings[reading]))
        // The last interval is only what was left over.
        .intervals.slice(0, -1)
        .map(({ firstUnit, units }) => ({ at: (firstUnit * UNIT) / 1e6, units })),
    "reading",
  );
}
