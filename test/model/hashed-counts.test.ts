import fc from "fast-check";
import { expect, test } from "vitest";
import { hasherFor } from "../../kernel-lib/model/hashed-counts.js";
import { hashAddress } from "../../kernel-lib/model/vectors.js";

const addresses = Uint32Array.of(2, 4, 6, 8, 14, 22);
const entry = fc.tuple(fc.nat(addresses.length - 1), fc.integer({ min: 1, max: 1000 }));
const anyVectors = fc.array(fc.uniqueArray(entry, { selector: ([dimension]) => dimension }), {
  minLength: 1,
  maxLength: 45,
  size: "max",
});

test("a first reading, running totals and the coarser profile all give the plain sums", () => {
  fc.assert(
    fc.property(anyVectors, fc.constantFrom(1, 3, 10, 15, 20), (vectors, stride) => {
      const profile = {
        instructions: 1000 * vectors.length - 300,
        period: 1000,
        addresses,
        offsets: Uint32Array.from([...vectors, []], (_, index) => vectors.slice(0, index).flat().length),
        dimensions: Uint32Array.from(vectors.flat(), ([dimension]) => dimension),
        counts: Uint32Array.from(vectors.flat(), ([, count]) => count),
      };
      for (const lowest of [1, 1, 2]) {
        const bits = [lowest, 3];
        const hash = hasherFor(profile, bits);
        for (let first = 0; first < vectors.length; first += stride) {
          const sums = new Float64Array(4);
          for (const [dimension, count] of vectors.slice(first, first + stride).flat())
            sums[hashAddress(addresses[dimension], bits)] += count;
          const end = Math.min(1000 * (first + stride), profile.instructions);
          expect(hash(1000 * first, end, new Float64Array(4).fill(9))).toEqual(sums);
        }
      }
    }),
  );
});
