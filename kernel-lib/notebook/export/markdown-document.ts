import { stripVTControlCharacters } from "node:util";
import { lexer, type Token } from "marked";
import { type Summary, summaryOutput } from "../../display/summary.js";
import { verdictCounts } from "../claims.js";
import { warningAbout } from "../doubts.js";
import { type Figure, figureNamed } from "../figures/figures.js";
import type { Cell, CellOutput, Notebook } from "../format/notebook.js";
import { isInvisible } from "../report/output.js";
import { provenanceTable } from "../report/provenance-table.js";
import { summaryOf } from "../summary.js";

/** An executed notebook as GitHub's Markdown. It expects each of `figures` as NAME.svg in `figureFolder`. */
export function markdownDocument(notebook: Notebook, figures: readonly Figure[], figureFolder: string): string {
  const address = (name: string): string => encodeURIComponent(name).replaceAll("(", "%28").replaceAll(")", "%29");
  const images = new Map(
    figures.map(({ output, name }) => [output, `![${name}](${address(figureFolder)}/${address(name)}.svg)`]),
  );
  const blocksOf = ({ cell_type, source, outputs }: Cell): string[] => {
    if (cell_type === "raw" || source.trim() === "") return [];
    if (cell_type === "markdown") return [source];
    return [fenced(source, "ts"), ...outputs.map((output) => images.get(output) ?? outputMarkdown(output))];
  };
  const summary = summaryOf(notebook);
  const { title, cells } = summary ? takeTitle(notebook.cells) : { title: "", cells: notebook.cells };
  const headline = figureNamed(figures, summary?.figure);
  const warning = warningAbout(notebook);
  const blocks = [
    title,
    warning && `> **${warning}**`,
    ...(summary
      ? [summaryMarkdown(summary), (headline && images.get(headline.output)) ?? "", verdictLine(notebook)]
      : []),
    ...cells.flatMap(blocksOf),
    "## Provenance",
    htmlBlock(provenanceTable(notebook)),
  ];
  return `${blocks.filter((block) => block !== "").join("\n\n")}\n`;
}

/** The first top-level heading, and the cells without it. */
function takeTitle(cells: readonly Cell[]): { title: string; cells: readonly Cell[] } {
  for (const [index, cell] of cells.entries()) {
    const tokens: Token[] = cell.cell_type === "markdown" ? lexer(cell.source) : [];
    const heading = tokens.find((token) => token.type === "heading" && token.depth === 1);
    if (!heading) continue;
    const before = tokens.slice(0, tokens.indexOf(heading)).reduce((length, { raw }) => length + raw.length, 0);
    const source = cell.source.slice(0, before) + cell.source.slice(before).replace(heading.raw, "");
    return { title: heading.raw.trim(), cells: cells.with(index, { ...cell, source: source.trim() }) };
  }
  return { title: "", cells };
}

function summaryMarkdown(summary: Summary): string {
  return String(summaryOutput(summary).data["text/markdown"]);
}

function verdictLine(notebook: Notebook): string {
  const counts = verdictCounts(notebook).map(({ words }) => words);
  return counts.length > 0 ? `**Claims:** ${counts.join(", ")}.` : "";
}

function outputMarkdown(output: CellOutput): string {
  if (output.output_type === "stream") return fenced(output.text, "text");
  if (output.output_type === "error") return fenced(output.traceback.join("\n"), "text");
  const { data } = output;
  if (isInvisible(data)) return "";
  if ("text/html" in data) return htmlBlock(String(data["text/html"]));
  const prose = data["text/markdown"] ?? data["text/latex"];
  if (prose !== undefined) return String(prose);
  const image = ["image/png", "image/jpeg", "image/gif"].find((type) => type in data);
  if (image) return `![](data:${image};base64,${String(data[image]).replace(/[^\w+/=]/g, "")})`;
  return "text/plain" in data ? fenced(String(data["text/plain"]), "text") : "";
}

/** After an empty line the rest would be read as Markdown. */
function htmlBlock(html: string): string {
  return html.replace(/[\r\n]\s*[\r\n]/g, "\n");
}

/** The fence is longer than any in the text, which so can't end it. */
function fenced(text: string, language: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${stripVTControlCharacters(text).trimEnd()}\n${fence}`;
}
