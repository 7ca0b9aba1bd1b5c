import { escapeHtml } from "../../display/escape-html.js";
import { doubtsOf } from "../doubts.js";
import { figureNamed, figuresOf } from "../figures/figures.js";
import type { Notebook } from "../format/notebook.js";
import { summaryOf } from "../summary.js";
import { Anchors } from "./anchors.js";
import { cellsHtml } from "./cells.js";
import { warningHtml } from "./warning.js";
import { figureHtml, headlineHtml } from "./figure/figure.js";
import { type LaidOutFigure, layOut } from "./figure/lay-out.js";
import { type Heading, MarkdownRenderer, titleOf } from "./markdown.js";
import { page } from "./page.js";
import { provenanceTable } from "./provenance-table.js";
import { reportScripts } from "./scripts/scripts.js";
import { reportTable } from "./table.js";
import { verdictsHtml } from "./verdicts.js";

/**
 * An executed notebook as one HTML file. `name` is the title if the notebook has none. If it is to lie in a folder
 * of reports, `neighbours` are those, and it links to them and to their index.
 */
export async function notebookReport(
  notebook: Notebook,
  name: string,
  neighbours?: ReadonlyMap<string, Notebook>,
): Promise<string> {
  const figures = await layOut(figuresOf(notebook));
  const anchors = new Anchors(notebook, neighbours);
  const markdown = new MarkdownRenderer([...anchors.ids.values()]);
  const drawn = new Map(figures.map((figure) => [figure.output, figureHtml(figure)]));
  const cells = [
    cellsHtml(notebook.cells, { markdown, anchors, figures: drawn, doubts: doubtsOf(notebook) }),
    markdown.render("## Provenance"),
    provenanceTable(notebook),
  ].join("\n");

  const title = titleOf(markdown.headings);
  const heading = title ? headingIn(cells, title) : `<h1>${escapeHtml(name)}</h1>`;
  const body = withContents(title ? cells.replace(heading, "") : cells, markdown.headings);
  const needsVega = figures.some(({ isLive, isWide }) => isLive || isWide);
  const scripts = figures.length > 0 || body.includes("<details") ? reportScripts(needsVega) : [];
  const index = neighbours ? '<a class="aside up" href="index.html">All reports</a>\n' : "";
  const top = opening(notebook, heading, { figures, markdown, anchors });
  return page(title?.html ?? escapeHtml(name), `${index}${top}\n${body}`, scripts);
}

/** The first screen: the title, and as much of the answer as the notebook gives. */
function opening(
  notebook: Notebook,
  heading: string,
  { figures, markdown, anchors }: { figures: readonly LaidOutFigure[]; markdown: MarkdownRenderer; anchors: Anchors },
): string {
  const top = heading + warningHtml(notebook);
  const summary = summaryOf(notebook);
  if (!summary) return `<header>${top}${verdictsHtml(notebook)}</header>`;
  const findings = summary.findings.map((finding) => `<li>${markdown.renderInline(finding)}</li>`);
  const headline = figureNamed(figures, summary.figure);
  const question = `<p class="question">${markdown.renderInline(summary.question)}</p>`;
  const table = headline ? undefined : anchors.tableNamed(summary.figure);
  // Such a table is the answer, and a count of all the verdicts would only blur it.
  if (table !== undefined) {
    const answer = `<div class="wide">${reportTable(table)}</div><ul class="findings">\n${findings.join("\n")}\n</ul>`;
    return `<header class="summary tabled">${top}\n${question}\n${answer}</header>`;
  }
  return [
    `<header class="summary${headline ? " illustrated" : ""}">${top}`,
    question,
    `<div class="answer"><div><ul class="findings">\n${findings.join("\n")}\n</ul>${verdictsHtml(notebook)}</div>`,
    `${headline ? headlineHtml(headline) : ""}</div></header>`,
  ].join("\n");
}

const startTag = ({ depth, id }: Heading): string => `<h${depth} id="${id}">`;

function headingIn(html: string, heading: Heading): string {
  const [start, endTag] = [html.indexOf(startTag(heading)), `</h${heading.depth}>`];
  return html.slice(start, html.indexOf(endTag, start) + endTag.length);
}

/** The contents follow whatever introduces the notebook. */
function withContents(body: string, headings: readonly Heading[]): string {
  const sections = headings.filter(({ depth }) => depth === 2 || depth === 3);
  if (sections.length <= 2) return body;
  const items = sections.map(({ depth, id, html }) => `<li class="depth-${depth}"><a href="#${id}">${html}</a></li>`);
  const contents = `<nav aria-label="Contents"><b>Contents</b><ul>\n${items.join("\n")}\n</ul></nav>\n`;
  return body.replace(startTag(sections[0]), (tag) => contents + tag);
}
