// The changes that make a chart narrow. Reports run this file in the browser too, so it imports nothing that needs Node.
import { isRow, type Row } from "../is-row.js";
import type { Scene, SceneText } from "./scene.js";
import { textWidth } from "./text-width.js";
import { children, views } from "./views.js";
import { wrap, wrapping } from "./wrap.js";

export interface Layout {
  /** Of the whole chart, and of one panel, in pixels. */
  width: number;
  panel: number;
  /** How many panels may stand side by side. */
  across: number;
}

const MARGIN = 20;
const LINE = 12;
/** The most of the width that the names down the side may take. */
const SIDE_SHARE = 0.36;
const SYMBOL_AND_GAP = 34;
const ROOMY_CHART = 260;
const USUAL_STEP = 20;
const USUAL_HEIGHT = 240;
const FONTS = {
  title: { fontSize: 13, fontWeight: "bold" },
  subtitle: { fontSize: 12 },
  heading: { fontSize: 12 },
  label: { fontSize: 11 },
};

const rowOr = (value: unknown): Row => (isRow(value) ? value : {});
const widest = (texts: readonly SceneText[]): number =>
  texts.reduce((most, text) => Math.max(most, ...text.lines.map((line) => textWidth(text, line))), 0);

/** How many panels stand side by side. */
export function panelsAcross(view: Row, scene: Scene): number {
  const inner = children(view).map((child) => panelsAcross(child, scene));
  if (view.hconcat) return inner.reduce((sum, count) => sum + count, 0);
  const own = Math.max(1, ...inner);
  if (view.concat) return own * Math.min(Number(view.columns ?? Infinity), inner.length);
  const { column, facet } = facetsOf(view);
  const headings = scene.texts.filter(({ role }) => role === "title-text").length - Number(view.title !== undefined);
  if (!column && !facet) return own;
  const listed = rowOr(column ?? facet).sort;
  const count = Math.max(1, Array.isArray(listed) ? Math.min(listed.length, headings || Infinity) : headings);
  return own * Math.min(Number(view.columns ?? rowOr(facet).columns ?? Infinity), count);
}

function facetsOf(view: Row): Row {
  if (!isRow(view.facet)) return rowOr(view.encoding);
  return "field" in view.facet ? { facet: view.facet } : view.facet;
}

/** A copy of a spec, with its panels, legends and long text arranged for a layout. `natural` is the spec as it was. */
export function narrowed(given: Row, natural: Scene, layout: Layout): Row {
  // The rows are most of a spec, and are not changed.
  const copy = (value: unknown, key?: string): unknown => {
    if (key === "data" || key === "datasets" || typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map((item) => copy(item));
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, copy(item, name)]));
  };
  const spec = copy(given) as Row;
  const { width, panel, across } = layout;
  const sideLabels = natural.texts.filter(({ role, orient }) => role === "axis-label" && orient === "left");
  const side = SIDE_SHARE * width;
  const lines = Math.max(1, ...sideLabels.map((label) => wrap(label.lines.join(" "), 0.9 * side, label).length));
  const spellingOf = (part: string): string => String(rowOr(rowOr(spec.config)[part]).labelExpr ?? "datum.label");
  arrange(spec, layout);
  splitGrid(spec, natural, layout.width - Math.min(side, widest(sideLabels)) - 2 * MARGIN);
  for (const view of panelsOf(spec)) {
    for (const layer of views(view).slice(1)) delete layer.width;
    if (!isSplit(spec)) view.width = panel;
    if (lines > 1 && hasNamesDownTheSide(view)) view.height = taller(view, lines, sideLabels.length);
    for (const layer of views(view))
      wrapAxes(layer, view, natural, layout, lines > 1 ? side : undefined, spellingOf("axisDiscrete"));
  }
  for (const view of views(spec)) {
    wrapTitle(view, view === spec ? width - MARGIN : Math.max(panel, width / across - MARGIN));
    wrapHeadings(view, panel, spellingOf("header"));
    wrapCaption(view, panel);
  }
  lowerLegends(spec, natural, width);
  return spec;
}

/** The views that have a width of their own. */
function panelsOf(view: Row): Row[] {
  return view.mark || view.layer ? [view] : children(view).flatMap(panelsOf);
}

