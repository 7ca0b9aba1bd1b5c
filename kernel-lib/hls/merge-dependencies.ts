import type { HlsBlock } from "./profile.js";

/** For each block, the smallest distance that each operand has in any block with the same sequence of kinds. */
export function mergedDistances(blocks: readonly Pick<HlsBlock, "kinds" | "distances">[]): number[][] {
  const smallest = new Map<string, number[]>();
  return blocks.map(({ kinds, distances }) => {
    const sequence = kinds.join();
    const shared = smallest.get(sequence) ?? [...distances];
    distances.forEach((distance, operand) => (shared[operand] = nearer(shared[operand], distance)));
    smallest.set(sequence, shared);
    return shared;
  });
}

/** 0 means no dependency, which is further than any. */
const nearer = (a: number, b: number): number => (a === 0 || b === 0 ? a + b : Math.min(a, b));
