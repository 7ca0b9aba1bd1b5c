export const bits = (word: number, high: number, low: number): number => (word << (31 - high)) >>> (31 - high + low);

export const signExtend = (value: number, width: number): number => (value << (32 - width)) >> (32 - width);

/** Collects an immediate from a word whose bits, from `top` down, are the immediate's bits `order`. */
export function gather(word: number, top: number, order: readonly number[]): number {
  return order.reduce((value, place, index) => value | (((word >>> (top - index)) & 1) << place), 0);
}
