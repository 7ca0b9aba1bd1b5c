import { sum } from "simple-statistics";
import type { HlsBlock, LookAlikes } from "./profile.js";
import { sequenceOf } from "./sequences.js";

type Block = Pick<HlsBlock, "kinds" | "distances"> & Partial<Pick<HlsBlock, "executions">>;

/**
 * For each block, the smallest distance that each operand has in any block with the same sequence of kinds. Those with
 * under `cutOff` of the sequence's executions have no say, unless none has more. A thinned profile knows of more
 * look-alikes than it has blocks, and gives them as `known`.
 */
export function mergedDistances(
  blocks: readonly Block[],
  cutOff: number = 0,
  known: Readonly<Record<string, LookAlikes>> = {},
): number[][] {
  const sequences = blocks.map(sequenceOf);
  const unknown = lookAlikesAmong(blocks.filter((_, index) => !Object.hasOwn(known, sequences[index])));
  return sequences.map((sequence) => {
    const { executions, steps } = unknown.get(sequence) ?? known[sequence];
    const least = Math.min(cutOff * executions, steps[0].executions);
    return steps[steps.filter((step) => step.executions >= least).length - 1].distances;
  });
}

/** By sequence. */
export function lookAlikesAmong(blocks: readonly Block[]): Map<string, LookAlikes> {
  const groups = new Map<string, LookAlikes["steps"]>();
  for (const block of blocks) {
    const sequence = sequenceOf(block);
    if (!groups.has(sequence)) groups.set(sequence, []);
    groups.get(sequence)?.push({ executions: block.executions ?? 0, distances: block.distances });
  }
  return new Map([...groups].map(([sequence, alike]) => [sequence, summaryOf(alike)]));
}

function summaryOf(alike: LookAlikes["steps"]): LookAlikes {
  const [commonest, ...rarer] = alike.toSorted((a, b) => b.executions - a.executions);
  const steps = [commonest];
  for (const { executions, distances } of rarer) {
    const before = steps[steps.length - 1].distances;
    const after = before.map((distance, operand) => nearer(distance, distances[operand]));
    if (after.some((distance, operand) => distance !== before[operand])) steps.push({ executions, distances: after });
  }
  return { executions: sum(alike.map(({ executions }) => executions)), steps };
}

/** 0 means no dependency, which is further than any. */
const nearer = (a: number, b: number): number => (a === 0 || b === 0 ? a + b : Math.min(a, b));
