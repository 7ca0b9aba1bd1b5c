import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, extname, join, relative } from "node:path";
import { InputError } from "../display/input-error.js";
import { isRow } from "../display/rows.js";
import type { Notebook } from "./format/notebook.js";
import { parseIpynb } from "./format/parse-ipynb.js";
import { parsePercent } from "./format/percent.js";
import { packageRoot } from "./package-root.js";

export interface NotebookSource {
  /** The file's name without its extension. */
  name: string;
  file: string;
  /** The .ipynb that goes with the file, which may be the file itself. */
  pairedFile: string;
  notebook: Notebook;
}

const bundledFolder = join(packageRoot, "notebooks");

export function bundledNotebooks(): string[] {
  const files = existsSync(bundledFolder) ? readdirSync(bundledFolder) : [];
  return files.flatMap((file) => /^(.+)(?<!\.d)\.ts$/.exec(file)?.[1] ?? []).sort();
}

/** Reads a bundled notebook by its name, or any .ts or .ipynb by its path. */
export function readSource(nameOrPath: string): NotebookSource {
  const bundled = bundledNotebooks();
  const file = bundled.includes(nameOrPath) ? relative(".", join(bundledFolder, `${nameOrPath}.ts`)) : nameOrPath;
  const extension = extname(file);
  if (extension !== ".ts" && extension !== ".ipynb") {
    const names = bundled.join(", ") || "none is installed";
    throw new InputError(`"${file}" is neither a .ts or .ipynb file nor a bundled notebook (${names}).`);
  }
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
