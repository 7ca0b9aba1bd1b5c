import { sum } from "simple-statistics";

/** Keeps the score finite for a perfect fit. Projected vectors lie within ±1. */
const LEAST_VARIANCE = 1e-16;

interface Fit {
  count: number;
  dimensions: number;
  /** The weight of all the points, and of each cluster's. */
  total: number;
  masses: readonly number[];
  /** The weighted sum of the squared distances. */
  distortion: number;
}

/**
 * The Bayesian information criterion of a clustering, taken as a mixture of spherical normal distributions with one
 * variance (Pelleg and Moore; weighted as in SimPoint 3). Higher is better.
 */
export function bicOf({ count, dimensions, total, masses, distortion }: Fit): number {
  const variance = distortion / total / dimensions;
  const entropy = -sum(masses.map((mass) => (mass > 0 ? (mass / total) * Math.log(mass / total) : 0)));
  const logLikelihood =
    -count * (entropy + (dimensions / 2) * (1 + Math.log(2 * Math.PI * Math.max(variance, LEAST_VARIANCE))));
  return logLikelihood - ((masses.length * (dimensions + 1)) / 2) * Math.log(count);
}
