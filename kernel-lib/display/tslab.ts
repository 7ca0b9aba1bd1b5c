// All that display/ knows of tslab's insides. Its public API sends one MIME type at a time and has no hook for a
// cell's value, so package.json pins its version and test/notebook/ runs this against the real kernel.
import { createRequire } from "node:module";
import type { Output } from "./output.js";

type ExecuteCell = (...request: unknown[]) => Promise<unknown>;

interface JupyterModule {
  lastWriteDisplayData: ((content: object, update: boolean) => void) | null;
  JupyterHandlerImpl: { prototype: { handleExecuteImpl: ExecuteCell } };
}

/** The module of the kernel that runs this process, which need not be the copy of tslab that we would import. */
function runningKernel(): JupyterModule | undefined {
  if (!cellVariables()) return undefined;
  const { cache } = createRequire(import.meta.url);
  const path = Object.keys(cache).find((loaded) => /[\\/]tslab[\\/]dist[\\/]jupyter\.js$/.test(loaded));
  return path === undefined ? undefined : cache[path]?.exports;
}

/** The object that holds the top-level variables of all cells, or undefined outside a kernel. */
export function cellVariables(): Record<string, unknown> | undefined {
  return (globalThis as { __tslab__?: { exports: Record<string, unknown> } }).__tslab__?.exports;
}

export function inKernel(): boolean {
  return Boolean(runningKernel()?.lastWriteDisplayData);
}

/** Adds an output to the running cell, or with `update` replaces the earlier one that has the same id. */
export function sendToCell(output: Output, display?: { id: string; update: boolean }): void {
  const transient = display ? { display_id: display.id } : {};
  runningKernel()?.lastWriteDisplayData?.({ ...output, transient }, display?.update ?? false);
}

/** Offers each cell's last expression to `show`. tslab prints the value as usual if that returns false. */
export function interceptLastExpression(show: (value: unknown) => boolean): void {
  let unshown: unknown;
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

/** From the next cell on, a cell ends only when `finish` has, and fails if that does. */
export function extendCells(hooks: { start(): void; finish(): Promise<void> }): void {
  const handler = runningKernel()?.JupyterHandlerImpl.prototype;
  if (!handler) return;
  const execute = handler.handleExecuteImpl;
  handler.handleExecuteImpl = async function (...request) {
    hooks.start();
    const executionCount = await execute.apply(this, request);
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
