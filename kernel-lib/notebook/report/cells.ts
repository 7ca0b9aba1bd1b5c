import { describeDoubts } from "../doubts.js";
import { type Cell, hasTag } from "../format/notebook.js";
import { highlight } from "./highlight.js";
import { outputHtml, type PageContext } from "./output.js";

interface NumberedCell extends Cell {
  number: number;
}

/** The body of a report. Code is folded, and cells with nothing shown between them share one fold. */
export function cellsHtml(cells: readonly Cell[], context: PageContext): string {
  const parts: string[] = [];
  let waiting: NumberedCell[] = [];
  const fold = (): void => {
    if (waiting.length > 0) parts.push(foldHtml(waiting));
    waiting = [];
  };
  for (const [index, cell] of cells.entries()) {
    if (cell.cell_type === "raw" || cell.source.trim() === "") continue;
    const isCode = cell.cell_type === "code";
    if (isCode && (hasFailed(cell) || waiting.some((other) => hasRun(other) !== hasRun(cell)))) fold();
    if (isCode) waiting.push({ ...cell, number: index + 1 });
    const shown = isCode
      ? cell.outputs.map((output) => outputHtml(output, context)).join("\n")
      : context.markdown.render(cell.source);
    if (shown.trim() === "") continue;
    fold();
    const doubt = context.doubts.get(index);
    if (doubt && doubt !== "failed") parts.push(`<p class="error">${describeDoubts(new Map([[index, doubt]]))}</p>`);
    parts.push(shown);
  }
  fold();
  return parts.join("\n");
}

const hasFailed = ({ outputs }: Cell): boolean => outputs.some((output) => output.output_type === "error");
const hasRun = ({ execution_count }: Cell): boolean => execution_count !== null;

function foldHtml(cells: readonly NumberedCell[]): string {
  const hasParameters = cells.some((cell) => hasTag(cell, "parameters"));
  const label = hasParameters ? `Parameters${cells.length > 1 ? " and code" : ""}` : "Code";
  return [
    `<details${cells.some(hasFailed) ? " open" : ""}><summary>${label}${hasRun(cells[0]) ? "" : " (not run)"}</summary>`,
    ...cells.map(({ number, source }) => `<pre id="cell-${number}"><code>${highlight(source)}</code></pre>`),
    "</details>",
  ].join("\n");
}
