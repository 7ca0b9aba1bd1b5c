import { CHUNK, LongArray } from "../../base/long-array.js";
import { partsOf } from "../../base/on-demand.js";
import { remembered } from "../../base/remembered.js";
import { EVENT_NAMES, type EventName } from "../../model/counters.js";
import { UNIT } from "../../model/recording.js";
import type { Census } from "../../model/target.js";
import type { VectorProfile } from "../../model/vectors.js";
import type { Random } from "../../stats/random.js";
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
const PRICES = EVENT_NAMES.map((name) => GUESSED_CYCLES[name]);
const GUESSED_BASE_CPI = 0.3;

const CODE_DIMENSIONS = 6;
/** Running quite other code counts as a difference of about this many cycles. */
const CODE_SCALE = 300;

/** Every unit of a program, described by what each kind of event is guessed to cost it, and by the code around it. */
export class Population {
  readonly units: number;
  /** What each feature is expected to add to the cycles: 1 for a guess, and 0 for the code. */
  readonly prior: readonly number[] = [1, ...EVENT_NAMES.map(() => 1), ...Array(CODE_DIMENSIONS).fill(0)];
  readonly #instructions: number;
  readonly #events: LongArray<Uint16Array>[];
  readonly #unitsPerVector: number;
  /** For each axis, each vector's projection. */
  readonly #code: Float64Array[];

  constructor({ events, blocks }: Census) {
    this.#instructions = blocks.instructions;
    this.#events = EVENT_NAMES.map((name) => LongArray.of(partsOf(events)[name]));
    this.#unitsPerVector = blocks.period / UNIT;
    this.units = this.#events[0].length;
    this.#code = remembered(blocks, "code", "", () => projectedCode(blocks));
  }

  /**
   * Fills `into` with one feature of some units of a chunk, given by their rising places in it. The features are the
   * guessed cycles of a unit's instructions and of each event, then its projected block vector.
   */
  gather(feature: number, chunk: number, places: Uint16Array, into: Float32Array): void {
    const event = feature - 1;
    if (event >= 0 && event < EVENT_NAMES.length) {
      const [counts, price] = [this.#events[event].chunk(chunk), PRICES[event]];
      for (let index = 0; index < places.length; index++) into[index] = counts[places[index]] * price;
      return;
    }
    const first = chunk * CHUNK;
    for (let index = 0; index < places.length;) {
      // These features change only with the vector, and in a last unit that is short.
      const unit = first + places[index];
      const vector = Math.floor(unit / this.#unitsPerVector);
      const end = Math.max(unit + 1, Math.min((vector + 1) * this.#unitsPerVector, this.units - 1)) - first;
      const base = Math.fround(GUESSED_BASE_CPI * Math.min(UNIT, this.#instructions - unit * UNIT));
      const value =
        feature === 0
          ? base
          : (base / (GUESSED_BASE_CPI * UNIT)) * CODE_SCALE * this.#code[event - EVENT_NAMES.length][vector];
      do into[index++] = value;
      while (index < places.length && places[index] < end);
    }
  }

  /** One unit's features, and its guessed cycles. */
  describe(unit: number): { features: Float64Array; guess: number } {
    const [places, into] = [Uint16Array.of(unit % CHUNK), new Float32Array(1)];
    const features = new Float64Array(this.prior.length);
    let guess = 0;
    for (let feature = 0; feature < features.length; feature++) {
      this.gather(feature, Math.floor(unit / CHUNK), places, into);
      features[feature] = into[0];
      guess += this.prior[feature] * into[0];
    }
    return { features, guess };
  }
}

function projectedCode(blocks: VectorProfile): Float64Array[] {
  const boundaries = evenBoundaries(0, blocks.instructions, blocks.period);
  // Nothing here needs exact sums, and other entries would change every stored trial.
  const unrounded = (random: Random): number => 2 * random() - 1;
  const vectors = projectIntervals(blocks, boundaries, CODE_DIMENSIONS, 1, unrounded);
  return Array.from({ length: CODE_DIMENSIONS }, (_, axis) => Float64Array.from(vectors, (vector) => vector[axis]));
}
