import { extname } from "node:path";
import { InputError } from "../base/input-error.js";
import { formatIpynb } from "./format/format-ipynb.js";
import { formatPercent } from "./format/percent.js";
import { readSource } from "./source.js";
import { writeFiles } from "./write-files.js";

/** Writes a .ts notebook as an .ipynb with no outputs, or an .ipynb's cells as a .ts. Returns the new file's path. */
export async function convertNotebook(nameOrPath: string, out: string | undefined, force: boolean): Promise<string> {
  const { file, notebook } = readSource(nameOrPath);
  const from = extname(file);
  const to = from === ".ts" ? ".ipynb" : ".ts";
  const destination = out ?? file.slice(0, -from.length) + to;
  if (extname(destination) !== to) throw new InputError(`--out ${destination}: a ${from} file converts to ${to}.`);
  let text: string;
  try {
    text = to === ".ts" ? formatPercent(notebook) : formatIpynb(notebook);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error;
  }
  await writeFiles(new Map([[destination, text]]), force);
  return destination;
}
