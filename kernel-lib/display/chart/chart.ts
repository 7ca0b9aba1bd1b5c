import { mime, type Output, outputMetadata, type WallClock } from "../output.js";
import { isRow, type Row } from "../rows.js";
import { show } from "../show.js";
import { settleBareNames } from "./bare-names.js";
import { hasBoundParameters } from "./bound-parameters.js";
import { strayWords } from "./check-words.js";
import { compactSvg } from "./compact-svg.js";
import { addControls, addHighlight, type Controls } from "./controls.js";
import { packGrid } from "./pack.js";
import { renderChart } from "./render.js";
import { type ChartSpec, plainSpec, requireSpec } from "./spec.js";
import { theme } from "./theme.js";
import { computedRows } from "./view.js";

export interface ChartOptions {
  /** A short name for the figure, such as "figure-3". A report uses it as the figure's anchor. */
  name?: string;
  /** Marks all the data, or the named columns, as timings that differ from run to run. */
  wallClock?: WallClock;
  /** Gives the reader a slider or a menu for each of these columns. Only the rows with the chosen values are drawn. */
  controls?: Controls;
  /** Gives the reader a menu that picks out the marks of one value of this column, such as "program". */
  highlight?: string;
}

/** The charts being drawn, so that a cell can wait for those that it forgot to await. */
export const unfinishedCharts: Set<Promise<void>> = new Set();

/**
 * Draws a Vega-Lite spec as SVG and shows it, together with the spec and its data.
 *
 * @example
 * await showChart({
 *   data: results,
 *   mark: "bar",
 *   encoding: { x: { field: "error", type: "quantitative" }, y: { field: "method" }, color: methodColor() },
 * });
 */
export function showChart(spec: ChartSpec, options: ChartOptions = {}): Promise<void> {
  const shown: Promise<void> = chartOutput(spec, options)
    .then(show)
    .finally(() => unfinishedCharts.delete(shown));
  unfinishedCharts.add(shown);
  return shown;
}

export async function chartOutput(chart: ChartSpec, options: ChartOptions = {}): Promise<Output> {
  const { spec, svg, warnings } = await renderChart(await drawable(chart, options));
  for (const warning of [...strayWords(spec), ...warnings]) console.warn(`showChart: ${warning}`);
  const description = describe(spec) ?? options.name ?? "untitled";
  return {
    data: {
      "image/svg+xml": compactSvg(svg, description, theme.font),
      "text/plain": `[Chart: ${description}]`,
      [mime.vegaLite]: spec,
      ...(hasBoundParameters(spec) && { [mime.vegaLite5]: spec }),
    },
    metadata: outputMetadata(options),
  };
}

async function drawable(chart: ChartSpec, options: ChartOptions): Promise<Row> {
  requireSpec(chart);
  let lacksColumns = false;
  const noteLack = (): unknown[] => {
    lacksColumns = true;
    return [];
  };
  const plain = withOptions(plainSpec(settleBareNames(chart, noteLack)), options);
  if (!lacksColumns) return plain;

  // Only running the chart shows what its transforms put in a column.
  const rows = await computedRows(plain);
  const settled = settleBareNames(chart, (field) => rows.flatMap((row) => row[field] ?? []));
  return withOptions(plainSpec(settled), options);
}

function withOptions(plain: Row, { controls, highlight }: ChartOptions): Row {
  if (controls) packGrid(plain, Object.keys(controls));
  if (controls) addControls(plain, controls);
  if (highlight) addHighlight(plain, highlight);
  return plain;
}

function describe({ description, title }: Row): string | undefined {
  const text = description ?? (isRow(title) ? title.text : title);
  return text ? [text].flat().join(" ") : undefined;
}
