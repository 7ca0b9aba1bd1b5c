import { AUTOMATIC, fraction, oneOf, type OptionTable, positive, seed, whole } from "../../base/options.js";
import { units } from "../units-option.js";

/** The options of `ar`. */
export interface ArOptions {
  /** 1 (default): intervals of one size. 2: each interval's size is predicted too. */
  mode?: 1 | 2;
  /** The paper's u: how many past intervals a prediction uses. Default 20. */
  order?: number;
  /** The paper's B, for Mode 1. Default 100, or one for each unit of a program that has fewer. */
  intervals?: number;
  /** The relative error to stay within, in each interval. Default 0.03. */
  tolerance?: number;
  /** Default 0.997. */
  confidence?: number;
  /** The share of each of the first `order` intervals to measure. Default 0.001. */
  initialRate?: number;
  /** How many units of each of those to measure, in place of `initialRate`. */
  initialSamples?: number;
  /** An interval whose predicted SCV is not above 0 gets 30 samples (default), or as many as one of the first. */
  withoutPrediction?: "fewest" | "initial";
  /** Mode 2's first interval size, as a share of the program. Default 0.005. */
  initialSize?: number;
  /** What Mode 2 regresses on: the size that each interval should have had (default), or the size that it had. */
  sizes?: "adaptive" | "literal";
  /** Least squares with pairwise interactions (default) or without, or the Yule–Walker equations. */
  fit?: "interactions" | "linear" | "yule-walker";
  /** How hard a least-squares fit is pulled toward a plain average of the past intervals. Default 1. */
  penalty?: number;
  /** Instructions simulated in detail before each unit. Default 2,000. */
  warmUp?: number;
  /** Measures only among every so-manieth unit, as a thinned recording requires. Default 1: among all. */
  grid?: number;
  /** Picks the first unit of each interval. Default 1. */
  seed?: number;
}

export const AR_OPTIONS: OptionTable<ArOptions> = {
  mode: oneOf(1, 2),
  order: whole(20, 1, 64),
  intervals: whole(100, 1),
  tolerance: fraction(0.03),
  confidence: fraction(0.997),
  initialRate: fraction(0.001),
  initialSamples: whole(AUTOMATIC, 1),
  withoutPrediction: oneOf("fewest", "initial"),
  initialSize: fraction(0.005),
  sizes: oneOf("adaptive", "literal"),
  fit: oneOf("interactions", "linear", "yule-walker"),
  penalty: positive(1),
  warmUp: units(2000, 0),
  grid: whole(1, 1),
  seed: seed(),
};
