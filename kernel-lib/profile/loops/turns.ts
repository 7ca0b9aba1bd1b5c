import type { Execution } from "./execution.js";

/** When one thread had the core: the way from its own instruction count to the whole run's. */
export class Turns {
  /** For each turn: its own count at the start, and how far the run's was ahead of that. */
  readonly #starts: number[] = [];
  readonly #lags: number[] = [];

  begin(ownTime: number, runTime: number): void {
    this.#starts.push(ownTime);
    this.#lags.push(runTime - ownTime);
  }

  /**
   * An execution as the run saw it: a part for each turn, so that it holds no other thread's instructions. Parts shorter
   * than `grain` are left out, and the iterations are shared out by length.
   */
  partsOf(execution: Execution, grain: number): Execution[] {
    const { start, end, iterations } = execution;
    const iterationsBy = (time: number): number => Math.round((iterations * (time - start)) / (end - start));
    const marks = execution.marks.toSorted((a, b) => a - b);
    const parts: Execution[] = [];
    let partEnd = end;
    for (let turn = this.#starts.length - 1; turn >= 0 && partEnd > start; turn--) {
      if (this.#starts[turn] >= partEnd) continue;
      const [partStart, lag] = [Math.max(start, this.#starts[turn]), this.#lags[turn]];
      const ownMarks = marks.splice(marks.findLastIndex((mark) => mark < partStart) + 1);
      if (partEnd - partStart >= grain) {
        parts.push({
          ...execution,
          start: partStart + lag,
          end: partEnd + lag,
          iterations: iterationsBy(partEnd) - iterationsBy(partStart),
          marks: ownMarks.map((mark) => mark + lag),
        });
      }
      partEnd = partStart;
    }
    return parts;
  }
}
