import { EVENT_NAMES, type EventName } from "../../model/counters.js";
import { UNIT } from "../../model/recording.js";
import type { Census } from "../../model/target.js";
import { evenBoundaries } from "../points.js";
import { projectIntervals } from "../simpoint/project.js";

/**
 * What an event costs in cycles on no machine in particular. The guesses only steer the sample and start the fit:
 * wrong ones widen the interval, and do not bias the estimate.
 */
const GUESSED_CYCLES: Readonly<Record<EventName, number>> = {
  loads: 0.5,
  stores: 0.5,
  branches: 0.5,
  mispredictions: 8,
  l1iMisses: 8,
  l1dMisses: 3,
  l2Misses: 80,
  writeBacks: 30,
  itlbMisses: 30,
  dtlbMisses: 20,
};
const GUESSED_BASE_CPI = 0.3;

const CODE_DIMENSIONS = 6;
/** Running quite other code counts as a difference of about this many cycles. */
const CODE_SCALE = 300;

/** Every unit of a program, described by what each kind of event is guessed to cost it, and by the code around it. */
export class Population {
  readonly units: number;
  /** What each feature is expected to add to the cycles: 1 for a guess, and 0 for the code. */
  readonly prior: readonly number[] = [1, ...EVENT_NAMES.map(() => 1), ...Array(CODE_DIMENSIONS).fill(0)];
  /** A row for each unit: the guessed cycles of its instructions and of each event, then its projected block vector. */
  readonly features: Float32Array;
  /** Each unit's guessed cycles. */
  readonly guesses: Float64Array;

  constructor({ events, blocks }: Census) {
    const units = (this.units = events.loads.length);
    const features = (this.features = new Float32Array(units * this.prior.length));
    const guesses = (this.guesses = new Float64Array(units));
    const counts = EVENT_NAMES.map((name) => events[name]);
    const prices = EVENT_NAMES.map((name) => GUESSED_CYCLES[name]);
    const vectors = projectIntervals(blocks, evenBoundaries(0, blocks.instructions, blocks.period), CODE_DIMENSIONS, 1);

    for (let unit = 0, at = 0; unit < units; unit++) {
      const base = Math.fround(GUESSED_BASE_CPI * Math.min(UNIT, blocks.instructions - unit * UNIT));
      let guess = (features[at++] = base);
      for (let event = 0; event < counts.length; event++) guess += features[at++] = counts[event][unit] * prices[event];
      guesses[unit] = guess;
      const scale = (base / (GUESSED_BASE_CPI * UNIT)) * CODE_SCALE;
      const vector = vectors[Math.floor((unit * UNIT) / blocks.period)];
      for (let axis = 0; axis < CODE_DIMENSIONS; axis++) features[at++] = scale * vector[axis];
    }
  }

  /** Fills `row` with a unit's features, each over `divisor`. */
  featuresOf(unit: number, divisor: number, row: Float64Array): Float64Array {
    const { features } = this;
    for (let index = 0, at = unit * row.length; index < row.length; index++) row[index] = features[at++] / divisor;
    return row;
  }
}
