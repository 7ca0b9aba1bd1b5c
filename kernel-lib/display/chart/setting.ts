// Reports run this file in the browser too, so it imports nothing that needs Node.
import { isRow, type Row } from "../is-row.js";

const drawnOf = ({ usermeta }: Row): Row => (isRow(usermeta) && isRow(usermeta.drawn) ? usermeta.drawn : {});

/** Of a chart's rows, those that it draws before any control has been turned. */
export function rowsAtFirst(spec: Row, rows: Row[]): Row[] {
  const drawn = Object.entries(drawnOf(spec));
  // A slider's arithmetic does not land exactly on a decimal.
  const isSame = (a: unknown, b: unknown): boolean =>
    a === b || (typeof a === "number" && typeof b === "number" && Math.abs(a - b) <= 1e-9 * Math.abs(b));
  return rows.filter((row) => drawn.every(([column, value]) => isSame(row[column] ?? value, value)));
}

/** The same chart, with its controls starting at these values. */
export function withSetting(spec: Row, values: ReadonlyMap<string, unknown>): Row {
  if (!Array.isArray(spec.params)) return spec;
  const params = spec.params.map((one: Row) =>
    values.has(String(one.name)) ? { ...one, value: values.get(String(one.name)) } : one,
  );
  const drawn = Object.entries(drawnOf(spec)).map(([column, value]) => [column, values.get(column) ?? value]);
  if (drawn.length === 0) return { ...spec, params };
  return { ...spec, params, usermeta: { ...(spec.usermeta as Row), drawn: Object.fromEntries(drawn) } };
}
