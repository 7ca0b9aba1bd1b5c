import { coordinatesOf, distinctAmong, type FlatClustering, type FlatPoints, squaredGap } from "./points.js";
import type { Random } from "./random.js";

/** k points drawn evenly, as SimPoint draws them. One that comes twice counts once, so there may be fewer. */
export function drawnCentres(points: FlatPoints, k: number, random: Random): Float64Array {
  const drawn = Array.from({ length: k }, () => Math.floor(random() * points.weights.length));
  return coordinatesOf(points, distinctAmong(points, drawn));
}

/**
 * Up to k distinct points to start from. After the first, `spread` draws each in proportion to its squared distance
 * from those before (k-means++), and `furthest` takes the most distant.
 */
export function startingCentres(
  { dimensions, coordinates, weights }: FlatPoints,
  k: number,
  rule: "spread" | "furthest",
  random: Random,
): Float64Array {
  const count = weights.length;
  const centres = new Float64Array(k * dimensions);
  const nearest = new Float64Array(count).fill(Infinity);
  const owners = new Int32Array(count);
  const reach = new Float64Array(k);
  for (let centre = 0, chosen = Math.floor(random() * count); ; centre++) {
    centres.set(coordinates.subarray(chosen * dimensions, (chosen + 1) * dimensions), centre * dimensions);
    if (centre + 1 === k) return centres;
    // A point that is less than half as far from its own centre as the new one is cannot change sides.
    for (let other = 0; other < centre; other++)
      reach[other] = squaredGap(centres, other, centres, centre, dimensions) / 4;
    let total = 0;
    for (let point = 0; point < count; point++) {
      if (nearest[point] > reach[owners[point]]) {
        const distance = squaredGap(coordinates, point, centres, centre, dimensions);
        if (distance < nearest[point]) {
          nearest[point] = distance;
          owners[point] = centre;
        }
      }
      total += nearest[point] * weights[point];
    }
    if (total === 0) return centres.slice(0, (centre + 1) * dimensions);
    chosen =
      rule === "furthest"
        ? nearest.indexOf(nearest.reduce((a, b) => Math.max(a, b)))
        : drawPoint(nearest, weights, random() * total);
  }
}

/** The centres with one of them, at random, moved to a point that they serve badly: a way out of a local optimum. */
export function swapOneCentre(
  { dimensions, coordinates, weights }: FlatPoints,
  { centres, distances }: FlatClustering,
  random: Random,
): Float64Array {
  const total = distances.reduce((sum, distance, point) => sum + distance * weights[point], 0);
  if (total === 0) return centres;
  const point = drawPoint(distances, weights, random() * total);
  const swapped = centres.slice();
  swapped.set(
    coordinates.subarray(point * dimensions, (point + 1) * dimensions),
    Math.floor((random() * centres.length) / dimensions) * dimensions,
  );
  return swapped;
}

function drawPoint(distances: Float64Array, weights: Float64Array, drawn: number): number {
  let sum = 0;
  for (let point = 0; point < weights.length; point++)
    if ((sum += distances[point] * weights[point]) > drawn) return point;
  return distances.findLastIndex((distance) => distance > 0);
}
