// The local variables of generated code.
import { type Code, F32, F64, I32, I64, type Local, local, type ValueType } from "../../wasm/code.js";
import { i32 } from "../../wasm/operators.js";

export const LOCAL_TYPES: ValueType[] = [];

const indices = (count: number, type: ValueType): number[] =>
  Array.from({ length: count }, () => LOCAL_TYPES.push(type) - 1);
const several = (count: number, type: ValueType): Local[] => indices(count, type).map((index) => local(index, type));
const declare = (type: ValueType): Local => several(1, type)[0];

// A routine's arguments: which of its blocks to go to, how many instructions may run, and how deep calls may go.
export const label: Local = declare(I32);
export const budget: Local = declare(I32);
export const depth: Local = declare(I32);

export const eventCursor: Local = declare(I32);
/** An access's address. `label` is needed only on the way from one block to another, so they share a local. */
export const address: Local = label;
export const scratch64: readonly Local[] = several(2, I64);
const forwardedBits = indices(3, I64);
/** For the registers that a loop uses most. */
export const RESIDENT_LOCALS: readonly number[] = indices(8, I64);

/** Every local slows the compiler down, so code with no floating-point arithmetic declares only these. */
export const INTEGER_LOCAL_TYPES: readonly ValueType[] = [...LOCAL_TYPES];

/** The interpreter's place in a listing. */
export const row: Local = declare(I32);
/** The field of a listing's header that may lead to the next listing. */
export const shortcut: Local = declare(I32);
export const scratchSingle: Local = declare(F32);
export const scratchDouble: readonly Local[] = several(9, F64);

/** The indices of the locals for results that later instructions of a block use. */
export const FORWARDING = { bits: forwardedBits, double: indices(6, F64), single: indices(6, F32) } as const;

/** The address to go with an offset in `State`. */
export const STATE: Code = i32.constant(0);
