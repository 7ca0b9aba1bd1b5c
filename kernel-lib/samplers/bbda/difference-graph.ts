import { VectorReader } from "../../model/vector-reader.js";
import { requirePeriod, type VectorProfile } from "../../model/vectors.js";

/**
 * How far the block vector of each window lies from the whole run's: the Manhattan distance once both sum to 1, so 0
 * for the same mix of code and 2 for none in common. A window of `duration` instructions starts at every multiple of
 * `interval` that leaves room for it.
 *
 * @example differenceGraph(profileOf(run, "blocks"), 200_000)
 */
export function differenceGraph(profile: VectorProfile, interval: number, duration: number = interval): number[] {
  const { instructions, period, addresses } = profile;
  requirePeriod("differenceGraph: interval", interval, instructions, period);
  requirePeriod("differenceGraph: duration", duration, instructions, period);

  // A reader for each edge of the window, as the two may be many chunks apart.
  const [front, back] = [new VectorReader(profile), new VectorReader(profile)];
  const add = (vector: Float64Array, start: number, end: number, sign: number): void =>
    (sign > 0 ? front : back).read(start, end, (dimensions, counts, first, last) => {
      for (let entry = first; entry < last; entry++) vector[dimensions[entry]] += sign * counts[entry];
    });
  const whole = new Float64Array(addresses.length);
  add(whole, 0, instructions, 1);
  const target = normalised(whole);

  const graph: number[] = [];
  const window = new Float64Array(addresses.length);
  for (let start = 0, filled = 0; start + duration <= instructions; start += interval) {
    // The window slides: it takes in what is new, and lets go of what is past.
    add(window, filled, (filled = start + duration), 1);
    add(window, Math.max(0, start - interval), start, -1);
    graph.push(distance(window, target));
  }
  return graph;
}

function totalOf(vector: Float64Array): number {
  let total = 0;
  for (let index = 0; index < vector.length; index++) total += vector[index];
  return total || 1;
}

function normalised(vector: Float64Array): Float64Array {
  const total = totalOf(vector);
  return vector.map((count) => count / total);
}

function distance(counts: Float64Array, shares: Float64Array): number {
  const total = totalOf(counts);
  let sum = 0;
  for (let index = 0; index < counts.length; index++) sum += Math.abs(counts[index] / total - shares[index]);
  return sum;
}
