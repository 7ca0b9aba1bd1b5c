import { type BlockDecoder, type DecodedBlock, kindOf, MAX_BLOCK_LENGTH } from "./blocks.js";

/** The time that V8 takes to optimise a function grows faster than its size. */
const SIZE_GOAL = 600;
/** Some repeated code keeps a hot loop in one function; without a limit, each case of a switch would copy it all. */
const REPEAT_LIMIT = 100;

export const MAX_REGION_LENGTH: number = SIZE_GOAL + MAX_BLOCK_LENGTH;

/** Whether a block has been translated already, has run often enough to be worth it, or neither. */
export type Standing = "translated" | "warm" | "cold";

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

/** Where a block's last instruction calls, if the instruction itself says. */
export const calleeOf = ({ last }: DecodedBlock): number | undefined =>
  kindOf(last) === "call" ? last.pc + last.immediate : undefined;

function comesBack({ last }: DecodedBlock): boolean {
  return ["call", "indirectCall"].includes(kindOf(last)) || last.definition.behaviour.form === "stop";
}

/** The blocks that become one WebAssembly function, in address order: roughly, the used part of a program's function. */
export function discoverRegion(
  start: number,
  decoder: BlockDecoder,
  standingOf: (pc: number) => Standing,
): DecodedBlock[] {
  const blocks: DecodedBlock[] = [];
  const reached = new Set([start]);
  let size = 0;
  let repeated = 0;
  for (const pc of reached) {
    if (size >= SIZE_GOAL) break;
    const standing = standingOf(pc);
    if (standing === "cold" || (standing === "translated" && repeated >= REPEAT_LIMIT)) continue;
    const block = decoder.blockAt(pc);
    if (block === undefined) continue;
    if (standing === "translated") repeated += block.instructions.length;
    size += block.instructions.length;
    blocks.push(block);
    for (const successor of successors(block)) reached.add(successor);
    if (comesBack(block)) reached.add(block.end);
  }
  return blocks.sort((a, b) => a.pc - b.pc);
}
