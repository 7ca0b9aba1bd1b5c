import { type Forecaster, ridgeForecaster, yuleWalkerForecaster } from "../../stats/autoregression.js";
import { clamp } from "../../stats/clamp.js";
import { samplesNeeded, stratifiedMean, zScore } from "../../stats/intervals.js";
import { seededRandom } from "../../stats/random.js";
import { InputError } from "../../base/input-error.js";
import { readOptions } from "../../base/options.js";
import { UNIT, unitCount } from "../../model/recording.js";
import type { Estimate, Sampler } from "../../model/sampler.js";
import { gridUnit, placesBefore } from "../../model/thinned/grid.js";
import { gridSize, measureUnits, MIN_SAMPLES, type SampleSummary } from "../measuring.js";
import { equalSizes, predictedSizes } from "./interval-sizes.js";
import { AR_OPTIONS, type ArOptions } from "./options.js";

/** One of the intervals into which `ar` cut a run. */
export interface ArInterval extends SampleSummary {
  firstUnit: number;
  units: number;
  /** How many units the method asked for. It measured fewer only if the `grid` has too few. */
  wanted: number;
  /** As the model gave it, so possibly negative; null while the model is still being started. */
  predictedScv: number | null;
}

/** What `ar` concludes. */
export interface ArEstimate extends Estimate {
  /** Units measured. */
  samples: number;
  /** Units that it asked for, which without a `grid` are the same. */
  wanted: number;
  intervals: ArInterval[];
}

/**
 * Autoregressive sampling (Daruwalla, Sendag and Yi, Section III-D): in one run, predicts each interval's squared
 * coefficient of variation from those before it, and measures as many of its units as that calls for.
 *
 * @example sample(run, ar({ mode: 2, order: 10 }))
 */
export function ar(options: ArOptions = {}): Sampler<ArEstimate> {
  const settings = readOptions("ar", AR_OPTIONS, options);
  const { mode, order, tolerance, initialRate, fit, penalty, warmUp } = settings;
  if (options.initialSamples !== undefined && options.initialRate !== undefined)
    throw new InputError("ar: give initialRate or initialSamples, not both");
  const z = zScore(settings.confidence);
  const newForecaster = (): Forecaster =>
    fit === "yule-walker" ? yuleWalkerForecaster(order) : ridgeForecaster(order, fit === "interactions", penalty);

  return (target) => {
    const population = unitCount(target.instructions);
    gridSize(target, "ar", settings.grid);
    if (mode === 1 && (options.intervals ?? 0) > population) {
      throw new InputError(
        `ar: intervals must be from 1 to ${population}, the units in this program, not ${options.intervals}`,
      );
    }
    const random = seededRandom(settings.seed);
    const scvs = newForecaster();
    const sizes =
      mode === 1
        ? equalSizes(population, Math.min(settings.intervals, population))
        : predictedSizes(population, newForecaster(), settings);

    const intervals: ArInterval[] = [];
    for (let firstUnit = 0; firstUnit < population;) {
      const units = Math.min(sizes.next(intervals.length), population - firstUnit);
      const predictedScv = intervals.length < order ? null : scvs.predict();
      const isBlind = predictedScv === null || (predictedScv <= 0 && settings.withoutPrediction === "initial");
      const initial = options.initialSamples ?? Math.ceil(initialRate * units);
      const wanted = clamp(isBlind ? initial : samplesNeeded(predictedScv, z, tolerance), MIN_SAMPLES, units);
      const { count, unitAt } = evenlySpaced(firstUnit, units, wanted, random(), settings.grid);
      const measured = measureUnits(target, count, unitAt, warmUp);
      scvs.observe(measured.scv);
      sizes.observe(measured.cpi);
      intervals.push({ firstUnit, units, wanted, predictedScv, ...measured });
      firstUnit += units;
    }
    return combine(intervals, target.instructions, z);
  };
}

/** As many of the wanted units as the grid has. An interval with too few on it for a variance leaves the grid. */
function evenlySpaced(
  firstUnit: number,
  units: number,
  wanted: number,
  phase: number,
  grid: number,
): { count: number; unitAt: (index: number) => number } {
  const first = placesBefore(firstUnit, grid);
  const size = placesBefore(firstUnit + units, grid) - first;
  if (size < 2 && grid > 1) return evenlySpaced(firstUnit, units, wanted, phase, 1);
  const count = Math.min(wanted, size);
  return { count, unitAt: (index) => gridUnit(first + Math.floor(((index + phase) * size) / count), grid) };
}

/** Eq. 14 is already the variance of the mean, so the half-width is z√V and not what Eq. 13 would make of it. */
function combine(intervals: ArInterval[], instructions: number, z: number): ArEstimate {
  const { mean, variance } = stratifiedMean(
    intervals.map(({ firstUnit, units, samples, cpi, variance }) => ({
      weight: Math.min(units * UNIT, instructions - firstUnit * UNIT),
      size: units,
      samples,
      mean: cpi,
      variance,
    })),
  );
  const halfWidth = z * Math.sqrt(variance);
  const samples = intervals.reduce((total, interval) => total + interval.samples, 0);
  const wanted = intervals.reduce((total, interval) => total + interval.wanted, 0);
  return { cpi: mean, interval: [mean - halfWidth, mean + halfWidth], samples, wanted, intervals };
}
