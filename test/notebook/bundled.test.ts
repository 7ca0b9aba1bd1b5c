import { readFileSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { mime } from "../../kernel-lib/display/output.js";
import { isRunnable } from "../../kernel-lib/notebook/format/notebook.js";
import { firstError } from "../../kernel-lib/notebook/format/notebook.js";
import { packageRoot } from "../../kernel-lib/notebook/package-root.js";
import { bundledNotebooks, readSource } from "../../kernel-lib/notebook/source.js";
import { readNotebook, sourcesOf } from "./support.js";

test("some notebooks are bundled", () => {
  expect(bundledNotebooks()).not.toEqual([]);
});

test.each(bundledNotebooks())("%s.ipynb is its source, fully executed", (name) => {
  const { notebook, pairedFile } = readSource(name);
  const paired = readNotebook(pairedFile);
  expect(sourcesOf(paired), `refresh it with: npm start -- ${name} --update`).toEqual(sourcesOf(notebook));
  const counts = paired.cells.filter(isRunnable).map((cell) => cell.execution_count);
  expect(counts).toEqual(counts.map((_, index) => index + 1));
  expect(firstError(paired)).toBeUndefined();
  expect(statSync(pairedFile).size).toBeLessThan(3_000_000);
  for (const leftover of [`${packageRoot}/`, mime.progress]) {
    expect(readFileSync(pairedFile, "utf8").includes(leftover), `it holds ${leftover}`).toBe(false);
  }
});
