/** A loop or a recursive function, at one place in the nest. The same code under another loop is another `Loop`. */
export interface Loop {
  readonly kind: "loop" | "recursion";
  /** The instruction with which every iteration begins: the loop's head, or the function's entry. */
  readonly address: number;
  /** How many instructions ran inside it, those of its calls included. */
  readonly instructions: number;
  /** How often the instruction at `address` ran. */
  readonly iterations: number;
  /** The instruction counts at which each execution of the whole loop began and ended. */
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  /** The instruction counts between iterations, rising. Short iterations are joined, so cuts are a grain apart. */
  readonly cuts: Float64Array;
  /** In order of first execution. */
  readonly inner: readonly Loop[];
}

/** The loops and recursion of a run. */
export interface LoopProfile {
  readonly instructions: number;
  /** The program's finest period. A shorter execution of a loop could not be cut, and is left out. */
  readonly grain: number;
  readonly outermost: readonly Loop[];
}

/** The marks, in rising order, that cut the stretch from `start` to `end` into pieces of at least `shortest`. */
export function spacedCuts(start: number, end: number, marks: ArrayLike<number>, shortest: number): number[] {
  const cuts: number[] = [];
  for (const mark of Float64Array.from(marks).sort()) {
    if (mark - (cuts.at(-1) ?? start) >= shortest && end - mark >= shortest) cuts.push(mark);
  }
  return cuts;
}
