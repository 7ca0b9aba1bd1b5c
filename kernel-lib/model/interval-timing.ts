/** Another tool's timing of a run: one row for each of its intervals. */
export interface IntervalTiming {
  readonly cycles: Float64Array;
  readonly instructions: Float64Array;
  /** False if the file gives only ratios. Each interval then counts as one instruction. */
  readonly hasLengths: boolean;
}

/** Whether each row counts from the row before, or from the start of the run. */
export type CounterStyle = "reset" | "cumulative";
