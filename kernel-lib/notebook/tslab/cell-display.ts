// Showing a cell's last expression, under our launcher or tslab's.
import { showChart, unfinishedCharts } from "../../display/chart/chart.js";
import { looksLikeChart } from "../../display/chart/spec.js";
import { isArqueroTable } from "../../display/rows.js";
import { showTable } from "../../display/table.js";

let lastChart: Promise<void> | undefined;

/** Shows a table or a chart, and says whether the value was one. */
export function showLastValue(value: unknown): boolean {
  if (isArqueroTable(value)) showTable(value);
  else if (looksLikeChart(value)) lastChart = showChart(value);
  else if (unfinishedCharts.has(value as Promise<void>)) lastChart = value as Promise<void>;
  else return false;
  return true;
}

/** Waits for the charts that the cell did not await, and fails if one does. */
export async function finishCell(): Promise<void> {
  const charts = [lastChart, ...unfinishedCharts];
  lastChart = undefined;
  await Promise.all(charts);
}
