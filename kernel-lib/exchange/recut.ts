// Intervals of equal time all have the same cycles, so any sample of them would look exact. A simulator's have equal lengths.
import { sampleStandardDeviation } from "simple-statistics";
import { gainsOf, totalOf } from "../formats/intervals/runs.js";
import type { IntervalTiming } from "../model/interval-timing.js";

const variationOf = (counts: Float64Array): number =>
  (sampleStandardDeviation([...counts]) * counts.length) / totalOf(counts);

/** Whether its cycles vary less than half as much as its instructions. */
export const looksCutByTime = ({ cycles, instructions, hasLengths }: IntervalTiming): boolean =>
  hasLengths && cycles.length > 1 && variationOf(cycles) < variationOf(instructions) / 2;

/** As many intervals, of equal instructions. CPI is taken to be steady within each of the file's own. */
export function withEqualLengths({ cycles, instructions }: IntervalTiming): IntervalTiming {
  const [count, total] = [cycles.length, totalOf(instructions)];
  const ends = cycles.map((_, index) => Math.round(((index + 1) * total) / count));
  let [row, instructionsBefore, cyclesBefore] = [0, 0, 0];
  const elapsed = ends.map((end) => {
    for (; row < count - 1 && instructionsBefore + instructions[row] < end; row++) {
      instructionsBefore += instructions[row];
      cyclesBefore += cycles[row];
    }
    return cyclesBefore + ((end - instructionsBefore) * cycles[row]) / instructions[row];
  });
  return { instructions: gainsOf(ends), cycles: gainsOf(elapsed), hasLengths: true };
}
