import { sha256 } from "../../base/hash.js";

export type Metadata = Record<string, unknown>;

export type CellOutput =
  | { output_type: "stream"; name: string; text: string }
  | { output_type: "display_data"; data: Record<string, unknown>; metadata: Metadata }
  | { output_type: "execute_result"; data: Record<string, unknown>; metadata: Metadata; execution_count: number | null }
  | ErrorOutput;

export interface ErrorOutput {
  output_type: "error";
  ename: string;
  evalue: string;
  traceback: string[];
}

export function errorOutput(ename: string, evalue: string): ErrorOutput {
  return { output_type: "error", ename, evalue, traceback: `${ename}: ${evalue}`.split("\n") };
}

/** A cell of nbformat 4.5, with its texts as whole strings. Only a code cell has outputs and a count. */
export interface Cell {
  cell_type: "code" | "markdown" | "raw";
  id: string;
  metadata: Metadata;
  source: string;
  outputs: CellOutput[];
  execution_count: number | null;
  attachments?: Metadata;
  /** Where the source starts in a .ts file, for error messages. It is never saved. */
  line?: number;
}

export interface Notebook {
  metadata: Metadata;
  cells: Cell[];
}

/** The metadata that makes Jupyter open a notebook with tslab. */
export const tslabMetadata = {
  kernelspec: { display_name: "TypeScript", language: "typescript", name: "tslab" },
  language_info: {
    codemirror_mode: { mode: "typescript", name: "javascript", typescript: true },
    file_extension: ".ts",
    mimetype: "text/typescript",
    name: "typescript",
  },
};

/** Gives an id to each cell that lacks one of its own. It comes from the cell's text, so other edits don't change it. */
export function withIds(cells: (Omit<Cell, "id"> & { id?: string })[]): Cell[] {
  const taken = new Set<string>();
  return cells.map((cell) => {
    const wanted = cell.id ?? derivedId(cell);
    let id = wanted;
    for (let copy = 2; taken.has(id); copy++) id = `${wanted}-${copy}`;
    taken.add(id);
    return { ...cell, id };
  });
}

export function derivedId({ cell_type, source }: Pick<Cell, "cell_type" | "source">): string {
  return sha256(`${cell_type}\n${source}`).slice(0, 8);
}

export function isRunnable(cell: Cell): boolean {
  return cell.cell_type === "code" && cell.source.trim() !== "";
}

/** For a copy that has no .ts beside it, which Jupytext would look for. */
export function unpaired(notebook: Notebook): Notebook {
  return { ...notebook, metadata: { ...notebook.metadata, jupytext: undefined } };
}

export function hasTag(cell: Cell, tag: string): boolean {
  return Array.isArray(cell.metadata.tags) && cell.metadata.tags.includes(tag);
}

/** Names a cell for a message. Cells count from 1, Markdown included. */
export function cellPlace(file: string, notebook: Notebook, index: number): string {
  const { line } = notebook.cells[index];
  return `${file}${line === undefined ? "" : `:${line}`}: cell ${index + 1}`;
}

/** The error that ended a notebook's run, if one did. */
export function firstError(notebook: Notebook): { index: number; error: ErrorOutput } | undefined {
  for (const [index, { outputs }] of notebook.cells.entries()) {
    const error = outputs.find((output) => output.output_type === "error");
    if (error) return { index, error };
  }
  return undefined;
}
