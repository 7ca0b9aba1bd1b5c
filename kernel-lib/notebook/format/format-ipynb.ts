import { isRow } from "../../display/rows.js";
import type { Cell, CellOutput, Notebook } from "./notebook.js";
import { isJsonType } from "./parse-ipynb.js";

/** A value to write on one line. */
class Unindented {
  constructor(readonly value: unknown) {}
}

/**
 * Writes nbformat 4.5 laid out as Jupyter does, so that diffs stay small, except that an output's JSON data takes
 * one line: indented, a chart's rows would be several times the size.
 */
export function formatIpynb({ cells, metadata }: Notebook): string {
  return `${indented({ cells: cells.map(storedCell), metadata, nbformat: 4, nbformat_minor: 5 }, "")}\n`;
}

function storedCell({ cell_type, id, metadata, source, outputs, execution_count, attachments }: Cell): object {
  const own = cell_type === "code" ? { execution_count, outputs: outputs.map(storedOutput) } : { attachments };
  return { cell_type, id, metadata, source: lines(source), ...own };
}

function storedOutput(output: CellOutput): object {
  if (output.output_type === "error") return output;
  if (output.output_type === "stream") return { ...output, text: lines(output.text) };
  const data = Object.entries(output.data).map(([type, value]) => [
    type,
    isJsonType(type) ? new Unindented(value) : lines(String(value)),
  ]);
  return { ...output, data: Object.fromEntries(data) };
}

function lines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function indented(value: unknown, indent: string): string {
  const inner = `${indent} `;
  const block = (open: string, items: string[], close: string): string =>
    items.length === 0 ? open + close : `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;

  if (value instanceof Unindented) return JSON.stringify(value.value);
  if (Array.isArray(value)) {
    const items = value.map((item) => indented(item, inner));
    return block("[", items, "]");
  }
  if (!isRow(value)) return JSON.stringify(value);
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  const members = keys.sort().map((key) => `${JSON.stringify(key)}: ${indented(value[key], inner)}`);
  return block("{", members, "}");
}
