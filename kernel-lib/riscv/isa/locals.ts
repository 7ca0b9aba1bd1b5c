// The local variables of every translated function.
import { FIRST_FLOAT_REGISTER } from "../layout.js";
import { type Code, drop, F32, F64, I32, I64, type Local, local, type ValueType } from "../../wasm/code.js";
import { i32, i64 } from "../../wasm/operators.js";

export const LOCAL_TYPES: ValueType[] = [];

function declare(type: ValueType): Local {
  return local(LOCAL_TYPES.push(type) - 1, type);
}

const several = (count: number, type: ValueType): Local[] => Array.from({ length: count }, () => declare(type));

/** The function's argument: which of its blocks to go to. */
export const label: Local = declare(I32);
export const budget: Local = declare(I32);
export const eventCursor: Local = declare(I32);
export const nextPc: Local = declare(I64);
export const fullAddress: Local = declare(I64);
export const address: Local = declare(I32);

export const scratch64: readonly Local[] = several(2, I64);
export const scratchSingle: Local = declare(F32);
export const scratchDouble: readonly Local[] = several(9, F64);

/** Floating-point registers keep their raw bits in f64 locals, which moves never alter. */
export const registers: readonly Local[] = [...several(FIRST_FLOAT_REGISTER, I64), ...several(32, F64)];

export const read = (register: number): Code => (register === 0 ? i64.constant(0) : registers[register].get);
export const write = (register: number, value: Code): Code =>
  register === 0 ? drop(value) : registers[register].set(value);

/** A field of `State`, or a register's place there. */
export const STATE: Code = i32.constant(0);
