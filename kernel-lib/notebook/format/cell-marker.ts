import { InputError } from "../../base/input-error.js";
import type { Cell, Metadata } from "./notebook.js";

/** The line that starts a cell: `// %% Optional title [markdown] key="JSON value"`. */
const marker = /^\s*\/\/\s*%%(?:\s+|$)/;
const firstKey = /(?:^|\s)[\w.-]+=/;
const keyAndValue = /^([\w.-]+)=((?:"(?:[^"\\]|\\.)*"|[^"])*?)(?:\s+(?=[\w.-]+=)|$)/;
const cellType = /\[(markdown|md|raw)\]/;

type CellHeading = Pick<Cell, "cell_type" | "metadata">;

export function isCellMarker(line: string): boolean {
  return marker.test(line);
}

export function parseCellMarker(line: string, place: string): CellHeading {
  const options = line.replace(marker, "").trim();
  const split = firstKey.exec(options)?.index ?? options.length;
  const words = options.slice(0, split);
  const type = cellType.exec(words)?.[1];
  const title = words.replace(cellType, "").trim();
  return {
    cell_type: type === undefined ? "code" : type === "raw" ? "raw" : "markdown",
    metadata: { ...(title ? { title } : {}), ...parseMetadata(options.slice(split).trim(), place) },
  };
}

function parseMetadata(text: string, place: string): Metadata {
  const entries: [string, unknown][] = [];
  for (let rest = text; rest !== "";) {
    const [matched = "", key = "", value = ""] = keyAndValue.exec(rest) ?? [];
    try {
      entries.push([key, JSON.parse(value)]);
    } catch {
      throw new InputError(`${place}: cell metadata should be key=JSON, as in tags=["parameters"], not ${rest}`);
    }
    rest = rest.slice(matched.length);
  }
  return Object.fromEntries(entries);
}

export function formatCellMarker({ cell_type, metadata }: CellHeading): string {
  const { title, ...others } = metadata;
  const plainTitle = typeof title === "string" && /^\w(?:[\w ,.]*\w)?$/.test(title);
  const pairs = Object.entries(plainTitle ? others : metadata).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
  return ["// %%", ...(plainTitle ? [title] : []), ...(cell_type === "code" ? [] : [`[${cell_type}]`]), ...pairs].join(
    " ",
  );
}
