// Which of the program's blocks the synthetic ones stand for, as indices in the profile.
import { sum } from "simple-statistics";
import type { Random } from "../stats/random.js";
import { weighted } from "./draws.js";
import type { HlsBlock } from "./profile.js";

export type BlockOrder = (count: number, random: Random) => number[];

/** Each on its own, by how often it ran. */
export function byFrequency(blocks: readonly HlsBlock[]): BlockOrder {
  const draw = weighted(blocks.map(({ executions }) => executions));
  return (count, random) => Array.from({ length: count }, () => draw(random));
}

/**
 * A walk of the basic block map, by how often each successor followed. A free walk this short would never leave its
 * first long loop, so each block has a quota, and a walk that finds its successors used up starts again elsewhere.
 */
export function byMap(blocks: readonly HlsBlock[]): BlockOrder {
  return (count, random) => {
    const left = quotas(blocks, count, random);
    const present = [...left.keys()].filter((block) => left[block] > 0);
    const startAnywhere = (): number => present[weighted(present.map((block) => left[block]))(random)];
    const follow = ({ successors }: HlsBlock): number => {
      const open = successors.filter(({ block }) => left[block] > 0);
      if (open.length <= 1) return open[0]?.block ?? startAnywhere();
      return open[weighted(open.map((successor) => successor.count))(random)].block;
    };

    const order: number[] = [];
    while (order.length < count) {
      const block = order.length === 0 ? startAnywhere() : follow(blocks[order[order.length - 1]]);
      left[block]--;
      order.push(block);
    }
    return order;
  };
}

/** Each block's share of `count`, rounded up or down at random so that it is right on average and they add up. */
function quotas(blocks: readonly HlsBlock[], count: number, random: Random): number[] {
  const total = sum(blocks.map(({ executions }) => executions));
  const offset = random();
  const reached = (executions: number): number => Math.floor((executions / total) * count + offset);
  let before = 0;
  return blocks.map(({ executions }) => -reached(before) + reached((before += executions)));
}
