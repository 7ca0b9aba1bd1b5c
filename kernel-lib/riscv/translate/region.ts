import { type DecodedBlock, Exit, MAX_BLOCK_LENGTH } from "./blocks.js";
import { layOut } from "./control-flow.js";

/** The time that V8 takes to optimise a function grows faster than its size. */
const SIZE_GOAL = 2000;

export const MAX_REGION_LENGTH: number = SIZE_GOAL + MAX_BLOCK_LENGTH;

/** The blocks that become one routine: roughly, the used part of a program's function. */
export interface Region {
  /** In the order of their labels. All jumps through a register go to one place that has no block, the switch. */
  readonly places: readonly (DecodedBlock | undefined)[];
  readonly loopSizes: readonly number[];
  /** The addresses within the region that the switch looks for. */
  readonly cases: readonly number[];
}

export const switches = ({ exit, target }: DecodedBlock): boolean => exit === Exit.jump && target === undefined;

/** Where a block goes on within its function, as far as its code says. What follows it in memory comes last. */
export function successors({ exit, target, end }: DecodedBlock): number[] {
  if (exit === Exit.branch) return [target as number, end];
  if (exit === Exit.jump) return target === undefined ? [] : [target];
  return exit === Exit.return ? [] : [end];
}

/** Takes in what can be reached from `start`, nearest first. `admit` gives the block at an address, if it is wanted. */
export function discoverRegion(
  start: DecodedBlock,
  admit: (pc: number) => DecodedBlock | undefined,
  targetsOf: (jump: number) => Iterable<number>,
): Region {
  const blocks = [start];
  const nodeAt = new Map([[start.pc, 0]]);
  const cases = new Set<number>();
  let size = start.instructions.length;
  const reach = (pc: number): number | undefined => {
    const block = nodeAt.has(pc) || size >= SIZE_GOAL ? undefined : admit(pc);
    if (block !== undefined) {
      nodeAt.set(pc, blocks.push(block) - 1);
      size += block.instructions.length;
    }
    return nodeAt.get(pc);
  };

  const edges: number[][] = [];
  for (const block of blocks) {
    const nodes: number[] = [];
    for (const pc of successors(block)) if (reach(pc) !== undefined) nodes.push(nodeAt.get(pc) as number);
    edges.push(nodes);
    if (switches(block)) for (const pc of targetsOf(block.lastPc)) if (reach(pc) !== undefined) cases.add(pc);
  }
  blocks.forEach((block, node) => switches(block) && edges[node].push(blocks.length));
  edges.push([...cases].map((pc) => nodeAt.get(pc) as number));

  const { order, loopSizes } = layOut(edges);
  return { places: order.map((node) => blocks.at(node)), loopSizes, cases: [...cases] };
}
