import { requireAllAwaited, requireAwaited } from "../../base/awaited.js";
import { InputError } from "../../base/input-error.js";
import { brief, checkColumns, isArqueroTable, isRow, readRows, type Row } from "../rows.js";
import { toJson } from "../to-json.js";
import { checkWords } from "./check-words.js";
import { children, views } from "./views.js";

/**
 * A Vega-Lite specification. Any `data` or `data.values` in it may be an Arquero table or an array of rows.
 * Vega-Lite's own types can't be read by tslab's compiler, so mistakes are found when the chart is drawn.
 */
export type ChartSpec = object;

/** Whether a value is surely meant as a chart: it has data, and marks to draw it with. */
export function looksLikeChart(value: unknown): value is ChartSpec {
  if (!isRow(value)) return false;
  const has = (test: (view: Row) => boolean): boolean => views(value).some(test);
  return has((view) => typeof view.data === "object") && has((view) => Boolean(view.mark) && isRow(view.encoding));
}

/** Every part of a spec that can have `data`: its views, and their lookups. */
export function dataHolders(spec: Row): Row[] {
  const lookups = ({ transform }: Row): Row[] =>
    [transform].flat().flatMap((step) => (isRow(step) && isRow(step.from) ? [step.from] : []));
  return views(spec).flatMap((view) => [view, ...lookups(view)]);
}

/** The rows that a part of a plain spec has inline. */
export function rowsHeldBy({ data }: Row): Row[] {
  return isRow(data) && Array.isArray(data.values) ? data.values.filter(isRow) : [];
}

export function requireSpec(spec: ChartSpec): asserts spec is Row {
  requireAwaited("showChart: the spec", spec);
  if (!isRow(spec) || isArqueroTable(spec)) {
    throw new InputError(`showChart: expected a Vega-Lite spec, not ${brief(spec)}.`);
  }
  for (const view of views(spec)) requireAwaited("showChart: a layer or panel", view);
}

/** A copy of the spec that is plain JSON, with all its data inline. */
export function plainSpec(spec: ChartSpec): Row {
  requireSpec(spec);
  for (const { data } of views(spec)) {
    const rows = isRow(data) && "values" in data && !isArqueroTable(data) ? data.values : data;
    requireAllAwaited("showChart: the data", rows);
  }
  const plain: Row = JSON.parse(toJson(spec, () => null, "showChart"));
  views(plain).forEach(checkWords);
  if (!views(plain).some((view) => view.mark)) throw new InputError('showChart: the spec has no "mark" to draw.');
  requireData(plain);
  dataHolders(plain).forEach(inlineData);
  checkFields(plain, []);
  return plain;
}

function requireData(spec: Row): void {
  const drawsColumn = ({ encoding }: Row): boolean =>
    isRow(encoding) && Object.values(encoding).some((channel) => isRow(channel) && channel.field);
  if (views(spec).some(drawsColumn) && !views(spec).some(({ data }) => data))
    throw new InputError('showChart: the spec names columns, but its "data" is missing or undefined.');
}

function inlineData(holder: Row): void {
  if (Array.isArray(holder.data)) holder.data = { values: holder.data };
  if (isRow(holder.data) && "url" in holder.data) {
    throw new InputError(
      `showChart: charts load nothing, so read ${brief(holder.data.url)} and pass its rows as data.`,
    );
  }
}

/** Vega draws an empty chart for a misspelt field. With no columns known, as after a transform, nothing is checked. */
function checkFields(view: Row, inherited: string[]): void {
  const columns = view.transform ? [] : isRow(view.data) ? columnsOf(view.data) : inherited;
  if (view.mark && isRow(view.encoding)) {
    for (const [channel, definitions] of Object.entries(view.encoding)) {
      const fields = [definitions].flat().map((definition) => (isRow(definition) ? definition.field : undefined));
      // Dots and brackets reach into nested values.
      const simple = fields.filter((field): field is string => typeof field === "string" && !/[.[\\]/.test(field));
      checkColumns(simple, columns, `showChart: encoding.${channel}`);
    }
  }
  for (const child of children(view)) checkFields(child, columns);
}

function columnsOf({ values }: Row): string[] {
  return Array.isArray(values) && values.every(isRow) ? readRows(values, "showChart").columns : [];
}
