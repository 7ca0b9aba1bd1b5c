import { Table } from "arquero";
import { inspect } from "node:util";
import { showChart, unfinishedCharts } from "./chart/chart.js";
import { looksLikeChart } from "./chart/spec.js";
import { type ArqueroTable, isArqueroTable } from "./rows.js";
import { showTable, tableOutput } from "./table.js";
import { cellVariables, extendCells, interceptLastExpression } from "./tslab.js";

const hooked = Symbol.for("phaselab.cellsHooked");

/** Makes Arquero tables print as tables, and in a kernel shows a table or chart that is a cell's last expression. */
export function enableRichValues(): void {
  Object.defineProperty(Table.prototype, inspect.custom, { value: inspectTable, configurable: true, writable: true });
  // The kernel's launcher and the notebook may each load a copy of the library.
  if (!cellVariables() || hooked in globalThis) return;
  Object.defineProperty(globalThis, hooked, { value: true });

  // Under tslab's own launcher the cell that imports the library is already running, and can't be made to wait.
  let cellWaits = false;
  let lastChart: Promise<void> | undefined;
  extendCells({
    start() {
      cellWaits = true;
      lastChart = undefined;
    },
    async finish() {
      await Promise.all([lastChart, ...unfinishedCharts]);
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

function inspectTable(this: ArqueroTable & { [Symbol.toStringTag]: string }, depth: number): string {
  return depth < 0 ? `[${this[Symbol.toStringTag]}]` : tableOutput(this).data["text/plain"];
}
