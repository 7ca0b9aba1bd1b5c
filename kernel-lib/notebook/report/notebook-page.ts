import { escapeHtml } from "../../display/escape-html.js";
import { figuresOf } from "../figures/figures.js";
import { type Cell, type CellOutput, firstError, hasTag, type Notebook } from "../format/notebook.js";
import { figureScript } from "./figure-script.js";
import { figureHtml } from "./figure.js";
import { highlight } from "./highlight.js";
import { type Heading, MarkdownRenderer } from "./markdown.js";
import { outputHtml } from "./output.js";
import { page } from "./page.js";
import { provenanceTable } from "./provenance-table.js";

/** The HTML of each output that is a figure. */
type Figures = ReadonlyMap<CellOutput, string>;

/** An executed notebook as one HTML file. `name` is the title if the notebook has none. */
export async function notebookReport(notebook: Notebook, name: string): Promise<string> {
  const figures = new Map<CellOutput, string>();
  // One at a time, as Vega's random numbers are global.
  for (const figure of figuresOf(notebook)) figures.set(figure.output, await figureHtml(figure));
  return notebookPage(notebook, name, figures);
}

export function notebookPage(notebook: Notebook, name: string, figures: Figures = new Map()): string {
  const markdown = new MarkdownRenderer();
  const cells = [
    ...notebook.cells.map((cell, index) => cellHtml(cell, index, markdown, figures)),
    markdown.render("## Provenance"),
    provenanceTable(notebook),
  ].join("\n");
  const title = titleOf(markdown.headings);
  const sections = markdown.headings.filter(({ depth }) => depth === 2 || depth === 3);
  const hasContents = sections.length > 2;
  // The contents follow the title and whatever introduces the notebook.
  const split = hasContents ? cells.indexOf(`<h${sections[0].depth} id="${sections[0].id}">`) : 0;
  const body = [
    failureNotice(notebook),
    title === undefined ? `<h1>${escapeHtml(name)}</h1>` : "",
    cells.slice(0, split),
    hasContents ? contents(sections) : "",
    cells.slice(split),
  ];
  return page(title ?? escapeHtml(name), body.join("\n"), figures.size > 0 ? figureScript : undefined);
}

/** The HTML of the first top-level heading. */
export function titleOf(headings: readonly Heading[]): string | undefined {
  return headings.find(({ depth }) => depth === 1)?.html;
}

/** Says that a run is incomplete, with a link to the cell in the page at `address`. Empty if it is complete. */
export function failureNotice(notebook: Notebook, address: string = ""): string {
  const failure = firstError(notebook);
  if (!failure) return "";
  const cell = `<a href="${address}#cell-${failure.index + 1}">cell ${failure.index + 1}</a>`;
  const cause = escapeHtml(`${failure.error.ename}: ${failure.error.evalue.split("\n")[0]}`);
  return `<p class="error">This run is incomplete. It stopped in ${cell} with ${cause}</p>`;
}

function contents(sections: Heading[]): string {
  const items = sections.map(({ depth, id, html }) => `<li class="depth-${depth}"><a href="#${id}">${html}</a></li>`);
  return `<nav aria-label="Contents"><b>Contents</b><ul>\n${items.join("\n")}\n</ul></nav>`;
}

function cellHtml(cell: Cell, index: number, markdown: MarkdownRenderer, figures: Figures): string {
  if (cell.cell_type === "markdown") return markdown.render(cell.source);
  if (cell.cell_type === "raw" || cell.source.trim() === "") return "";
  const isParameters = hasTag(cell, "parameters");
  const open = isParameters || cell.outputs.some((output) => output.output_type === "error");
  const label = `${isParameters ? "Parameters" : "Code"}${cell.execution_count === null ? " (not run)" : ""}`;
  return [
    `<details id="cell-${index + 1}"${open ? " open" : ""}><summary>${label}</summary>`,
    `<pre><code>${highlight(cell.source)}</code></pre></details>`,
    ...cell.outputs.map((output) => outputHtml(output, markdown, figures.get(output))),
  ].join("\n");
}
