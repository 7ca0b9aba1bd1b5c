import fc from "fast-check";
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { CHUNK, LongArray } from "../../kernel-lib/base/long-array.js";
import { partsOf } from "../../kernel-lib/base/on-demand.js";
import { ArrayWriter } from "../../kernel-lib/base/spool.js";
import { seededRandom } from "../../kernel-lib/stats/random.js";
import { packChunk, packingInMemory, unpackChunk } from "../../kernel-lib/store/packing.js";
import { Store } from "../../kernel-lib/store/store.js";
import { encodeValue } from "../../kernel-lib/store/value-format.js";
import { temporaryFolder } from "../support/temporary-folder.js";

/** Each seed gives other numbers, so that no test finds another's chunks in memory. */
function numbers(length: number, seed: number) {
  const random = seededRandom(seed);
  return Uint32Array.from({ length }, () => 70_000 * random());
}
const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
const expectSame = (given, wanted) => expect(bytesOf(given).equals(bytesOf(wanted))).toBe(true);

function spooled(spool, values) {
  const writer = new ArrayWriter(values.constructor, spool);
  for (const value of values) writer.push(value);
  return writer.finish();
}

test("a chunk of any type comes back to the bit", () => {
  const anyChunk = fc.oneof(fc.uint16Array(), fc.uint32Array(), fc.uint32Array({ max: 300 }), fc.float64Array());
  fc.assert(
    fc.property(anyChunk, (whole) => {
      const chunk = whole.subarray(1);
      expectSame(unpackChunk(packChunk(chunk), chunk.constructor as never, chunk.length), chunk);
    }),
  );
});

test.each([0, 1, CHUNK - 1, CHUNK, 2 * CHUNK + 1])("%i numbers come back from the store", (length) => {
  const [store, values] = [new Store(temporaryFolder()), numbers(length, length)];
  store.writeFrom("key", (spool) => ({ inner: { values: spooled(spool, values) } }));
  expectSame((store.read("key") as { inner }).inner.values, values);
});

test.each(["before", "after"])("a store that is deleted %s the first chunk is written is made again", (when) => {
  const store = new Store(temporaryFolder());
  const values = numbers(2 * CHUNK + 1, when.length);
  store.writeFrom("key", (spool) => {
    if (when === "before") rmSync(store.folder, { recursive: true });
    const value = { values: spooled(spool, values) };
    if (when === "after") rmSync(store.folder, { recursive: true });
    return value;
  });
  expect(store.isSound("key")).toBe(true);
  expectSame((store.read("key") as { values }).values, values);
});

test("chunks reach the file as they are made, packed, and the entry appears only at the end", () => {
  const store = new Store(temporaryFolder());
  store.writeFrom("key", (spool) => {
    const values = spooled(spool, numbers(4 * CHUNK, 1));
    const [draft] = readdirSync(store.folder);
    const bytesPerNumber = statSync(join(store.folder, draft)).size / values.length;
    // They have just over 16 bits of entropy.
    expect([draft.endsWith(".draft"), bytesPerNumber > 2, bytesPerNumber < 2.2]).toEqual([true, true, true]);
    return { values };
  });
  expect(readdirSync(store.folder)).toEqual(["key.entry"]);
});

test("what fails part of the way leaves nothing", () => {
  const store = new Store(temporaryFolder());
  const failing = (spool) => {
    spooled(spool, numbers(2 * CHUNK, 2));
    throw new Error("no more");
  };
  expect(() => store.writeFrom("key", failing)).toThrow("no more");
  expect(readdirSync(store.folder)).toEqual([]);
});

const damage = (path: string) => writeFileSync(path, readFileSync(path).fill(7, 150_000, 150_004));

test.each([
  [1, "damaged", damage, 3],
  [1, "removed", rmSync, 4],
  [2, "damaged", damage, 5],
  [2, "removed", rmSync, 6],
])("an entry of version %i that is %s while in use is written again, once", (version, _, spoil, seed) => {
  const [store, values] = [new Store(temporaryFolder()), numbers(4 * CHUNK, seed)];
  const path = join(store.folder, "key.entry");
  const rewrite = vi.fn(() => store.write("key", { values: LongArray.of(values) }));
  if (version === 1) writeFileSync(path, encodeValue({ key: "key", value: { values } }));
  else rewrite();
  rewrite.mockClear();
  const [mending, helpless] = [store.read("key", rewrite), store.read("key")] as { values: Uint32Array }[];
  expect(partsOf(mending).values).toBeInstanceOf(LongArray);

  spoil(path);
  expect(() => helpless.values).toThrow(`${path}: was removed or damaged while it was in use`);
  expectSame(mending.values, values);
  expect(rewrite).toHaveBeenCalledTimes(1);
});

test("memory packs what is past its allowance, and gives it all back", () => {
  const reel = packingInMemory()(Float64Array);
  const chunk = new Float64Array(CHUNK);
  for (let index = 0; index < 300; index++) reel.add(chunk.fill(index));
  const array = reel.finish(300 * CHUNK);
  for (let index = 0; index < 300; index++) expectSame(array.chunk(index), chunk.fill(index));
});
