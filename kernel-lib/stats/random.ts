/** Uniform numbers in [0, 1). */
export type Random = () => number;

/**
 * A repeatable stream for a 32-bit seed: a counter stepped by the golden ratio and mixed by MurmurHash3's finaliser.
 * The seed is mixed first, so that neighbouring seeds give unrelated streams.
 */
export function seededRandom(seed: number): Random {
  let counter = mix(seed + 1);
  return () => (mix((counter = (counter + 0x9e3779b9) | 0)) >>> 0) / 2 ** 32;
}

function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
