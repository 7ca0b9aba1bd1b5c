/** The mean and variance of values that arrive one at a time (Welford's method). */
export class RunningMean {
  count: number = 0;
  mean: number = 0;
  #squares: number = 0;

  add(value: number): void {
    const step = value - this.mean;
    this.mean += step / ++this.count;
    this.#squares += step * (value - this.mean);
  }

  /** The sample variance; 0 until there are two values. */
  get variance(): number {
    return this.count > 1 ? this.#squares / (this.count - 1) : 0;
  }

  /** The squared coefficient of variation. */
  get scv(): number {
    return this.variance === 0 ? 0 : this.variance / this.mean ** 2;
  }

  /** Half the width of the mean's confidence interval, as a share of the mean. */
  margin(z: number): number {
    return z * Math.sqrt(this.scv / this.count);
  }
}
