import { mean, sampleVariance, sumNthPowerDeviations, sumSimple } from "simple-statistics";
import { RecursiveRidge } from "../../stats/ridge.js";
import type { Population } from "./population.js";
import type { Stratum } from "./strata.js";

export interface Measured {
  features: readonly number[];
  guess: number;
  cycles: number;
}

export interface Total {
  cycles: number;
  variance: number;
  /** How many independent squares the variance is worth. */
  freedom: number;
  /** Of the estimate. It is large where a few slow units hold much of the variance. */
  skewness: number;
  /** The standard deviation of the fit's errors in each stratum. */
  deviations: number[];
}

/** Pulls each event's cost toward its guess, which matters only for an event that the sample hardly saw. */
const PENALTY = 0.01;
/** A stratum's variance is averaged with that of all strata, as if this many more samples had shown it. */
const BORROWED_FREEDOM = 2;
/**
 * A small sample may have met no unit of a rare phase. So each stratum's variance has one more sample than was taken,
 * whose squared error is this many times the usual one, and this many times what other code is guessed to make.
 */
const UNSEEN = { usual: 4, ofCode: 2 };
/** The samples of a regular program can all agree. So the whole has one more too, which is off by this many times its cycles. */
const UNSEEN_IN_WHOLE = 2;

/**
 * The regression estimator (Särndal, Swensson and Wretman, Model Assisted Survey Sampling): the fitted cycles of every
 * unit, corrected by the fit's mean error in each stratum. A poor fit makes it less certain, not wrong.
 */
export function estimateTotal(
  population: Population,
  strata: readonly Stratum[],
  samples: readonly (readonly Measured[])[],
): Total {
  const row = new Float64Array(population.prior.length);
  // Errors grow with a unit's cycles, so the fit is of ratios to the guess.
  const rowOf = ({ features, guess }: Measured, divisor: number = guess): Float64Array => {
    for (let index = 0; index < row.length; index++) row[index] = features[index] / divisor;
    return row;
  };
  const model = new RecursiveRidge(population.prior, PENALTY);
  for (const ofStratum of samples) {
    for (const unit of ofStratum) model.observe(rowOf(unit), unit.cycles / unit.guess);
  }

  const parts = strata.map(({ size, means, variances, spread }, index) => {
    const errors = samples[index].map((unit) => unit.cycles - model.predict(rowOf(unit, 1)));
    // A unit draws the fit toward itself, so its error is taken as if it had been left out.
    const unseenErrors = samples[index].map((unit, place) => errors[place] / (1 - model.leverage(rowOf(unit))));
    const count = errors.length;
    return {
      cycles: size * (model.predict(means) + mean(errors)),
      variance: count > 1 ? sampleVariance(unseenErrors) : 0,
      freedom: count - 1,
      multiplier: (size * (size - count)) / count,
      cubes: ((size - count) / count) ** 3 * sumNthPowerDeviations(unseenErrors, 3),
      fourthPowers: sumNthPowerDeviations(unseenErrors, 4),
      scale: spread ** 2,
      ofCode: population.varianceFromCode(means, variances),
    };
  });

  const measured = sumSimple(samples.map(({ length }) => length));
  const pooled =
    sumSimple(parts.map(({ variance, freedom, scale }) => (freedom * variance) / scale)) /
    (sumSimple(parts.map(({ freedom }) => freedom)) || 1);
  // With heavy tails, a stratum's own samples say less of its variance. The kurtosis of a normal error is 3.
  const kurtosis =
    sumSimple(parts.map(({ fourthPowers, scale }) => fourthPowers / scale ** 2)) / measured / pooled ** 2;
  const borrowed = BORROWED_FREEDOM * Math.max(1, (kurtosis - 1) / 2 || 1);
  const variances = parts.map(({ variance, freedom, scale, ofCode }) => {
    const blended = (freedom * variance + borrowed * pooled * scale) / (freedom + borrowed);
    return Math.max(variance, blended) + (UNSEEN.usual * pooled * scale + UNSEEN.ofCode * ofCode) / (freedom + 1);
  });
  const shares = parts.map(({ multiplier }, index) => multiplier * variances[index]);
  const cycles = sumSimple(parts.map((part) => part.cycles));
  const ofOneSample = cycles * (1 / measured - 1 / population.units);
  const variance = sumSimple(shares) + (UNSEEN_IN_WHOLE * ofOneSample) ** 2;
  return {
    cycles,
    variance,
    skewness: sumSimple(parts.map(({ cubes }) => cubes)) / variance ** 1.5 || 0,
    // Satterthwaite's: few if a few strata hold most of the variance, as they do when the tails are heavy.
    freedom:
      variance ** 2 / sumSimple(shares.map((share, index) => share ** 2 / (parts[index].freedom + BORROWED_FREEDOM))) ||
      Infinity,
    // Never 0, so that a further round has somewhere to go even if every sample agrees.
    deviations: variances.map((one, index) => Math.max(Math.sqrt(one), 1e-9 * strata[index].spread)),
  };
}
