// A plain executable cannot count its instructions. To act at a place in its run, it counts the passes of one of them.
import type { Block } from "../../model/events.js";
import type { AddressSpace } from "../address-space.js";
import type { Instruction } from "../isa/definition.js";
import { COUNTER_NAMES } from "../isa/system.js";
import { instructionAt } from "../translate/blocks.js";
import type { Footprint } from "./footprint.js";

/** An instruction of the program that is replaced by a jump, to code that counts and then does what it would have done. */
export interface Tripwire {
  /** How many instructions of the run lie before the pass on which it trips. */
  readonly at: number;
  readonly pc: number;
  /** That one included. */
  readonly passes: number;
  /** Those that the jump's four bytes cover. */
  readonly displaced: readonly Instruction[];
  /** A register that it may use. */
  readonly register: number;
  /** Whether the program leaves that register alone, so that it can hold the count. If not, it is about to overwrite it. */
  readonly keepsCount: boolean;
}

export const JUMP_BYTES = 4;

/** The instructions that each pass adds. */
export const costOfPass = ({ keepsCount }: Pick<Tripwire, "keepsCount">): number => (keepsCount ? 4 : 9);

const INTEGER_REGISTERS = 32;
const ALL_REGISTERS = -1;

/** Looks for the tripwire at or after a place that adds the fewest instructions: its own, and those up to it. */
export class TripwireSearch {
  best: Tripwire | undefined;
  readonly #space: AddressSpace;
  readonly #footprint: Footprint;
  readonly #place: number;
  readonly #takesFirst: boolean;
  #leastCost: number = Infinity;
  readonly #blocks: Block[] = [];
  /** By a block's id. */
  readonly #runs: Map<number, { count: number }> = new Map();
  /** By an instruction's address, the counts of all the blocks that have it. */
  readonly #holders: Map<number, { count: number }[]> = new Map();
  readonly #starts: Set<number> = new Set();
  /** A bit for each integer register. */
  #usedRegisters: number = 1;

  /** If it `takesFirst`, being on time is all that matters. */
  constructor(space: AddressSpace, footprint: Footprint, place: number, takesFirst: boolean) {
    this.#space = space;
    this.#footprint = footprint;
    this.#place = place;
    this.#takesFirst = takesFirst;
  }

  /** Whether nothing from this count on could be better. */
  isOverAt(now: number): boolean {
    return now - this.#place >= this.#leastCost;
  }

  /** Before each block of the run, from where the tripwire is laid. */
  see(block: Block, now: number): void {
    const runs = this.#runs.get(block.id);
    if (runs) runs.count++;
    else this.#meet(block);
    if (now >= this.#place) this.#consider(block, now);
  }

  /** The kernel has set this register; by default, all. */
  noteWritten(register?: number): void {
    this.#usedRegisters |= register === undefined ? ALL_REGISTERS : 1 << register;
  }

  #meet(block: Block): void {
    const runs = { count: 1 };
    this.#runs.set(block.id, runs);
    this.#blocks.push(block);
  }

  #index(block: Block): void {
    this.#starts.add(block.pc);
    for (const { pc, destination, sources } of block.instructions) {
      this.#holders.set(pc, [...(this.#holders.get(pc) ?? []), this.#runs.get(block.id) as { count: number }]);
      for (const register of [destination, ...sources]) if (register < INTEGER_REGISTERS) this.noteWritten(register);
    }
  }

  #consider(block: Block, now: number): void {
    for (let met; (met = this.#blocks.pop());) this.#index(met);
    const passes = (this.#holders.get(block.pc) ?? []).reduce((sum, { count }) => sum + count, 0);
    const keepsCount = this.#usedRegisters !== ALL_REGISTERS;
    const cost = this.#takesFirst ? 0 : now - this.#place + passes * costOfPass({ keepsCount });
    const displaced = cost < this.#leastCost ? this.#displacedFrom(block) : undefined;
    if (displaced === undefined) return;
    const register = keepsCount ? 31 - Math.clz32(~this.#usedRegisters) : overwrittenBy(displaced[0]);
    if (register === undefined) return;
    this.best = { at: now, pc: block.pc, passes, displaced, register, keepsCount };
    this.#leastCost = cost;
  }

  /** Undefined if the start of this block cannot be moved. */
  #displacedFrom({ pc, instructions }: Block): Instruction[] | undefined {
    const covered = instructions.filter((instruction) => instruction.pc < pc + JUMP_BYTES);
    const last = covered[covered.length - 1];
    if (last.pc + last.bytes < pc + JUMP_BYTES || (last.pc !== pc && this.#starts.has(last.pc))) return undefined;
    // A store-conditional may fail on another simulator, and the passes would then be others.
    if (instructions.some(({ kind }) => kind === "atomic")) return undefined;
    for (let byte = pc; byte < pc + JUMP_BYTES; byte++) if (!this.#footprint.isPlainCode(byte)) return undefined;
    const displaced = covered.map((instruction) => instructionAt(this.#space, instruction.pc));
    return displaced.every(runsAnywhere) ? displaced : undefined;
  }
}

function runsAnywhere(instruction: Instruction | undefined): instruction is Instruction {
  if (instruction === undefined) return false;
  const { name, behaviour } = instruction.definition;
  return !["jump", "jumpRegister", "stop"].includes(behaviour.form) && ![...COUNTER_NAMES, "auipc"].includes(name);
}

function overwrittenBy({ rd, rs1, rs2 }: Instruction): number | undefined {
  return rd > 0 && rd < INTEGER_REGISTERS && rd !== rs1 && rd !== rs2 ? rd : undefined;
}
