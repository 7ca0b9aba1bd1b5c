import { existsSync } from "node:fs";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { formatClaims } from "./claims.js";
import { formatIpynb } from "./format/format-ipynb.js";
import { type Notebook, unpaired } from "./format/notebook.js";
import { parseIpynb } from "./format/parse-ipynb.js";
import { type IndexEntry, indexPage } from "./report/index-page.js";
import { notebookReport } from "./report/notebook-page.js";
import { replaceFile } from "./write-files.js";

const claimsSuffix = ".claims.json";

/** Writes NAME.ipynb, NAME.html and NAME.claims.json, and brings the folder's index.html up to date. */
export async function writeReports(folder: string, name: string, notebook: Notebook): Promise<void> {
  await replaceFile(join(folder, `${name}.ipynb`), formatIpynb(unpaired(notebook)));
  await replaceFile(join(folder, name + claimsSuffix), formatClaims(notebook));
  const entries = await indexEntries(folder);
  await replaceFile(join(folder, `${name}.html`), await notebookReport(notebook, name, byName(entries)));
  await replaceFile(join(folder, "index.html"), indexPage(entries));
}

/** The reports that a folder's index has; undefined if it has no index. */
export async function reportsIn(folder: string): Promise<Map<string, Notebook> | undefined> {
  return existsSync(join(folder, "index.html")) ? byName(await indexEntries(folder)) : undefined;
}

const byName = (entries: readonly IndexEntry[]): Map<string, Notebook> =>
  new Map(entries.map(({ name, notebook }) => [name, notebook]));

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
