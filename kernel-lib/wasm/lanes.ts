import { emit, newLocal } from "./builder.js";
import { type Code, I32, type Local, V128 } from "./code.js";
import { i32x4 } from "./operators.js";
import { as32, type Operand, Value } from "./value.js";

export const LANES = 4;
export const LANE_BYTES = 4;

/** Four signed 32-bit numbers in generated code, computed where they are made. A comparison gives all bits or none. */
export class Lanes {
  readonly #local: Local = newLocal(V128);

  private constructor(code: Code) {
    emit(this.#local.set(code));
  }

  /** Lanes that are not given are 0. */
  static of(...lanes: number[]): Lanes {
    return new Lanes(i32x4.constant(Array.from({ length: LANES }, (_, lane) => lanes[lane] ?? 0)));
  }

  /** Lanes that are not given repeat the first. */
  static from([first, ...rest]: readonly Value[]): Lanes {
    const put = (vector: Code, value: Value, index: number): Code => i32x4.replacing(1 + index)(vector, value.code);
    return new Lanes(rest.reduce(put, i32x4.splat(first.code)));
  }

  static all(value: Operand): Lanes {
    return new Lanes(i32x4.splat(as32(value).code));
  }

  static at(base: number, offset: Operand = 0): Lanes {
    return new Lanes(i32x4.load(base, as32(offset).code));
  }

  /** The top bit of each lane. */
  get bits(): Value {
    return new Value(I32, () => i32x4.bitmask(this.#local.get));
  }

  set(other: Lanes): void {
    emit(this.#local.set(other.#local.get));
  }

  storeAt(base: number, offset: Operand = 0): void {
    emit(i32x4.store(base, as32(offset).code, this.#local.get));
  }

  is(other: Lanes): Lanes {
    return this.#with(i32x4.eq, other);
  }
  below(other: Lanes): Lanes {
    return this.#with(i32x4.ltS, other);
  }
  and(other: Lanes): Lanes {
    return this.#with(i32x4.and, other);
  }
  xor(other: Lanes): Lanes {
    return this.#with(i32x4.xor, other);
  }
  shiftLeft(bits: number): Lanes {
    return new Lanes(i32x4.shl(this.#local.get, as32(bits).code));
  }
  shiftRight(bits: number): Lanes {
    return new Lanes(i32x4.shrU(this.#local.get, as32(bits).code));
  }
  plus(other: Lanes): Lanes {
    return this.#with(i32x4.add, other);
  }
  max(other: Lanes): Lanes {
    return this.#with(i32x4.maxS, other);
  }

  /** Each lane one place on, behind the last of `before`. */
  behind(before: Lanes): Lanes {
    return this.#with(i32x4.shuffling([7, 0, 1, 2]), before);
  }

  /** Of a comparison. */
  pick(whenTrue: Lanes, whenFalse: Lanes): Lanes {
    return new Lanes(i32x4.select(this.#local.get, whenTrue.#local.get, whenFalse.#local.get));
  }

  #with(operator: (left: Code, right: Code) => Code, other: Lanes): Lanes {
    return new Lanes(operator(this.#local.get, other.#local.get));
  }
}
