import { showChart, unfinishedCharts } from "../../display/chart/chart.js";
import { looksLikeChart } from "../../display/chart/spec.js";
import { setHost } from "../../display/host.js";
import { inspectTablesAsText } from "../../display/inspect-table.js";
import { takeProvenance } from "../../display/provenance.js";
import { isArqueroTable } from "../../display/rows.js";
import { showTable } from "../../display/table.js";
import { expandShorthand } from "./expand-shorthand.js";
import { cellVariables, extendCells, inKernel, interceptLastExpression, sendToCell } from "./kernel.js";

const hooked = Symbol.for("phaselab.cellsHooked");

/**
 * In a kernel, shows a table or chart that is a cell's last expression, records what each cell used, and mends
 * tslab's shorthand properties. Anywhere else it does nothing.
 */
export function enhanceKernel(): void {
  const variables = cellVariables();
  if (!variables) return;
  setHost({ hasCell: inKernel, send: sendToCell });
  inspectTablesAsText();
  // The kernel's launcher and the notebook may each load a copy of the library.
  if (hooked in globalThis) return;
  Object.defineProperty(globalThis, hooked, { value: true });

  // Under tslab's own launcher the cell that imports the library is already running, and can't be made to wait.
  let cellWaits = false;
  let running = false;
  let lastChart: Promise<void> | undefined;
  extendCells({
    start(code, compiler) {
      cellWaits = true;
      lastChart = undefined;
      // What a failed cell used led to no result.
      if (running) takeProvenance();
      running = true;
      return expandShorthand(compiler, code, new Set(Object.keys(variables)));
    },
    async finish() {
      await Promise.all([lastChart, ...unfinishedCharts]);
      running = false;
      const provenance = takeProvenance();
      if (provenance) sendToCell(provenance);
    },
  });
  interceptLastExpression((value) => {
    if (isArqueroTable(value)) showTable(value);
    else if (cellWaits && looksLikeChart(value)) lastChart = showChart(value);
    else if (cellWaits && unfinishedCharts.has(value as Promise<void>)) lastChart = value as Promise<void>;
    else return false;
    return true;
  });
}
