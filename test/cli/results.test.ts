import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withKernelStore } from "../../kernel-lib/cli/empty-store.js";
import { compareRows, hasTables } from "../../kernel-lib/cli/results/check.js";
import { overridesFor, readPlan } from "../../kernel-lib/cli/results/plan.js";
import { publishedTable } from "../../kernel-lib/entry-points/papers.js";
import { applyOverrides, checkOverrides } from "../../kernel-lib/notebook/parameters/override.js";
import { executeSource } from "../../kernel-lib/notebook/run.js";
import { readBundled, readSource } from "../../kernel-lib/notebook/source.js";
import { suiteFolder } from "../../kernel-lib/programs/debian/installed.js";
import { useEmptyStore } from "../support/programs.js";
import { codeCells, phaselab } from "../notebook/support.js";
import { temporaryFolder } from "../support/temporary-folder.js";

test.each(Object.entries(readPlan().notebooks))(
  "%s takes the plan's parameters, whole or for one program",
  (name, planned) => {
    const source = readBundled(planned.notebook ?? name);
    const parametersFor = (only?: string) => {
      checkOverrides(overridesFor(planned, only), [source]);
      const { cells } = applyOverrides(source.notebook, overridesFor(planned, only), source.file);
      return cells.find(({ metadata }) => String(metadata.tags).includes("parameters"))!.source;
    };
    expect(parametersFor()).toMatch(/scale = "ref".*\n.*programs.* = \[.*"debian\/gzip(-long)?", "debian/);
    expect(parametersFor("debian/xz")).toMatch(/programs.* = \["debian\/xz"\];/);
    for (const table of planned.byProgram)
      expect(publishedTable("bundled", planned.notebook ?? name, table)[0]).toHaveProperty("program");
  },
);

test("a check compares every value of that program's rows, and no other's", () => {
  const published = "program,cpi,period\na,0.5,\nb,1,2\na,0.25,\n";
  expect(compareRows(published, "program,cpi\na,0.5\na,0.25\n", "a")).toEqual({ values: 6, differences: [] });
  expect(compareRows(published, "program,cpi,period\na,0.5,3\na,0.26,\n", "a").differences).toEqual([
    'its row 1, column "period": published , now 3',
    'its row 2, column "cpi": published 0.25, now 0.26',
  ]);
  expect(compareRows(published, undefined, "b").differences).toEqual(["1 rows published, 0 now"]);
});

test("a check runs a notebook only until it has shown the tables to compare", async () => {
  const show = (name) => `showTable([{ program: "a" }], { name: "${name}" });`;
  const cells = codeCells('import { showTable } from "phaselab";', show("first"), show("second"), show("third"));
  const source = readSource(join(temporaryFolder({ "tables.ts": cells }), "tables.ts"));
  const cellsRunFor = async (...tables) => {
    const executed = await executeSource(source.notebook, source, { until: hasTables("tables", tables) });
    return executed.cells.filter((cell) => cell.execution_count !== null).length;
  };
  expect([await cellsRunFor("second", "first"), await cellsRunFor("first", "absent")]).toEqual([3, 4]);
});

test.each([
  [["check", "lz"], "lz: is not of the Debian suite"],
  [["check", "debian/xz", "design-space"], "design-space: no rows of debian/xz alone are published"],
  [["check", "debian/gzip", "design-space"], "design-space: cannot be checked, as the sweep"],
  [["run", "tour"], "tour: is not among the published notebooks"],
])("results %j is refused before anything runs", async (words, message) => {
  const folder = temporaryFolder();
  const { status, stderr } = await phaselab(folder, "results", ...words);
  expect([status, stderr, readdirSync(folder)]).toEqual([1, expect.stringContaining(message), []]);
});

test("a published table has numbers as numbers, and one that is not there has no rows", () => {
  expect(publishedTable("bundled", "bbda", "truth")[0]).toMatchObject({ program: "lz", IPC: expect.any(Number) });
  expect(publishedTable("debian", "tour", "cpi")).toEqual([]);
  expect(() => publishedTable("spec" as never, "hls", "claims")).toThrow("suite");
});

test("a cold store has the installed suite and nothing else, and takes only itself away", async () => {
  useEmptyStore();
  mkdirSync(suiteFolder(), { recursive: true });
  writeFileSync(join(suiteFolder(), "gzip"), "installed");
  let cold = "";
  await withKernelStore({ cold: true }, async ({ PHASELAB_CACHE }) => {
    cold = PHASELAB_CACHE;
    expect([readdirSync(cold), readFileSync(join(cold, "debian/gzip"), "utf8")]).toEqual([["debian"], "installed"]);
  });
  expect([existsSync(cold), readdirSync(suiteFolder())]).toEqual([false, ["gzip"]]);
});
