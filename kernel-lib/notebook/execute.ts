import type { ProgressUpdate } from "../display/progress.js";
import { joinStreams, OutputCollector } from "./cell-outputs.js";
import {
  type Cell,
  type ErrorOutput,
  errorOutput,
  isRunnable,
  type Notebook,
  tslabMetadata,
} from "./format/notebook.js";
import { withStamps } from "./format/run-record.js";
import { hidePaths } from "./hide-paths.js";
import { Kernel, KernelDied } from "./kernel/client.js";
import type { Environment } from "./kernel/process.js";

export interface KernelOptions {
  /** Stops the run in the middle of its cell. */
  signal?: AbortSignal;
  environment?: Environment;
  /** Asked after each cell. Once it is true, the later cells stay empty. */
  until?: (soFar: Notebook) => boolean;
}

export interface ExecuteOptions extends KernelOptions {
  /** The cells' working directory. */
  folder: string;
  onProgress?: (progress: ProgressUpdate) => void;
}

/**
 * Runs a notebook from the top in a new kernel, and returns a copy with the outputs.
 * A cell that fails gets an error as its last output, and the cells after it stay empty.
 */
export async function executeNotebook(notebook: Notebook, options: ExecuteOptions): Promise<Notebook> {
  const { folder, signal, onProgress = () => {} } = options;
  const cells = notebook.cells.map(cleared);
  const executed = { metadata: { ...tslabMetadata, ...notebook.metadata }, cells };
  const collector = new OutputCollector(onProgress);
  const kernel = await Kernel.start(folder, options.environment);
  const kill = (): void => kernel.kill();
  signal?.addEventListener("abort", kill);
  if (signal?.aborted) kill();
  try {
    for (const [index, cell] of cells.filter(isRunnable).entries()) {
      cell.execution_count = index + 1;
      let error = await executeCell(kernel, cell, collector);
      if (signal?.aborted) error = errorOutput("Interrupted", "the run was stopped");
      const outputs = [...joinStreams(cell.outputs), ...(error ? [error] : [])];
      cell.outputs = outputs.map((output) => hidePaths(output, folder));
      if (error || options.until?.(executed)) break;
    }
  } finally {
    signal?.removeEventListener("abort", kill);
    await kernel.stop();
  }
  return withStamps(executed, collector.stamps);
}

/** Jupyter can record in a cell's metadata when it ran. */
function cleared(cell: Cell): Cell {
  const metadata = { ...cell.metadata, execution: undefined, ExecuteTime: undefined };
  return { ...cell, metadata, outputs: [], execution_count: null };
}

async function executeCell(kernel: Kernel, cell: Cell, collector: OutputCollector): Promise<ErrorOutput | undefined> {
  try {
    await kernel.execute(cell.source, { cellId: cell.id }, (message) => collector.add(cell, message));
    return collector.errors.get(cell);
  } catch (error) {
    if (error instanceof KernelDied) return errorOutput("KernelDied", `the kernel ended (${error.message})`);
    throw error;
  }
}
