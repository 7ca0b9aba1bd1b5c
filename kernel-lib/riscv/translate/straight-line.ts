// Translates the instructions that do not transfer control.
import type { Behaviour, Instruction } from "../isa/definition.js";
import { GIVE_UP } from "../isa/fast-float.js";
import { address, fullAddress, read, registers, write } from "../isa/locals.js";
import { ADDRESS_LIMIT, PAGE_BITS, PERMISSIONS_BASE, READ, WRITE } from "../layout.js";
import { block, br, brIf, call, type Code, drop, F64, type Label, select, VOID } from "../../wasm/code.js";
import { f64, i32, i64 } from "../../wasm/operators.js";

/** Takes the pc of the instruction whose access to `fullAddress` is not allowed. */
export const BAD_ACCESS: Label = "bad access";

export function translateInstruction(instruction: Instruction, floatFlags: boolean): Code {
  const { behaviour } = instruction.definition;
  switch (behaviour.form) {
    case "compute":
      return write(instruction.rd, behaviour.value(instruction));
    case "effect":
      return behaviour.effect(instruction);
    case "access":
      return [checkedAddress(instruction, behaviour), behaviour.effect(instruction)];
    case "float":
      return write(instruction.rd, floatResult(instruction, floatFlags ? undefined : behaviour.fast?.(instruction)));
    default:
      return [];
  }
}

function checkedAddress(
  { pc, rs1, immediate, definition }: Instruction,
  { bytes, writes }: Behaviour & { form: "access" },
): Code {
  // Page 0 is never mapped, so an address past the limit can stand in for one there and share its test.
  const page = select(
    i64.ltU(fullAddress.get, i64.constant(ADDRESS_LIMIT)),
    i32.shrU(address.get, i32.constant(PAGE_BITS)),
    i32.constant(0),
  );
  const forbidden = i32.eqz(i32.and(i32.load8U(PERMISSIONS_BASE, page), i32.constant(writes ? WRITE : READ)));
  const bad =
    definition.kind === "atomic" ? i32.or(forbidden, i32.and(address.get, i32.constant(bytes - 1))) : forbidden;
  return [
    address.set(i32.wrap(fullAddress.tee(i64.add(read(rs1), i64.constant(immediate))))),
    drop([i32.constant(pc), brIf(BAD_ACCESS, bad)]),
  ];
}

function floatResult({ pc, rd, rs1, rs2, rs3 }: Instruction, fast: Code | undefined): Code {
  const isFloat = (register: number): boolean => registers[register].type === F64;
  const operands = [rs1, rs2, rs3].map((register) =>
    isFloat(register) ? i64.reinterpret(read(register)) : read(register),
  );
  const exactBits = call(0, i32.constant(pc), ...operands);
  const exact = isFloat(rd) ? f64.reinterpret(exactBits) : exactBits;
  return fast === undefined
    ? exact
    : block("result", registers[rd].type, block(GIVE_UP, VOID, fast, br("result")), exact);
}
