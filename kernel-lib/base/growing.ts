/** The array itself if it has room for `length` numbers, or else a copy with room to spare. */
export function withRoom<Numbers extends Uint32Array | Float64Array>(array: Numbers, length: number): Numbers {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => Numbers)(Math.ceil(1.5 * length));
  larger.set(array);
  return larger;
}
