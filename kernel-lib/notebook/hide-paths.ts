import { homedir, tmpdir } from "node:os";
import { dirname, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { CellOutput } from "./format/notebook.js";
import { packageRoot } from "./package-root.js";

/** Takes this machine's folders out of errors and warnings, as notebooks get committed and shared. */
export function hidePaths(output: CellOutput, notebookFolder: string): CellOutput {
  const standIns = [
    [notebookFolder, "."],
    [packageRoot, "phaselab"],
    [homedir(), "~"],
    [tmpdir(), "$TMPDIR"],
  ]
    .filter(([folder]) => dirname(folder) !== folder)
    .sort(([a], [b]) => b.length - a.length);
  const hide = (text: string): string =>
    standIns.reduce(
      (hidden, [folder, standIn]) =>
        hidden.replaceAll(`${pathToFileURL(folder).href}/`, `${standIn}/`).replaceAll(folder + sep, `${standIn}/`),
      text,
    );
  if (output.output_type === "error") {
    return { ...output, evalue: hide(output.evalue), traceback: output.traceback.map(hide) };
  }
  return output.output_type === "stream" && output.name === "stderr" ? { ...output, text: hide(output.text) } : output;
}
