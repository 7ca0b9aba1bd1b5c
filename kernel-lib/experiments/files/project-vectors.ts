import { withRoom } from "../../base/growing.js";
import { eachVector, type SparseVector } from "../../formats/bbv.js";
import { requireWithin } from "../../formats/limits.js";
import type { FlatPoints } from "../../stats/points.js";
import { projectionEntry } from "../../stats/projection.js";
import { seededRandom } from "../../stats/random.js";

/** Two gigabytes of doubles. */
const MOST_COORDINATES = 2 ** 28;

/** Each vector's total is its weight. */
export interface FilePoints extends FlatPoints {
  largestBlock: number;
}

/** Each vector scaled to sum to 1, times a matrix of uniform numbers from −1 to 1. Only the product is kept. */
export function projectVectorFile(path: string, axes: number, seed: number): FilePoints {
  const random = seededRandom(seed);
  let matrix = new Float64Array(0);
  let drawn = 0;
  return gather(path, axes, ({ size, dimensions, counts }, point) => {
    let needed = 0;
    for (let entry = 0; entry < size; entry++) needed = Math.max(needed, axes * (dimensions[entry] + 1));
    requireWithin(path, needed, MOST_COORDINATES, "blocks times dimensions");
    for (matrix = withRoom(matrix, needed); drawn < needed; drawn++) matrix[drawn] = projectionEntry(random);
    addProjection(point, matrix, dimensions, counts, size);
  });
}

/** Three axes at a time, so that the sums stay in registers: this loop is most of the time after parsing. */
function addProjection(
  point: Float64Array,
  matrix: Float64Array,
  dimensions: Uint32Array,
  counts: Float64Array,
  size: number,
): void {
  const axes = point.length;
  let axis = 0;
  for (; axis + 3 <= axes; axis += 3) {
    let first = 0;
    let second = 0;
    let third = 0;
    for (let entry = 0; entry < size; entry++) {
      const at = dimensions[entry] * axes + axis;
      const count = counts[entry];
      first += count * matrix[at];
      second += count * matrix[at + 1];
      third += count * matrix[at + 2];
    }
    point[axis] = first;
    point[axis + 1] = second;
    point[axis + 2] = third;
  }
  for (; axis < axes; axis++) {
    for (let entry = 0; entry < size; entry++) point[axis] += counts[entry] * matrix[dimensions[entry] * axes + axis];
  }
}

/** With an axis for every block, which takes a first pass to count them. */
export function wholeVectorFile(path: string): FilePoints {
  return gather(path, eachVector(path, () => undefined).length, ({ size, dimensions, counts }, point) => {
    for (let entry = 0; entry < size; entry++) point[dimensions[entry]] += counts[entry];
  });
}

function gather(path: string, axes: number, place: (vector: SparseVector, point: Float64Array) => void): FilePoints {
  let coordinates = new Float64Array(0);
  const totals: number[] = [];
  const ids = eachVector(path, (vector) => {
    const end = totals.push(vector.total) * axes;
    requireWithin(path, end, MOST_COORDINATES, "intervals times dimensions");
    coordinates = withRoom(coordinates, end);
    const point = coordinates.subarray(end - axes, end);
    place(vector, point);
    for (let axis = 0; axis < axes; axis++) point[axis] /= vector.total;
  });
  return {
    dimensions: axes,
    coordinates: coordinates.subarray(0, totals.length * axes),
    weights: Float64Array.from(totals),
    largestBlock: ids.reduce((largest, id) => Math.max(largest, id)),
  };
}
