import { escapeHtml } from "../../display/escape-html.js";
import { figureNamed, figuresOf } from "../figures/figures.js";
import type { Notebook } from "../format/notebook.js";
import { summaryOf } from "../summary.js";
import { warningHtml } from "./warning.js";
import { dataAddress } from "./figure/data-address.js";
import { MarkdownRenderer, titleOf } from "./markdown.js";
import { page } from "./page.js";
import { verdictsHtml } from "./verdicts.js";

export interface IndexEntry {
  name: string;
  notebook: Notebook;
}

/** Overviews, the papers, then our own studies. Any other notebook follows these, by name. */
const readingOrder = [
  ...["results", "tour", "your-idea"],
  ...["hls", "bbda", "pgss", "ar-vs-smarts", "coasts"],
  ...["shootout", "design-space", "your-data"],
];

/** The page that has a card for each report in a folder. */
export function indexPage(entries: readonly IndexEntry[]): string {
  const title = "Phaselab reports";
  const rank = ({ name }: IndexEntry): number => [...readingOrder, name].indexOf(name);
  const sorted = entries.toSorted((a, b) => rank(a) - rank(b) || (a.name < b.name ? -1 : 1));
  return page(title, `<h1>${title}</h1>\n<div class="cards">\n${sorted.map(card).join("\n")}\n</div>`);
}

function card({ name, notebook }: IndexEntry): string {
  const markdown = new MarkdownRenderer();
  const prose = notebook.cells.map((cell) => (cell.cell_type === "markdown" ? markdown.render(cell.source) : ""));
  const address = (extension: string): string => escapeHtml(encodeURIComponent(name + extension));
  const [summary, figures] = [summaryOf(notebook), figuresOf(notebook)];
  const figure = figureNamed(figures, summary?.figure) ?? figures.at(0);
  const lead = summary ? markdown.renderInline(summary.findings[0]) : /<p>([^]*?)<\/p>/.exec(prose.join(""))?.[1];
  return [
    "<article>",
    `<h2><a href="${address(".html")}">${titleOf(markdown.headings)?.html ?? escapeHtml(name)}</a></h2>`,
    // As an image, a chart's ids and styles can't reach the other cards.
    figure ? `<img alt="" src="${dataAddress("image/svg+xml", figure.svg)}">` : "",
    warningHtml(notebook, address(".html")) || `<p class="${summary ? "finding" : "introduction"}">${lead ?? ""}</p>`,
    verdictsHtml(notebook, address(".html")),
    `<a class="source" href="${address(".ipynb")}">${escapeHtml(name)}.ipynb</a>`,
    "</article>",
  ].join("\n");
}
