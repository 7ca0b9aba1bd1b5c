import { InputError } from "../../base/input-error.js";
import { rowsAtFirst } from "../../display/chart/setting.js";
import { mime, type OutputMetadata } from "../../display/output.js";
import { isRow, type Row } from "../../display/rows.js";
import type { StoredTable } from "../../display/table.js";
import { claimsOf } from "../claims.js";
import { formatCsv } from "../figures/csv.js";
import { dataSets, flatRows } from "../figures/data-sets.js";
import { fileName } from "../file-name.js";
import type { Notebook } from "../format/notebook.js";
import { provenanceOf } from "../provenance.js";

/** Raise this with any change to what the files are called or how they are laid out. */
const FORMAT_VERSION = 1;

/**
 * A CSV text for each table, the data of each named chart, the claims and the provenance, by name. Without `timings`
 * they hold nothing that is marked as wall-clock, so that another run gives the same bytes.
 */
export function tableFiles(notebook: Notebook, file: string, timings: boolean): Map<string, string> {
  const format = { kind: "Format", name: "tables", value: FORMAT_VERSION };
  const tables = new Map<string, Row[]>([
    ["provenance", [format, ...provenanceOf(notebook).map((fact) => ({ ...fact }))]],
    ["claims", claimRows(notebook, timings)],
  ]);
  let tablesSeen = 0;
  for (const output of notebook.cells.flatMap(({ outputs }) => outputs)) {
    if (!("data" in output)) continue;
    const { name, wallClock = false } = (output.metadata.phaselab ?? {}) as Partial<OutputMetadata>;
    const [table, spec] = [output.data[mime.table] as StoredTable | undefined, output.data[mime.vegaLite]];
    const fallback = table ? `table-${++tablesSeen}` : "chart";
    if (wallClock === true && !timings) continue;
    const leftOut: readonly string[] = Array.isArray(wallClock) && !timings ? wallClock : [];
    const charted = name && isRow(spec) ? chartRows(spec, leftOut) : [];
    const sets = table ? [without(leftOut, rowsOf(table, name ?? fallback, file))] : charted;
    for (const rows of sets.filter(hasValues)) tables.set(fileName(name, fallback, [...tables.keys()]), rows);
  }
  return new Map([...tables].filter(([, rows]) => rows.length > 0).map(([name, rows]) => [name, formatCsv(rows)]));
}

function rowsOf({ columns, rows, rowCount }: StoredTable, name: string, file: string): Row[] {
  if (rows.length < rowCount) {
    throw new InputError(
      `${file}: it has only ${rows.length} of the ${rowCount} rows of "${name}". Show that table with limit: Infinity.`,
    );
  }
  return rows.map((row) => Object.fromEntries(columns.map((column, index) => [column, row[index]])));
}

/** Only what is drawn at first, as the grid behind a chart's controls is many times its size. */
function chartRows(spec: Row, leftOut: readonly string[]): Row[][] {
  return dataSets(spec).map((set) => flatRows({ ...set, rows: without(leftOut, rowsAtFirst(spec, set.rows)) }));
}

function without(columns: readonly string[], rows: Row[]): Row[] {
  return rows.map((row) => Object.fromEntries(Object.entries(row).filter(([column]) => !columns.includes(column))));
}

/** A rule or a label that stands alone is drawn from one empty row. */
const hasValues = (rows: Row[]): boolean => rows.some((row) => Object.keys(row).length > 0);

function claimRows(notebook: Notebook, timings: boolean): Row[] {
  return claimsOf(notebook).map(({ id, claim, paper, rule, measured, verdict, note, wallClock = false }) => {
    const ours = wallClock && !timings ? { measured: null, verdict: null, note: null } : { measured, verdict, note };
    return { id, claim, paper, rule, ...ours, wallClock };
  });
}
