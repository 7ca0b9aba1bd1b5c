import { remembered } from "../../base/remembered.js";
import { type EntryAdder, VectorSums } from "../../model/vector-sums.js";
import { COARSENING, type VectorProfile } from "../../model/vectors.js";
import { projectionEntry } from "../../stats/projection.js";
import { type Random, seededRandom } from "../../stats/random.js";

/**
 * The vector of each interval between these boundaries, scaled to sum to 1 and multiplied by a matrix of uniform
 * numbers from −1 to 1. Both steps are linear, so the projection is done once, at one of the profile's own periods.
 */
export function projectIntervals(
  profile: VectorProfile,
  boundaries: readonly number[],
  dimensions: number,
  seed: number,
  drawEntry: (random: Random) => number = projectionEntry,
): number[][] {
  const random = seededRandom(seed);
  const fits = (length: number): boolean => boundaries.every((at) => at % length === 0 || at === profile.instructions);
  const period = fits(COARSENING * profile.period) ? COARSENING * profile.period : profile.period;
  const sums = remembered(profile, `${drawEntry.name} ${period}`, `${dimensions} ${seed}`, () =>
    projectedSums(profile, period, dimensions, () => drawEntry(random)),
  );
  const vector = new Float64Array(sums.width);
  return boundaries.slice(1).map((end, index) => {
    const total = sums.between(boundaries[index], end, vector)[dimensions] || 1;
    const point: number[] = [];
    for (let axis = 0; axis < dimensions; axis++) point.push(vector[axis] / total);
    return point;
  });
}

const AXES_AT_A_TIME = 4;

/** The column after the last axis keeps the total count. Any further ones only fill up a group of axes. */
function projectedSums(profile: VectorProfile, period: number, axes: number, nextEntry: () => number): VectorSums {
  const { addresses } = profile;
  const width = AXES_AT_A_TIME * Math.ceil((axes + 1) / AXES_AT_A_TIME);
  const matrix = new Float64Array(addresses.length * width);
  for (let row = 0; row < matrix.length; row += width) {
    for (let axis = 0; axis < axes; axis++) matrix[row + axis] = nextEntry();
    matrix[row + axes] = 1;
  }
  const add: EntryAdder = (totals, row, dimensions, counts, firstEntry, endEntry) => {
    // The sums of a group stay in registers.
    for (let axis = 0; axis < width; axis += AXES_AT_A_TIME) {
      let first = totals[row + axis];
      let second = totals[row + axis + 1];
      let third = totals[row + axis + 2];
      let fourth = totals[row + axis + 3];
      for (let entry = firstEntry; entry < endEntry; entry++) {
        const at = dimensions[entry] * width + axis;
        const count = counts[entry];
        first += count * matrix[at];
        second += count * matrix[at + 1];
        third += count * matrix[at + 2];
        fourth += count * matrix[at + 3];
      }
      totals[row + axis] = first;
      totals[row + axis + 1] = second;
      totals[row + axis + 2] = third;
      totals[row + axis + 3] = fourth;
    }
  };
  return new VectorSums(profile, width, add, period);
}
