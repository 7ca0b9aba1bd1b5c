// The local variables of generated code.
import { type Code, F32, F64, I32, I64, type Local, local, type ValueType } from "../../wasm/code.js";
import { i32 } from "../../wasm/operators.js";

export const LOCAL_TYPES: ValueType[] = [];

function declare(type: ValueType): Local {
  return local(LOCAL_TYPES.push(type) - 1, type);
}

const several = (count: number, type: ValueType): Local[] => Array.from({ length: count }, () => declare(type));

/** The function's argument: which of its blocks to go to. */
export const label: Local = declare(I32);
export const budget: Local = declare(I32);
export const eventCursor: Local = declare(I32);
/** An access's address. `label` is needed only on the way from one block to another, so they share a local. */
export const address: Local = label;
export const scratch64: readonly Local[] = several(2, I64);
const forwardedBits = several(3, I64);

/** Every local slows the compiler down, so code with no floating-point arithmetic declares only these. */
export const INTEGER_LOCAL_TYPES: readonly ValueType[] = [...LOCAL_TYPES];

/** The interpreter's place in a listing. */
export const row: Local = declare(I32);
export const scratchSingle: Local = declare(F32);
export const scratchDouble: readonly Local[] = several(9, F64);

/** For results that later instructions of a block use. */
export const forwarded = { bits: forwardedBits, double: several(6, F64), single: several(6, F32) } as const;

/** The address to go with an offset in `State`. */
export const STATE: Code = i32.constant(0);
