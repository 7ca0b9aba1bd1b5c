import { mean } from "simple-statistics";
import { oneOf, readOptions } from "../base/options.js";
import { accessCount } from "./instruction-types.js";
import type { HlsRung } from "./options.js";
import type { HlsAverages, HlsBlock, HlsProfile } from "./profile.js";
import { sequenceOf } from "./sequences.js";

/**
 * A profile's number of blocks, and the averages over them: a row of Table 3 in Bell and others, Section 5. With
 * `count: "sequences"`, blocks with the same kinds of instruction count as one, which has all their successors. A
 * thinned profile gives the row of the whole one.
 *
 * @example hlsAverages(profile, { count: "sequences" }).blocks
 */
export function hlsAverages({ blocks, thinned }: HlsProfile, options: { count?: Count } = {}): HlsAverages {
  const { count } = readOptions("hlsAverages", { count: oneOf<Count>("blocks", "sequences") }, options);
  if (thinned) return { ...thinned.averages[count] };
  const counted: Counted[] = count === "blocks" ? blocks : distinctSequences(blocks);
  const average = (amount: (one: Counted) => number): number => mean(counted.map(amount));
  return {
    blocks: counted.length,
    length: average(({ kinds }) => kinds.length),
    accesses: average(({ kinds }) => accessCount(kinds)),
    successors: average(({ successors }) => successors.length),
  };
}

type Count = "blocks" | "sequences";

type Counted = Pick<HlsBlock, "kinds"> & { successors: readonly unknown[] };

function distinctSequences(blocks: readonly HlsBlock[]): Counted[] {
  const sequences = blocks.map(sequenceOf);
  const distinct = new Map<string, { kinds: HlsBlock["kinds"]; next: Set<string> }>();
  blocks.forEach(({ kinds, successors }, index) => {
    const sequence = distinct.get(sequences[index]) ?? { kinds, next: new Set() };
    for (const { block } of successors) sequence.next.add(sequences[block]);
    distinct.set(sequences[index], sequence);
  });
  return [...distinct.values()].map(({ kinds, next }) => ({ kinds, successors: [...next] }));
}

const WORD = 4;
const BIT = 1 / 8;

/**
 * The bytes that each technique's statistics take when packed, by the formulas of the paper's Table 4 (Section 5).
 *
 * @example hlsStorage(hlsAverages(profile)).streamInfo
 */
export function hlsStorage(
  { blocks, length, accesses, successors }: HlsAverages,
  streamExecutions: number = 100,
): Record<"frequencies" | HlsRung, number> {
  return {
    frequencies: blocks * WORD,
    sequences: blocks * length * 4 * BIT,
    dependencies: blocks * length * 2,
    missRates: blocks * 4 * WORD,
    branchRates: blocks * WORD,
    streamInfo: blocks * accesses * streamExecutions * 2 * BIT,
    blockMaps: blocks * successors * 2 * WORD,
  };
}