function arrange(spec: Row, { width, across }: Layout): void {
  for (const view of views(spec)) {
    if (view.hconcat) {
      view.concat = view.hconcat;
      delete view.hconcat;
    }
    // Each of these has axes of its own.
    if (view.concat) view.columns = Math.max(1, Math.min(across, Math.floor(width / ROOMY_CHART)));
    // Side by side, the first chart's names served them all.
    for (const { encoding } of view.concat ? children(view) : []) {
      const { y } = rowOr(encoding);
      if (isRow(y) && isNames(y) && y.axis === null) delete y.axis;
    }
    const facets = facetsOf(view);
    const wrapped = facets.facet ?? (facets.row && facets.column ? joined(view, facets) : facets.column);
    if (!isRow(wrapped)) continue;
    if (view.facet) Object.assign(view, { facet: wrapped, columns: across });
    else {
      facets.facet = { ...wrapped, columns: across };
      delete facets.column;
      delete facets.row;
    }
  }
}

/** One panel for each pair of a row and a column, in the order of the rows of data. */
function joined(view: Row, { row, column }: Row): Row {
  const nameOf = (channel: unknown): string => {
    const { field, header } = rowOr(channel);
    const value = `datum[${JSON.stringify(field)}]`;
    return `(${String(rowOr(header).labelExpr ?? value).replace(/datum\.(value|label)/g, () => value)})`;
  };
  const steps = [
    { calculate: `${nameOf(column)} + ", " + ${nameOf(row)}`, as: "_panel" },
    { window: [{ op: "row_number", as: "_order" }] },
  ];
  view.transform = [...[view.transform ?? []].flat(), ...steps];
  return { field: "_panel", type: "nominal", title: null, sort: { op: "min", field: "_order" } };
}

const isSplit = (spec: Row): boolean => rowOr(spec.facet).field === "_block";

/** Of a panel that is a grid of numbers: how many columns it has, and how wide each must be. */
function cellsOf(panel: Row, { texts }: Scene): { count: number; step: number } {
  const { x, y } = rowOr(panel.encoding);
  if (!panel.layer || !isNames(x) || !isNames(y)) return { count: 0, step: 0 };
  const names = texts.filter(({ role, orient }) => role === "axis-label" && orient !== "left");
  return {
    count: new Set(names.map(({ lines }) => lines.join())).size,
    step: widest(texts.filter(({ role }) => role === "mark")) + 6,
  };
}

/** How wide a panel must be for the numbers in its cells, if it has any. */
export function widthOfCells(spec: Row, natural: Scene): number {
  const cells = panelsOf(spec).map((panel) => cellsOf(panel, natural));
  return Math.max(0, ...cells.map(({ count, step }) => count * step));
}

/** A grid of numbers that do not fit its cells is cut into blocks of columns, one below another. */
function splitGrid(spec: Row, natural: Scene, room: number): void {
  const { count, step } = cellsOf(spec, natural);
  const blocks = Math.ceil(count / Math.max(1, Math.floor(room / step)));
  if (blocks < 2) return;
  const field = rowOr(rowOr(spec.encoding).x).field as string;
  const steps = [
    { window: [{ op: "row_number", as: "_order" }] },
    { joinaggregate: [{ op: "min", field: "_order", as: "_first" }], groupby: [field] },
    { window: [{ op: "dense_rank", as: "_rank" }], sort: [{ field: "_first" }] },
    { calculate: `floor((datum._rank - 1) / ${Math.ceil(count / blocks)})`, as: "_block" },
  ];
  const { layer, encoding, height } = spec;
  for (const key of ["layer", "encoding", "width", "height"]) Reflect.deleteProperty(spec, key);
  Object.assign(spec, {
    transform: [...[spec.transform ?? []].flat(), ...steps],
    // Vega-Lite heads wrapped panels even when it is told not to.
    facet: { field: "_block", type: "ordinal", title: null, header: { labelExpr: "''" } },
    columns: 1,
    spec: { layer, encoding, height, width: { step } },
    resolve: { scale: { x: "independent" } },
  });
}

const isNames = (channel: unknown): boolean =>
  isRow(channel) && "field" in channel && !["quantitative", "temporal"].includes(String(channel.type)) && !channel.bin;

const hasNamesDownTheSide = (panel: Row): boolean => views(panel).some(({ encoding }) => isNames(rowOr(encoding).y));

function taller(panel: Row, lines: number, names: number): unknown {
  const { height } = panel;
  const needed = LINE * lines + 4;
  if (typeof height === "number") return Math.max(height, needed * names);
  const hasOffsets = views(panel).some(({ encoding }) => rowOr(encoding).yOffset);
  // Where each name has two marks or more, a step that is given is that of one mark.
  const { step = USUAL_STEP, for: unit = hasOffsets && height ? "offset" : "position" } = rowOr(height);
  return { ...rowOr(height), step: Math.max(Number(step), unit === "offset" ? needed / 2 : needed) };
}

