import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { InputError } from "../../kernel-lib/base/input-error.js";
import { record } from "../../kernel-lib/experiments/record.js";
import { Store } from "../../kernel-lib/store/store.js";
import { machine } from "../../kernel-lib/timing/machine.js";
import { countdown, programOf, useEmptyStore } from "../support/programs.js";
import { temporaryFolder } from "../support/temporary-folder.js";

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
