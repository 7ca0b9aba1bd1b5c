import { readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { doubtsOf } from "../../kernel-lib/notebook/doubts.js";
import { formatIpynb } from "../../kernel-lib/notebook/format/format-ipynb.js";
import { readLatestRun } from "../../kernel-lib/notebook/latest.js";
import { bundledFile } from "../../kernel-lib/notebook/source.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { phaselab, readNotebook, temporaryFolders } from "./support.js";

const source = `// %% [markdown]
// # Study

// %% tags=["parameters"]
const size = 2;

// %%
const area = size * size;

// %%
console.log("area", area);

// %%
console.log("alone");
`;
const files = { "phaselab.json": '{ "version": 1 }', "notebooks/study.ts": source };
const first = temporaryFolders()({ "study.ts": source });
beforeAll(async () => {
  expect(await phaselab(first, "run", "study.ts", "--update")).toMatchObject({ status: 0 });
});

const executed = () => readNotebook(first, "study.ipynb");
const project = (notebook = executed()) =>
  temporaryFolder({ ...files, "notebooks/study.ipynb": formatIpynb(notebook) });
const read = (...path) => readFileSync(join(...path), "utf8");

function edited() {
  const notebook = executed();
  notebook.cells[1].source = "const size = 3;";
  return notebook;
}

test("a cell that was edited after it ran casts doubt on all that is computed from it", async () => {
  expect(doubtsOf(executed())).toEqual(new Map());
  const warning = "Cell 2 was edited after it ran. Cells 3 and 4 are out of date.";
  const folder = project(edited());
  for (const format of ["html", "md"]) {
    const { stderr } = await phaselab(folder, "export", "study", "--to", format);
    expect(stderr).toMatch(/^Exporting notebooks\/study\.ipynb\n/);
    expect(stderr).toContain(warning);
    const top = read(folder, `reports/study.${format}`).split("const size")[0];
    expect(top.replace(/<\/?a\b[^>]*>/g, "")).toContain(warning);
  }
});

test("so does one that was deleted, but not one that was moved or that nothing reads", () => {
  const { cells, metadata } = executed();
  expect([...doubtsOf({ metadata, cells: cells.toSpliced(2, 1) })]).toEqual([[2, "out of date"]]);
  expect([...doubtsOf({ metadata, cells: [cells[4], ...cells.slice(1, 4)] })]).toEqual([]);
});

test.each([
  ["with a record", edited],
  ["of an earlier release", () => ({ ...edited(), metadata: {} })],
])("--update does not replace an edited .ipynb %s", async (_, notebook) => {
  const folder = project(notebook());
  const before = read(folder, "notebooks/study.ipynb");
  const refused = await phaselab(folder, "run", "notebooks/study.ts", "--update");
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining("would be lost") });
  expect((await phaselab(folder, "export", "notebooks/study.ts")).stderr).not.toContain("--update");
  expect(read(folder, "notebooks/study.ipynb")).toBe(before);
});

test("a name runs the edits, keeps them safe after that, and exports the latest run", async () => {
  const folder = project(edited());
  expect((await phaselab(folder, "run", "study", "--update")).stderr).toContain("Running notebooks/study.ipynb");
  expect(read(folder, "notebooks/study.ipynb")).toContain("area 9");
  expect((await phaselab(folder, "run", "notebooks/study.ts", "--update")).status).toBe(1);

  await phaselab(folder, "run", "study", "-p", "size=5");
  expect((await phaselab(folder, "export", "study")).stderr).toBe("Exporting reports/study.ipynb\n");
  expect(read(folder, "reports/study.html")).toContain("area 25");

  writeFileSync(join(folder, "notebooks/study.ts"), source.replace("= 2", "= 4"));
  expect((await phaselab(folder, "run", "study")).stderr).toContain("have both been edited");
});

test("a run does not replace a report's notebook that has been edited", async () => {
  const folder = temporaryFolder({ ...files, "reports/study.ipynb": formatIpynb(edited()) });
  expect(await phaselab(folder, "run", "study")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--force"),
  });
});

test("an older run is not exported for a source that has changed since", async () => {
  const folder = temporaryFolder({ ...files, "reports/study.ipynb": formatIpynb(executed()) });
  utimesSync(join(folder, "reports/study.ipynb"), 1, 1);
  writeFileSync(join(folder, "notebooks/study.ts"), source.replace("= 2", "= 4"));
  expect((await phaselab(folder, "export", "study")).stderr).toContain("has changed since");
});

test("a user's run comes before the bundled one, however new that is, and is not written over", async () => {
  const folder = temporaryFolder({ "reports/tour.html": "mine" });
  const run = join(folder, "reports/tour.ipynb");
  expect(readLatestRun("tour", [join(folder, "reports")]).file).toMatch(/notebooks\/tour\.ipynb$/);
  writeFileSync(run, formatIpynb({ ...executed(), metadata: {} }));
  utimesSync(run, 1, 1);
  expect(readLatestRun("tour", [join(folder, "reports")]).file).toMatch(/reports\/tour\.ipynb$/);

  const bundled = await phaselab(folder, "export", "tour", "--bundled");
  expect(bundled).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`Exporting ${bundledFile("tour", ".ipynb")}`),
  });
  expect(read(folder, "reports/tour.html")).toBe("mine");
  expect((await phaselab(folder, "export", "tour", "--bundled", "--out", "theirs")).status).toBe(0);
});
