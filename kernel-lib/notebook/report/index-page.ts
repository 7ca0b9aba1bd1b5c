import { verdicts } from "../../display/claims.js";
import { escapeHtml } from "../../display/escape-html.js";
import { claimsOf } from "../claims.js";
import type { Notebook } from "../format/notebook.js";
import { claimsTable } from "./claims-table.js";
import { MarkdownRenderer } from "./markdown.js";
import { failureNotice, titleOf } from "./notebook-page.js";
import { page } from "./page.js";

export interface IndexEntry {
  name: string;
  notebook: Notebook;
}

/** The page that links to each report in a folder, and gathers their claims. */
export function indexPage(entries: readonly IndexEntry[]): string {
  const title = "Phaselab reports";
  return page(title, [`<h1>${title}</h1>`, ...entries.map(section)].join("\n"));
}

function section({ name, notebook }: IndexEntry): string {
  const markdown = new MarkdownRenderer();
  for (const cell of notebook.cells) if (cell.cell_type === "markdown") markdown.render(cell.source);
  const address = (extension: string): string => escapeHtml(encodeURIComponent(name + extension));
  const claims = claimsOf(notebook);
  const tally = verdicts.flatMap((verdict) => {
    const count = claims.filter((claim) => claim.verdict === verdict).length;
    return count > 0 ? [`${verdict}: ${count}`] : [];
  });
  const links = [`<a href="${address(".html")}">Report</a>`, `<a href="${address(".ipynb")}">Notebook</a>`];
  return [
    `<h2><a href="${address(".html")}">${titleOf(markdown.headings) ?? escapeHtml(name)}</a></h2>`,
    `<p class="aside">${[...links, ...tally].join(" · ")}</p>`,
    failureNotice(notebook, address(".html")),
    claims.length > 0 ? claimsTable(claims) : "",
  ].join("\n");
}
