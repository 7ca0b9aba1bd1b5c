/**
 * The places of some whole numbers, none negative, from that of the smallest to that of the largest.
 *
 * @example risingOrder([70, 10, 40]) // [1, 2, 0]
 */
export function risingOrder(values: readonly number[]): number[] {
  const { length } = values;
  if (values.some((value) => (value + 1) * length > Number.MAX_SAFE_INTEGER))
    return [...values.keys()].sort((a, b) => values[a] - values[b]);
  // A value and its place share one number, since a typed array sorts several times faster with no comparator.
  const keys = new Float64Array(length);
  for (let place = 0; place < length; place++) keys[place] = values[place] * length + place;
  keys.sort();
  return values.map((_, rank) => keys[rank] - length * Math.floor(keys[rank] / length));
}
