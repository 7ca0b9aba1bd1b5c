// How likely a sweep is to draw each unit. It decides as the program runs, so what has happened so far stands for the whole.
import type { PointEvent, SeenUnit } from "../../model/point-events.js";
import { guessedCycles, PRICE_OF } from "./prices.js";

/** How many units the first round draws for every design. */
export const FIRST_ROUND = 1000;
/** Before a program shows its own CPI, this share of it is taken to have run at 1. Or a slow start would not seem slow. */
const PRESUMED_SHARE = 0.05;

/** The first round draws at least about this many units in proportion to each cause, wherever in the program it lies. */
const FOR_EACH_CAUSE = 60;
/** But half as many if its guessed cycles are only this share of the program's instructions, and fewer still below that. */
const SLIGHT_SHARE = 3e-4;
/** Some design may make any event cost this much. */
const LEAST_PRICE = 3;
/** A cause is taken not to happen in this share of the program, or a burst at the start would seem to go on for ever. */
const PRESUMED_CALM = 0.2;

/** A unit's chances, which depend on no seed. */
export interface Chances {
  unit: number;
  /** Of the draws for every design. The shares add up to only roughly the effort. */
  share: number;
  /** As a `Draw` has them. */
  boosts: number[];
}

/** Gives each unit's chances, in running order. `causes` has the event of each. `effort` scales the number of draws. */
export function steering(
  instructions: number,
  causes: ReadonlyMap<number, PointEvent>,
  effort: number = 1,
): (seen: SeenUnit) => Chances {
  const forEachCause = effort * FOR_EACH_CAUSE;
  const numbers = Uint32Array.from(causes.keys());
  const slight = Float64Array.from(
    causes.values(),
    (event) => (SLIGHT_SHARE * instructions) / Math.max(LEAST_PRICE, PRICE_OF[event]),
  );
  const totals = new Float64Array(numbers.length);
  let instructionsSoFar = 0;
  let cyclesSoFar = PRESUMED_SHARE * instructions;

  return ({ unit, length, events, causes: counts }) => {
    const cycles = guessedCycles(length, events);
    cyclesSoFar += cycles;
    instructionsSoFar += length;
    const progress = instructionsSoFar / instructions;
    const share = (effort * cycles * (progress + PRESUMED_SHARE)) / cyclesSoFar;

    const [usual, projection] = [FIRST_ROUND * share, 1 / (progress + PRESUMED_CALM)];
    const boosts: number[] = [];
    for (let index = 0; index < numbers.length; index++) {
      const count = counts[numbers[index]];
      const expected = (totals[index] += count) * projection + slight[index];
      if (forEachCause * count > usual * expected && usual < 1)
        boosts.push(numbers[index], Math.min(1, (forEachCause * count) / expected) - usual);
    }
    return { unit, share, boosts };
  };
}
