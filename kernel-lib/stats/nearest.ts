const WORTH_SORTING = 32;

/** Points that may be added and moved, searched for the one nearest to another. */
export class PointSet {
  size: number = 0;
  /** The coordinates, one array for each axis. */
  #axes: Float64Array[];
  readonly #order: Int32Array;
  #candidates: Int32Array = new Int32Array(0);
  #distances: Float64Array = new Float64Array(0);

  constructor(dimensions: number) {
    this.#axes = Array.from({ length: dimensions }, () => new Float64Array(0));
    this.#order = new Int32Array(dimensions).map((_, axis) => axis);
  }

  /** Moves a point to `scale` × `position`, or adds it if `point` is `size`. */
  place(point: number, position: Float64Array, scale: number): void {
    if (point === this.#candidates.length) this.#grow(2 * point + 16);
    this.size = Math.max(this.size, point + 1);
    for (let axis = 0; axis < position.length; axis++) this.#axes[axis][point] = scale * position[axis];
  }

  /** The nearest point whose squared distance is under `limit`. It sums an axis at a time, and drops those too far. */
  nearest(target: Float64Array, limit: number): number | undefined {
    const order = this.#orderAxes(target);
    let count = this.#startWith(order[0], order[1], target, limit);
    for (let step = 2; step < order.length && count > 0; step++)
      count = this.#narrow(count, this.#axes[order[step]], target[order[step]], limit);

    const distances = this.#distances;
    let best = 0;
    for (let place = 1; place < count; place++) if (distances[place] < distances[best]) best = place;
    return count === 0 ? undefined : this.#candidates[best];
  }

  /** The target's largest coordinates come first, since they drop the most points. Few points are not worth a sort. */
  #orderAxes(target: Float64Array): Int32Array {
    const order = this.#order;
    if (this.size < WORTH_SORTING) return order;
    for (let next = 1; next < order.length; next++) {
      const axis = order[next];
      let place = next;
      for (; place > 0 && target[order[place - 1]] < target[axis]; place--) order[place] = order[place - 1];
      order[place] = axis;
    }
    return order;
  }

  /** Takes two axes at once, if there are two. Returns how many candidates are left, as `narrow` does. */
  #startWith(first: number, second: number, target: Float64Array, limit: number): number {
    const { size } = this;
    const [candidates, distances] = [this.#candidates, this.#distances];
    const [xs, ys] = [this.#axes[first], this.#axes[second] ?? new Float64Array(size)];
    const [x, y] = [target[first], target[second] ?? 0];
    let kept = 0;
    for (let point = 0; point < size; point++) {
      const distance = (xs[point] - x) * (xs[point] - x) + (ys[point] - y) * (ys[point] - y);
      candidates[kept] = point;
      distances[kept] = distance;
      kept += +(distance < limit);
    }
    return kept;
  }

  #narrow(count: number, coordinates: Float64Array, wanted: number, limit: number): number {
    const candidates = this.#candidates;
    const distances = this.#distances;
    let kept = 0;
    for (let place = 0; place < count; place++) {
      const point = candidates[place];
      const gap = coordinates[point] - wanted;
      const distance = distances[place] + gap * gap;
      candidates[kept] = point;
      distances[kept] = distance;
      kept += +(distance < limit);
    }
    return kept;
  }

  #grow(capacity: number): void {
    this.#candidates = new Int32Array(capacity);
    this.#distances = new Float64Array(capacity);
    this.#axes = this.#axes.map((coordinates) => {
      const larger = new Float64Array(capacity);
      larger.set(coordinates);
      return larger;
    });
  }
}
