export const bits = (word: number, high: number, low: number): number => (word << (31 - high)) >>> (31 - high + low);

export const signExtend = (value: number, width: number): number => (value << (32 - width)) >> (32 - width);

/** The opposite of `gather`. */
export function scatter(value: number, top: number, order: readonly number[]): number {
  return order.reduce((word, place, index) => word | (((value >>> place) & 1) << (top - index)), 0);
}

/** Collects an immediate from a word whose bits, from `top` down, are the immediate's bits `order`. */
export function gather(word: number, top: number, order: readonly number[]): number {
  let value = 0;
  for (let index = 0; index < order.length; index++) value |= ((word >>> (top - index)) & 1) << order[index];
  return value;
}
