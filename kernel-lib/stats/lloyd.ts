// Weighted k-means on typed arrays. It takes the same steps as ml-kmeans does, and skips most of the distances.
import { type FlatClustering, type FlatPoints, squaredGap } from "./points.js";

/**
 * Lloyd's algorithm, with Hamerly's bounds (2010): a point is looked at only if the centres have moved enough to
 * change its label. An empty cluster keeps its old centre.
 */
export function refineCentres(points: FlatPoints, start: Float64Array, iterations: number): FlatClustering {
  const state = new Lloyd(points, start);
  for (let step = 0; state.assign() && step < iterations; step++) state.moveCentres();
  const { centres, labels } = state;
  const distances = points.weights.map((_, point) =>
    squaredGap(points.coordinates, point, centres, labels[point], points.dimensions),
  );
  return { centres, labels, distances };
}

/** Sorts each centre's row of the others, nearest first. By insertion, since a step changes their order little. */
function sortByGap(neighbours: Int32Array, gaps: Float64Array, k: number): void {
  for (let row = 0; row < gaps.length; row += k) {
    for (let next = row + 1; next < row + k; next++) {
      const centre = neighbours[next];
      let place = next;
      for (; place > row && gaps[row + neighbours[place - 1]] > gaps[row + centre]; place--)
        neighbours[place] = neighbours[place - 1];
      neighbours[place] = centre;
    }
  }
}

class Lloyd {
  readonly centres: Float64Array;
  readonly labels: Int32Array;
  readonly #points: FlatPoints;
  readonly #k: number;
  /** Bounds on each point's distance: from its own centre, and from any other. */
  readonly #upper: Float64Array;
  readonly #lower: Float64Array;
  /** Kept up to date as points change cluster, so that a step costs nothing for those that stay. */
  readonly #sums: Float64Array;
  readonly #masses: Float64Array;
  readonly #members: Int32Array;
  readonly #moved: Float64Array;
  readonly #neighbours: Int32Array;

  constructor(points: FlatPoints, start: Float64Array) {
    const count = points.weights.length;
    const k = start.length / points.dimensions;
    this.centres = start.slice();
    this.labels = new Int32Array(count).fill(-1);
    this.#points = points;
    this.#k = k;
    this.#upper = new Float64Array(count).fill(Infinity);
    this.#lower = new Float64Array(count);
    this.#sums = new Float64Array(start.length);
    this.#masses = new Float64Array(k);
    this.#members = new Int32Array(k);
    this.#moved = new Float64Array(k);
    this.#neighbours = new Int32Array(k * k).map((_, place) => place % k);
  }

  /** Gives each point its nearest centre. Returns whether any changed. */
  assign(): boolean {
    const { dimensions, coordinates } = this.#points;
    const { centres, labels } = this;
    const k = this.#k;
    const uppers = this.#upper;
    const lowers = this.#lower;
    const moved = this.#moved;
    const mostMoved = moved.reduce((most, distance) => Math.max(most, distance));
    const gaps = this.#gapsBetweenCentres();
    const neighbours = this.#neighbours;
    sortByGap(neighbours, gaps, k);
    const clearance = moved.map((_, own) => gaps[own * k + neighbours[own * k]] / 2);
    let hasChanged = false;
    for (let point = 0; point < labels.length; point++) {
      const old = labels[point];
      // Neighbouring intervals are often alike, so the one before makes a good first guess.
      let best = old >= 0 ? old : point > 0 ? labels[point - 1] : 0;
      const lower = lowers[point];
      lowers[point] = lower - mostMoved;
      const safe = lower - mostMoved > clearance[best] ? lower - mostMoved : clearance[best];
      if ((uppers[point] += moved[best]) < safe) continue;
      let least = Math.sqrt(squaredGap(coordinates, point, centres, best, dimensions));
      if (old < 0 || least >= safe) {
        const row = best * k;
        const radius = least;
        let second = Infinity;
        for (let rank = 0; rank < k - 1; rank++) {
          const centre = neighbours[row + rank];
          // By the triangle inequality, neither this centre nor any further one can be the nearest.
          if (gaps[row + centre] > radius + least) {
            second = Math.min(second, gaps[row + centre] - radius);
            break;
          }
          // Late on, most centres hardly move, and the old bound still rules them out.
          const bound = lower - moved[centre];
          const distance =
            bound > least ? bound : Math.sqrt(squaredGap(coordinates, point, centres, centre, dimensions));
          if (distance < least) {
            second = least;
            least = distance;
            best = centre;
          } else if (distance < second) second = distance;
        }
        lowers[point] = second;
      }
      uppers[point] = least;
      if (best === old) continue;
      if (old >= 0) this.#count(point, old, -1);
      this.#count(point, (labels[point] = best), 1);
      hasChanged = true;
    }
    return hasChanged;
  }

  moveCentres(): void {
    const { dimensions } = this.#points;
    const old = this.centres.slice();
    for (let centre = 0; centre < this.#k; centre++) {
      if (this.#members[centre] > 0) {
        for (let at = centre * dimensions; at < (centre + 1) * dimensions; at++)
          this.centres[at] = this.#sums[at] / this.#masses[centre];
      }
      this.#moved[centre] = Math.sqrt(squaredGap(old, centre, this.centres, centre, dimensions));
    }
  }

  /** A centre is infinitely far from itself, so that it is never its own neighbour. */
  #gapsBetweenCentres(): Float64Array {
    const k = this.#k;
    const gaps = new Float64Array(k * k).fill(Infinity);
    for (let a = 0; a < k; a++) {
      for (let b = 0; b < a; b++)
        gaps[a * k + b] = gaps[b * k + a] = Math.sqrt(
          squaredGap(this.centres, a, this.centres, b, this.#points.dimensions),
        );
    }
    return gaps;
  }

  #count(point: number, centre: number, sign: number): void {
    const { dimensions, coordinates, weights } = this.#points;
    const sums = this.#sums;
    const weight = sign * weights[point];
    this.#members[centre] += sign;
    this.#masses[centre] += weight;
    for (let axis = 0; axis < dimensions; axis++)
      sums[centre * dimensions + axis] += weight * coordinates[point * dimensions + axis];
  }
}
