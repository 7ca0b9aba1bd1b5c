import type { Marker } from "../../riscv/m5ops.js";

/** Works out, from a run's markers in order, what lies between them. */
export class MarkedVisits {
  readonly #work: number[] = [];
  readonly #statistics: number[] = [];
  #workItems: number = 0;
  /** Since when gem5 would be counting what it has not yet written out. */
  #countingSince: number | undefined;

  /** `at` counts the marker itself, so a visit has the one that ends it, and not the one that starts it. */
  see(marker: Marker, at: number): void {
    // The items of several threads may overlap.
    if (marker === "work_begin" && this.#workItems++ === 0) this.#work.push(at);
    if (marker === "work_end" && this.#workItems > 0 && --this.#workItems === 0) this.#work.push(at);
    if (marker === "work_begin" || marker === "work_end") return;
    if (marker !== "reset_stats" && this.#countingSince !== undefined) this.#statistics.push(this.#countingSince, at);
    if (marker !== "dump_stats" || this.#countingSince !== undefined) this.#countingSince = at;
  }

  /** The work items if there are any, and else the statistics. gem5 writes those out at the end, too. */
  boundsUpTo(end: number): number[] {
    if (this.#work.length > 0) return this.#workItems > 0 ? [...this.#work, end] : this.#work;
    if (this.#statistics.length > 0 || this.#countingSince === undefined) return this.#statistics;
    return [this.#countingSince, end];
  }
}
