import { type Loop, type LoopProfile, spacedCuts } from "../../model/loops.js";

export interface CoarseIntervals {
  /** Where each interval starts, and then the program's end. */
  boundaries: number[];
  /** For each interval, the index of its loop, or `loops.length` if it lies outside them all. */
  owners: number[];
}

/**
 * Cuts a program at the iterations of loops that do not overlap, joining those that are shorter than `shortest`. What
 * runs before, between and after the loops makes intervals too. Boundaries move to the nearest multiple of the grain.
 */
export function cutAtIterations(
  { instructions, grain }: LoopProfile,
  loops: readonly Loop[],
  shortest: number,
): CoarseIntervals {
  const snap = (time: number): number =>
    instructions - time < grain ? instructions : Math.round(time / grain) * grain;
  const executions = loops
    .flatMap(({ starts, ends, cuts }, owner) =>
      Array.from(starts, (start, index) => ({ start, end: ends[index], cuts, owner })),
    )
    .sort((a, b) => a.start - b.start);

  const intervals: CoarseIntervals = { boundaries: [0], owners: [] };
  const endIntervalAt = (time: number, owner: number): void => {
    if (snap(time) <= intervals.boundaries[intervals.owners.length]) return;
    intervals.boundaries.push(snap(time));
    intervals.owners.push(owner);
  };
  for (const { start, end, cuts, owner } of executions) {
    endIntervalAt(start, loops.length);
    for (const cut of [...spacedCuts(start, end, cuts, shortest), end]) endIntervalAt(cut, owner);
  }
  endIntervalAt(instructions, loops.length);
  return intervals;
}
