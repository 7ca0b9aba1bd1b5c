// Reports run this file in the browser too, so it imports nothing that needs Node.
import { rowsAtFirst } from "../../display/chart/setting.js";
import { formatCsv } from "./csv.js";
import { type DataSet, dataSets, flatRows } from "./data-sets.js";
import type { Figure } from "./figures.js";

export interface DataFile {
  name: string;
  /** What a link to it says. */
  label: string;
  mimeType: string;
  text: string;
}

/** A figure's Vega-Lite spec, and then a CSV file for each of its data sets: of every setting, or of the one that is drawn. */
export function dataFiles({ name, spec }: Pick<Figure, "name" | "spec">, rows: "all" | "drawn" = "all"): DataFile[] {
  if (!spec) return [];
  const csvOf = (set: DataSet): string => formatCsv(flatRows(set));
  // Each data set keeps its file's name at every setting.
  const tables = new Map(dataSets(spec).map((set) => [csvOf(set), set]));
  // A rule or a label that stands alone is drawn from one empty row.
  const csvFiles = [...tables]
    .filter(([text]) => text.trim() !== "")
    .map(([text, set]) => (rows === "all" ? text : csvOf({ ...set, rows: rowsAtFirst(spec, set.rows) })))
    .map((text, index) => ({
      name: index === 0 ? `${name}.csv` : `${name}.${index + 1}.csv`,
      label: index === 0 ? "CSV" : `CSV ${index + 1}`,
      mimeType: "text/csv",
      text,
    }));
  const text = `${JSON.stringify(spec)}\n`;
  return [{ name: `${name}.vl.json`, label: "Vega-Lite", mimeType: "application/json", text }, ...csvFiles];
}
