import { InputError } from "../../base/input-error.js";
import { quote } from "../quote.js";
import type { Cells, ColumnName } from "./cells.js";

export type DecimalMark = "point" | "comma";

/** Thousands, or India's lakhs, set apart by the other mark, a space or an apostrophe; or not set apart at all. */
const numberPattern = (decimal: string, group: string): RegExp =>
  new RegExp(
    `^\\+?(\\d*|[1-9]\\d{0,2}(?:([${group}\\s'’_])\\d{3})(?:\\2\\d{3})*|[1-9]\\d?(?:,\\d\\d)+,\\d{3})(?:[${decimal}](\\d*))?(e[+-]?\\d+)?$`,
    "i",
  );
const PATTERNS: Readonly<Record<DecimalMark, RegExp>> = {
  point: numberPattern(".", ","),
  comma: numberPattern(",", "."),
};

/** NaN if the text is no number under this convention. */
function numberIn(text: string, mark: DecimalMark): number {
  const match = PATTERNS[mark].exec(text);
  if (match === null) return NaN;
  const [, whole, , fraction = "", exponent = ""] = match;
  return Number(`${whole.replace(/\D/g, "")}.${fraction}${exponent}`);
}

/** Every cell as a number above 0, all under one convention. */
export function readNumbers(path: string, cells: Cells, given: DecimalMark | undefined): Map<ColumnName, Float64Array> {
  const { mark, reason } = given ? { mark: given, reason: "as given" } : decimalMark(path, cells);
  const numbers = (name: ColumnName, column: string[]): Float64Array =>
    Float64Array.from(column, (text, row) => {
      const value = numberIn(text, mark);
      if (value > 0 && value < Infinity && (name !== "instructions" || Number.isInteger(value))) return value;
      const fitsOther = Number.isNaN(value) && numberIn(text, mark === "point" ? "comma" : "point") > 0;
      const expected = fitsOther
        ? `have a decimal ${mark}, ${reason}`
        : `be a ${name === "instructions" ? "whole " : ""}number above 0`;
      throw new InputError(
        `${path}:${cells.lines[row]}: ${name} must ${expected}, not ${text === "" ? "empty" : quote(text)}`,
      );
    });
  return new Map([...cells.columns].map(([name, column]) => [name, numbers(name, column)]));
}

/** The first cell that only one convention can read decides. If all are like 1,234, the rest is circumstance. */
function decimalMark(path: string, { columns, lines, delimiter }: Cells): { mark: DecimalMark; reason: string } {
  const doubts = new Map<DecimalMark | undefined, { text: string; line: number }>();
  for (const [name, column] of columns) {
    for (const [row, text] of column.entries()) {
      if (!/[.,]/.test(text)) continue;
      const [point, comma] = [numberIn(text, "point"), numberIn(text, "comma")];
      if (Number.isNaN(point) !== Number.isNaN(comma))
        return { mark: Number.isNaN(point) ? "comma" : "point", reason: `as on line ${lines[row]}` };
      const likely = likelyMark(name, text, delimiter);
      if (!Number.isNaN(point) && !doubts.has(likely)) doubts.set(likely, { text, line: lines[row] });
    }
  }
  if (doubts.size <= 1 && !doubts.has(undefined))
    return { mark: [...doubts.keys()][0] ?? "point", reason: "like the others" };
  const { text, line } = doubts.get(undefined) ?? [...doubts.values()][1];
  throw new InputError(
    `${path}:${line}: ${quote(text)} is ambiguous: ${numberIn(text, "point")} or ${numberIn(text, "comma")}; give decimal (--decimal) as point or comma`,
  );
}

/** Counts are whole, so their mark sets thousands apart; a ratio's is decimal. The delimiter must not speak against it. */
function likelyMark(name: ColumnName, text: string, delimiter: string): DecimalMark | undefined {
  const isRatio = name === "cpi" || name === "ipc";
  if (isRatio === text.includes(".")) return isRatio || delimiter !== ";" ? "point" : undefined;
  return delimiter === ";" ? "comma" : undefined;
}
