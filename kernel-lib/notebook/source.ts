import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, extname, join, relative } from "node:path";
import { InputError } from "../base/input-error.js";
import { isRow } from "../display/rows.js";
import type { Notebook } from "./format/notebook.js";
import { parseIpynb } from "./format/parse-ipynb.js";
import { parsePercent } from "./format/percent.js";
import { bundledFolder, notebooksFolder } from "./project.js";

export interface NotebookSource {
  /** The file's name without its extension. */
  name: string;
  file: string;
  /** The .ipynb that goes with the file, which may be the file itself. */
  pairedFile: string;
  notebook: Notebook;
}

export function bundledNotebooks(): string[] {
  return namesIn(bundledFolder);
}

/** A bundled notebook, even inside a project that has its own of that name. */
export function readBundled(name: string): NotebookSource {
  return readSource(bundledFile(name, ".ts"));
}

export function bundledFile(name: string, extension: ".ts" | ".ipynb"): string {
  const names = bundledNotebooks();
  if (!names.includes(name)) throw new InputError(`"${name}" is not a bundled notebook (${names.join(", ")}).`);
  return join(bundledFolder, name + extension);
}

/** The notebooks of the project around the working directory, or else the bundled ones. */
export function namedNotebooks(): string[] {
  const folder = notebooksFolder();
  const names = namesIn(folder);
  if (names.length === 0) throw new InputError(`${folder}: it holds no notebooks; name a .ts or .ipynb file.`);
  return names;
}

function namesIn(folder: string): string[] {
  const files = existsSync(folder) ? readdirSync(folder) : [];
  return [...new Set(files.flatMap((file) => /^([^.].*)(?<!\.d)\.(?:ts|ipynb)$/.exec(file)?.[1] ?? []))].sort();
}

export function isPath(nameOrPath: string): boolean {
  return /.\.(?:ts|ipynb)$/.test(basename(nameOrPath));
}

/** A name stands for its .ts if there is one, and otherwise for its .ipynb. */
function fileOf(nameOrPath: string): string {
  if (isPath(nameOrPath)) return nameOrPath;
  const folder = notebooksFolder();
  const names = namesIn(folder);
  if (!names.includes(nameOrPath)) {
    const whose = folder === bundledFolder ? "a bundled notebook" : `a notebook in ${folder}`;
    throw new InputError(
      `"${nameOrPath}" is neither a .ts or .ipynb file nor ${whose} (${names.join(", ") || "none"}).`,
    );
  }
  const stem = relative(".", join(folder, nameOrPath));
  return existsSync(`${stem}.ts`) ? `${stem}.ts` : `${stem}.ipynb`;
}

/** Reads a notebook by its name, or any .ts or .ipynb by its path. */
export function readSource(nameOrPath: string): NotebookSource {
  const file = fileOf(nameOrPath);
  const extension = extname(file);
  const notebook = (extension === ".ts" ? parsePercent : parseIpynb)(readText(file), file);
  const { kernelspec } = notebook.metadata;
  const language = isRow(kernelspec) ? kernelspec.language : undefined;
  if (language !== undefined && language !== "typescript") {
    throw new InputError(`${file}: its kernel is for ${language}, and Phaselab runs only TypeScript notebooks.`);
  }
  return { name: basename(file, extension), file, pairedFile: `${file.slice(0, -extension.length)}.ipynb`, notebook };
}

function readText(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new InputError(`${file}: ${code === "ENOENT" ? "no such file." : `can't be read (${message}).`}`);
  }
}
