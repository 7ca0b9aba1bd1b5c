import { sumSimple } from "simple-statistics";
import { CHUNK, Cursor, LongArray } from "../../base/long-array.js";
import { partsOf } from "../../base/on-demand.js";
import { remembered } from "../../base/remembered.js";
import { EVENT_NAMES } from "../../model/counters.js";
import { UNIT, unitCount } from "../../model/recording.js";
import type { Census } from "../../model/target.js";
import type { VectorProfile } from "../../model/vectors.js";
import type { Random } from "../../stats/random.js";
import { GUESSED_BASE_CPI, PRICES } from "../guessed-cycles.js";
import { evenBoundaries } from "../points.js";
import { projectIntervals } from "../simpoint/project.js";

const BASE = GUESSED_BASE_CPI * UNIT;

const FIRST_AXIS = 1 + EVENT_NAMES.length;
const CODE_DIMENSIONS = 6;
/** Running quite other code counts as a difference of about this many cycles. */
const CODE_SCALE = 300;

/** For each feature, its sum over some units and the sum of its squares. */
export interface Moments {
  totals: Float64Array;
  squares: Float64Array;
}

/** Every unit of a program, described by what each kind of event is guessed to cost it, and by the code around it. */
export class Population {
  readonly units: number;
  /** What each feature is expected to add to the cycles: 1 for a guess, and 0 for the code. */
  readonly prior: readonly number[] = [1, ...EVENT_NAMES.map(() => 1), ...Array(CODE_DIMENSIONS).fill(0)];
  readonly #events: Cursor<Uint16Array>[];
  readonly #unitsPerVector: number;
  readonly #code: Code;
  /** The guessed cycles of the last unit's instructions, which may be few. */
  readonly #lastBase: number;

  constructor({ events, blocks }: Census) {
    this.units = unitCount(blocks.instructions);
    this.#events = EVENT_NAMES.map((name) => new Cursor(LongArray.of(partsOf(events)[name])));
    this.#unitsPerVector = blocks.period / UNIT;
    this.#lastBase = Math.fround(GUESSED_BASE_CPI * (blocks.instructions - (this.units - 1) * UNIT));
    this.#code = remembered(blocks, "code", "", () => projectedCode(blocks, this.#lastBase / BASE));
  }

  /** One unit's features and its guessed cycles. The features are those of its instructions, each event, and its code. */
  describe(unit: number): { features: number[]; guess: number } {
    let guess = unit === this.units - 1 ? this.#lastBase : BASE;
    const features = [guess];
    for (let event = 0; event < PRICES.length; event++) {
      const cycles = this.#events[event].at(unit) * PRICES[event];
      features.push(cycles);
      guess += cycles;
    }
    const row = this.#rowOf(unit);
    for (const values of this.#code) features.push(values[row]);
    return { features, guess };
  }

  /** Fills `into` with one feature of some units of one chunk, which are given by their rising places in it. */
  gather(feature: number, chunk: number, places: Uint16Array, into: Float32Array): void {
    const first = chunk * CHUNK;
    const { length } = places;
    if (feature >= FIRST_AXIS) {
      const values = this.#code[feature - FIRST_AXIS];
      this.#forEachRow(first, places, (row, from, to) => into.fill(values[row], from, to));
    } else if (feature > 0) {
      const counts = this.#events[feature - 1].seek(first);
      const price = PRICES[feature - 1];
      for (let index = 0; index < length; index++) into[index] = counts[places[index]] * price;
    } else {
      into.fill(BASE, 0, length);
      if (first + places[length - 1] === this.units - 1) into[length - 1] = this.#lastBase;
    }
  }

  /** Adds the events of such units. These sums are of whole counts, so they are exact and can be subtracted. */
  addEvents(chunk: number, places: Uint16Array, { totals, squares }: Moments): void {
    for (let event = 0; event < PRICES.length; event++) {
      const counts = this.#events[event].seek(chunk * CHUNK);
      let total = 0;
      let square = 0;
      for (let index = 0; index < places.length; index++) {
        const count = counts[places[index]];
        total += count;
        square += count * count;
      }
      totals[1 + event] += total * PRICES[event];
      squares[1 + event] += square * PRICES[event] ** 2;
    }
  }

  /** Adds their other features. */
  addCode(chunk: number, places: Uint16Array, moments: Moments): void {
    const code = this.#code;
    this.#forEachRow(chunk * CHUNK, places, (row, from, to) => {
      const base = row === code[0].length - 1 ? this.#lastBase : BASE;
      moments.totals[0] += (to - from) * base;
      moments.squares[0] += (to - from) * base * base;
      for (let axis = 0; axis < CODE_DIMENSIONS; axis += 3)
        addThree(moments, FIRST_AXIS + axis, code[axis][row], code[axis + 1][row], code[axis + 2][row], to - from);
    });
  }

  /** How much some units' cycles may vary, given their features' moments, if other code could take twice the time. */
  varianceFromCode(means: Float64Array, variances: Float64Array): number {
    const guess = sumSimple([...means.subarray(0, FIRST_AXIS)]);
    return sumSimple([...variances.subarray(FIRST_AXIS)]) * (guess / CODE_SCALE) ** 2;
  }

  #rowOf(unit: number): number {
    return unit === this.units - 1 ? this.#code[0].length - 1 : Math.floor(unit / this.#unitsPerVector);
  }

  /** Visits each stretch of the places whose units share a row of the code. */
  #forEachRow(first: number, places: Uint16Array, visit: (row: number, from: number, to: number) => void): void {
    for (let from = 0, to = 1; from < places.length; from = to++) {
      const row = this.#rowOf(first + places[from]);
      const end = Math.min((row + 1) * this.#unitsPerVector, this.units - 1) - first;
      while (to < places.length && places[to] < end) to++;
      visit(row, from, to);
    }
  }
}

/** Three neighbouring features at once, which is as quick as one. Multiplying would round otherwise, and change estimates. */
function addThree({ totals, squares }: Moments, at: number, x: number, y: number, z: number, times: number): void {
  let totalX = totals[at];
  let totalY = totals[at + 1];
  let totalZ = totals[at + 2];
  let squareX = squares[at];
  let squareY = squares[at + 1];
  let squareZ = squares[at + 2];
  for (let time = 0; time < times; time++) {
    totalX += x;
    totalY += y;
    totalZ += z;
    squareX += x * x;
    squareY += y * y;
    squareZ += z * z;
  }
  totals[at] = totalX;
  totals[at + 1] = totalY;
  totals[at + 2] = totalZ;
  squares[at] = squareX;
  squares[at + 1] = squareY;
  squares[at + 2] = squareZ;
}

/** For each axis: a row for each vector's projection, and one more for the last unit, which is this share of a whole one. */
type Code = Float32Array[];

function projectedCode(blocks: VectorProfile, lastShare: number): Code {
  const boundaries = evenBoundaries(0, blocks.instructions, blocks.period);
  // Nothing here needs exact sums, and other entries would change every stored trial.
  const unrounded = (random: Random): number => 2 * random() - 1;
  const vectors = projectIntervals(blocks, boundaries, CODE_DIMENSIONS, 1, unrounded);
  return Array.from({ length: CODE_DIMENSIONS }, (_, axis) => {
    const values = new Float32Array(vectors.length + 1);
    for (let row = 0; row < vectors.length; row++) values[row] = CODE_SCALE * vectors[row][axis];
    values[vectors.length] = lastShare * CODE_SCALE * vectors[vectors.length - 1][axis];
    return values;
  });
}
