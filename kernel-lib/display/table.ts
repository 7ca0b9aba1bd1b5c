import { lacksAwait, requireAwaited } from "../base/awaited.js";
import { aNumber, aWholeNumber, requireValue } from "../base/schemas.js";
import { sha256 } from "../base/hash.js";
import { type ColumnFormat, formatColumn } from "./format-column.js";
import { mime, type Output, outputMetadata, type WallClock } from "./output.js";
import { checkColumns, readRows, type Row, type TableData } from "./rows.js";
import { show } from "./show.js";
import { tableHtml, tableText } from "./table-layout.js";
import { toJson } from "./to-json.js";

export interface TableOptions {
  caption?: string;
  /** A short name for the table, such as "errors". An export uses it as the file's name. */
  name?: string;
  /** Formats by column name. */
  format?: Record<string, ColumnFormat>;
  /** A d3-format for the numbers of every column that `format` does not name. */
  numbers?: string;
  /** Decimals for every column that has fractions and no format. By default each column gets what it needs. */
  digits?: number;
  /** The most rows to show: 50 by default, Infinity for all. */
  limit?: number;
  /** Marks the whole table, or the named columns, as timings that differ from run to run. */
  wallClock?: WallClock;
}

/** What a table's output keeps for programs. */
export interface StoredTable {
  columns: string[];
  rows: unknown[][];
  rowCount: number;
  sha256?: string;
}

/**
 * Shows a table: as HTML in a cell, as aligned text in a script.
 *
 * @example showTable(results, { caption: "Error by method", format: { error: ".2%" } });
 */
export function showTable(data: TableData, options: TableOptions = {}): void {
  show(tableOutput(data, options));
}

export function tableOutput(data: TableData, options: TableOptions = {}): Output {
  const { columns, rows } = readRows(data, "showTable");
  checkOptions(options, columns);
  checkCells(rows, columns);
  const { caption, digits, limit = 50, wallClock } = options;
  const formats = new Map(Object.entries(options.format ?? {}));
  const shown = rows.slice(0, limit);
  const layout = {
    caption,
    columns: columns.map((name) => {
      const values = shown.map((row) => row[name]);
      return formatColumn(name, values, formats.get(name) ?? options.numbers, digits);
    }),
    footer: footer(shown.length, rows.length),
  };

  // Rows past the limit would swell the notebook, so a digest stands for them.
  const timed = Array.isArray(wallClock) ? wallClock : [];
  const repeatable = columns.filter((name) => !timed.includes(name));
  const json = (some: typeof rows, names: string[]): string =>
    toJson(
      some.map((row) => names.map((name) => row[name])),
      String,
      "showTable",
    );
  const stored: StoredTable = {
    columns,
    rows: JSON.parse(json(shown, columns)),
    rowCount: rows.length,
    sha256: shown.length < rows.length && wallClock !== true ? sha256(json(rows, repeatable)) : undefined,
  };
  return {
    data: { "text/html": tableHtml(layout), "text/plain": tableText(layout), [mime.table]: stored },
    metadata: outputMetadata({ name: options.name, wallClock }),
  };
}

function footer(shown: number, total: number): string | undefined {
  if (total === 0) return "No rows";
  return shown < total ? `First ${shown.toLocaleString("en-US")} of ${total.toLocaleString("en-US")} rows` : undefined;
}

function checkCells(rows: readonly Row[], columns: readonly string[]): void {
  for (const column of columns) {
    requireAwaited("showTable: a column's name", column);
    const index = rows.findIndex((row) => lacksAwait(row[column]));
    if (index >= 0) requireAwaited(`showTable: "${column}" of row ${index + 1}`, rows[index][column]);
  }
}

function checkOptions(
  { caption, format = {}, digits = 0, limit = 0, wallClock }: TableOptions,
  columns: string[],
): void {
  requireAwaited("showTable: the caption", caption);
  checkColumns(Object.keys(format), columns, "showTable: format");
  if (Array.isArray(wallClock)) checkColumns(wallClock, columns, "showTable: wallClock");
  requireValue("showTable: digits", digits, aWholeNumber(0, 20));
  requireValue(
    "showTable: limit",
    limit,
    aNumber("0 or more", (value) => value >= 0),
  );
}
