import { csvFormatRows } from "d3-dsv";
import { readRows, type Row } from "../../display/rows.js";
import { dataSets, type Figure } from "./figures.js";

export interface DataFile {
  name: string;
  /** What a link to it says. */
  label: string;
  mimeType: string;
  text: string;
}

/** A figure's Vega-Lite spec, and a CSV file for each of its data sets. */
export function dataFiles({ name, spec }: Figure): DataFile[] {
  if (!spec) return [];
  const tables = new Set(dataSets(spec).map(formatCsv));
  // A rule or a label that stands alone is drawn from one empty row.
  const csvFiles = [...tables]
    .filter((text) => text.trim() !== "")
    .map((text, index) => ({
      name: index === 0 ? `${name}.csv` : `${name}.${index + 1}.csv`,
      label: index === 0 ? "CSV" : `CSV ${index + 1}`,
      mimeType: "text/csv",
      text,
    }));
  const text = `${JSON.stringify(spec)}\n`;
  return [{ name: `${name}.vl.json`, label: "Vega-Lite", mimeType: "application/json", text }, ...csvFiles];
}

export function formatCsv(rows: Row[]): string {
  const { columns } = readRows(rows, "export");
  const lines = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
  return `${csvFormatRows(lines.map((line) => line.map(csvField)))}\n`;
}

function csvField(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (typeof value !== "string") return JSON.stringify(value);
  // A spreadsheet would run such text as a formula.
  return /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
}
