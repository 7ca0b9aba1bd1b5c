import { lookAlikesAmong } from "./merge-dependencies.js";
import type { HlsProfile } from "./profile.js";
import { sequenceOf } from "./sequences.js";
import { instructionsIn, renumbered } from "./some-blocks.js";
import { hlsAverages } from "./storage.js";

/**
 * A profile with at most `parts` blocks. One that ran a whole part of the instructions is kept as it is. The others are
 * laid end to end, and one is kept from each part of them and given its weight: to drop them all would leave out the
 * code that misses most. Rare blocks also decide the merged distances and Table 3, so those are worked out first.
 */
export function thinned(profile: HlsProfile, parts: number): HlsProfile {
  const { blocks } = profile;
  const part = instructionsIn(blocks) / parts;
  const kept: number[] = [];
  let rareInstructions = part / 2;
  const weighted = blocks.map((block, index) => {
    const instructions = block.executions * block.kinds.length;
    const isRare = instructions < part;
    if (isRare) rareInstructions += instructions;
    if (isRare && rareInstructions < part) return block;
    kept.push(index);
    if (!isRare) return block;
    rareInstructions -= part;
    return { ...block, executions: part / block.kinds.length };
  });

  const sequences = new Set(kept.map((index) => sequenceOf(blocks[index])));
  const lookAlikes = Object.fromEntries(lookAlikesAmong(blocks.filter((block) => sequences.has(sequenceOf(block)))));
  const averages = { blocks: hlsAverages(profile), sequences: hlsAverages(profile, { count: "sequences" }) };
  return { ...profile, blocks: renumbered(weighted, kept), thinned: { averages, lookAlikes } };
}
