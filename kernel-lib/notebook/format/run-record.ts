// What `phaselab run` notes in a notebook's metadata, by which later edits can be told.
import { z } from "zod";
import { mime } from "../../display/output.js";
import type { Cell, Notebook } from "./notebook.js";
import { codeHash, type Stamp } from "./stamp.js";

const stamp = z.object({ code: z.string(), from: z.array(z.string()), outOfDate: z.string().optional() });

const runRecord = z.object({
  version: z.literal(1),
  /** The `cellsHash` of the notebook as it was saved. */
  saved: z.string(),
  /** That of the .ts that it came from, before any parameter was changed. */
  source: z.string().optional(),
  /** By the cell's id. A front end saves these as outputs. */
  stamps: z.record(z.string(), stamp),
});

export type RunRecord = z.infer<typeof runRecord>;

/** Undefined for a notebook that only Jupyter, or an earlier release, has run. */
export function recordOf({ metadata }: Notebook): RunRecord | undefined {
  return runRecord.safeParse(metadata.phaselab).data;
}

/** Stands for the text and order of all cells. Jupyter adds an empty one when the last is run. */
export function cellsHash({ cells }: Notebook): string {
  const written = cells.filter(({ source }) => source.trim() !== "");
  return codeHash(written.map(({ cell_type, source }) => `${cell_type} ${codeHash(source)}`).join("\n"));
}

export function withStamps(notebook: Notebook, byCell: ReadonlyMap<Cell, Stamp>): Notebook {
  const stamps = Object.fromEntries([...byCell].map(([{ id }, one]) => [id, one]));
  return withRecord(notebook, { ...recordOf(notebook), version: 1, saved: cellsHash(notebook), stamps });
}

/** Notes the .ts from which an executed notebook was made. */
export function madeFrom(executed: Notebook, source: Notebook): Notebook {
  const record = recordOf(executed);
  return record ? withRecord(executed, { ...record, source: cellsHash(source) }) : executed;
}

function withRecord(notebook: Notebook, record: RunRecord): Notebook {
  return { ...notebook, metadata: { ...notebook.metadata, phaselab: record } };
}

/** The stamp among a cell's outputs, which it has if it was run in a front end. */
export function shownStamp({ outputs }: Cell): Stamp | undefined {
  const found = outputs.map((output) => ("data" in output ? output.data[mime.stamp] : undefined)).findLast(Boolean);
  return stamp.safeParse(found).data;
}
