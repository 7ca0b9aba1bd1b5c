import { withRoom } from "../base/growing.js";
import { eachVector, type SparseVector } from "../formats/bbv.js";
import { requireWithin } from "../formats/limits.js";
import type { FlatPoints } from "../stats/points.js";
import { projectionEntry } from "../stats/projection.js";
import { seededRandom } from "../stats/random.js";

/** Two gigabytes of doubles. */
export const MOST_COORDINATES = 2 ** 28;

/** Each vector's total is its weight. */
export interface FilePoints extends FlatPoints {
  /** The file's own number for each block, in order of first appearance. */
  blocks: readonly number[];
}

/** A row for each block, which are in order of first appearance. */
export interface Projected extends FilePoints {
  matrix: Float64Array;
}

/** Each vector scaled to sum to 1, times a matrix of uniform numbers from −1 to 1. Only the product is kept. */
export function projectVectorFile(path: string, axes: number, seed: number): Projected {
  const random = seededRandom(seed);
  return projectWith(path, axes, () => projectionEntry(random));
}

/** `entryFor` is asked once for each block and axis, as the blocks first appear. */
export function projectWith(path: string, axes: number, entryFor: (block: number, axis: number) => number): Projected {
  let matrix = new Float64Array(0);
  let drawn = 0;
  const points = gather(path, axes, ({ size, dimensions, counts }, point, blocks) => {
    const needed = axes * blocks.length;
    requireWithin(path, needed, MOST_COORDINATES, "blocks times dimensions");
    for (matrix = withRoom(matrix, needed); drawn < needed; drawn++)
      matrix[drawn] = entryFor(blocks[Math.floor(drawn / axes)], drawn % axes);
    addProjection(point, matrix, dimensions, counts, size);
  });
  return { ...points, matrix: matrix.subarray(0, drawn) };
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

/** With an axis for every block, in the order of their numbers, which takes a first pass to find them. */
export function wholeVectorFile(path: string): FilePoints {
  const blocks = eachVector(path, () => undefined);
  const axisOf = new Uint32Array(blocks.length);
  [...blocks.keys()].sort((a, b) => blocks[a] - blocks[b]).forEach((dimension, axis) => (axisOf[dimension] = axis));
  return gather(path, blocks.length, ({ size, dimensions, counts }, point) => {
    for (let entry = 0; entry < size; entry++) point[axisOf[dimensions[entry]]] += counts[entry];
  });
}

function gather(
  path: string,
  axes: number,
  place: (vector: SparseVector, point: Float64Array, blocks: readonly number[]) => void,
): FilePoints {
  let coordinates = new Float64Array(0);
  const totals: number[] = [];
  const blocks = eachVector(path, (vector, known) => {
    const end = totals.push(vector.total) * axes;
    requireWithin(path, end, MOST_COORDINATES, "intervals times dimensions");
    coordinates = withRoom(coordinates, end);
    const point = coordinates.subarray(end - axes, end);
    place(vector, point, known);
    for (let axis = 0; axis < axes; axis++) point[axis] /= vector.total;
  });
  return {
    dimensions: axes,
    coordinates: coordinates.subarray(0, totals.length * axes),
    weights: Float64Array.from(totals),
    blocks,
  };
}
