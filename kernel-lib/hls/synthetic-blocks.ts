// The paper's ladder. Each rung is one choice in this file, between a block's own statistics and the whole program's.
import type { Random } from "../stats/random.js";
import { packInstructions } from "../timing/script.js";
import { INSTRUCTION_KINDS } from "../model/events.js";
import { AverageCode } from "./average-code.js";
import { byFrequency, byMap } from "./block-order.js";
import type { Dice } from "./draws.js";
import { accessCount } from "./instruction-types.js";
import { mergedDistances } from "./merge-dependencies.js";
import type { HlsOwnRung, HlsRung, ImprovedHlsOptions } from "./options.js";
import {
  type AddEvents,
  distancesByRegister,
  eventsOf,
  hasTypicalStream,
  missesByAccess,
  requireOwnRungs,
} from "./own-rungs.js";
import type { HlsBlock, HlsProfile, MissRates } from "./profile.js";

/** Gives how many caches the next load or store misses. `access` is its number in the block. */
type NextAccess = (isStore: boolean, access: number) => number;

export interface SyntheticBlock {
  /** As in a script. */
  instructions: readonly number[];
  takenRate: number;
  branchMissRate: number;
  nextAccess: NextAccess;
  /** Only with our own rungs. */
  addEvents?: AddEvents;
}

export type Rungs = Record<HlsRung, boolean> &
  Pick<ImprovedHlsOptions, "mergeDependencies" | "mergeCutOff" | HlsOwnRung>;

/** Makes the blocks of one run. */
export type BlockMaker = (count: number, dice: Dice) => SyntheticBlock[];

export function blockMaker({ code, locality, blocks, thinned }: HlsProfile, rungs: Rungs): BlockMaker {
  const usesOwnRungs = requireOwnRungs("improvedHls", blocks, rungs);
  const average = new AverageCode(code);
  const averageMisses = { l1: locality.l1dMissRate, l2: locality.l2MissRate };
  const averageBranch = { takenRate: code.takenRate, branchMissRate: locality.branchMissRate };
  const ownKinds = onceEach((index) => blocks[index].kinds.map((kind) => INSTRUCTION_KINDS.indexOf(kind)));
  const ownDistances =
    rungs.mergeDependencies && rungs.dependencies && !rungs.registers
      ? mergedDistances(blocks, rungs.mergeCutOff, thinned?.lookAlikes)
      : blocks.map(({ distances }) => distances);
  const ownInstructions = onceEach((index) => packInstructions(ownKinds(index), ownDistances[index]));
  const order = rungs.blockMaps ? byMap(blocks) : byFrequency(blocks);

  const accessesOf = (block: HlsBlock, random: Random): NextAccess => {
    if (rungs.accessRates && !(rungs.streamInfo && hasTypicalStream(block))) return missesByAccess(block, random);
    if (rungs.streamInfo && block.stream.length > 0) return replay(block, random);
    const loads = (rungs.missRates && block.loads) || averageMisses;
    const stores = (rungs.missRates && block.stores) || averageMisses;
    return (isStore) => drawMisses(isStore ? stores : loads, random);
  };

  return (count, dice) => {
    // All copies of a block share one place in its stream.
    const accesses: NextAccess[] = new Array(blocks.length);
    const byRegister = distancesByRegister();
    const distancesOf = (index: number): number[] =>
      rungs.registers ? byRegister(blocks[index]) : ownDistances[index];
    const instructionsOf = (index: number): number[] => {
      if (rungs.sequences && rungs.dependencies && !rungs.registers) return ownInstructions(index);
      const length = rungs.dependencies ? blocks[index].kinds.length : average.length(dice.lengths);
      const kinds = rungs.sequences ? ownKinds(index) : average.kinds(length, dice.kinds);
      const distances = rungs.dependencies ? distancesOf(index) : average.distances(kinds, dice.distances);
      return packInstructions(kinds, distances);
    };
    return order(count, dice.order).map((index) => {
      const block = blocks[index];
      const { takenRate, branchMissRate } = rungs.branchRates ? block : averageBranch;
      const nextAccess = (accesses[index] ??= accessesOf(block, dice.data));
      const addEvents = usesOwnRungs ? eventsOf(block, rungs, dice.events) : undefined;
      return { instructions: instructionsOf(index), takenRate, branchMissRate, nextAccess, addEvents };
    });
  };
}

/** Most blocks are never drawn, and a few are drawn again and again. */
function onceEach<Value>(make: (index: number) => Value): (index: number) => Value {
  const made = new Map<number, Value>();
  return (index) => {
    if (!made.has(index)) made.set(index, make(index));
    return made.get(index) as Value;
  };
}

function drawMisses({ l1, l2 }: MissRates, random: Random): number {
  const draw = random();
  return draw >= l1 ? 0 : draw >= l1 * l2 ? 1 : 2;
}

/** Round and round, from the start of any of its executions: a rare block would otherwise only ever show its first. */
function replay({ stream, kinds }: HlsBlock, random: Random): NextAccess {
  const perExecution = accessCount(kinds);
  let cursor = perExecution * Math.floor((random() * stream.length) / perExecution);
  return () => {
    if (cursor === stream.length) cursor = 0;
    return stream[cursor++];
  };
}
