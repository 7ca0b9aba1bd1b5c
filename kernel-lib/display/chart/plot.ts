import { requireAwaited } from "../../base/awaited.js";
import { InputError } from "../../base/input-error.js";
import { brief, isArqueroTable, isRow, readRows, type Row } from "../rows.js";
import { bareName, settleBareNames } from "./bare-names.js";
import { category } from "./channels.js";
import { type ChartOptions, showChart } from "./chart.js";
import type { Plot } from "./plot-type.js";
import { views } from "./views.js";
import { CHANNELS, FACETS } from "./vocabulary.js";

export type { Plot };

const OF_A_PANEL = ["width", "height", "mark", "layer", "encoding"];

/**
 * A plain Vega-Lite spec from a flat one. Channels such as `x` and `color` stand beside `data`. A column's name stands
 * for its `category`, or if it holds numbers for its `amount`; but numbers under bars, or that tell lines or panels apart,
 * stay categories. `marks` are layers, which may have `row` and `column` as a single `mark` may.
 *
 * @example plot({ data, column: "machine", x: percentage("error"), y: "program", marks: [guide("x", 0), "point"] })
 */
export function plot(flat: Plot): Row {
  return settleBareNames(nested(flat));
}

function nested(given: Plot): Row {
  requireAwaited("plot: the plot", given);
  const { marks, ...flat } = given;
  if (marks && !Array.isArray(marks))
    throw new InputError(`plot: "marks" takes a list, not ${brief(marks)}. Did you mean "mark"?`);
  const [channels, rest] = parted(flat, CHANNELS);
  const [facets, spec] = parted(rest, "spec" in rest ? [] : FACETS);
  if (Object.keys(channels).length > 0) spec.encoding = { ...(spec.encoding as Row), ...defined(channels) };
  if (marks) spec.layer = marks.map((one) => (isRow(one) && !("type" in one) ? nested(one) : { mark: one }));
  if (Object.keys(facets).length === 0) return spec;
  const [panel, whole] = parted(spec, OF_A_PANEL);
  const byName = Object.fromEntries(Object.entries(facets).map(([name, given]) => [name, facetOf(given, spec.data)]));
  return { ...whole, facet: byName.facet ?? byName, spec: panel };
}

function facetOf(given: unknown, data: unknown): Row {
  const facet = typeof given === "string" ? category(given) : (given as Row);
  if (facet.sort !== null || !(Array.isArray(data) || isArqueroTable(data))) return facet;
  // Vega-Lite sorts panels by name even when it is told not to sort.
  const sort = [...new Set(readRows(data, "plot").rows.map((row) => row[facet.field as string]))];
  const needsTitle = typeof given === "string" && sort.every((value) => typeof value === "number");
  return { ...facet, sort, ...(needsTitle && { title: given }) };
}

function parted(all: Row, keys: readonly string[]): Row[] {
  const entries = Object.entries(all).filter(([, value]) => value !== undefined);
  return [true, false].map((among) => Object.fromEntries(entries.filter(([key]) => keys.includes(key) === among)));
}

function defined(channels: Row): Row {
  return Object.fromEntries(Object.entries(channels).map(([name, given]) => [name, definition(name, given)]));
}

function definition(name: string, given: unknown): unknown {
  if (typeof given === "string") return bareName(given);
  if (typeof given === "number" || (name === "strokeDash" && Array.isArray(given))) return { value: given };
  // A tooltip may have several columns.
  return Array.isArray(given) ? given.map((one) => (typeof one === "string" ? { field: one } : one)) : given;
}

/**
 * `showChart` of a `plot`, with the options among its properties. If it draws several programs, the reader can pick one out.
 *
 * @example await showFigure({ name: "errors", title: "Errors", data, x: percentage("error"), y: "program", mark: "bar" });
 */
export function showFigure(figure: Plot & ChartOptions): Promise<void> {
  requireAwaited("showFigure: the plot", figure);
  const { name, wallClock, controls, highlight, ...flat } = figure;
  const spec = nested(flat);
  const drawsPrograms = views(spec).some(({ encoding }) =>
    Object.values(isRow(encoding) ? encoding : {}).some((channel) => isRow(channel) && channel.field === "program"),
  );
  const picked = highlight ?? (drawsPrograms && controls?.program === undefined ? "program" : undefined);
  return showChart(spec, { name, wallClock, controls, highlight: picked });
}

/**
 * Plots side by side, or with "vconcat" one above another: one for each `y`, with all else alike.
 *
 * @example await showFigure({ title, data, ...panels([amount("phases"), amount("changes")], { x, mark: "line" }) });
 */
export function panels(
  ys: readonly (string | object)[],
  shared: Plot,
  direction: "hconcat" | "vconcat" = "hconcat",
): Row {
  return { [direction]: ys.map((y) => plot({ ...shared, y })) };
}
