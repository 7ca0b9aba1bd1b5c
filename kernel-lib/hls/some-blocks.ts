// For profiles that keep only some of their blocks.
import { sum } from "simple-statistics";
import type { HlsBlock } from "./profile.js";

export const instructionsIn = (blocks: readonly HlsBlock[]): number =>
  sum(blocks.map(({ executions, kinds }) => executions * kinds.length));

/** The blocks at these indices, with only the successors that are among them. */
export function renumbered(blocks: readonly HlsBlock[], kept: readonly number[]): HlsBlock[] {
  const placeOf = new Map(kept.map((index, place) => [index, place]));
  return kept.map((index) => ({
    ...blocks[index],
    successors: blocks[index].successors.flatMap(({ block, count }) =>
      placeOf.has(block) ? { block: placeOf.get(block) as number, count } : [],
    ),
  }));
}
