// Why an instruction could not run, in the words that its user will read.
import type { AddressSpace } from "./address-space.js";
import type { Hart } from "./hart.js";
import { extensionOf } from "./isa/other-extensions.js";
import { isBelowStack, STACK_BYTES } from "./linux/startup.js";
import { Fault, hex, Signal } from "./program-error.js";
import { instructionAt, wordAt } from "./translate/blocks.js";

/** A segmentation fault's code, where the page is mapped. */
const NOT_PERMITTED = 2;

/** The instruction at `from` has led to an address that holds no legal one. */
export function cannotExecute(space: AddressSpace, pc: bigint, from: number): Fault {
  const found = wordAt(space, Number(pc));
  if (found === undefined)
    return new Fault(`jump to the wild address ${hex(pc)}, which holds no code`, Signal.segmentation, from, pc);
  const word = found >>> 0;
  const extension = extensionOf(word);
  const origin = extension === undefined ? "" : `, from ${extension}`;
  const cause = `illegal instruction ${hex(word)}${origin} (only RV64GC with Zba, Zbb and Zbs is supported)`;
  return new Fault(cause, Signal.illegalInstruction, Number(pc), pc);
}

/** The address that the load or store at `pc` is about to access. */
export function accessedBy(space: AddressSpace, { registers }: Hart, pc: number): bigint {
  const { rs1 = 0, immediate = 0 } = instructionAt(space, pc) ?? {};
  return BigInt.asUintN(64, registers[rs1] + BigInt(immediate));
}

export function badAccess(space: AddressSpace, hart: Hart, pc: number): Fault {
  const { definition } = instructionAt(space, pc) ?? {};
  const address = accessedBy(space, hart, pc);
  const { bytes, writes } =
    definition?.behaviour.form === "access" ? definition.behaviour : { bytes: 1, writes: false };
  const access = writes ? "store to" : "load from";
  if (!space.isMapped(Number(address), 1)) {
    const cause = isBelowStack(Number(address))
      ? `stack overflow: ${access} ${hex(address)}, just past the stack's ${STACK_BYTES / 2 ** 20} MiB`
      : `segmentation fault: ${access} the wild address ${hex(address)}, which is not mapped`;
    return new Fault(cause, Signal.segmentation, pc, address);
  }
  if (definition?.kind === "atomic" && Number(address) % bytes !== 0)
    return new Fault(`bus error: atomic access to the misaligned address ${hex(address)}`, Signal.bus, pc, address);
  const cause = `segmentation fault: ${access} the protected address ${hex(address)}`;
  return new Fault(cause, Signal.segmentation, pc, address, NOT_PERMITTED);
}
