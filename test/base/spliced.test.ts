import fc from "fast-check";
import { expect, test } from "vitest";
import { CHUNK, LongArray } from "../../kernel-lib/base/long-array.js";
import { spliced } from "../../kernel-lib/base/spliced.js";
import { Store } from "../../kernel-lib/store/store.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const LENGTH = 4 * CHUNK + 5;
const anyCut = fc.oneof(fc.noBias(fc.nat(LENGTH)), fc.constantFrom(0, CHUNK, 2 * CHUNK + 1, LENGTH));

test("pieces of stored arrays are stored as one, and only chunks with a cut are unpacked", () => {
  const store = new Store(temporaryFolder());
  const whole = [0, 1, 2].map((piece) => Uint32Array.from({ length: LENGTH }, (_, place) => 3 * place + piece));
  fc.assert(
    fc.property(anyCut, anyCut, (one, other) => {
      const cuts = [0, Math.min(one, other), Math.max(one, other), LENGTH];
      let unpacked = 0;
      const pieces = whole.map((values, piece) => {
        store.write(`piece-${piece}`, LongArray.of(values.subarray(0, cuts[piece + 1])));
        const { length, chunk, packed } = store.read(`piece-${piece}`) as LongArray<Uint32Array>;
        const array = new LongArray(Uint32Array, length, (index) => (unpacked++, chunk(index)), packed);
        return { array, first: cuts[piece], end: cuts[piece + 1] };
      });
      store.write("all", spliced(Uint32Array, pieces));
      const expected = Buffer.concat(whole.map((values, piece) => bytesOf(values.slice(cuts[piece], cuts[piece + 1]))));
      expect(bytesOf((store.read("all") as LongArray<Uint32Array>).whole()).equals(expected)).toBe(true);
      expect(unpacked).toBeLessThanOrEqual(4);
    }),
    { numRuns: 15 },
  );
});

const bytesOf = (values: Uint32Array) => Buffer.from(values.buffer);
