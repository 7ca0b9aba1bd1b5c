// Jupytext's "percent" format: a notebook as a TypeScript file, with cells marked by `// %%` comments.
import { stringify as formatYaml, parse as parseYaml } from "yaml";
import { InputError } from "../../base/input-error.js";
import { isRow } from "../../display/rows.js";
import { formatCellMarker, isCellMarker, parseCellMarker } from "./cell-marker.js";
import { type Cell, type Metadata, type Notebook, tslabMetadata, withIds } from "./notebook.js";

const fence = "// ---";
const formats = "ipynb,ts:percent";
/** Jupytext's way to say that the text file has no header. */
const noHeader = "-all";

/** Reads a notebook that has not been run. `file` is for error messages. */
export function parsePercent(text: string, file: string): Notebook {
  const lines = text.replace(/^\uFEFF/, "").split(/\r?\n/);
  const { metadata, length: bodyStart } = parseHeader(lines, file);
  const markers = [...lines.keys()].filter((index) => index >= bodyStart && isCellMarker(lines[index]));
  const preamble = parseCell("// %%", lines.slice(bodyStart, markers[0]), bodyStart, file);
  const cells = markers.map((at, index) => parseCell(lines[at], lines.slice(at + 1, markers[index + 1]), at + 1, file));
  return { metadata, cells: withIds(preamble.source === "" ? cells : [preamble, ...cells]) };
}

function parseHeader(lines: string[], file: string): { metadata: Metadata; length: number } {
  const end = lines[0] === fence && lines[1] === "// jupyter:" ? lines.indexOf(fence, 1) : -1;
  if (end < 0) {
    return { metadata: { ...tslabMetadata, jupytext: { formats, notebook_metadata_filter: noHeader } }, length: 0 };
  }
  try {
    const { jupyter } = parseYaml(lines.slice(1, end).map(uncomment).join("\n"));
    return { metadata: { ...tslabMetadata, jupytext: { formats }, ...jupyter }, length: end + 1 };
  } catch (error) {
    throw new InputError(`${file}: the header is not YAML: ${(error as Error).message}`);
  }
}

/** `markerLine` counts from 1. */
function parseCell(marker: string, body: string[], markerLine: number, file: string): Omit<Cell, "id"> {
  const heading = parseCellMarker(marker, `${file}:${markerLine}`);
  const isText = (line: string): boolean => line.trim() !== "";
  const first = Math.max(body.findIndex(isText), 0);
  const lines = body.slice(first, body.findLastIndex(isText) + 1);
  const line = markerLine + 1 + first;
  if (heading.cell_type !== "code") {
    const stray = lines.findIndex((text) => isText(text) && !text.startsWith("//"));
    if (stray >= 0) {
      throw new InputError(
        `${file}:${line + stray}: code in a ${heading.cell_type} cell. Is a "// %%" missing above it?`,
      );
    }
  }
  const source = (heading.cell_type === "code" ? lines : lines.map(uncomment)).join("\n");
  return { ...heading, source, outputs: [], execution_count: null, line };
}

/** Writes the cells' sources, without their outputs. */
export function formatPercent(notebook: Notebook): string {
  const cells = notebook.cells.map((cell, index) => {
    const source = cell.source === "" ? [] : cell.source.split("\n");
    const body = cell.cell_type === "code" ? source : source.map(comment);
    const ambiguous = body.find(isCellMarker);
    if (ambiguous) throw new InputError(`cell ${index + 1}: its line "${ambiguous}" would be read as a new cell.`);
    return [formatCellMarker(cell), ...body].join("\n");
  });
  return `${[...formatHeader(notebook.metadata), ...cells].join("\n\n")}\n`;
}

function formatHeader({ jupytext, kernelspec }: Metadata): string[] {
  if (!isRow(jupytext) || jupytext.notebook_metadata_filter === noHeader) return [];
  const yaml = formatYaml({ jupyter: { jupytext, kernelspec } }).trimEnd();
  return [[fence, ...yaml.split("\n").map(comment), fence].join("\n")];
}

function comment(line: string): string {
  return line === "" ? "//" : `// ${line}`;
}

function uncomment(line: string): string {
  return line.replace(/^\/\/ ?/, "");
}
