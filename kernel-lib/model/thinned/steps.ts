/** Rounds each count, in place, to whole steps. */
export type Stepper = (counts: Float64Array, step?: number) => Float64Array;

/**
 * For the vectors of one run, in order. What rounding leaves over is carried to the next, so a sum of vectors is never
 * a step off, and one that is rounded again to a multiple of the step comes out as the exact one would.
 */
export function stepper(): Stepper {
  let carried: Float64Array | undefined;
  return (counts, step = 1) => {
    if (step === 1) return counts;
    if (carried?.length !== counts.length) carried = new Float64Array(counts.length);
    for (let index = 0; index < counts.length; index++) {
      const total = carried[index] + counts[index];
      counts[index] = step * Math.floor(total / step);
      carried[index] = total - counts[index];
    }
    return counts;
  };
}

/** The instructions in a step, where a period has this many steps. */
export const stepOf = (period: number, resolution: number): number => Math.max(1, Math.floor(period / resolution));

/** Small vectors, one for each period, as a table of their counts in steps. */
export interface SteppedVectors {
  period: number;
  step: number;
  width: number;
  /** A counter at a time, which packs better than a vector at a time. */
  steps: Uint16Array;
}

/** `read` adds the exact counts between two instruction counts to an array of zeros. */
export function steppedVectors(
  instructions: number,
  { period, step, width }: Omit<SteppedVectors, "steps">,
  read: (start: number, end: number, counts: Float64Array) => void,
): SteppedVectors {
  const vectors = Math.ceil(instructions / period);
  const steps = new Uint16Array(vectors * width);
  const counts = new Float64Array(width);
  const round = stepper();
  for (let vector = 0; vector < vectors; vector++) {
    read(vector * period, Math.min(instructions, (vector + 1) * period), counts.fill(0));
    round(counts, step);
    for (let counter = 0; counter < width; counter++) steps[counter * vectors + vector] = counts[counter] / step;
  }
  return { period, step, width, steps };
}
