import { escapeHtml } from "../../display/escape-html.js";
import { type Cell, firstError, hasTag, type Notebook } from "../format/notebook.js";
import { highlight } from "./highlight.js";
import { type Heading, MarkdownRenderer } from "./markdown.js";
import { outputHtml } from "./output.js";
import { page } from "./page.js";

/** An executed notebook as one HTML file. `name` is the title if the notebook has none. */
export function notebookPage(notebook: Notebook, name: string): string {
  const markdown = new MarkdownRenderer();
  const cells = notebook.cells.map((cell, index) => cellHtml(cell, index, markdown)).join("\n");
  const title = titleOf(markdown.headings);
  const sections = markdown.headings.filter(({ depth }) => depth === 2 || depth === 3);
  // The contents follow the title and whatever introduces the notebook.
  const split = sections.length > 1 ? cells.indexOf(`<h${sections[0].depth} id="${sections[0].id}">`) : 0;
  const body = [
    failureNotice(notebook),
    title === undefined ? `<h1>${escapeHtml(name)}</h1>` : "",
    cells.slice(0, split),
    sections.length > 1 ? contents(sections) : "",
    cells.slice(split),
  ];
  return page(title ?? escapeHtml(name), body.join("\n"));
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

function cellHtml(cell: Cell, index: number, markdown: MarkdownRenderer): string {
  if (cell.cell_type === "markdown") return markdown.render(cell.source);
  if (cell.cell_type === "raw" || cell.source.trim() === "") return "";
  const isParameters = hasTag(cell, "parameters");
  const open = isParameters || cell.outputs.some((output) => output.output_type === "error");
  const label = `${isParameters ? "Parameters" : "Code"}${cell.execution_count === null ? " (not run)" : ""}`;
  return [
    `<details id="cell-${index + 1}"${open ? " open" : ""}><summary>${label}</summary>`,
    `<pre><code>${highlight(cell.source)}</code></pre></details>`,
    ...cell.outputs.map((output) => outputHtml(output, markdown)),
  ].join("\n");
}
