// What every reader of timing takes and gives.
import type { CounterStyle, IntervalTiming } from "../../model/interval-timing.js";

/** Each settles something that a file may leave open, and is needed only then. */
export interface ReadingOptions {
  /** Which CPU, core or thread, by its name or the end of it, or "all" for their sum. */
  cpu?: string;
  /** Whether each row counts from the one before or from the start; instructions or cycles alone may do the latter. */
  counters?: CounterStyle | "cumulative-instructions" | "cumulative-cycles";
  /** A table's decimal mark. */
  decimal?: "point" | "comma";
  /** Which columns or perf events to use, as "instructions=r00c0,cycles=cycles:u". "weight=" uses none for that. */
  columns?: string;
  /** Which rows of a table, as "benchmark=gcc,input=ref"; or "all" to take them as one series. */
  select?: string;
  /** Whether rows with labels such as "sum" and "max" are data, or are left out. */
  summaries?: "keep" | "drop";
  /** What the rows of a table with only `cpi` or `ipc` have in common. */
  rows?: "equal-instructions" | "equal-time";
  /** Which of the runs that were joined into one file, from 1; or "all", one after another. */
  run?: number | "all";
}

/** `hasLength`: the caller has been told how many instructions each row is of. */
export type Reading = ReadingOptions & { hasLength?: boolean };

export interface Run extends IntervalTiming {
  /** The file that it came from, if grep has said. */
  readonly name?: string;
  /** How many dumps with no instructions follow its last interval. */
  readonly emptyAtEnd?: number;
  /** What a table says of each row. */
  readonly weights?: Float64Array;
  readonly clusters?: readonly string[];
  readonly labels?: { readonly heading: string; readonly cells: readonly string[] };
}

/** Tells the user of something that was left out or assumed. */
export type Notify = (notice: string) => void;

export interface Counts {
  instructions: number;
  cycles: number;
}

export const runOf = (intervals: readonly Counts[]): Run => ({
  instructions: Float64Array.from(intervals, ({ instructions }) => instructions),
  cycles: Float64Array.from(intervals, ({ cycles }) => cycles),
  hasLengths: true,
});

export function joinRuns(runs: readonly Run[]): Run {
  if (runs.length === 1) return runs[0];
  const joined = (field: "instructions" | "cycles" | "weights"): Float64Array =>
    Float64Array.from(runs.flatMap((run) => [...(run[field] ?? [])]));
  const [{ hasLengths, weights, clusters }] = runs;
  return {
    instructions: joined("instructions"),
    cycles: joined("cycles"),
    hasLengths,
    weights: weights && joined("weights"),
    clusters: clusters && runs.flatMap((run) => run.clusters ?? []),
  };
}

export const totalOf = (column: Float64Array): number => column.reduce((total, value) => total + value, 0);

/** What a running total gains on each row. */
export const gainsOf = (totals: Float64Array): Float64Array =>
  totals.map((total, row) => total - (totals[row - 1] ?? 0));
