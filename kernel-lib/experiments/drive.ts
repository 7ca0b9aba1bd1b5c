import { InputError } from "../base/input-error.js";
import type { Estimate, Sampler } from "../model/sampler.js";
import type { Cost, SamplingTarget } from "../model/target.js";

/** What an estimate cost. */
export interface Accounting {
  cost: Cost;
  /** Instructions simulated in detail over the program's length. Above 1, sampling cost more than a full run. */
  detailedShare: number;
  /** Only live: by what share another warm-up moved the cycles of some samples. The interval allows for it. */
  warmingError?: number;
}

/** A smaller error is no cause for a warning, however narrow the interval is. */
const NOTABLE_ERROR = 0.01;

/** Runs a sampler, checks what it returns, and adds what it cost. */
export function drive<Result extends Estimate>(sampler: Sampler<Result>, target: SamplingTarget): Result & Accounting {
  try {
    const estimate = sampler(target);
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

function allowingFor(warmingError: number, estimate: Estimate, { skipped }: Cost): Partial<Estimate & Accounting> {
  const { cpi, interval } = estimate;
  if (!interval) return { warmingError };
  const [low, high] = interval;
  const allowance = warmingError * cpi;
  const isLarge = warmingError > NOTABLE_ERROR && allowance > (high - low) / 2;
  const warning = [
    estimate.warning,
    isLarge &&
      `another warm-up moves its samples by ${(100 * warmingError).toFixed(1)}%, which is most of the interval`,
    skipped > 0 && "skipping leaves the caches stale, and the interval does not allow for that",
  ]
    .filter(Boolean)
    .join("; ");
  return { warmingError, interval: [low - allowance, high + allowance], ...(warning && { warning }) };
}
