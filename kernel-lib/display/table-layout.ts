import { escapeHtml, unescapeHtml } from "./escape-html.js";
import type { FormattedColumn } from "./format-column.js";

export interface TableLayout {
  columns: FormattedColumn[];
  caption?: string;
  /** A line under the table, such as how many rows were left out. */
  footer?: string;
}

/** The header and then each row, as cells made by `cell`. */
function grid(
  columns: FormattedColumn[],
  cell: (text: string, column: number, isHeader: boolean) => string,
): string[][] {
  const header = columns.map(({ name }, column) => cell(name, column, true));
  const body = (columns[0]?.cells ?? []).map((_, row) =>
    columns.map(({ cells }, column) => cell(cells[row], column, false)),
  );
  return [header, ...body];
}

export function tableHtml({ columns, caption, footer }: TableLayout): string {
  const [header, ...body] = grid(columns, (text, column, isHeader) => {
    const tag = isHeader ? "th" : "td";
    // Jupyter aligns cells to the right, and GitHub drops styles but keeps `align`.
    const alignment = columns[column].numeric ? 'align="right"' : 'style="text-align:left"';
    return `<${tag} ${alignment}>${escapeHtml(text)}</${tag}>`;
  }).map((cells) => `<tr>${cells.join("")}</tr>`);
  return [
    // The last two classes keep Jupyter from reading dollar signs as maths.
    '<table class="phaselab tex2jax_ignore mathjax_ignore">',
    ...(caption ? [`<caption>${escapeHtml(caption)}</caption>`] : []),
    `<thead>${header}</thead>`,
    "<tbody>",
    ...body,
    "</tbody>",
    ...(footer ? [`<tfoot><tr><td colspan="${columns.length || 1}">${escapeHtml(footer)}</td></tr></tfoot>`] : []),
    "</table>",
  ].join("\n");
}

/** The opposite of `tableHtml`. An executed notebook has a table's rounded text only there. */
export function layoutOfHtml(html: string): TableLayout {
  const [, caption] = /<caption>([^<]*)/.exec(html) ?? [];
  const [, footer] = /<tfoot><tr><td[^>]*>([^<]*)/.exec(html) ?? [];
  const headings = [...html.matchAll(/<th (align)?[^>]*>([^<]*)/g)];
  const cells = [...html.matchAll(/<td (?:align|style)[^>]*>([^<]*)/g)].map(([, text]) => unescapeHtml(text));
  const columns = headings.map(([, align, name], column) => ({
    name: unescapeHtml(name),
    numeric: align !== undefined,
    cells: cells.filter((_, index) => index % headings.length === column),
  }));
  return { columns, caption: caption && unescapeHtml(caption), footer: footer && unescapeHtml(footer) };
}

export function tableText({ columns, caption, footer }: TableLayout): string {
  const widths = columns.map(({ name, cells }) =>
    cells.reduce((most, cell) => Math.max(most, cell.length), name.length),
  );
  const lines = grid(columns, (text, column) => {
    const oneLine = text.replace(/\p{Cc}/gu, " ");
    return columns[column].numeric ? oneLine.padStart(widths[column]) : oneLine.padEnd(widths[column]);
  }).map((cells) => cells.join("  ").trimEnd());
  lines.splice(1, 0, widths.map((width) => "-".repeat(width)).join("  "));
  return [caption, ...(columns.length > 0 ? lines : []), footer].filter((line) => line !== undefined).join("\n");
}
