import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { phaselab, temporaryFolders } from "../notebook/support.js";
import { released } from "../release/support.js";

const folderWith = temporaryFolders();
const claimLines = readFileSync(released("surface/claims.txt"), "utf8").split("\n");
const names = readdirSync(released("notebooks")).map((file) => file.replace(".ipynb", ""));

// Side by side, since most of a notebook runs on one thread.
test.concurrent.each(names)("the released %s runs unchanged, and judges each of its claims", async (name) => {
  const folder = folderWith({ [`${name}.ipynb`]: readFileSync(released(`notebooks/${name}.ipynb`)) });
  const { status, stderr } = await phaselab(folder, "run", `${name}.ipynb`, "-p", "scale=tiny");
  expect(status, stderr).toBe(0);
  const claims = JSON.parse(readFileSync(join(folder, `reports/${name}.claims.json`), "utf8"));
  expect(claims.map(({ id }) => `${name}.json: ${id}`)).toEqual(
    expect.arrayContaining(claimLines.filter((line) => line.startsWith(`${name}.json`))),
  );
});
