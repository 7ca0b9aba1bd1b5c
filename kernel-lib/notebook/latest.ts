// A notebook can exist three times: as a .ts, as the .ipynb beside that, and as a run among the reports.
import { existsSync, statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { InputError } from "../base/input-error.js";
import { derivedId, isRunnable, type Notebook } from "./format/notebook.js";
import { cellsHash, recordOf, shownStamp } from "./format/run-record.js";
import { bundledFolder } from "./project.js";
import { isPath, type NotebookSource, readSource } from "./source.js";

/** Whether an .ipynb has cells that the .ts which it came from did not. An earlier release left only the cells' ids. */
function differsFromItsSource(notebook: Notebook): boolean {
  const source = recordOf(notebook)?.source;
  return source === undefined ? hasForeignIds(notebook) : source !== cellsHash(notebook);
}

function hasForeignIds({ cells }: Notebook): boolean {
  return cells.some((cell) => cell.source.trim() !== "" && !cell.id.startsWith(derivedId(cell)));
}

/** Whether its cells have been changed since `phaselab run` wrote it. */
export function wasEdited(notebook: Notebook): boolean {
  const record = recordOf(notebook);
  return record !== undefined && record.saved !== cellsHash(notebook);
}

/** The .ipynb beside a .ts, if it has edits that the .ts lacks. */
export function editedPair({ file, pairedFile, notebook }: NotebookSource): NotebookSource | undefined {
  if (file === pairedFile || !existsSync(pairedFile)) return undefined;
  const pair = readSource(pairedFile);
  return cellsHash(pair.notebook) !== cellsHash(notebook) && differsFromItsSource(pair.notebook) ? pair : undefined;
}

/** What to run: a path's own file, or whichever of a name's .ts and .ipynb has the user's edits. */
export function readLatestSource(nameOrPath: string): NotebookSource {
  const source = readSource(nameOrPath);
  const edited = isPath(nameOrPath) ? undefined : editedPair(source);
  if (!edited) return source;
  const common = recordOf(edited.notebook)?.source;
  if (common !== undefined && common !== cellsHash(source.notebook)) {
    throw new InputError(`${source.file} and ${edited.file} have both been edited. Name the file that you mean.`);
  }
  return edited;
}

/** The executed .ipynb of a path or a name. For a .ts that is the one beside it, which must have the same cells. */
export function readExecuted(nameOrPath: string): NotebookSource {
  const source = readLatestSource(nameOrPath);
  const { file, pairedFile } = source;
  const executed = file !== pairedFile && existsSync(pairedFile) ? readSource(pairedFile) : source;
  const code = executed.notebook.cells.filter(isRunnable);
  if (code.length > 0 && code.every((cell) => cell.execution_count === null && cell.outputs.length === 0)) {
    throw new InputError(`${file}: it has not been executed. Use "phaselab run", then name the .ipynb in reports/.`);
  }
  if (cellsHash(source.notebook) === cellsHash(executed.notebook)) return executed;
  const advice = editedPair(source)
    ? "That file has edits of its own, so name it."
    : 'Name that file, or replace it with "phaselab run --update".';
  throw new InputError(`${file}: its cells are not those of ${pairedFile}. ${advice}`);
}

/** What to export: a path's own file, or the user's latest work of that name, be it in one of the folders `reports`. */
export function readLatestRun(nameOrPath: string, reports: readonly string[]): NotebookSource {
  if (isPath(nameOrPath)) return readExecuted(nameOrPath);
  const source = readLatestSource(nameOrPath);
  const runs = reports.map((folder) => relative(".", join(folder, `${nameOrPath}.ipynb`))).filter(existsSync);
  const own = existsSync(source.pairedFile) && !isAsBundled(source.pairedFile) ? [source.pairedFile] : [];
  const [latest] = [...runs, ...own].sort((one, other) => changedAt(other) - changedAt(one));
  if (!runs.includes(latest)) return readExecuted(nameOrPath);

  const run = readExecuted(latest);
  const madeFrom = recordOf(run.notebook)?.source;
  const isSourceNewer = source.file !== source.pairedFile && changedAt(source.file) > changedAt(latest);
  if (isSourceNewer && madeFrom !== undefined && madeFrom !== cellsHash(source.notebook)) {
    throw new InputError(`${source.file} has changed since ${latest} was run. Run it again, or name that file.`);
  }
  return run;
}

/** A bundled file is as new as the installation, which does not make it the user's work. */
function isAsBundled(file: string): boolean {
  if (resolve(dirname(file)) !== bundledFolder) return false;
  const { notebook } = readSource(file);
  return !differsFromItsSource(notebook) && !notebook.cells.some(shownStamp);
}

function changedAt(file: string): number {
  return statSync(file).mtimeMs;
}
