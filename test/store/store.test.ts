import fc from "fast-check";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { machineFingerprint, programFingerprint } from "../../kernel-lib/programs/fingerprint.js";
import { program, type ProgramOptions } from "../../kernel-lib/programs/program.js";
import { record } from "../../kernel-lib/experiments/record.js";
import { decodeEntry, encodeEntry } from "../../kernel-lib/store/entry-format.js";
import { Store } from "../../kernel-lib/store/store.js";
import { machine } from "../../kernel-lib/timing/machine.js";
import { InputError } from "../../kernel-lib/base/input-error.js";
import { built, startNode } from "../support/child-process.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { countdown, programOf, useEmptyStore } from "../support/programs.js";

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

  test("any flipped, missing or extra byte is noticed", () => {
    const whole = Buffer.concat(encodeEntry(EXAMPLE));
    expect(decodeEntry(whole)).toEqual(EXAMPLE);
    whole.forEach((byte, at) => {
      const [before, after] = [whole.subarray(0, at), whole.subarray(at + 1)];
      for (const middle of [[byte ^ (1 << (at % 8))], [], [byte, 0]]) {
        expect(decodeEntry(Buffer.concat([before, Buffer.from(middle), after]))).toBeUndefined();
      }
      expect(decodeEntry(before)).toBeUndefined();
    });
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

describe("recordings", () => {
  test("a second request is answered from the store, whatever the names", async () => {
    useEmptyStore();
    const counting = programOf(countdown(5000));
    const first = await record(counting, "ar-1");
    const onProgress = vi.fn();
    const second = await record({ ...counting, name: "other" }, machine("ar-1", { name: "other" }), { onProgress });
    expect(onProgress).not.toHaveBeenCalled();
    expect(second.recording).toEqual(first.recording);
    expect([second.program.name, second.machine.name]).toEqual(["other", "other"]);
  });

  test("damaged entries are computed again, to the same bytes", async () => {
    const { entries } = useEmptyStore();
    const counting = programOf(countdown(5000));
    const first = await record(counting);
    const contents = () => entries().map((path) => readFileSync(path));
    const original = contents();
    const [[outcome], [recording]] = [entries("outcome"), entries("recording")];
    truncateSync(outcome, statSync(outcome).size - 1);
    writeFileSync(recording, readFileSync(recording).fill(0xff, statSync(recording).size - 8));

    expect(await record(counting)).toEqual(first);
    expect(contents()).toEqual(original);
  });

  test("a limit on instructions holds even if the program's length is in the store", async () => {
    const counting = programOf(countdown(5000));
    await record(counting);
    await expect(record({ ...counting, maxInstructions: 100 })).rejects.toThrow("limit of 100 instructions");
  });

  test("a store that cannot be written is named, with the way out", async () => {
    const { folder } = useEmptyStore(join(temporaryFolder({ file: "" }), "file", "store"));
    const error = await record(programOf(countdown(10))).catch((reason) => reason);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(`${folder}: cannot write to the store`);
    expect(error.message).toContain("set PHASELAB_CACHE");
  });

  test("a write that fails leaves no draft", () => {
    const store = new Store(temporaryFolder({ "key.entry/in the way": "" }));
    expect(() => store.write("key", 1)).toThrow("cannot write to the store");
    expect(readdirSync(store.folder)).toEqual(["key.entry"]);
  });
});

describe("keys", () => {
  function setUp() {
    const folder = temporaryFolder({ program: countdown(1), "inputs/deep/book.txt": "one", "elsewhere/note": "" });
    const at = (path: string) => join(folder, path);
    const keyOf = (options: ProgramOptions = {}, path = "program") => programFingerprint(program(at(path), options));
    return { at, keyOf };
  }

  test("change with everything that a program can see", () => {
    const { at, keyOf } = setUp();
    const reading = () => keyOf({ read: [at("inputs")] });
    const after = (change: () => unknown) => (change(), reading());
    const keys = [
      keyOf(),
      ...[[""], ["a", "b"], ["a b"], ["b", "a"]].map((args) => keyOf({ args })),
      ...["a", "b"].map((stdin) => keyOf({ stdin })),
      keyOf({ environment: { A: "1" } }),
      keyOf({ floatFlags: true }),
      keyOf({ write: [at("inputs")] }),
      reading(),
      after(() => writeFileSync(at("inputs/deep/book.txt"), "two")),
      after(() => writeFileSync(at("inputs/empty"), "")),
      after(() => mkdirSync(at("inputs/folder"))),
      after(() => writeFileSync(at("program"), countdown(2))),
    ];
    expect(new Set(keys).size).toBe(keys.length);
  });

  test("do not change with its name, its folder, or files that it cannot see", () => {
    const { at, keyOf } = setUp();
    const options = { read: [at("inputs")], stdin: "a" };
    const key = keyOf(options);
    copyFileSync(at("program"), at("elsewhere/program"));
    writeFileSync(at("inputs/deep/book.txt"), "one");
    expect(keyOf({ ...options, name: "other", stdin: Buffer.from("a") }, "elsewhere/program")).toBe(key);
  });

  test("do not change as a store inside a folder that it reads is made and fills up", () => {
    const { at, keyOf } = setUp();
    useEmptyStore(at("inputs/store"));
    const key = keyOf({ read: [at("inputs")] });
    new Store().write("key", 1);
    expect(keyOf({ read: [at("inputs")] })).toBe(key);
  });

  test("change with any field of a machine, but not with its name or the order of its fields", () => {
    const { name, ...parts } = machine();
    const key = machineFingerprint(machine());
    for (const [part, fields] of Object.entries(parts)) {
      for (const field of Object.keys(fields)) {
        expect(machineFingerprint({ name, ...parts, [part]: { ...fields, [field]: "changed" } })).not.toBe(key);
      }
    }
    const reversed = Object.fromEntries(Object.entries(parts).reverse()) as typeof parts;
    expect(machineFingerprint(machine({ ...reversed, name: "other" }))).toBe(key);
  });
});
