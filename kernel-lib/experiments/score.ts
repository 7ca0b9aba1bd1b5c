import type { Estimate } from "../model/sampler.js";

/** How an estimate compares with the truth. */
export interface Score {
  /** (estimate − truth) / truth. */
  error: number;
  /** Half the confidence interval over the estimate; null, like `covered`, if there is no interval. */
  margin: number | null;
  /** Whether the interval holds the true CPI. */
  covered: boolean | null;
}

/** An interval of no width, from a sampler that measured everything, still holds a truth that differs by rounding. */
const ROUNDING = 1e-12;

export function score({ cpi, interval }: Estimate, truth: number): Score {
  return {
    error: (cpi - truth) / truth,
    margin: interval && (interval[1] - interval[0]) / 2 / cpi,
    covered: interval && interval[0] <= truth * (1 + ROUNDING) && truth * (1 - ROUNDING) <= interval[1],
  };
}
