/**
 * One entry of a two-delta stride predictor of 64-bit numbers. It predicts the last number plus its stride, and takes
 * a new stride only on seeing it twice in a row. It starts at zero. Numbers come as signed halves: BigInt is too slow.
 */
export class TwoDelta {
  #lastLow: number = 0;
  #lastHigh: number = 0;
  #deltaLow: number = 0;
  #deltaHigh: number = 0;
  #strideLow: number = 0;
  #strideHigh: number = 0;

  /** Learns the next number, and says whether it had predicted another. */
  misses(low: number, high: number): boolean {
    const borrow = low >>> 0 < this.#lastLow >>> 0 ? 1 : 0;
    const deltaLow = (low - this.#lastLow) | 0;
    const deltaHigh = (high - this.#lastHigh - borrow) | 0;
    const missed = deltaLow !== this.#strideLow || deltaHigh !== this.#strideHigh;
    if (deltaLow === this.#deltaLow && deltaHigh === this.#deltaHigh) {
      this.#strideLow = deltaLow;
      this.#strideHigh = deltaHigh;
    }
    this.#deltaLow = deltaLow;
    this.#deltaHigh = deltaHigh;
    this.#lastLow = low;
    this.#lastHigh = high;
    return missed;
  }
}
