// Needs the npm registry.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { extract } from "tar";
import { expect, test } from "vitest";
import { codeCells, phaselab } from "../notebook/support.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { gcc } from "./toolchain.js";

const COUNT = `#include <stdio.h>
  int main(int count, char **arguments) {
    FILE *file = fopen(arguments[1], "r");
    for (int letter; (letter = getc(file)) != EOF; ) if (letter & 1) putchar(letter);
  }`;

const NOTEBOOK = `// %% tags=["parameters"]
const path = "lz";
const machineFile = "ar-1";

${codeCells(`import { readFileSync } from "node:fs";
import { machine, programNamed, record, showTable } from "phaselab";
import { loadParts } from "phaselab/parts";
const design = machine(machineFile, { predictor: { kind: loadParts("../parts.ts").never } });
const { truth } = await record(programNamed(path), design);
showTable([{ label: readFileSync("../label.txt", "utf8"), cycles: truth.cycles }]);`)}`;

const study = () => ({
  "phaselab.json": '{ "version": 1 }',
  "notebooks/my $study.ts": NOTEBOOK,
  "bin/count": readFileSync(gcc("count", ["-static", "-O1", "count.c"], { "count.c": COUNT })),
  "count.json": JSON.stringify({ version: 1, executable: "bin/count", args: ["inputs/book.txt"], read: ["inputs"] }),
  "inputs/book.txt": "some words ".repeat(500),
  "machines/mine.json": JSON.stringify({ extends: "ar-1", core: { rob: 32 } }),
  "parts.ts": `import { predictor } from "phaselab/parts"; import { guess } from "./guess.js";
    export const never = predictor("never", {}, () => ({ predict: () => guess, update() {} }));`,
  "guess.ts": "export const guess = false;",
  "label.txt": "mine",
  "src/count.c": COUNT,
  "private.txt": "not for the evaluator",
});

const run = (folder: string, machineFile = "machines/mine.json") =>
  phaselab(folder, "run", "my $study", "-p", "path=count.json", "-p", `machineFile=${machineFile}`);

test("a packed study is rerun in an empty folder elsewhere, with one command", async () => {
  const folder = temporaryFolder(study());
  expect(await run(folder)).toMatchObject({ status: 0 });
  expect(await phaselab(folder, "pack", "--out", "work.tar.gz", "--include", "src")).toMatchObject({ status: 0 });
  const elsewhere = temporaryFolder();
  await extract({ file: join(folder, "work.tar.gz"), cwd: elsewhere });
  rmSync(folder, { recursive: true });

  const cwd = join(elsewhere, "work");
  expect(["src/count.c", "private.txt"].map((file) => existsSync(join(cwd, file)))).toEqual([true, false]);
  expect(readFileSync(join(cwd, "README.md"), "utf8")).toContain("    npm start\n");
  const env = { ...process.env, PHASELAB_CACHE: join(elsewhere, "store"), npm_config_prefer_offline: "true" };
  const start = () => spawnSync("npm", ["start"], { cwd, env, encoding: "utf8" });
  expect(start()).toMatchObject({ status: 0, stdout: expect.stringContaining("my $study.ipynb: reproduced") });
  writeFileSync(join(cwd, "inputs/book.txt"), "other words");
  expect(start()).toMatchObject({ status: 1, stderr: expect.stringContaining("NOT reproduced") });
});

test("a study that is out of date, or uses a file from elsewhere, is not packed", async () => {
  const folder = temporaryFolder(study());
  const outside = join(temporaryFolder({ "other.json": '{ "extends": "ar-2" }' }), "other.json");
  await run(folder, outside);
  expect(await phaselab(folder, "pack")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`  ${outside}\n`),
  });
  writeFileSync(join(folder, "label.txt"), "changed");
  expect(await phaselab(folder, "pack")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Nothing was packed"),
  });
  expect(existsSync(join(folder, "artifact"))).toBe(false);
});
