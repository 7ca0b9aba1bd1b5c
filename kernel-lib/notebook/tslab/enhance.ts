import { setHost } from "../../display/host.js";
import { inspectTablesAsText } from "../../display/inspect-table.js";
import { takeProvenance } from "../../display/provenance.js";
import { isArqueroTable } from "../../display/rows.js";
import { finishCell, showLastValue } from "./cell-display.js";
import { expandShorthand } from "./expand-shorthand.js";
import { cellVariables, extendCells, inKernel, interceptLastExpression, sendToCell } from "./kernel.js";

const hooked = Symbol.for("phaselab.cellsHooked");

/** In a kernel, sends what this copy of the library shows to the running cell. Anywhere else it does nothing. */
export function enhanceKernel(): void {
  const variables = cellVariables();
  if (!variables) return;
  setHost({ hasCell: inKernel, send: sendToCell });
  inspectTablesAsText();
  if (claimCells()) hookCells(variables);
}

/** True for the first to ask. The kernel's launcher and the notebook may each load a copy of the library. */
export function claimCells(): boolean {
  return !(hooked in globalThis) && Reflect.defineProperty(globalThis, hooked, { value: true });
}

/** Under tslab's own launcher: shows last expressions, records what each cell used, and mends shorthand properties. */
function hookCells(variables: Record<string, unknown>): void {
  // The cell that imports the library is already running, and can't be made to wait for a chart.
  let cellWaits = false;
  let running = false;
  extendCells({
    start(code, compiler) {
      cellWaits = true;
      // What a failed cell used led to no result.
      if (running) takeProvenance();
      running = true;
      return expandShorthand(compiler, code, new Set(Object.keys(variables)));
    },
    async finish() {
      await finishCell();
      running = false;
      const provenance = takeProvenance();
      if (provenance) sendToCell(provenance);
    },
  });
  interceptLastExpression((value) => (cellWaits || isArqueroTable(value)) && showLastValue(value));
}
