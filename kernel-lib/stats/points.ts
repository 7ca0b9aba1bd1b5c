/** Points, row after row. */
export interface FlatPoints {
  readonly dimensions: number;
  readonly coordinates: Float64Array;
  readonly weights: Float64Array;
}

export interface FlatClustering {
  centres: Float64Array;
  /** Each point's nearest centre, and its squared distance from it. */
  labels: Int32Array;
  distances: Float64Array;
}

export function squaredGap(
  a: Float64Array,
  rowOfA: number,
  b: Float64Array,
  rowOfB: number,
  dimensions: number,
): number {
  // Three at a time, since V8 unrolls nothing itself and one running sum would wait on every addition.
  let total = 0;
  let i = rowOfA * dimensions;
  let j = rowOfB * dimensions;
  const end = i + dimensions;
  for (; i + 2 < end; i += 3, j += 3) {
    const first = a[i] - b[j];
    const second = a[i + 1] - b[j + 1];
    const third = a[i + 2] - b[j + 2];
    total += first * first + second * second + third * third;
  }
  for (; i < end; i++, j++) total += (a[i] - b[j]) * (a[i] - b[j]);
  return total;
}

export function pointsFrom(rows: readonly (readonly number[])[], weights: ArrayLike<number>): FlatPoints {
  const dimensions = rows[0].length;
  const coordinates = new Float64Array(rows.length * dimensions);
  rows.forEach((row, index) => coordinates.set(row, index * dimensions));
  return { dimensions, coordinates, weights: Float64Array.from(weights) };
}

export const rowOf = (coordinates: Float64Array, row: number, dimensions: number): number[] =>
  Array.from(coordinates.subarray(row * dimensions, (row + 1) * dimensions));

export function coordinatesOf({ coordinates, dimensions }: FlatPoints, rows: readonly number[]): Float64Array {
  const chosen = new Float64Array(rows.length * dimensions);
  rows.forEach((row, place) =>
    chosen.set(coordinates.subarray(row * dimensions, (row + 1) * dimensions), place * dimensions),
  );
  return chosen;
}

/** The first of these rows at each different place. It stops once it has more than `most`. */
export function distinctAmong(
  { coordinates, dimensions }: FlatPoints,
  rows: Iterable<number>,
  most: number = Infinity,
): number[] {
  const distinct: number[] = [];
  for (const row of rows) {
    const isNew = distinct.every((known) => squaredGap(coordinates, known, coordinates, row, dimensions) > 0);
    if (isNew && distinct.push(row) > most) break;
  }
  return distinct;
}

export function clusterWeights(labels: ArrayLike<number>, weights: ArrayLike<number>, clusters: number): number[] {
  const totals: number[] = Array(clusters).fill(0);
  for (let point = 0; point < labels.length; point++) totals[labels[point]] += weights[point];
  return totals;
}
