import { inspect } from "node:util";
import { requireAllAwaited } from "../base/awaited.js";
import { InputError } from "../base/input-error.js";
import { didYouMean } from "../base/likely-word.js";
import { isRow, type Row } from "./is-row.js";

export { isRow, type Row };

/** The part of an Arquero table that showing it needs. */
export interface ArqueroTable {
  columnNames(): string[];
  objects(): object[];
}

/** An Arquero table, or an array with one object for each row. */
export type TableData = ArqueroTable | readonly object[];

export function isArqueroTable(value: unknown): value is ArqueroTable {
  const table = value as Partial<ArqueroTable> | null | undefined;
  return typeof table?.columnNames === "function" && typeof table.objects === "function";
}

/** The columns, in order of first appearance, and the rows. `caller` names the function to blame in an error. */
export function readRows(data: TableData, caller: string): { columns: string[]; rows: Row[] } {
  if (isArqueroTable(data)) return { columns: data.columnNames(), rows: data.objects() as Row[] };
  requireAllAwaited(`${caller}: the data`, data);
  if (!Array.isArray(data)) {
    throw new InputError(`${caller}: expected an Arquero table or an array of rows, not ${brief(data)}.`);
  }
  const columns = new Set<string>();
  data.forEach((row, index) => {
    if (!isRow(row)) throw new InputError(`${caller}: row ${index + 1} should be an object, not ${brief(row)}.`);
    for (const column of Object.keys(row)) columns.add(column);
  });
  return { columns: [...columns], rows: data };
}

/** A value as a few words of an error message. */
export function brief(value: unknown): string {
  return inspect(value, { depth: 0, maxArrayLength: 3, maxStringLength: 40, breakLength: Infinity });
}

/** Refuses an option that names a column which is not there, as it would otherwise do nothing, silently. */
export function checkColumns(named: readonly string[], columns: readonly string[], place: string): void {
  const unknown = named.find((name) => !columns.includes(name));
  if (unknown === undefined || columns.length === 0) return;
  throw new InputError(
    `${place} names the column "${unknown}", but the columns are: ${columns.join(", ")}.${didYouMean(unknown, columns)}`,
  );
}
