import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { program, type ProgramOptions } from "../../kernel-lib/programs/program.js";
import { Store } from "../../kernel-lib/store/store.js";
import { machine, machineFingerprint } from "../../kernel-lib/timing/machine.js";
import { countdown, fingerprintOf, useEmptyStore } from "../support/programs.js";
import { temporaryFolder } from "../support/temporary-folder.js";

describe("keys", () => {
  function setUp() {
    const folder = temporaryFolder({ program: countdown(1), "inputs/deep/book.txt": "one", "elsewhere/note": "" });
    const at = (path: string) => join(folder, path);
    const keyOf = (options: ProgramOptions = {}, path = "program") => fingerprintOf(program(at(path), options));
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
      keyOf({ cpus: 2 }),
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
