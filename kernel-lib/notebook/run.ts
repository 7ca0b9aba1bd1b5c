import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../base/input-error.js";
import { progressBar } from "../display/progress.js";
import { executeNotebook, type KernelOptions } from "./execute.js";
import { formatIpynb } from "./format/format-ipynb.js";
import { cellPlace, firstError, type Notebook } from "./format/notebook.js";
import { madeFrom } from "./format/run-record.js";
import { editedPair, readLatestSource, wasEdited } from "./latest.js";
import { applyOverrides, checkOverrides, parseOverrides } from "./parameters/override.js";
import { namedNotebooks, type NotebookSource, readSource } from "./source.js";
import { prepareFolder, replaceFile } from "./write-files.js";
import { writeReports } from "./write-reports.js";

export interface RunOptions extends KernelOptions {
  out: string;
  /** Each is name=value. */
  parameters: readonly string[];
  /** Also save each notebook that succeeds to its source's paired .ipynb. */
  update: boolean;
  /** Replace an .ipynb even if it has edits of its own. */
  force?: boolean;
}

/**
 * Runs notebooks, all the named ones if none is given, and writes their reports.
 * Returns a message for each that failed. All input is checked before the first one starts.
 */
export async function runNotebooks(namesOrPaths: readonly string[], options: RunOptions): Promise<string[]> {
  const { out, update, signal } = options;
  const sources = (namesOrPaths.length > 0 ? namesOrPaths : namedNotebooks()).map(readLatestSource);
  const overrides = parseOverrides(options.parameters);
  if (update && overrides.size > 0) {
    throw new InputError("--update can't be used with -p, as the saved notebook would no longer match its source.");
  }
  checkOverrides(overrides, sources);
  const notebooks = sources.map(({ notebook, file }) => applyOverrides(notebook, overrides, file));
  checkDestinations(sources, options);
  if (!options.force) for (const source of sources) checkNoEditIsLost(source, options);
  await prepareFolder(out);

  const failures: string[] = [];
  for (const [index, source] of sources.entries()) {
    console.error(`Running ${source.file}`);
    const ran = await executeSource(notebooks[index], source, options);
    const executed = source.file === source.pairedFile ? ran : madeFrom(ran, source.notebook);
    const failure = describeFailure(executed, source.file);
    const report = join(out, `${source.name}.html`);
    await writeReports(out, source.name, executed);
    if (failure) failures.push(`${failure}\nThe outputs so far are in ${report}`);
    else console.log(report);
    if (update && !failure) await replaceFile(source.pairedFile, formatIpynb(executed));
    if (signal?.aborted) break;
  }
  return failures;
}

/** Runs a notebook in the folder of its source, with a progress bar. */
export async function executeSource(
  notebook: Notebook,
  source: NotebookSource,
  { signal, environment, until }: KernelOptions = {},
): Promise<Notebook> {
  const bar = progressBar();
  let endBar = (): void => {};
  const executed = await executeNotebook(notebook, {
    folder: realFolder(dirname(source.file)),
    signal,
    environment,
    until,
    onProgress(progress) {
      bar(progress);
      endBar = () => bar({ ...progress, finished: true });
    },
  });
  // A cell that fails leaves its bar on the line where the error will be printed.
  endBar();
  return executed;
}

export function describeFailure(notebook: Notebook, file: string): string | undefined {
  const failure = firstError(notebook);
  if (!failure) return undefined;
  const { ename, evalue, traceback } = failure.error;
  const { line } = notebook.cells[failure.index];
  // The compiler counts lines from the top of the cell.
  const inFile = (_: string, row: string): string => `${basename(file)}:${Number(row) + (line ?? 1) - 1}:`;
  const cause = ename === "CompileError" && line !== undefined ? evalue.replace(/^(\d+):/gm, inFile) : evalue;
  const frames = traceback.slice(evalue.split("\n").length);
  return [`${cellPlace(file, notebook, failure.index)} failed: ${ename}: ${cause}`, ...frames].join("\n");
}

function checkDestinations(sources: NotebookSource[], { out, update }: RunOptions): void {
  const taken = new Map([["index", "the list of reports"]]);
  for (const { name, file, pairedFile } of sources) {
    const rival = taken.get(name.toLowerCase());
    if (rival) throw new InputError(`${file}: ${join(out, `${name}.html`)} is already for ${rival}; rename it.`);
    taken.set(name.toLowerCase(), file);

    const destination = join(realFolder(out), `${name}.ipynb`);
    if (
      !update &&
      existsSync(pairedFile) &&
      existsSync(destination) &&
      realpathSync(pairedFile) === realpathSync(destination)
    ) {
      throw new InputError(`${file}: this would overwrite ${pairedFile}. Choose another --out, or add --update.`);
    }
  }
}

function checkNoEditIsLost(source: NotebookSource, { out, update }: RunOptions): void {
  const report = join(out, `${source.name}.ipynb`);
  const isSource =
    join(realFolder(out), basename(report)) === join(realFolder(dirname(source.file)), basename(source.file));
  const edited = [
    update ? editedPair(source)?.file : undefined,
    !isSource && existsSync(report) && isEditedReport(report) ? report : undefined,
  ].find(Boolean);
  if (edited === undefined) return;
  throw new InputError(
    `${edited} has edits that ${source.file} lacks, and they would be lost. ` +
      `To run it, name that file${edited === report ? " and add --update" : ""}. To replace it, add --force.`,
  );
}

function isEditedReport(file: string): boolean {
  try {
    return wasEdited(readSource(file).notebook);
  } catch {
    // A damaged report holds nothing to keep.
    return false;
  }
}

function realFolder(folder: string): string {
  return existsSync(folder) ? realpathSync(folder) : resolve(folder);
}
