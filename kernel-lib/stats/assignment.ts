/** It may stop as soon as the sum is past `limit`. */
export function squaredDistance(a: readonly number[], b: readonly number[], limit: number = Infinity): number {
  let total = 0;
  for (let index = 0; index < a.length && total <= limit; index++) {
    const gap = a[index] - b[index];
    total += gap * gap;
  }
  return total;
}

/** Widens every bound by far more than its rounding error, so that the labels are exactly those of a full search. */
const SLACK = 1 + 1e-9;

/** Each point's nearest centre, the first of equals, as the centres move. Hamerly's bounds (2010) skip most points. */
export class Assignment {
  readonly labels: number[];
  readonly #points: readonly number[][];
  /** Bounds on each point's distance: from its own centre, and from any other. */
  readonly #upper: Float64Array;
  readonly #lower: Float64Array;
  #centres: readonly number[][] | undefined;

  constructor(points: readonly number[][]) {
    this.labels = points.map(() => -1);
    this.#points = points;
    this.#upper = new Float64Array(points.length);
    this.#lower = new Float64Array(points.length);
  }

  /** Returns the clusters that gained or lost a point. */
  update(centres: readonly number[][]): Set<number> {
    const { labels } = this;
    const [points, upper, lower, before] = [this.#points, this.#upper, this.#lower, this.#centres ?? centres];
    const moved = centres.map((centre, index) => SLACK * Math.sqrt(squaredDistance(centre, before[index])));
    const mostMoved = moved.reduce((most, distance) => Math.max(most, distance), 0);
    this.#centres = centres;

    const changed = new Set<number>();
    for (let point = 0; point < labels.length; point++) {
      const old = labels[point];
      if (old >= 0) {
        lower[point] -= mostMoved;
        if ((upper[point] += moved[old]) < lower[point]) continue;
        upper[point] = SLACK * Math.sqrt(squaredDistance(points[point], centres[old]));
        if (upper[point] < lower[point]) continue;
      }
      labels[point] = this.#search(point, centres);
      if (labels[point] === old) continue;
      changed.add(labels[point]);
      if (old >= 0) changed.add(old);
    }
    return changed;
  }

  /** Also makes the point's bounds tight. */
  #search(point: number, centres: readonly number[][]): number {
    const position = this.#points[point];
    let best = 0;
    let least = Infinity;
    let second = Infinity;
    for (let centre = 0; centre < centres.length; centre++) {
      const distance = squaredDistance(position, centres[centre], second);
      if (distance < least) {
        second = least;
        least = distance;
        best = centre;
      } else if (distance < second) second = distance;
    }
    this.#upper[point] = SLACK * Math.sqrt(least);
    this.#lower[point] = Math.sqrt(second) / SLACK;
    return best;
  }
}
