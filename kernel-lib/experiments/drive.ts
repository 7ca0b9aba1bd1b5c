import { showingProgress } from "../base/blocking-progress.js";
import { InputError } from "../base/input-error.js";
import type { Estimate, Sampler } from "../model/sampler.js";
import type { Cost, MeasuredError, SamplingTarget } from "../model/target.js";

/** What an estimate cost. */
export interface Accounting {
  cost: Cost;
  /** Instructions simulated in detail over the program's length. Above 1, sampling cost more than a full run. */
  detailedShare: number;
  /** Only live: by what share a long warm-up moved the cycles of some samples. The interval allows for it. */
  warmingError?: number;
}

/** A smaller error is no cause for a warning, however narrow the interval is. */
const NOTABLE_ERROR = 0.01;
/** A method does not tell its confidence, so this is for the usual 99.7%. */
const DEVIATIONS = 3;

/** Runs a sampler, checks what it returns, and adds what it cost. */
export function drive<Result extends Estimate>(sampler: Sampler<Result>, target: SamplingTarget): Result & Accounting {
  try {
    const estimate = showingProgress(() => sampler(target));
    if (!Number.isFinite(estimate?.cpi)) {
      throw new InputError(
        `a sampler must return { cpi, interval } with a finite cpi, and this one's cpi is ${estimate?.cpi}`,
      );
    }
    const { cost, warmingError } = target;
    return {
      ...estimate,
      interval: estimate.interval ?? null,
      ...(warmingError !== undefined && allowingFor(warmingError, estimate, cost)),
      cost,
      detailedShare: cost.detailed / target.instructions,
    };
  } finally {
    target.restart();
  }
}

function allowingFor(error: MeasuredError, estimate: Estimate, { skipped }: Cost): Partial<Estimate & Accounting> {
  const { cpi, interval } = estimate;
  if (!interval) return { warmingError: error.share };
  const [low, high] = interval;
  const halfWidth = (high - low) / 2;
  const allowance = Math.hypot(halfWidth, DEVIATIONS * error.deviation * cpi) - halfWidth + error.share * cpi;
  const warnings = estimate.warning ? [estimate.warning] : [];
  if (allowance > Math.max(halfWidth, NOTABLE_ERROR * cpi))
    warnings.push(`its warm-up is too short, as a long one moves its samples by ${(100 * error.share).toFixed(1)}%`);
  if (skipped > 0) warnings.push("skipping leaves the caches stale, and the interval does not allow for that");
  return {
    warmingError: error.share,
    interval: [low - allowance, high + allowance],
    ...(warnings.length > 0 && { warning: warnings.join("; ") }),
  };
}
