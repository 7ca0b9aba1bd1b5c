import { type Cell, isRunnable, type Notebook } from "./format/notebook.js";
import { recordOf, shownStamp } from "./format/run-record.js";
import { codeHash, type Stamp } from "./format/stamp.js";

/** Why a cell's outputs may not be those of a run from the top. */
export type Doubt = "failed" | "edited" | "out of date";

/** By the cell's index. A cell with no stamp, as from an earlier release, can only be seen to have failed. */
export function doubtsOf(notebook: Notebook): Map<number, Doubt> {
  const stamps = notebook.cells.map((cell) => stampOf(cell, notebook));
  const hashes = notebook.cells.map((cell) => (isRunnable(cell) ? codeHash(cell.source) : undefined));
  const doubts = new Map<number, Doubt>();
  const soundCode = new Set<string | undefined>();
  for (const [index, cell] of notebook.cells.entries()) {
    const stamp = stamps[index];
    // A cell may have read from one that has since been moved below it.
    const stands = (hash: string): boolean => soundCode.has(hash) || hashes.indexOf(hash) > index;
    if (cell.outputs.some(({ output_type }) => output_type === "error")) doubts.set(index, "failed");
    else if (stamp && stamp.code !== codeHash(cell.source)) doubts.set(index, "edited");
    else if (stamp?.outOfDate || stamp?.from.every(stands) === false) doubts.set(index, "out of date");
    else soundCode.add(hashes[index]);
  }
  return doubts;
}

function stampOf(cell: Cell, notebook: Notebook): Stamp | undefined {
  if (cell.cell_type !== "code") return undefined;
  // nbconvert sends no cell ids, and so gets no stamps. It leaves the time of its run.
  const isAsRecorded = cell.execution_count !== null && cell.metadata.execution === undefined;
  return shownStamp(cell) ?? (isAsRecorded ? recordOf(notebook)?.stamps[cell.id] : undefined);
}

const PREDICATES: Record<Doubt, [one: string, several: string]> = {
  failed: ["failed", "failed"],
  edited: ["was edited after it ran", "were edited after they ran"],
  "out of date": ["is out of date", "are out of date"],
};

/** One sentence for each kind of doubt. `name` writes a cell's number, which counts from 1, Markdown included. */
export function describeDoubts(doubts: ReadonlyMap<number, Doubt>, name: (cell: number) => string = String): string {
  const sentences = Object.entries(PREDICATES).flatMap(([kind, [one, several]]) => {
    const cells = [...doubts].filter(([, doubt]) => doubt === kind).map(([index]) => name(index + 1));
    if (cells.length === 0) return [];
    const listed = new Intl.ListFormat("en-GB").format(cells);
    return cells.length === 1 ? `Cell ${listed} ${one}.` : `Cells ${listed} ${several}.`;
  });
  return sentences.join(" ");
}

/** For the top of a report in plain text. Empty if there is no doubt. */
export function warningAbout(notebook: Notebook): string {
  const doubts = doubtsOf(notebook);
  return doubts.size === 0 ? "" : `${UNRELIABLE} ${describeDoubts(doubts)}`;
}

export const UNRELIABLE = "These results may not be those of the code as it stands.";
