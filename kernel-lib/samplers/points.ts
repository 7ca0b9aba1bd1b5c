// What the methods that simulate a few long intervals share.
import { numberOption, type OptionTable } from "../base/options.js";
import { type Counters, type Rates, rates, zeroCounters } from "../model/counters.js";
import { UNIT } from "../model/recording.js";
import type { Estimate } from "../model/sampler.js";
import type { SamplingTarget } from "../model/target.js";
import { measureAt } from "./measuring.js";
import { units } from "./units-option.js";

/** A stretch of a program that stands for a share of it. */
export interface SimulationPoint {
  start: number;
  instructions: number;
  /** The share of the program's instructions that it stands for. */
  weight: number;
}

/** How caches, predictors and the pipeline are readied for each simulation point. */
export interface PointOptions {
  /** Instructions of functional warming before each point; the rest are skipped. By default none are. */
  warming?: number;
  /** Instructions simulated in detail before each point. Default 2,000. */
  warmUp?: number;
}

/** An estimate from weighted simulation points. */
export interface PointsEstimate extends Estimate {
  /** In the order in which they run. */
  points: (SimulationPoint & { cpi: number })[];
  /** The whole run's miss rates, estimated in the same way as its CPI. */
  rates: Rates;
}

export const POINT_OPTIONS: OptionTable<PointOptions> = {
  warming: numberOption(
    Infinity,
    `a multiple of ${UNIT} instructions, or Infinity`,
    (value) => value === Infinity || (value >= 0 && value % UNIT === 0),
  ),
  warmUp: units(2000, 0),
};

/** Simulates points that do not overlap. Each counter is weighted per instruction: IPCs and rates are never averaged. */
export function measurePoints(
  target: SamplingTarget,
  points: readonly SimulationPoint[],
  { warming, warmUp }: Required<PointOptions>,
): PointsEstimate {
  const perInstruction = zeroCounters();
  const measured = [...points]
    .sort((a, b) => a.start - b.start)
    .map((point) => {
      target.skip(Math.max(0, point.start - warmUp - warming - target.position));
      const counters = measureAt(target, point.start, point.instructions, warmUp);
      for (const name of Object.keys(perInstruction) as (keyof Counters)[]) {
        perInstruction[name] += (point.weight * counters[name]) / counters.instructions;
      }
      return { ...point, cpi: counters.cycles / counters.instructions };
    });
  const estimated = rates(perInstruction);
  return { cpi: estimated.cpi, interval: null, points: measured, rates: estimated };
}

/** Where stretches of `length` instructions from `start` begin, and then `end`. */
export function evenBoundaries(start: number, end: number, length: number): number[] {
  return [...Array.from({ length: Math.ceil((end - start) / length) }, (_, index) => start + index * length), end];
}

export const lengthsOf = (boundaries: readonly number[]): number[] =>
  boundaries.slice(1).map((end, index) => end - boundaries[index]);
