import { addScaled, dot } from "./vectors.js";

/**
 * Least squares with a penalty on the distance from given coefficients, brought up to date after each observation in
 * O(p²) by the Sherman–Morrison formula. It has an answer even with fewer observations than coefficients.
 */
export class RecursiveRidge {
  readonly #coefficients: Float64Array;
  /** The rows of (XᵀX + penalty · I)⁻¹. */
  readonly #inverse: Float64Array[];

  constructor(prior: readonly number[], penalty: number) {
    this.#coefficients = Float64Array.from(prior);
    this.#inverse = prior.map((_, row) => new Float64Array(prior.length).fill(1 / penalty, row, row + 1));
  }

  predict(features: Float64Array): number {
    return dot(this.#coefficients, features);
  }

  observe(features: Float64Array, response: number): void {
    const gain = Float64Array.from(this.#inverse, (row) => dot(row, features));
    const scale = 1 / (1 + dot(gain, features));
    addScaled(this.#coefficients, gain, scale * (response - this.predict(features)));
    this.#inverse.forEach((row, index) => addScaled(row, gain, -scale * gain[index]));
  }
}
