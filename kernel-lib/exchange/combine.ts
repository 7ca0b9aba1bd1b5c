import { InputError } from "../base/input-error.js";
import { AUTOMATIC, numberOption, oneOf, type OptionTable, readOptions } from "../base/options.js";
import type { Notify, ReadingOptions } from "../formats/intervals/runs.js";
import { type MeasuringOptions, measurePoints, warnOfShortPoints } from "./combine/measurements.js";
import type { PairingOptions } from "./combine/orders.js";
import { pairUp } from "./combine/pairing.js";
import { readPoints } from "./combine/points.js";
import { placeOr, READING_OPTIONS, TEXT } from "./reading-options.js";

/** The options of `combinePoints`. */
export interface CombineOptions extends ReadingOptions, MeasuringOptions, PairingOptions {}

/** What `combinePoints` gives. */
export interface Combination {
  cpi: number;
  /** The sum of the weights, by which they are divided. */
  coverage: number;
  /** `part` says which dump, row or run of `source` was used, if it has several. */
  points: { cluster: number; weight: number; cpi: number; source: string; part?: string }[];
  /** What decided which result is which point's. */
  pairedBy: string;
  /** What was left out, assumed or found suspect, which the user should be shown. */
  notices: string[];
}

const OPTIONS: OptionTable<CombineOptions> = {
  ...READING_OPTIONS,
  simpoints: TEXT,
  order: oneOf("given", "cluster", "running"),
  warmUp: numberOption(AUTOMATIC, "a number of intervals, from 0", (value) => value >= 0 && value < Infinity),
  numberedBy: oneOf("interval", "start"),
  dump: placeOr("last", "all"),
};

/**
 * One CPI from the results of simulation points. Give a file for each point, or one file with an interval or a run for
 * each. Results are paired with points by what their names and columns say; if that leaves two answers, it asks.
 *
 * @example combinePoints("gcc.weights", ["point0/stats.txt", "point1/stats.txt"]).cpi
 */
export function combinePoints(
  weightsPath: string,
  results: readonly string[],
  options: CombineOptions = {},
): Combination {
  if (!Array.isArray(results)) throw new InputError("combinePoints: results must be an array of paths");
  readOptions("combinePoints", OPTIONS, options);
  const notices = new Set<string>();
  const notify: Notify = (notice) => void notices.add(notice);
  const plan = readPoints(weightsPath, options.simpoints);
  const { coverage } = plan;
  if (coverage < 0.99) notify(`the weights sum to ${coverage.toPrecision(3)}, and were scaled up to 1`);
  const measurements = measurePoints(plan, results, options, notify);
  warnOfShortPoints(measurements, notify);
  const { pairs, pairedBy, cpi } = pairUp(plan, measurements, options, notify);
  const points = pairs.map(([{ cluster, weight }, { cpi: own, source, part }]) => {
    return { cluster, weight, cpi: own, source, ...(part === undefined ? {} : { part }) };
  });
  return { cpi, coverage, points, pairedBy, notices: [...notices] };
}
