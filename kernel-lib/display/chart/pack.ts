import { isRow, type Row } from "../rows.js";
import { rowsHeldBy } from "./spec.js";
import { views } from "./views.js";

const FEWEST_ROWS = 500;
const LEAST_GAIN = 8;
/** A column that changes more often than this costs less as an array. */
const LEAST_RUN = 100;

/**
 * Shrinks the grid behind a chart's controls. Neighbouring rows that agree in these columns, and in any that
 * seldom change, become one row of arrays, which a `flatten` transform undoes. It changes the plain spec that it is given.
 */
export function packGrid(spec: Row, turned: readonly string[]): void {
  for (const view of views(spec)) {
    const rows = rowsHeldBy(view);
    const columns = Object.keys(rows[0] ?? {});
    const isPlain = (row: Row): boolean =>
      Object.keys(row).length === columns.length && columns.every((name) => isScalar(row[name]));
    if (rows.length < FEWEST_ROWS || !columns.every((name) => /^[\w ]+$/.test(name)) || !rows.every(isPlain)) continue;
    const isSteady = (name: string): boolean => neighbours(rows, [name]).length <= rows.length / LEAST_RUN;
    const shared = columns.filter((name) => turned.includes(name) || isSteady(name));
    const flatten = columns.filter((name) => !shared.includes(name));
    const groups = neighbours(rows, shared);
    if (flatten.length === 0 || groups.length > rows.length / LEAST_GAIN) continue;
    const values = groups.map((group) => ({
      ...group[0],
      ...Object.fromEntries(flatten.map((name) => [name, group.map((row) => row[name])])),
    }));
    view.data = { ...(view.data as Row), values };
    view.transform = [{ flatten }, ...[view.transform ?? []].flat()];
  }
}

const isScalar = (value: unknown): boolean => value !== undefined && !isRow(value) && !Array.isArray(value);

function neighbours(rows: Row[], shared: string[]): Row[][] {
  const groups: Row[][] = [];
  for (const row of rows) {
    const last = groups.at(-1);
    if (last && shared.every((name) => last[0][name] === row[name])) last.push(row);
    else groups.push([row]);
  }
  return groups;
}
