import { sumSimple } from "simple-statistics";
import { RecursiveRidge } from "../../stats/ridge.js";
import { addScaled, dot } from "../../stats/vectors.js";
import { GUESSED_BASE_CPI } from "../guessed-cycles.js";
import { guessedCycles, POINT_PRICES } from "./prices.js";

/** Some instructions, and their events in the order of POINT_EVENTS. */
export interface Counted {
  instructions: number;
  events: ArrayLike<number>;
}

export interface TimedUnit extends Counted {
  /** Rises through the rounds, and is the same for the same draw on every design. */
  label: number;
  /** One over its share. */
  weight: number;
  cycles: number;
}

/** One design's CPI on one program, and what it may be off by. Those are fractions of it. */
export interface Fitted {
  cpi: number;
  /** What each drawn unit adds to the error. Designs draw the same units, so much of it cancels between two. */
  errors: Float64Array;
  /** Of those units. */
  labels: Float64Array;
  /** For each kind of event, the cycles that were added because the sample has less than its share of them. */
  corrections: Float64Array;
  /** What one draw stands for. */
  grain: number;
  /** What each draw that was timed again after a long warm-up says that the CPI lacks. Designs check the same draws. */
  warmingErrors: Float64Array;
  /** The most that events can add of which the sample has next to none. */
  unseen: number;
}

/** How the units were drawn, and on what design. */
export interface Sampling {
  /** The places on the line, and how many of them fell within the program. */
  draws: number;
  landed: number;
  /** The most cycles that one of each event can cost. */
  worstPrices: readonly number[];
}

/** Pulls each event's cost toward its guess, which matters only for an event that the sample hardly saw. */
const PENALTY = 0.01;
/** A sample has next to none of an event if it lacks this much of its share. */
const LACKING = 0.75;

/**
 * The regression estimator for unequal chances (Särndal, Swensson and Wretman, Model Assisted Survey Sampling, 6.6): the
 * weighted cycles of the drawn units, corrected by how far their events are from the whole program's on this design.
 */
export function fitCpi(whole: Counted, units: readonly TimedUnit[], sampling: Sampling): Fitted {
  const { draws, landed, worstPrices } = sampling;
  // In this unit a draw's cycles are near 1.
  const scale = guessedCycles(whole.instructions, whole.events);
  const rows = units.map((unit) => featuresOf(unit, unit.weight / scale));
  const responses = units.map(({ cycles, weight }) => (cycles * weight) / scale);
  const expected = featuresOf(whole, draws / scale);
  const missing = expected.slice();
  const model = new RecursiveRidge(Array(missing.length).fill(1), PENALTY);
  rows.forEach((row, index) => {
    model.observe(row, responses[index]);
    addScaled(missing, row, -1);
  });

  const total = responses.reduce((sum, response) => sum + response, model.predict(missing));
  const pull = model.solve(missing);
  // A unit draws the fit toward itself, so its error is taken as if it had been left out.
  const unseenError = (row: Float64Array, index: number): number =>
    (responses[index] - model.predict(row)) / (1 - model.leverage(row));
  const unseen = POINT_PRICES.map((price, event) => {
    const lacking = missing[1 + event];
    return lacking > LACKING * expected[1 + event] ? (lacking / price) * worstPrices[event] : 0;
  });
  return {
    cpi: (total * scale) / draws / whole.instructions,
    errors: Float64Array.from(rows, (row, index) => ((1 + dot(pull, row)) * unseenError(row, index)) / total),
    labels: Float64Array.from(units, ({ label }) => label),
    corrections: model.coefficients.map((cost, feature) => (cost * missing[feature]) / total),
    grain: 1 / landed,
    warmingErrors: new Float64Array(0),
    unseen: sumSimple(unseen) / total,
  };
}

/** Of a full run. */
export const exactCpi = (cpi: number): Fitted => ({
  cpi,
  errors: new Float64Array(0),
  labels: new Float64Array(0),
  corrections: new Float64Array(0),
  grain: 0,
  warmingErrors: new Float64Array(0),
  unseen: 0,
});

function featuresOf({ instructions, events }: Counted, factor: number): Float64Array {
  const features = new Float64Array(1 + POINT_PRICES.length);
  features[0] = factor * GUESSED_BASE_CPI * instructions;
  for (let event = 0; event < POINT_PRICES.length; event++)
    features[1 + event] = factor * POINT_PRICES[event] * events[event];
  return features;
}
