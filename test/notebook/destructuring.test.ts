import { expect, test } from "vitest";
import { codeCells, phaselab, readNotebook, temporaryFolders } from "./support.js";

const folderWith = temporaryFolders();

test("a pattern can rename, or reach into, the fields of an earlier cell's value", async () => {
  const folder = folderWith({
    "patterns.ts": codeCells(
      "const rows = [{ a: 1, inner: { b: 5 } }];\nconst factor = 2;",
      "console.log(rows.map(({ a: x, inner: { b } }) => x * factor + b));",
    ),
  });
  expect(await phaselab(folder, "run", "patterns.ts")).toMatchObject({ status: 0 });
  expect(readNotebook(folder, "reports/patterns.ipynb").cells[1].outputs).toMatchObject([{ text: "[ 7 ]\n" }]);
});
