import { max, sum } from "simple-statistics";
import type { HlsBlock } from "./profile.js";
import { sequenceOf } from "./sequences.js";

type Block = Pick<HlsBlock, "kinds" | "distances"> & Partial<Pick<HlsBlock, "executions">>;

/**
 * For each block, the smallest distance that each operand has in any block with the same sequence of kinds. Those with
 * under `cutOff` of the sequence's executions have no say, unless none has more.
 */
export function mergedDistances(blocks: readonly Block[], cutOff: number = 0): number[][] {
  const sequences = blocks.map(sequenceOf);
  const lookAlikes = new Map<string, Block[]>(sequences.map((sequence) => [sequence, []]));
  blocks.forEach((block, index) => lookAlikes.get(sequences[index])?.push(block));
  const merged = new Map([...lookAlikes].map(([sequence, alike]) => [sequence, smallestAmong(alike, cutOff)]));
  return sequences.map((sequence) => merged.get(sequence) as number[]);
}

function smallestAmong(alike: readonly Block[], cutOff: number): number[] {
  const counts = alike.map(({ executions = 0 }) => executions);
  const least = Math.min(cutOff * sum(counts), max(counts));
  return alike
    .filter((_, index) => counts[index] >= least)
    .map(({ distances }) => distances)
    .reduce((smallest, distances) => smallest.map((distance, operand) => nearer(distance, distances[operand])));
}

/** 0 means no dependency, which is further than any. */
const nearer = (a: number, b: number): number => (a === 0 || b === 0 ? a + b : Math.min(a, b));