function wrapAxes(
  layer: Row,
  panel: Row,
  natural: Scene,
  layout: Layout,
  side: number | undefined,
  spelling: string,
): void {
  const height = typeof panel.height === "number" ? panel.height : USUAL_HEIGHT;
  for (const [name, length] of Object.entries({ x: layout.panel + MARGIN, y: height + MARGIN })) {
    const channel = rowOr(layer.encoding)[name];
    if (!isRow(channel) || channel.axis === null || !(channel.type || channel.axis)) continue;
    if (typeof channel.title === "string") channel.title = wrap(channel.title, length, FONTS.heading);
    const axis = rowOr(channel.axis);
    if (!isNames(channel)) channel.axis = { labelOverlap: "greedy", labelSeparation: 5, ...axis };
    else if (name === "x")
      channel.axis = { ...axis, ...slanted(natural, String(axis.orient ?? "bottom"), layout.panel) };
    else if (side !== undefined) {
      const lines = wrapping(String(axis.labelExpr ?? spelling), side, FONTS.label);
      const labelOffset = { expr: `${-LINE / 2} * (length(${lines}) - 1)` };
      channel.axis = { ...axis, labelExpr: lines, labelLineHeight: LINE, labelOffset };
    }
  }
}

function slanted({ texts }: Scene, edge: string, panel: number): Row {
  const labels = texts.filter(({ role, orient }) => role === "axis-label" && orient === edge);
  const step = panel / new Set(labels.map(({ lines }) => lines.join())).size;
  if (widest(labels) + 4 <= step) return {};
  return { labelAngle: step < 1.5 * LINE ? -90 : -45, labelOverlap: step < LINE - 2 };
}

function wrapTitle(view: Row, width: number): void {
  if (view.title === undefined) return;
  const title = isRow(view.title) ? view.title : { text: view.title };
  for (const part of ["text", "subtitle"] as const) {
    const font = FONTS[part === "text" ? "title" : part];
    const given = title[part];
    if (isRow(given)) title[part] = { expr: wrapping(String(given.expr), width, font) };
    else if (given !== undefined) title[part] = [given].flat().flatMap((line) => wrap(String(line), width, font));
  }
  view.title = title;
}

function wrapHeadings(view: Row, panel: number, spelling: string): void {
  const { facet, column } = facetsOf(view);
  for (const channel of [facet, column].filter(isRow)) {
    if (channel.header === null) continue;
    const header = rowOr(channel.header);
    const labelExpr = wrapping(String(header.labelExpr ?? spelling), panel + MARGIN, FONTS.label);
    channel.header = { ...header, labelExpr, labelLineHeight: LINE };
  }
}

/** A sentence that stands above a panel, as a `dial` or a `guide` has, grows upwards. */
function wrapCaption(view: Row, panel: number): void {
  const mark = rowOr(view.mark);
  if (typeof mark.text === "string" && Number(mark.y) < 0) {
    const lines = wrap(mark.text, 0.7 * panel, FONTS.label);
    Object.assign(mark, { text: lines, lineHeight: LINE, dy: -LINE * (lines.length - 1) });
  }
  const { x, y, text } = rowOr(view.encoding);
  if (!isRow(view.mark) || rowOr(x).value !== 0 || !(Number(rowOr(y).value) < 0) || !rowOr(text).field) return;
  const lines = wrapping(`datum[${JSON.stringify(rowOr(text).field)}]`, panel, FONTS.label);
  view.mark = {
    ...view.mark,
    text: { expr: lines },
    lineHeight: LINE,
    dy: { expr: `${-LINE} * (length(${lines}) - 1)` },
  };
  delete rowOr(view.encoding).text;
}

function lowerLegends(spec: Row, { texts }: Scene, width: number): void {
  const room = width - MARGIN;
  const longest = widest(texts.filter(({ role }) => role === "legend-label"));
  const columns = Math.max(1, Math.floor(room / (longest + SYMBOL_AND_GAP)));
  for (const { encoding } of views(spec)) {
    for (const { legend } of Object.values(rowOr(encoding)).filter(isRow))
      for (const key of ["orient", "columns", "direction", "legendX", "legendY"])
        Reflect.deleteProperty(rowOr(legend), key);
  }
  const config = rowOr(spec.config);
  // From the panels' right edge, so that it can reach under the labels at their left.
  const layout = { bottom: { anchor: "end", direction: "vertical", margin: 6, offset: 10 } };
  const gradient = { gradientHorizontalMaxLength: Math.min(200, room / 2) };
  spec.config = { ...config, legend: { ...rowOr(config.legend), orient: "bottom", columns, layout, ...gradient } };
}
