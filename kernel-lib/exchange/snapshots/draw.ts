import type { Random } from "../../stats/random.js";
import type { Span } from "./in-run.js";

export interface Drawn extends Span {
  /** The share of the draws that fell on it. */
  readonly weight: number;
}

/** Samples of like CPI are drawn from together, so that a kind which is scattered through a run gets its share. */
const BANDS = 10;

/** Where samples of this length start, and then the end. The last takes the remainder, so that none is short. */
export function sampleBoundaries(instructions: number, length: number): number[] {
  const count = Math.max(1, Math.floor(instructions / length));
  return [...Array.from({ length: count }, (_, index) => index * length), instructions];
}

/** The samples in bands of about equal cycles, from the quickest, and within a band in the order of the run. */
export function inBands(cycles: readonly number[]): number[] {
  const total = cycles.reduce((sum, own) => sum + own, 0);
  const bands = Array.from({ length: BANDS }, (): number[] => []);
  let before = 0;
  for (const index of [...cycles.keys()].sort((a, b) => cycles[a] - cycles[b])) {
    bands[Math.min(BANDS - 1, Math.floor((BANDS * before) / total))].push(index);
    before += cycles[index];
  }
  return bands.flatMap((band) => band.sort((a, b) => a - b));
}

/**
 * Lays the samples end to end in this order, each as long as its size, and draws one place from each of `draws` equal
 * slices. Unlike places at a fixed distance, those cannot fall in step with a loop.
 */
export function drawSamples(
  boundaries: readonly number[],
  sizes: readonly number[],
  order: readonly number[],
  draws: number,
  random: Random,
): Drawn[] {
  const slice = sizes.reduce((sum, size) => sum + size, 0) / draws;
  const drawn: Drawn[] = [];
  let rank = 0;
  let before = 0;
  for (let draw = 0; draw < draws; draw++) {
    const place = (draw + random()) * slice;
    while (rank < order.length - 1 && before + sizes[order[rank]] <= place) before += sizes[order[rank++]];
    const index = order[rank];
    const start = boundaries[index];
    const end = boundaries[index + 1];
    const anchor = Math.min(end - 1, start + Math.floor(((place - before) / sizes[index]) * (end - start)));
    drawn.push({ start, end, anchor, weight: 1 / draws });
  }
  return drawn;
}
