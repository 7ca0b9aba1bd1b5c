// The running kernel's insides. tslab's public API sends one MIME type at a time and has no hook for a
// cell's value, so package.json pins its version and test/notebook/ runs this against the real kernel.
import { createRequire } from "node:module";
import type TypeScript from "typescript";
import type { Output } from "../../display/output.js";

type ExecuteCell = (request: { code: string }, ...writers: unknown[]) => Promise<unknown>;

interface JupyterExports {
  lastWriteDisplayData: ((content: object, update: boolean) => void) | null;
  JupyterHandlerImpl: { prototype: { handleExecuteImpl: ExecuteCell } };
}

/** The module of the kernel that runs this process, which need not be the copy of tslab that we would import. */
function runningKernel(): (Omit<NodeJS.Module, "exports"> & { exports: JupyterExports }) | undefined {
  if (!cellVariables()) return undefined;
  const { cache } = createRequire(import.meta.url);
  const path = Object.keys(cache).find((loaded) => /[\\/]tslab[\\/]dist[\\/]jupyter\.js$/.test(loaded));
  return path === undefined ? undefined : cache[path];
}

/** The object that holds the top-level variables of all cells, or undefined outside a kernel. */
export function cellVariables(): Record<string, unknown> | undefined {
  return (globalThis as { __tslab__?: { exports: Record<string, unknown> } }).__tslab__?.exports;
}

export function inKernel(): boolean {
  return Boolean(runningKernel()?.exports.lastWriteDisplayData);
}

/** Adds an output to the running cell, or with `update` replaces the earlier one that has the same id. */
export function sendToCell(output: Output, display?: { id: string; update: boolean }): void {
  const transient = display ? { display_id: display.id } : {};
  runningKernel()?.exports.lastWriteDisplayData?.({ ...output, transient }, display?.update ?? false);
}

/** Offers each cell's last expression to `show`. tslab prints the value as usual if that returns false. */
export function interceptLastExpression(show: (value: unknown) => boolean): void {
  let unshown: unknown;
  // The cell that is importing the library has already declared the variable.
  delete cellVariables()?.tsLastExpr;
  // tslab assigns the value to this variable and then prints it. Its proxy flattens accessors, but not inherited ones.
  Object.setPrototypeOf(cellVariables(), {
    get tsLastExpr() {
      return unshown;
    },
    set tsLastExpr(value) {
      unshown = show(value) ? undefined : value;
    },
  });
}

export interface CellHooks {
  /** Returns the code to run. */
  start(code: string, compiler: typeof TypeScript): string;
  /** The cell ends only when this has, and fails if this does. */
  finish(): Promise<void>;
}

/** Takes effect from the next cell on. */
export function extendCells(hooks: CellHooks): void {
  const kernel = runningKernel();
  if (!kernel) return;
  const compiler = kernel.require("@tslab/typescript-for-tslab");
  const handler = kernel.exports.JupyterHandlerImpl.prototype;
  const execute = handler.handleExecuteImpl;
  handler.handleExecuteImpl = async function (request, ...writers) {
    const code = hooks.start(request.code, compiler);
    const executionCount = await execute.call(this, { ...request, code }, ...writers);
    try {
      await hooks.finish();
    } catch (error) {
      console.error(error);
      // This is how tslab marks a failed cell.
      throw executionCount;
    }
    return executionCount;
  };
}
