import { addScaled, dot } from "./vectors.js";

/**
 * Least squares with a penalty on the distance from given coefficients, brought up to date after each observation in
 * O(p²) by the Sherman–Morrison formula. It has an answer even with fewer observations than coefficients.
 */
export class RecursiveRidge {
  readonly #coefficients: Float64Array;
  /** The rows of (XᵀX + penalty · I)⁻¹ up to the diagonal; it is symmetric. */
  readonly #inverse: Float64Array[];

  constructor(prior: readonly number[], penalty: number) {
    this.#coefficients = Float64Array.from(prior);
    this.#inverse = prior.map((_, row) => new Float64Array(row + 1).fill(1 / penalty, row));
  }

  predict(features: Float64Array): number {
    return dot(this.#coefficients, features);
  }

  /** xᵀ(XᵀX + penalty · I)⁻¹x: for an observed row, how much of its own response its fitted value is. */
  leverage(features: Float64Array): number {
    return dot(this.#gain(features), features);
  }

  observe(features: Float64Array, response: number): void {
    const gain = this.#gain(features);
    const scale = 1 / (1 + dot(gain, features));
    addScaled(this.#coefficients, gain, scale * (response - this.predict(features)));
    this.#inverse.forEach((row, index) => addScaled(row, gain, -scale * gain[index]));
  }

  #gain(features: Float64Array): Float64Array {
    const gain = new Float64Array(features.length);
    this.#inverse.forEach((row, index) => {
      for (let column = 0, feature = features[index]; column < index; column++) gain[column] += feature * row[column];
      gain[index] = dot(row, features);
    });
    return gain;
  }
}
