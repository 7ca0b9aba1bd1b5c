import { aNumber, requireValue } from "../../base/schemas.js";
import type { Option } from "../../base/options.js";
import { PointSet } from "../../stats/nearest.js";
import { addScaled, dot } from "../../stats/vectors.js";

/** Counts are never negative, so no two vectors are more than π/2 apart. */
export const THRESHOLD: Option<number> = aNumber(
  "an angle above 0 and at most 0.5, as a fraction of π",
  (value) => value > 0 && value <= 0.5,
);

/**
 * The angle between two vectors, as a fraction of π; 0 if either is all zeros.
 *
 * @example angleBetween(Float64Array.of(1, 0), Float64Array.of(3, 3)) // 0.25
 */
export function angleBetween(a: Float64Array, b: Float64Array): number {
  const lengths = Math.sqrt(dot(a, a) * dot(b, b));
  return lengths === 0 ? 0 : Math.acos(Math.min(1, dot(a, b) / lengths)) / Math.PI;
}

/** Sorts vectors into phases as they arrive, numbering the phases in order of first appearance. */
export class PhaseTable {
  readonly #leastCosine: number;
  /** The squared distance between two vectors of length 1 that are the threshold apart. */
  readonly #reach: number;
  /** Each phase's vectors, scaled to length 1 and summed. */
  readonly #sums: Float64Array[] = [];
  /** The same sums scaled to length 1, where the nearest point is the one at the smallest angle. */
  readonly #directions: PointSet;
  readonly #last: Float64Array;
  #current: number = 0;

  constructor(threshold: number, counters: number) {
    this.#leastCosine = Math.cos(threshold * Math.PI);
    this.#reach = 2 - 2 * this.#leastCosine;
    this.#directions = new PointSet(counters);
    this.#last = new Float64Array(counters);
  }

  /** The phase of the last vector if it is close to that; else the closest known phase; else a new one. */
  classify(vector: Float64Array): number {
    const length = Math.sqrt(dot(vector, vector));
    if (length === 0) return this.#current;
    const last = this.#last;
    const hasTurned = dot(vector, last) <= this.#leastCosine * length;
    for (let index = 0, scale = 1 / length; index < last.length; index++) last[index] = scale * vector[index];
    if (hasTurned) {
      this.#updateDirection();
      this.#current = this.#directions.nearest(last, this.#reach) ?? this.#sums.push(new Float64Array(last.length)) - 1;
    }
    addScaled(this.#sums[this.#current], last, 1);
    return this.#current;
  }

  /** For each phase, which of these is at the smallest angle from it. */
  mostLike(candidates: readonly number[]): number[] {
    const directions = new PointSet(this.#last.length);
    candidates.forEach((phase, point) => this.#sums[phase] && placeDirection(directions, point, this.#sums[phase]));
    const isCandidate = new Set(candidates);
    return this.#sums.map((sum, phase) => {
      if (isCandidate.has(phase)) return phase;
      const length = Math.sqrt(dot(sum, sum));
      const direction = sum.map((value) => value / length);
      // A near search is far quicker, and nearly always enough.
      return candidates[directions.nearest(direction, 4 * this.#reach) ?? directions.nearest(direction, Infinity) ?? 0];
    });
  }

  /** Only the current phase has changed since the last search. */
  #updateDirection(): void {
    if (this.#sums.length > 0) placeDirection(this.#directions, this.#current, this.#sums[this.#current]);
  }
}

function placeDirection(directions: PointSet, point: number, vector: Float64Array): void {
  directions.place(point, vector, 1 / Math.sqrt(dot(vector, vector)));
}

/**
 * The phase of each vector in turn, at a threshold given as a fraction of π (PGSS, Sections 3 and 4).
 *
 * @example detectPhases([Float64Array.of(1, 0), Float64Array.of(0, 1), Float64Array.of(2, 0)], 0.05) // [0, 1, 0]
 */
export function detectPhases(vectors: readonly Float64Array[], threshold: number): number[] {
  requireValue("detectPhases: threshold", threshold, THRESHOLD);
  const table = new PhaseTable(threshold, vectors[0]?.length ?? 0);
  return vectors.map((vector) => table.classify(vector));
}
