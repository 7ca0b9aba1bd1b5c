import { existsSync } from "node:fs";
import { access, constants, mkdir, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../display/input-error.js";
import { formatClaims } from "./claims.js";
import { formatIpynb } from "./format/format-ipynb.js";
import type { Notebook } from "./format/notebook.js";
import { parseIpynb } from "./format/parse-ipynb.js";
import { type IndexEntry, indexPage } from "./report/index-page.js";
import { notebookPage } from "./report/notebook-page.js";

const claimsSuffix = ".claims.json";

/** Finds out before a long run, not after it, that the results can't be saved. */
export async function prepareFolder(folder: string): Promise<void> {
  try {
    await mkdir(folder, { recursive: true });
    await access(folder, constants.W_OK);
  } catch (error) {
    throw new InputError(`${folder}: can't write reports there (${(error as Error).message}).`);
  }
}

/** Writes NAME.ipynb, NAME.html and NAME.claims.json, and brings the folder's index.html up to date. */
export async function writeReports(folder: string, name: string, notebook: Notebook): Promise<void> {
  // This copy has no .ts beside it, and Jupytext would look for one.
  const unpaired = { ...notebook, metadata: { ...notebook.metadata, jupytext: undefined } };
  await replaceFile(join(folder, `${name}.ipynb`), formatIpynb(unpaired));
  await replaceFile(join(folder, name + claimsSuffix), formatClaims(notebook));
  await replaceFile(join(folder, `${name}.html`), notebookPage(notebook, name));
  await replaceFile(join(folder, "index.html"), indexPage(await indexEntries(folder)));
}

/** Writes a file whole or not at all. */
export async function replaceFile(file: string, text: string): Promise<void> {
  const partial = `${file}.${process.pid}.partial`;
  try {
    await writeFile(partial, text);
    await rename(partial, file);
  } catch (error) {
    await rm(partial, { force: true });
    throw new InputError(`${file}: can't be written (${(error as Error).message}).`);
  }
}

async function indexEntries(folder: string): Promise<IndexEntry[]> {
  const entries: IndexEntry[] = [];
  for (const claimsFile of (await readdir(folder)).filter((file) => file.endsWith(claimsSuffix)).sort()) {
    const name = claimsFile.slice(0, -claimsSuffix.length);
    const file = join(folder, `${name}.ipynb`);
    if (!existsSync(file)) continue;
    try {
      entries.push({ name, notebook: parseIpynb(await readFile(file, "utf8"), file) });
    } catch (error) {
      // A damaged report from another run must not fail this one.
      console.warn(`Left out of index.html: ${(error as Error).message}`);
    }
  }
  return entries;
}
