import { type BlockDecoder, type DecodedBlock, kindOf, MAX_BLOCK_LENGTH } from "./blocks.js";

/** The time that V8 takes to optimise a function grows faster than its size. */
const SIZE_GOAL = 600;
/** Some repeated code keeps a hot loop in one function; without a limit, each case of a switch would copy it all. */
const REPEAT_LIMIT = 30;

export const MAX_REGION_LENGTH: number = SIZE_GOAL + MAX_BLOCK_LENGTH;

/** The blocks that become one WebAssembly function: roughly, one function of the program. */
export interface Region {
  /** In address order. */
  readonly blocks: readonly DecodedBlock[];
  /** Addresses at which execution comes in from outside: the start, and wherever a call returns. */
  readonly entrances: ReadonlySet<number>;
}

/** Where a block may go without leaving its region. */
export function successors({ last, end }: DecodedBlock): number[] {
  switch (last.definition.behaviour.form) {
    case "branch":
      return [end, last.pc + last.immediate];
    case "jump":
      return kindOf(last) === "call" ? [] : [last.pc + last.immediate];
    case "jumpRegister":
    case "stop":
      return [];
    default:
      return [end];
  }
}

function comesBack({ last }: DecodedBlock): boolean {
  return ["call", "indirectCall"].includes(kindOf(last)) || last.definition.behaviour.form === "stop";
}

/** Follows branches outward from `start`, and adds the blocks that it takes to `translated`. */
export function discoverRegion(start: number, decoder: BlockDecoder, translated: Set<number>): Region {
  const blocks: DecodedBlock[] = [];
  const entrances = new Set([start]);
  const reached = new Set([start]);
  let size = 0;
  let repeated = 0;
  for (const pc of reached) {
    if (size >= SIZE_GOAL) break;
    const block = decoder.blockAt(pc);
    if (block === undefined || (translated.has(pc) && repeated >= REPEAT_LIMIT)) continue;
    if (translated.has(pc)) repeated += block.instructions.length;
    size += block.instructions.length;
    translated.add(pc);
    blocks.push(block);
    for (const successor of successors(block)) reached.add(successor);
    if (comesBack(block)) {
      reached.add(block.end);
      entrances.add(block.end);
    }
  }
  return { blocks: blocks.sort((a, b) => a.pc - b.pc), entrances };
}
