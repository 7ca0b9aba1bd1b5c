import { cruise } from "dependency-cruiser";
import { ESLint } from "eslint";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageRoot } from "../kernel-lib/notebook/package-root.js";
import { built, startNode } from "./support/child-process.js";
import { temporaryFolder } from "./support/temporary-folder.js";

test.each([
  ["executors/pool", 'export * from "../../experiments/tasks/table.js";', "executors/ may not import experiments/"],
  ["display", 'export * from "../notebook/tslab/kernel.js";', "display/ may not import notebook/"],
  ["store", 'export { createHash } from "node:crypto";', "Use base/hash.ts"],
])("the linter refuses, in %s, %s", async (folder, code, message) => {
  const [{ messages }] = await new ESLint({ cwd: packageRoot }).lintText(code, {
    filePath: `kernel-lib/${folder}/a.ts`,
  });
  expect(messages).toMatchObject([{ message: expect.stringContaining(message) }]);
});

test("and a circle of files, even one of types alone", async () => {
  const baseDir = temporaryFolder({
    "kernel-lib/a.ts": 'import type { B } from "./b.js"; export type A = B[];',
    "kernel-lib/b.ts": 'import type { A } from "./a.js"; export type B = { a: A };',
  });
  const { forbidden, options } = JSON.parse(readFileSync(join(packageRoot, ".dependency-cruiser.json"), "utf8"));
  const { output } = await cruise(["kernel-lib"], { ...options, baseDir, validate: true, ruleSet: { forbidden } });
  expect(output).toMatchObject({ summary: { error: 1 } });
});

test("importing the package changes nothing in the process, and the first compiled module sets V8's flags", async () => {
  const script = `
    import { Table } from "arquero";
    import { cachedDataVersionTag as tagOfFlags } from "node:v8";
    const keys = (object) => Reflect.ownKeys(object).map(String).filter((key) => !key.startsWith("__zod"));
    const state = () => ({
      flags: tagOfFlags(), globals: keys(globalThis), tables: keys(Table.prototype), environment: { ...process.env },
      listeners: process.eventNames().map((name) => [name, process.listenerCount(name)]),
    });
    const before = state();
    const { execute, workload } = await import("${built("index.js")}");
    const after = state();
    await execute(workload("sdot", { scale: "tiny" }));
    console.log(JSON.stringify([before, after, tagOfFlags()]));`;
  const { stdout } = await startNode(["--input-type=module", "-e", script], { cwd: packageRoot }).finished;
  const [before, after, flagsOnceCompiled] = JSON.parse(stdout);
  expect(after).toEqual(before);
  expect(flagsOnceCompiled).not.toBe(before.flags);
});
