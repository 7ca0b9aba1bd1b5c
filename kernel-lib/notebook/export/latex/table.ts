import { textWidth } from "../../../display/chart/text-width.js";
import type { FormattedColumn } from "../../../display/format-column.js";
import type { TableLayout } from "../../../display/table-layout.js";
import { escapeLatex } from "./text.js";

/** \footnotesize in a paper of ten points, and a little more, since TeX's small fonts are wide. */
const FONT = { fontSize: 8.8 };
/** Of \tabcolsep, in points. */
const GAP = 4;
/** Prose is wrapped to no less than this, in points. */
const LEAST_PROSE = 70;

interface Sized extends FormattedColumn {
  /** With its cells on one line each, and with all of its text wrapped. */
  natural: number;
  least: number;
}

const widest = (texts: readonly string[]): number =>
  texts.reduce((most, text) => Math.max(most, textWidth(FONT, text)), 0);
const widthOf = (columns: readonly Sized[], size: "natural" | "least"): number =>
  columns.reduce((sum, column) => sum + column[size] + 2 * GAP, -2 * GAP);

/** The most that one word may claim, so that a column always fits beside those that tell the rows apart. */
const longestWord = (width: number): number => width / 2 - 2 * GAP;

/** A word that is wider than its column, as a mangled name can be, may break after any letter. */
function wrappable(text: string, room: number): string {
  const spell = (word: string): string =>
    textWidth(FONT, word) > room + 1
      ? [...word.normalize()].map(escapeLatex).join("\\allowbreak{}")
      : escapeLatex(word);
  return text.split(" ").map(spell).join(" ");
}

function sized(column: FormattedColumn, width: number): Sized {
  const { name, cells, numeric } = column;
  const texts = [name, ...(numeric ? [] : cells)];
  const words = Math.min(widest(texts.flatMap((text) => text.split(" "))), longestWord(width));
  const least = Math.max(words, numeric ? widest(cells) : Math.min(widest(cells), LEAST_PROSE));
  return { ...column, natural: widest([name, ...cells]), least };
}

/**
 * A table for booktabs, no wider than so many points. Its text wraps, and columns that still do not fit go into further
 * blocks below, each of which repeats the columns that tell the rows apart.
 */
export function latexTable({ columns, footer }: TableLayout, width: number): string {
  const all = columns.map((column) => sized(column, width));
  const keys = widthOf(all, "least") <= width ? [] : keyColumns(all, width / 2);
  const blocks: Sized[][] = [];
  for (const column of all.slice(keys.length)) {
    const last = blocks.at(-1);
    if (last && widthOf([...last, column], "least") <= width) last.push(column);
    else blocks.push([...keys, column]);
  }
  return [
    `{\\footnotesize\\setlength{\\tabcolsep}{${GAP}pt}\\noindent`,
    blocks.map((block) => tabular(block, width)).join("\\par\\medskip\\noindent\n"),
    ...(footer ? [`\\par\\smallskip\\noindent ${escapeLatex(footer)}`] : []),
    "\\par}\n",
  ].join("\n");
}

function keyColumns(columns: readonly Sized[], room: number): Sized[] {
  const keys = columns.slice(0, 1);
  const rows = columns[0].cells.length;
  const areDistinct = (): boolean =>
    new Set(keys[0].cells.map((_, row) => JSON.stringify(keys.map(({ cells }) => cells[row])))).size === rows;
  while (!areDistinct() && widthOf(columns.slice(0, keys.length + 1), "least") <= room) keys.push(columns[keys.length]);
  return keys.length < columns.length ? keys : [];
}

function tabular(columns: readonly Sized[], width: number): string {
  const least = widthOf(columns, "least");
  const share = Math.max(0, (width - least) / (widthOf(columns, "natural") - least || 1));
  // Undefined where nothing needs to wrap.
  const widths = columns.map((column) =>
    share >= 1 || column.natural === column.least
      ? undefined
      : Math.floor(column.least + share * (column.natural - column.least)),
  );
  const row = (texts: readonly string[], isHeading: boolean): string => {
    const cells = texts.map((text, index) => {
      const { numeric } = columns[index];
      const room = widths[index];
      if (numeric && !isHeading) return escapeLatex(text.replace(/^-/, "−"));
      if (room === undefined) return escapeLatex(text);
      const ragged = numeric ? "raggedleft" : "raggedright";
      return `\\parbox[${isHeading ? "b" : "t"}]{${room}pt}{\\${ragged}\\strut ${wrappable(text, room)}\\strut}`;
    });
    return `${cells.join(" & ")} \\\\`;
  };
  return [
    `\\begin{tabular}{@{}${columns.map(({ numeric }) => (numeric ? "r" : "l")).join("")}@{}}`,
    "\\toprule",
    row(
      columns.map(({ name }) => name),
      true,
    ),
    "\\midrule",
    ...columns[0].cells.map((_, index) =>
      row(
        columns.map(({ cells }) => cells[index]),
        false,
      ),
    ),
    "\\bottomrule",
    "\\end{tabular}",
  ].join("\n");
}
