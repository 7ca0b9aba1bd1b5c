import { probit, sampleVariance, sumSimple } from "simple-statistics";

/**
 * How many standard deviations either side of the mean hold this share of a normal distribution.
 *
 * @example zScore(0.95) // 1.959964
 */
export function zScore(confidence: number): number {
  return probit((1 + confidence) / 2);
}

/**
 * The same for Student's t, by the Cornish–Fisher series (Abramowitz and Stegun, 26.7.5). At 99.7% it is within 1% from
 * five degrees of freedom up.
 */
export function tScore(confidence: number, freedom: number): number {
  const z = zScore(confidence);
  const terms = [
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
    (79 * z ** 9 + 776 * z ** 7 + 1482 * z ** 5 - 1920 * z ** 3 - 945 * z) / 92160,
  ];
  return terms.reduce((score, term, index) => score + term / freedom ** (index + 1), z);
}

/** How many more standard errors a skewed estimate needs on its long side (Johnson, Modified t Tests, 1978). */
export function skewAllowance(confidence: number, skewness: number): number {
  return (Math.abs(skewness) * (2 * zScore(confidence) ** 2 + 1)) / 6;
}

/** How many random samples bound the relative error by `tolerance`, given the squared coefficient of variation. */
export function samplesNeeded(scv: number, z: number, tolerance: number): number {
  return Math.ceil((z / tolerance) ** 2 * scv);
}

/** The sum of some independent draws, and an estimate of its variance. */
export function sumWithVariance(draws: ArrayLike<number>): { sum: number; variance: number } {
  const values = Array.from(draws);
  return { sum: sumSimple(values), variance: values.length > 1 ? values.length * sampleVariance(values) : 0 };
}

export interface Stratum {
  /** Its share of the whole, in any unit. */
  weight: number;
  /** How many items it has, and how many were sampled. */
  size: number;
  samples: number;
  mean: number;
  variance: number;
}

/** The mean over all strata, and the variance of that mean, which is 0 where every item was sampled. */
export function stratifiedMean(strata: readonly Stratum[]): { mean: number; variance: number } {
  const totalWeight = strata.reduce((total, { weight }) => total + weight, 0);
  const overall = { mean: 0, variance: 0 };
  for (const { weight, size, samples, mean, variance } of strata) {
    const share = weight / totalWeight;
    overall.mean += share * mean;
    overall.variance += (share ** 2 * (1 - samples / size) * variance) / samples;
  }
  return overall;
}
