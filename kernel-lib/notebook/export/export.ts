import { join } from "node:path";
import { InputError } from "../../base/input-error.js";
import { atWidth, parseWidth } from "../figures/at-width.js";
import { dataFiles } from "../figures/data-files.js";
import { figuresOf } from "../figures/figures.js";
import { POINTS_PER_PIXEL, type Sheet } from "../figures/sheet.js";
import { notebookReport } from "../report/notebook-page.js";
import type { NotebookSource } from "../source.js";
import { type Files, writeFiles } from "../write-files.js";
import { reportsIn } from "../write-reports.js";
import { markdownDocument } from "./markdown-document.js";
import { printToPdf } from "./pdf.js";
import { tableFiles } from "./tables.js";

export type ExportFormat = "html" | "md" | "pdf" | "figures" | "tables" | "latex";

export interface ExportOptions {
  to: ExportFormat;
  out: string;
  force: boolean;
  /** Keeps wall-clock figures in the tables. */
  timings?: boolean;
  /** What figures and LaTeX's tables are laid out for, such as "3.33in". */
  width?: string;
}

/** That of a column in ACM's and IEEE's papers, or a little less. */
const COLUMN_WIDTH = "3.33in";

/** Writes an executed notebook in another format, without running it. Returns the paths written. */
export async function exportNotebook(source: NotebookSource, options: ExportOptions): Promise<string[]> {
  const { out, force } = options;
  const made = await filesFor(source, options);
  const files: Files = new Map([...made].map(([path, contents]) => [join(out, path), contents]));
  await writeFiles(files, force);
  return [...files.keys()];
}

async function filesFor(
  source: NotebookSource,
  { to: format, out, timings = false, width }: ExportOptions,
): Promise<Files> {
  const { name, file, notebook } = source;
  const files: Files = new Map();
  const warn = (message: string): void => console.warn(`${file}: ${message}`);
  if (width !== undefined && format !== "latex" && format !== "figures")
    throw new InputError(`--width is for --to latex and --to figures, not --to ${format}.`);
  if (format === "latex") {
    const { latexFiles } = await import("./latex/files.js");
    const made = await latexFiles(source, parseWidth(width ?? COLUMN_WIDTH), warn);
    return new Map([...made].map(([path, contents]) => [join(`${name}-latex`, path), contents]));
  }
  if (format === "html") return files.set(`${name}.html`, await notebookReport(notebook, name, await reportsIn(out)));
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
    const natural = { svg: figure.svg, scale: POINTS_PER_PIXEL };
    const sheet = width === undefined ? natural : await atWidth(figure, parseWidth(width), true, warn);
    files.set(join(folder, `${figure.name}.svg`), sheet.svg);
    if (format === "md") continue;
    const { png, pdf } = await picturesOf(sheet, `${file}: the figure "${figure.name}"`);
    files.set(join(folder, `${figure.name}.png`), png).set(join(folder, `${figure.name}.pdf`), pdf);
    for (const data of dataFiles(figure)) files.set(join(folder, data.name), data.text);
  }
  return files;
}

async function picturesOf(sheet: Sheet, what: string): Promise<{ png: Buffer; pdf: Buffer }> {
  // One is native code and the other is large, and the other formats can do without them.
  const [{ svgToPng }, { svgToPdf }] = await Promise.all([import("../figures/png.js"), import("../figures/pdf.js")]);
  const png = await svgToPng(sheet).catch((error: Error) => {
    throw new InputError(`${what} can't be drawn as PNG (${error.message}).`);
  });
  return { png, pdf: await svgToPdf(sheet, (message) => console.warn(`${what}, as PDF: ${message}`)) };
}
