import { join } from "node:path";
import { InputError } from "../../base/input-error.js";
import { dataFiles } from "../figures/data-files.js";
import { type Figure, figuresOf } from "../figures/figures.js";
import { notebookReport } from "../report/notebook-page.js";
import type { NotebookSource } from "../source.js";
import { type Files, writeFiles } from "../write-files.js";
import { markdownDocument } from "./markdown-document.js";
import { printToPdf } from "./pdf.js";
import { tableFiles } from "./tables.js";

export type ExportFormat = "html" | "md" | "pdf" | "figures" | "tables";

export interface ExportOptions {
  to: ExportFormat;
  out: string;
  force: boolean;
  /** Keeps wall-clock figures in the tables. */
  timings?: boolean;
}

/** Writes an executed notebook in another format, without running it. Returns the paths written. */
export async function exportNotebook(
  source: NotebookSource,
  { to, out, force, timings = false }: ExportOptions,
): Promise<string[]> {
  const made = await filesFor(source, to, timings);
  const files: Files = new Map([...made].map(([path, contents]) => [join(out, path), contents]));
  await writeFiles(files, force);
  return [...files.keys()];
}

async function filesFor(
  { name, file, notebook }: NotebookSource,
  format: ExportFormat,
  timings: boolean,
): Promise<Files> {
  const files: Files = new Map();
  if (format === "html") return files.set(`${name}.html`, await notebookReport(notebook, name));
  if (format === "pdf") return files.set(`${name}.pdf`, await printToPdf(await notebookReport(notebook, name)));
  if (format === "tables") {
    for (const [table, text] of tableFiles(notebook, file, timings)) files.set(join(name, `${table}.csv`), text);
    return files;
  }

  const figures = figuresOf(notebook);
  const folder = `${name}-figures`;
  if (format === "md") files.set(`${name}.md`, markdownDocument(notebook, figures, folder));
  else if (figures.length === 0) throw new InputError(`${file}: it shows no figures.`);
  for (const figure of figures) {
    files.set(join(folder, `${figure.name}.svg`), figure.svg);
    if (format === "md") continue;
    files.set(join(folder, `${figure.name}.png`), await pngOf(figure, file));
    for (const data of dataFiles(figure)) files.set(join(folder, data.name), data.text);
  }
  return files;
}

async function pngOf({ name, svg }: Figure, file: string): Promise<Buffer> {
  // It is native code, which the other formats can do without.
  const { svgToPng } = await import("../figures/png.js");
  return svgToPng(svg).catch((error: Error) => {
    throw new InputError(`${file}: the figure "${name}" can't be drawn as PNG (${error.message}).`);
  });
}
