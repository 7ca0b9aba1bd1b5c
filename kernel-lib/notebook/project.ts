// A project is a folder that `phaselab init` made. Inside it, a notebook's name means the project's own copy.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../base/input-error.js";
import { formatIpynb } from "./format/format-ipynb.js";
import { unpaired } from "./format/notebook.js";
import { parseIpynb } from "./format/parse-ipynb.js";
import { packageRoot } from "./package-root.js";
import { type Files, writeFiles } from "./write-files.js";

const marker = "phaselab.json";
const projectVersion = 1;

export const bundledFolder: string = join(packageRoot, "notebooks");

/** The notebooks folder of the project around the working directory, or else the bundled one. */
export function notebooksFolder(): string {
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    if (existsSync(join(folder, marker))) {
      checkMarker(join(folder, marker));
      return join(folder, "notebooks");
    }
    if (dirname(folder) === folder) return bundledFolder;
  }
}

function checkMarker(file: string): void {
  let version: unknown;
  try {
    version = JSON.parse(readFileSync(file, "utf8"))?.version;
  } catch (error) {
    throw new InputError(`${file}: can't be read as JSON (${(error as Error).message}).`);
  }
  if (version !== projectVersion) {
    throw new InputError(`${file}: its "version" is ${version}, and this Phaselab reads version ${projectVersion}.`);
  }
}

/** Copies the bundled notebooks into a folder. Files that are already there are kept. */
export async function initProject(folder: string): Promise<{ written: string[]; kept: string[] }> {
  const files: Files = new Map([[join(folder, marker), `${JSON.stringify({ version: projectVersion }, null, 2)}\n`]]);
  // Only the .ipynb, so that what is edited in Jupyter is also what `phaselab run` runs.
  for (const name of readdirSync(bundledFolder).filter((file) => file.endsWith(".ipynb"))) {
    const text = readFileSync(join(bundledFolder, name), "utf8");
    files.set(join(folder, "notebooks", name), formatIpynb(unpaired(parseIpynb(text, name))));
  }
  const kept = [...files.keys()].filter((file) => existsSync(file));
  for (const file of kept) files.delete(file);
  await writeFiles(files, false);
  return { written: [...files.keys()], kept };
}
