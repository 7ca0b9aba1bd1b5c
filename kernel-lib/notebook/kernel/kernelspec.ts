import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { InputError } from "../../base/input-error.js";
import { tslabMetadata } from "../format/notebook.js";
import { writeFiles } from "../write-files.js";
import { launcher } from "./process.js";

/** The classic Notebook loads this with the kernel. It makes it say which cell a request is for, as JupyterLab does. */
const SEND_CELL_IDS = `define(["base/js/namespace", "notebook/js/codecell", "services/kernels/kernel"], (Jupyter, cells, kernels) => ({
  onload() {
    const [cell, kernel] = [cells.CodeCell.prototype, kernels.Kernel.prototype];
    const [execute, send] = [cell.execute, kernel.send_shell_message];
    const deletedCells = [];
    let cellId;
    Jupyter.notebook.events.on("delete.Cell", (_, deleted) => deletedCells.push(deleted.cell.cell_id));
    cell.execute = function (...args) {
      cellId = this.cell_id;
      execute.apply(this, args);
      cellId = undefined;
    };
    kernel.send_shell_message = function (type, content, callbacks, metadata, buffers) {
      const about = cellId && { cellId, deletedCells: deletedCells.splice(0) };
      return send.call(this, type, content, callbacks, { ...metadata, ...about }, buffers);
    };
  },
}));
`;

/** Tells Jupyter and VS Code how to start the kernel, by absolute paths. Returns the file that says so. */
export async function registerKernel(force: boolean): Promise<string> {
  const { name, language } = tslabMetadata.kernelspec;
  const file = join(jupyterDataFolder(), "kernels", name, "kernel.json");
  if (!force && existsSync(file) && !isOurs(file)) {
    throw new InputError(
      `${file}: another kernel is registered as "${name}". Add --force to replace it with Phaselab's, ` +
        "which runs other tslab notebooks too.",
    );
  }
  const spec = {
    argv: [process.execPath, launcher, "{connection_file}"],
    display_name: "TypeScript (Phaselab)",
    language,
    interrupt_mode: "signal",
    metadata: { phaselab: { version: 1 } },
  };
  const files = new Map([
    [file, `${JSON.stringify(spec, null, 2)}\n`],
    [join(dirname(file), "kernel.js"), SEND_CELL_IDS],
  ]);
  await writeFiles(files, true);
  return file;
}

function isOurs(file: string): boolean {
  try {
    return Boolean(JSON.parse(readFileSync(file, "utf8")).metadata.phaselab);
  } catch {
    return false;
  }
}

/** As jupyter_core finds it. Asking Jupyter would need it installed, and VS Code does without. */
function jupyterDataFolder(): string {
  const { JUPYTER_DATA_DIR, XDG_DATA_HOME, APPDATA } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  if (process.platform === "win32" && APPDATA) return join(APPDATA, "jupyter");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
}
