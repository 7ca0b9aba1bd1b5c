import { type Block, type InstructionKind, NO_REGISTER, type StaticInstruction } from "../../model/events.js";
import { LIMITS, requireWithin } from "../limits.js";
import type { AddressMap } from "./address-map.js";
import { branchKind, INSTRUCTION_POINTER, isOrdinary } from "./record.js";

/** What a record does to memory, once only one of its accesses is kept. */
export const ACCESS_KINDS = ["intAlu", "load", "store", "atomic"] as const;

/** An instruction as it was reached from the start of a block. One address may run with several sets of operands. */
export interface Step {
  readonly pc: number;
  /** The destination registers and, above them, the index in `ACCESS_KINDS`. */
  readonly effects: number;
  readonly sources: number;
  readonly instruction: Omit<StaticInstruction, "bytes">;
  readonly transfersControl: boolean;
  readonly previous: Step | undefined;
  readonly following: Step[];
  /** The ids of the blocks that end here, by this instruction's length. */
  readonly endings: number[];
}

/** Finds the blocks of a trace, which lists only instructions. It grows with the code, not with the trace. */
export class BlockTree {
  readonly blocks: Block[] = [];
  readonly #path: string;
  readonly #addresses: AddressMap;
  readonly #starts: Map<number, Step[]> = new Map();
  #steps: number = 0;

  constructor(path: string, addresses: AddressMap) {
    this.#path = path;
    this.#addresses = addresses;
  }

  step(previous: Step | undefined, pc: number, effects: number, sources: number): Step {
    let known = previous === undefined ? this.#starts.get(pc) : previous.following;
    if (known === undefined) this.#starts.set(pc, (known = []));
    for (const step of known) if (step.pc === pc && step.effects === effects && step.sources === sources) return step;

    requireWithin(this.#path, ++this.#steps, LIMITS.blocks, "different instructions");
    const step = { pc, effects, sources, ...decode(pc, effects, sources), previous, following: [], endings: [] };
    known.push(step);
    return step;
  }

  /** The id of the block that ends with this step. */
  end(last: Step, bytes: number): number {
    return (last.endings[bytes] ??= this.#addBlock(last, bytes));
  }

  #addBlock(last: Step, lastBytes: number): number {
    const instructions: StaticInstruction[] = [];
    for (let step: Step | undefined = last; step !== undefined; step = step.previous) {
      const bytes = step === last ? lastBytes : instructions[0].pc - step.instruction.pc;
      instructions.unshift({ ...step.instruction, bytes });
    }
    const accesses = instructions.filter(({ accessBytes }) => accessBytes > 0).length;
    const [{ pc }] = instructions;
    const tracedPc = this.#addresses.unfold(pc);
    return this.blocks.push({ id: this.blocks.length, pc, instructions, accesses, tracedPc }) - 1;
  }
}

function decode(pc: number, effects: number, sourceBytes: number): Pick<Step, "instruction" | "transfersControl"> {
  const registersIn = (word: number, count: number): number[] =>
    Array.from({ length: count }, (_, place) => (word >>> (8 * place)) & 0xff);
  const [destinations, sources] = [registersIn(effects, 2), registersIn(sourceBytes, 4)];
  const control = branchKind(destinations, sources);
  const kind: InstructionKind = control ?? ACCESS_KINDS[effects >>> 16];
  const carriesData = (register: number): boolean => register !== NO_REGISTER && register !== INSTRUCTION_POINTER;
  return {
    transfersControl: control !== undefined,
    instruction: {
      pc: pc >>> 0,
      kind,
      destination: destinations.find(isOrdinary) ?? destinations.find(carriesData) ?? NO_REGISTER,
      sources: [...new Set(sources.filter(carriesData))].slice(0, 3),
      // A trace gives no sizes, so a load depends on a store only at the very same address.
      accessBytes: Number(control === undefined && kind !== "intAlu"),
    },
  };
}
