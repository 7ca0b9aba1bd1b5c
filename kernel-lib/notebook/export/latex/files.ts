import { InputError } from "../../../base/input-error.js";
import { type Claim, claimsLayout } from "../../../display/claims.js";
import { mime, type OutputMetadata } from "../../../display/output.js";
import { layoutOfHtml, type TableLayout } from "../../../display/table-layout.js";
import { warningAbout } from "../../doubts.js";
import { atWidth } from "../../figures/at-width.js";
import { captionOf, figuresOf } from "../../figures/figures.js";
import { svgToPdf } from "../../figures/pdf.js";
import { fileName } from "../../file-name.js";
import type { Notebook } from "../../format/notebook.js";
import type { NotebookSource } from "../../source.js";
import type { Files } from "../../write-files.js";
import { latexMacros, type Macro, macrosOf } from "./macros.js";
import { latexTable } from "./table.js";
import { escapeLatex, lettersBeyondLatin } from "./text.js";

/** Raise this with any change to what the files or the macros are called. */
const FORMAT_VERSION = 1;
const MACROS = "macros";
const PROOF = "proof";

/** A PDF for each figure and a tabular for each table, at a width in points; the macros; and a document that shows them all. */
export async function latexFiles(
  { name, file, notebook }: NotebookSource,
  width: number,
  warn: (message: string) => void,
): Promise<Files> {
  const files: Files = new Map();
  const figures = figuresOf(notebook);
  const macros = macrosOf(notebook, name);
  // A figure called "proof" would be replaced by what LaTeX makes of that document.
  const proof = fileName(
    PROOF,
    PROOF,
    figures.map((figure) => figure.name),
  );
  const tables = tablesOf(notebook, [MACROS, proof]);
  if (figures.length + tables.size + macros.length === 0)
    throw new InputError(`${file}: it shows no figures, tables or findings.`);
  for (const figure of figures) {
    const sheet = await atWidth(figure, width, false, warn);
    files.set(`${figure.name}.pdf`, await svgToPdf(sheet, (message) => warn(`"${figure.name}": ${message}`)));
  }
  const doubt = warningAbout(notebook);
  const head = `% Written by Phaselab, in version ${FORMAT_VERSION} of this format. Export it again; do not edit it.\n`;
  const warning = doubt ? `\\PackageWarning{phaselab}{${escapeLatex(doubt)}}\n` : "";
  for (const [table, layout] of tables) files.set(`${table}.tex`, head + latexTable(layout, width));
  files.set(`${MACROS}.tex`, head + warning + latexMacros(macros));
  const items = [
    ...figures.map((figure) => item(`\\includegraphics{${figure.name}.pdf}`, `${figure.name}.pdf`, captionOf(figure))),
    ...[...tables].map(([table, { caption }]) => item(`\\input{${table}.tex}`, `${table}.tex`, caption)),
  ];
  files.set(`${proof}.tex`, head + proofOf(width, items, macros));

  const unusual = lettersBeyondLatin([...files.values()].filter((text) => typeof text === "string").join(""));
  if (unusual.length > 0)
    warn(`pdfLaTeX prints only the numbers of ${unusual.join(" ")}; use LuaLaTeX, with a font that has them.`);
  return files;
}

/** As they are shown, under the names that `--to tables` gives them. */
function tablesOf(notebook: Notebook, reserved: readonly string[]): Map<string, TableLayout> {
  const tables = new Map<string, TableLayout>();
  let count = 0;
  for (const output of notebook.cells.flatMap(({ outputs }) => outputs)) {
    if (!("data" in output)) continue;
    const { data, metadata } = output;
    const { name } = (metadata.phaselab ?? {}) as Partial<OutputMetadata>;
    const taken = [...reserved, ...tables.keys()];
    if (mime.claims in data)
      tables.set(fileName("claims", "", taken), briefClaims(data[mime.claims] as { claims: Claim[] }));
    if (mime.table in data)
      tables.set(fileName(name, `table-${++count}`, taken), layoutOfHtml(String(data["text/html"])));
  }
  return new Map([...tables].filter(([, { columns }]) => columns.length > 0));
}

/** A column of a paper has no room for the rules and the notes. */
function briefClaims({ claims }: { claims: Claim[] }): TableLayout {
  return { columns: claimsLayout(claims).columns.filter(({ name }) => !["Rule", "Note"].includes(name)) };
}

function item(body: string, file: string, caption: string = ""): string {
  return `\\noindent\\texttt{${escapeLatex(file)}} ${escapeLatex(caption)}\\par\\nopagebreak\\smallskip\n\\noindent${body}\\par\\bigskip`;
}

function proofOf(width: number, items: readonly string[], macros: readonly Macro[]): string {
  const column = Number(width.toFixed(2));
  const shown = macros.map(
    ({ name }) => `\\noindent{\\scriptsize\\textbackslash ${name}}\\\\ \\${name}\\par\\smallskip`,
  );
  return `\\documentclass[twocolumn]{article}
\\usepackage[papersize={${2 * column + 90}bp,14in},margin=35bp,columnsep=19bp]{geometry}
\\usepackage{booktabs,graphicx}
\\input{${MACROS}.tex}
\\begin{document}
\\raggedright\\raggedbottom\\interlinepenalty=10000
${[...items, ...shown].join("\n\n")}
\\end{document}
`;
}
