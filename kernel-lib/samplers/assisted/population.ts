import { EVENT_NAMES, type EventName } from "../../trace/counters.js";
import { UNIT } from "../../trace/recording.js";
import type { Census } from "../../trace/target.js";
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
  /** One for the instructions themselves and one for each event, in guessed cycles; then the projected block vector. */
  readonly columns: readonly Float32Array[];
  /** What each column is expected to add to the cycles: 1 for a guess, and 0 for the code. */
  readonly prior: readonly number[];
  /** Each unit's guessed cycles. */
  readonly guesses: Float64Array;

  constructor({ events, blocks }: Census) {
    const units = (this.units = events.loads.length);
    const base = new Float32Array(units).fill(GUESSED_BASE_CPI * UNIT);
    base[units - 1] = GUESSED_BASE_CPI * (blocks.instructions - (units - 1) * UNIT);
    const costs = [
      base,
      ...EVENT_NAMES.map((name) => new Float32Array(events[name]).map((count) => count * GUESSED_CYCLES[name])),
    ];

    const vectors = projectIntervals(blocks, evenBoundaries(0, blocks.instructions, blocks.period), CODE_DIMENSIONS, 1);
    const code = Array.from({ length: CODE_DIMENSIONS }, (_, axis) =>
      base.map(
        (cycles, unit) =>
          (cycles / (GUESSED_BASE_CPI * UNIT)) * CODE_SCALE * vectors[Math.floor((unit * UNIT) / blocks.period)][axis],
      ),
    );

    this.columns = [...costs, ...code];
    this.prior = [...costs.map(() => 1), ...code.map(() => 0)];
    this.guesses = new Float64Array(units);
    for (const column of costs) for (let unit = 0; unit < units; unit++) this.guesses[unit] += column[unit];
  }

  featuresOf(unit: number): Float64Array {
    return new Float64Array(this.columns.map((column) => column[unit]));
  }
}
