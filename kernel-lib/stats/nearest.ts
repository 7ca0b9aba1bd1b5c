/** Points that may be added and moved, searched for the one nearest to another. */
export class PointSet {
  size: number = 0;
  /** The coordinates, one array for each axis. */
  #axes: Float64Array[];
  #candidates: Int32Array = new Int32Array(0);
  #distances: Float64Array = new Float64Array(0);

  constructor(dimensions: number) {
    this.#axes = Array.from({ length: dimensions }, () => new Float64Array(0));
  }

  /** Moves a point to `scale` × `position`, or adds it if `point` is `size`. */
  place(point: number, position: Float64Array, scale: number): void {
    if (point === this.#candidates.length) this.#grow(2 * point + 16);
    this.size = Math.max(this.size, point + 1);
    for (let axis = 0; axis < position.length; axis++) this.#axes[axis][point] = scale * position[axis];
  }

  /**
   * The nearest point whose squared distance is under `limit`. It sums the distances an axis at a time, dropping the
   * points that are already too far, and starts with the target's largest coordinate, which drops the most.
   */
  nearest(target: Float64Array, limit: number): number | undefined {
    const candidates = this.#candidates;
    const distances = this.#distances;
    let largest = 0;
    for (let axis = 1; axis < target.length; axis++) if (target[axis] > target[largest]) largest = axis;

    let count = this.size;
    for (let step = 0; step < target.length && count > 0; step++) {
      const axis = (largest + step) % target.length;
      const coordinates = this.#axes[axis];
      const wanted = target[axis];
      let kept = 0;
      for (let place = 0; place < count; place++) {
        const point = step === 0 ? place : candidates[place];
        const gap = coordinates[point] - wanted;
        const distance = (step === 0 ? 0 : distances[place]) + gap * gap;
        candidates[kept] = point;
        distances[kept] = distance;
        kept += Number(distance < limit);
      }
      count = kept;
    }
    let best = 0;
    for (let place = 1; place < count; place++) if (distances[place] < distances[best]) best = place;
    return count === 0 ? undefined : candidates[best];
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
