import { addScaled, dot } from "../../stats/vectors.js";
import { InputError } from "../../trace/input-error.js";
import { numberOption, type Option } from "../../trace/options.js";

/** Counts are never negative, so no two vectors are more than π/2 apart. */
export const thresholdOption = (fallback: number): Option<number> =>
  numberOption(fallback, "an angle above 0 and at most 0.5, as a fraction of π", (value) => value > 0 && value <= 0.5);

/**
 * The angle between two vectors, as a fraction of π; 0 if either is all zeros.
 *
 * @example angleBetween(Float64Array.of(1, 0), Float64Array.of(3, 3)) // 0.25
 */
export function angleBetween(a: Float64Array, b: Float64Array): number {
  const lengths = Math.sqrt(dot(a, a) * dot(b, b));
  return lengths === 0 ? 0 : Math.acos(Math.min(1, dot(a, b) / lengths)) / Math.PI;
}

/** The sum of a phase's vectors, each scaled to length 1. */
interface Signature {
  sum: Float64Array;
  length: number;
}

/** Sorts vectors into phases as they arrive, numbering the phases in order of first appearance. */
export class PhaseTable {
  readonly #leastCosine: number;
  readonly #signatures: Signature[] = [];
  #last: Float64Array | undefined;
  #current: number = 0;

  constructor(threshold: number) {
    this.#leastCosine = Math.cos(threshold * Math.PI);
  }

  /** The phase of the last vector if it is close to that; else the closest known phase; else a new one. */
  classify(vector: Float64Array): number {
    const length = Math.sqrt(dot(vector, vector));
    if (length === 0) return this.#current;
    const last = (this.#last ??= new Float64Array(vector.length));
    if (dot(vector, last) <= this.#leastCosine * length) {
      this.#current = this.#closest(vector, this.#leastCosine * length, () => true) ?? this.#newPhase(vector.length);
    }
    for (let index = 0; index < vector.length; index++) last[index] = vector[index] / length;
    const signature = this.#signatures[this.#current];
    addScaled(signature.sum, last, 1);
    signature.length = Math.sqrt(dot(signature.sum, signature.sum));
    return this.#current;
  }

  /** Of the phases that qualify, the one at the smallest angle from this phase. */
  mostLike(phase: number, qualifies: (phase: number) => boolean): number | undefined {
    return this.#closest(this.#signatures[phase].sum, -1, qualifies);
  }

  #closest(vector: Float64Array, leastProjection: number, qualifies: (phase: number) => boolean): number | undefined {
    let closest: number | undefined;
    for (let phase = 0, best = leastProjection; phase < this.#signatures.length; phase++) {
      const { sum, length } = this.#signatures[phase];
      const projection = dot(vector, sum) / length;
      if (projection > best && qualifies(phase)) [closest, best] = [phase, projection];
    }
    return closest;
  }

  #newPhase(width: number): number {
    return this.#signatures.push({ sum: new Float64Array(width), length: 0 }) - 1;
  }
}

/** The phase of each vector in turn, at a threshold given as a fraction of π. */
export function detectPhases(vectors: readonly Float64Array[], threshold: number): number[] {
  const { accepts, expected } = thresholdOption(threshold);
  if (!accepts(threshold)) throw new InputError(`detectPhases: threshold must be ${expected}, not ${threshold}`);
  const table = new PhaseTable(threshold);
  return vectors.map((vector) => table.classify(vector));
}
