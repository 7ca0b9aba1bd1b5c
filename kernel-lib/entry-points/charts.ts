/**
 * Tables, charts and words, for a notebook.
 *
 * @module phaselab/charts
 */
import "./wiring.js";

// Charts
export { amount, type AmountStyle, category, type Channel, inWords, percentage } from "../display/chart/channels.js";
export { type ChartOptions, showChart } from "../display/chart/chart.js";
export type { Controls, ControlValue } from "../display/chart/controls.js";
export { errorGrid, type ErrorGridOptions } from "../display/chart/error-grid.js";
export { type MethodColor, methodColor, programColor } from "../display/chart/identity.js";
export { dial, guide, paperLine, paperMarks, span } from "../display/chart/layers.js";
export { panels, type Plot, plot, showFigure } from "../display/chart/plot.js";
export type { ChartSpec } from "../display/chart/spec.js";

// Rows to show
export { combinations, everyNth, type OfProgram, rounded, tabulate } from "../display/data/tabulate.js";
export { type Match, mostBy, rowsWhere, valuesWhere, valueWhere } from "../display/data/where.js";

// Tables and words
export { type Claim, showClaims, type Verdict } from "../display/claims.js";
export { progressBar, type ProgressUpdate } from "../display/progress.js";
export type { TableData } from "../display/rows.js";
export { showSummary, type Summary } from "../display/summary.js";
export { showTable, type TableOptions } from "../display/table.js";
export { showText, type TextOptions } from "../display/text.js";
export { formatCompact, formatCount, formatPercent, formatRatio, formatSaving } from "../display/words.js";
