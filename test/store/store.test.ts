import fc from "fast-check";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { LongArray } from "../../kernel-lib/base/long-array.js";
import { readEntry } from "../../kernel-lib/store/read-entry.js";
import { Store } from "../../kernel-lib/store/store.js";
import { built, startNode } from "../support/child-process.js";
import { useEmptyStore } from "../support/programs.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const EXAMPLE = { name: "é", cycles: Uint32Array.of(1, 2 ** 32 - 1, 3), events: { loads: Uint16Array.of(7) } };

/** EXAMPLE under the key "example", as version 1 of the format wrote it. Never regenerate this. */
const VERSION_1_ENTRY = Buffer.from(
  "UEhBU0VMQUIBAAAAqAAAAL44l4nmYd+UIbCaA+Bejik0tWrtK9gMb17VEMFcDRO7eyJrZXkiOiJleGFtcGxlIiwidmFsdWUiOnsibmFtZSI6" +
    "IsOpIiwiY3ljbGVzIjp7IiRhcnJheSI6IlVpbnQzMkFycmF5Iiwib2Zmc2V0IjowLCJsZW5ndGgiOjN9LCJldmVudHMiOnsibG9hZHMiOnsi" +
    "JGFycmF5IjoiVWludDE2QXJyYXkiLCJvZmZzZXQiOjE2LCJsZW5ndGgiOjF9fX19ICAgICAgAQAAAP////8DAAAAAAAAAAcAAAAAAAAA",
  "base64",
);

describe("entries", () => {
  test("any JSON value with typed arrays comes back as it went in", () => {
    const store = new Store(temporaryFolder());
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(fc.constant(null), fc.boolean(), fc.maxSafeInteger(), fc.string({ unit: "binary" })),
        fc.oneof(fc.uint8Array(), fc.uint16Array(), fc.uint32Array(), fc.int32Array(), fc.float32Array()),
        fc.float64Array().map((array) => array.subarray(1)),
        fc.array(tie("value")),
        fc.dictionary(fc.stringMatching(/^[a-z]+$/), tie("value"), { noNullPrototype: true }),
      ),
    }));
    fc.assert(
      fc.property(value, (written) => {
        store.write("key", written);
        expect(store.read("key")).toEqual(written);
      }),
    );
    expect(readdirSync(store.folder)).toEqual(["key.entry"]);
  });

  test("one of version 1 still reads", () => {
    expect(new Store(temporaryFolder({ "example.entry": VERSION_1_ENTRY })).read("example")).toEqual(EXAMPLE);
  });

  test.each([1, 2])("any flipped, missing or extra byte is noticed, in version %i", (version) => {
    const store = new Store(temporaryFolder({ "example.entry": VERSION_1_ENTRY }));
    const path = join(store.folder, "example.entry");
    if (version === 2) store.write("example", { ...EXAMPLE, cycles: LongArray.of(EXAMPLE.cycles) });
    const whole = readFileSync(path);
    expect([whole[8], store.isSound("example"), store.read("example")]).toEqual([version, true, EXAMPLE]);
    const unnoticed = [];
    whole.forEach((byte, at) => {
      const [before, after] = [whole.subarray(0, at), whole.subarray(at + 1)];
      const changed = [[byte ^ (1 << (at % 8))], [], [byte, 0xa5]].map((middle) => [
        before,
        Buffer.from(middle),
        after,
      ]);
      for (const pieces of [...changed, [before]]) {
        writeFileSync(path, Buffer.concat(pieces));
        if (store.isSound("example")) unnoticed.push(readEntry(path).value);
      }
    });
    // Brotli has a few bits that change nothing.
    expect(unnoticed.length).toBeLessThan(version === 1 ? 1 : 5);
    for (const value of unnoticed) expect({ ...value, cycles: value.cycles.whole() }).toEqual(EXAMPLE);
  });

  test("one under another's name is not believed", () => {
    expect(new Store(temporaryFolder({ "other.entry": VERSION_1_ENTRY })).read("other")).toBeUndefined();
  });

  test("two processes that write one key never see a part of it", async () => {
    const { entries } = useEmptyStore();
    const script = `
      import { Store } from "${built("store/store.js")}";
      const store = new Store();
      const value = new Uint32Array(100_000).fill(7);
      store.write("key", value);
      store.write(process.argv[1], true);
      while (!store.read("first") || !store.read("second"));
      for (let round = 0; round < 100; round++) {
        store.write("key", value);
        if (store.read("key")?.length !== value.length) throw new Error("read a broken entry");
      }`;
    const writers = ["first", "second"].map((name) => startNode(["--input-type=module", "-e", script, name]).finished);
    for (const result of await Promise.all(writers)) expect(result).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(entries("key")).toHaveLength(1);
  });
});
