import { csvParse } from "d3-dsv";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { phaselab } from "../notebook/support.js";
import { temporaryFolder } from "../support/temporary-folder.js";

test("a method typed in a cell goes through the shoot-out's tables, and stays out of its claims", async () => {
  const folder = temporaryFolder();
  const parameters = ["scale=tiny", "programs=lz,fft", "coverageSeeds=20", "withYours=true"].flatMap((one) => [
    "-p",
    one,
  ]);
  const { status, stderr } = await phaselab(folder, "run", "shootout", ...parameters);
  expect(status, stderr).toBe(0);
  await phaselab(folder, "export", "reports/shootout.ipynb", "--to", "tables");
  const read = (name: string) => readFileSync(join(folder, `reports/shootout/${name}.csv`), "utf8");
  const yoursIn = (name: string) => csvParse(read(name)).filter(({ method }) => method === "Yours");

  const errors = yoursIn("standings").map(({ error }) => Number(error));
  expect([errors.length, errors[2] < errors[0]]).toEqual([3, true]);
  for (const name of ["coverage", "warming-error", "speedup-errors"]) expect(yoursIn(name), name).toHaveLength(1);
  expect(read("claims")).not.toContain("Yours");
});
