import { readClusterValues } from "../../formats/simpoint-files.js";
import { InputError } from "../../base/input-error.js";
import { readTiming, type Timing, type TimingOptions } from "./timing.js";

export interface CombineOptions extends Pick<TimingOptions, "cpu" | "counters" | "decimal"> {
  /** The .simpoints file. With it, results are taken in the order in which the points run, as gem5 numbers its checkpoints. */
  simpoints?: string;
}

export interface Combination {
  cpi: number;
  /** The sum of the weights, by which they are divided. */
  coverage: number;
  points: { cluster: number; weight: number; cpi: number; source: string }[];
}

/**
 * One CPI from the results of simulation points, in the order of the .weights file. Give a file for each point, of
 * which the last interval counts, since any before it are warm-up; or one file with an interval for each.
 *
 * @example combinePoints("gcc.weights", ["point0/stats.txt", "point1/stats.txt"]).cpi
 */
export function combinePoints(
  weightsPath: string,
  results: readonly string[],
  { simpoints, ...options }: CombineOptions = {},
): Combination {
  if (!Array.isArray(results)) throw new InputError("combinePoints: results must be an array of paths");
  const weights = [...readClusterValues(weightsPath, "weight")];
  const coverage = weights.reduce((total, [, weight]) => total + weight, 0);
  if (!(coverage > 0 && coverage < 1.01))
    throw new InputError(`${weightsPath}: the weights sum to ${coverage}, not to 1 or less`);
  if (simpoints !== undefined) {
    const intervals = readClusterValues(simpoints, "interval");
    if (intervals.size !== weights.length || weights.some(([cluster]) => !intervals.has(cluster)))
      throw new InputError(`${simpoints}: its clusters are not those of ${weightsPath}`);
    weights.sort(([a], [b]) => (intervals.get(a) as number) - (intervals.get(b) as number));
  }

  const cpisOf = ({ cycles, instructions }: Timing): number[] =>
    Array.from(cycles, (spent, row) => spent / instructions[row]);
  const files = results.map((source) => cpisOf(readTiming(source, options)).map((cpi) => ({ cpi, source })));
  const measured =
    files.length === weights.length ? files.map((rows) => rows[rows.length - 1]) : files.length === 1 ? files[0] : [];
  if (measured.length !== weights.length) {
    const found =
      files.length === 1 ? `${results[0]} has ${measured.length} intervals` : `${files.length} files were given`;
    throw new InputError(`${weightsPath}: has ${weights.length} weights, but ${found}; each point needs one result`);
  }
  const points = weights.map(([cluster, weight], index) => ({ cluster, weight, ...measured[index] }));
  return { cpi: points.reduce((total, { weight, cpi }) => total + weight * cpi, 0) / coverage, coverage, points };
}
