import { type Code, I32, I64, select } from "./code.js";
import { i32, i64, type IntegerOperators } from "./operators.js";

export type IntegerType = typeof I32 | typeof I64;

/** A number stands for a constant of whatever type its place calls for. */
export type Operand = Value | number;

type BinaryName = Exclude<keyof IntegerOperators, "constant" | "eqz">;

/** An unsigned integer that generated code will compute. It is evaluated afresh wherever it is used. */
export class Value {
  readonly type: IntegerType;
  readonly #code: () => Code;

  constructor(type: IntegerType, code: () => Code) {
    this.type = type;
    this.#code = code;
  }

  get code(): Code {
    return this.#code();
  }

  plus(other: Operand): Value {
    return this.#apply("add", other);
  }
  minus(other: Operand): Value {
    return this.#apply("sub", other);
  }
  times(other: Operand): Value {
    return this.#apply("mul", other);
  }
  and(other: Operand): Value {
    return this.#apply("and", other);
  }
  or(other: Operand): Value {
    return this.#apply("or", other);
  }
  xor(other: Operand): Value {
    return this.#apply("xor", other);
  }
  shiftLeft(bits: Operand): Value {
    return this.#apply("shl", bits);
  }
  shiftRight(bits: Operand): Value {
    return this.#apply("shrU", bits);
  }
  is(other: Operand): Value {
    return this.#apply("eq", other, I32);
  }
  isNot(other: Operand): Value {
    return this.#apply("ne", other, I32);
  }
  below(other: Operand): Value {
    return this.#apply("ltU", other, I32);
  }
  above(other: Operand): Value {
    return this.#apply("gtU", other, I32);
  }
  atLeast(other: Operand): Value {
    return this.#apply("geU", other, I32);
  }

  /** How many of the low 32 bits are set. */
  get ones(): Value {
    return new Value(I32, () => i32.countOnes(codeAs(I32, this)));
  }

  get trailingZeros(): Value {
    return new Value(I32, () => i32.countTrailingZeros(codeAs(I32, this)));
  }

  /** The place of the highest of the low 32 bits that is set. */
  get highestBit(): Value {
    return new Value(I32, () => i32.countLeadingZeros(codeAs(I32, this))).xor(31);
  }

  #apply(name: BinaryName, other: Operand, type: IntegerType = this.type): Value {
    return new Value(type, () => (this.type === I32 ? i32 : i64)[name](this.code, codeAs(this.type, other)));
  }
}

/** Widens or narrows as needed. */
export function codeAs(type: IntegerType, operand: Operand): Code {
  if (typeof operand === "number") return type === I32 ? i32.constant(operand | 0) : i64.constant(operand);
  if (operand.type === type) return operand.code;
  return type === I32 ? i32.wrap(operand.code) : i64.extendU(operand.code);
}

export const as32 = (operand: Operand): Value => new Value(I32, () => codeAs(I32, operand));
export const as64 = (operand: Operand): Value => new Value(I64, () => codeAs(I64, operand));

/** Chooses without a branch. The result has the type of `whenTrue`. */
export function pick(condition: Value, whenTrue: Value, whenFalse: Operand): Value {
  return new Value(whenTrue.type, () => select(condition.code, whenTrue.code, codeAs(whenTrue.type, whenFalse)));
}
