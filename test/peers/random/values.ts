// Register contents that are likely to find mistakes.
import { type Dice, times } from "./dice.js";

export const EDGE_INTEGERS = [0n, 1n, 5n, 6n, 24n, 31n, 32n, 53n, 63n]
  .flatMap((power) => [-1n, 0n, 1n].map((step) => (1n << power) + step))
  .flatMap((value) => [value, -value].map((signed) => BigInt.asUintN(64, signed)));

/** Bits that are random, sparse or in long runs: the last two lead to ties and to carries. */
function pattern(dice: Dice, count: number): bigint {
  const bit = () => 1n << BigInt(dice.between(0, count));
  const make = dice.pick([
    () => dice.bits(count),
    () => dice.bits(count) * bit(),
    () => bit() + bit(),
    () => bit() - bit(),
    () => bit() - bit() + bit() - bit(),
    () => BigInt(dice.between(-3, 3)),
  ]);
  return BigInt.asUintN(count, make());
}

export const integer = (dice: Dice): bigint =>
  dice.chance(0.3) ? dice.pick(EDGE_INTEGERS) : pattern(dice, dice.pick([31, 32, 64, 64]));

export type Triple = [bigint, bigint, bigint];

export class Precision {
  readonly #fractionBits: number;
  readonly #bias: number;
  readonly #sign: bigint;
  readonly #box: bigint;
  readonly #host: Float32Array | Float64Array;

  constructor(exponentBits: number, fractionBits: number) {
    this.#fractionBits = fractionBits;
    this.#bias = 2 ** (exponentBits - 1) - 1;
    this.#sign = 1n << BigInt(exponentBits + fractionBits);
    this.#box = (1n << 64n) - 2n * this.#sign;
    this.#host = this.#box === 0n ? new Float64Array(1) : new Float32Array(2);
  }

  /** Zeros, subnormals, the ends of the normal range, infinities, both kinds of NaN, and an unboxed single. */
  get specials(): bigint[] {
    const unit = 1n << BigInt(this.#fractionBits);
    const [one, infinity] = [BigInt(this.#bias) * unit, this.#sign - unit];
    const finite = [0n, 1n, unit - 1n, unit, one - unit - 1n, one - unit, one - 1n, one, one + 1n, infinity - 1n];
    const magnitudes = [...finite, infinity, infinity + 1n, infinity + unit / 2n + 1n];
    return [...magnitudes.flatMap((bits) => [this.#box | bits, this.#box | this.#sign | bits]), one];
  }

  value(dice: Dice): bigint {
    if (dice.chance(0.05)) return dice.pick(this.specials);
    if (dice.chance(0.02)) return dice.bits(64);
    return this.#withExponent(dice, this.#exponent(dice));
  }

  /** Hard operands for a × b + c. */
  fusedTriple(dice: Dice): Triple {
    const [first, product] = [this.#exponent(dice), this.#exponent(dice)];
    const [a, b] = [first, product - first].map((exponent) => this.#withExponent(dice, exponent));
    const precision = this.#fractionBits + 1;
    const rounded = this.#fromHost(this.#toHost(a) * this.#toHost(b));
    const addend = dice.pick([
      // Cancels all of the product but its last bits.
      () => this.#nudged(dice, rounded),
      // Puts one term at the other's rounding point, where its own last bits break the tie.
      () => this.#withExponent(dice, product + dice.pick([-2, -1, 1]) * precision + dice.between(-2, 2)),
      () => this.#withExponent(dice, product + dice.between(-3 * precision, 3 * precision)),
      () => this.value(dice),
    ]);
    return dice.chance(0.2) ? this.#almostTie(dice, product) : [a, b, addend()];
  }

  /** Hard operands for a ± b. */
  closeTriple(dice: Dice): Triple {
    const exponent = this.#exponent(dice);
    const a = this.#withExponent(dice, exponent);
    const overlapping = this.#withExponent(dice, exponent - dice.between(0, this.#fractionBits + 3));
    return [a, dice.chance(0.3) ? this.#nudged(dice, a) : overlapping, a];
  }

  /** A product within a hair of half the addend's last place, so that rounding twice goes wrong. */
  #almostTie(dice: Dice, exponent: number): Triple {
    const a = this.#withExponent(dice, dice.between(-2, 2));
    const b = this.#nudged(dice, this.#fromHost((dice.pick([1, 1, 3]) * 2 ** exponent) / this.#toHost(a)));
    return [a, b, this.#withExponent(dice, exponent + this.#fractionBits + dice.between(1, 2))];
  }

  #exponent(dice: Dice): number {
    const bias = this.#bias;
    const underflows = [-bias - this.#fractionBits, -bias, -bias + this.#fractionBits, -bias + 2 * this.#fractionBits];
    // Those of the integer types, of singles, and at which a double's product is no longer split exactly.
    const limits = [this.#fractionBits, 31, 63, 127, -126, -149, -900, 996].filter((limit) => Math.abs(limit) < bias);
    const centres = [0, 0, bias, dice.pick(underflows), dice.pick(limits), dice.between(-bias, bias)];
    return dice.pick(centres) + dice.between(-3, 3);
  }

  #withExponent(dice: Dice, exponent: number): bigint {
    const field = Math.min(exponent + this.#bias, 2 * this.#bias);
    const unit = 1n << BigInt(this.#fractionBits);
    const fraction = pattern(dice, this.#fractionBits);
    const magnitude = field > 0 ? BigInt(field) * unit + fraction : (unit + fraction) >> BigInt(1 - field);
    return this.#box | dice.pick([0n, this.#sign]) | magnitude;
  }

  #nudged(dice: Dice, bits: bigint): bigint {
    return BigInt.asUintN(64, bits + dice.pick([0n, 0n, 1n, -1n, 2n])) ^ dice.pick([0n, this.#sign]);
  }

  #toHost(bits: bigint): number {
    new BigUint64Array(this.#host.buffer)[0] = bits;
    return this.#host[0];
  }

  #fromHost(value: number): bigint {
    this.#host[0] = value;
    return this.#box | new BigUint64Array(this.#host.buffer)[0];
  }
}

export const PRECISIONS = { s: new Precision(8, 23), d: new Precision(11, 52) };

export const pairsOf = (values: bigint[]): Triple[] => values.flatMap((a) => values.map((b): Triple => [a, b, 0n]));
export const tripleOf = (make: () => bigint) => times(3, make) as Triple;
