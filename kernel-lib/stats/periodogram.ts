import { mean, sum } from "simple-statistics";
import { turn } from "./turn.js";

/**
 * A signal's Fourier spectrum: for each whole number of cycles in it, their period in samples and their share of its
 * variance. The longest period comes first.
 *
 * @example periodogram([1, 0, 1, 0]) // [{ period: 4, power: 0 }, { period: 2, power: 1 }]
 */
export function periodogram(signal: readonly number[]): { period: number; power: number }[] {
  const { length } = signal;
  if (length < 2) return [];
  const level = mean(signal as number[]);
  const waves = signal.map((_, step) => turn(step, length));
  const cosines = waves.map(([cosine]) => cosine);
  const sines = waves.map(([, sine]) => sine);
  const powers = Array.from({ length: Math.floor(length / 2) }, (_, index) => {
    const cycles = index + 1;
    let [real, imaginary] = [0, 0];
    for (let time = 0; time < length; time++) {
      real += (signal[time] - level) * cosines[(cycles * time) % length];
      imaginary += (signal[time] - level) * sines[(cycles * time) % length];
    }
    // Every frequency but the highest has a mirror image with the same power.
    return (2 * cycles === length ? 1 : 2) * (real ** 2 + imaginary ** 2);
  });
  const total = sum(powers) || 1;
  return powers.map((power, index) => ({ period: length / (index + 1), power: power / total }));
}
