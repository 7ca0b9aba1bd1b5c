import type { Random } from "../stats/random.js";
import { normalCount } from "./draws.js";
import type { OriginalHlsOptions } from "./options.js";

/** For each synthetic block, the block that follows when its branch is taken, and when it is not. */
export interface Wiring {
  taken: readonly number[];
  notTaken: readonly number[];
}

/** Each block leads to the next either way, and the last to the first. */
export function singleLoop(blocks: number): Wiring {
  const next = Array.from({ length: blocks }, (_, block) => (block + 1) % blocks);
  return { taken: next, notTaken: next };
}

/** The graph of original HLS. A jump past either end comes round at the other. */
export function wire(options: Required<OriginalHlsOptions>, random: Random): Wiring {
  const { blocks, wiring, backwardShare, backwardDistance, forwardDistance } = options;
  const loop = singleLoop(blocks);
  if (wiring === "single-loop") return loop;

  const distance = (mean: number): number => normalCount(mean, mean / 2, random) % blocks;
  const jump = (): number => (random() < backwardShare ? -distance(backwardDistance) : distance(forwardDistance));
  const taken = loop.taken.map((_, block) => (block + jump() + blocks) % blocks);
  return { taken, notTaken: wiring === "jumps" ? loop.notTaken : taken.map(() => Math.floor(random() * blocks)) };
}
