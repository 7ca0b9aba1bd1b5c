import { seededRandom } from "../../stats/random.js";
import { rememberedSums, VectorSums } from "../../trace/vector-sums.js";
import type { VectorProfile } from "../../trace/vectors.js";

/**
 * The vector of each interval between these boundaries, scaled to sum to 1 and multiplied by a matrix of uniform
 * numbers from −1 to 1. Both steps are linear, so the projection is done once, at the profile's own period.
 */
export function projectIntervals(
  profile: VectorProfile,
  boundaries: readonly number[],
  dimensions: number,
  seed: number,
): number[][] {
  const sums = rememberedSums(profile, `projected ${dimensions} ${seed}`, () => {
    const random = seededRandom(seed);
    const matrix = Float64Array.from({ length: profile.addresses.length * dimensions }, () => 2 * random() - 1);
    // One more column keeps the total count.
    return new VectorSums(profile, dimensions + 1, (totals, row, source, count) => {
      for (let axis = 0; axis < dimensions; axis++) totals[row + axis] += count * matrix[source * dimensions + axis];
      totals[row + dimensions] += count;
    });
  });
  const vector = new Float64Array(sums.width);
  return boundaries.slice(1).map((end, index) => {
    const total = sums.between(boundaries[index], end, vector)[dimensions] || 1;
    const point: number[] = [];
    for (let axis = 0; axis < dimensions; axis++) point.push(vector[axis] / total);
    return point;
  });
}
