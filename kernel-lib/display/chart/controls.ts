import { InputError } from "../../base/input-error.js";
import { isRow, type Row } from "../rows.js";
import { dataHolders, rowsHeldBy } from "./spec.js";
import { paperInk } from "./theme.js";
import { views } from "./views.js";

export type ControlValue = string | number;

/**
 * For each column that a reader may turn, the value that is drawn at first, alone or with the control's label. If no row
 * has it, the first row's is drawn; the subtitle says which.
 */
export type Controls = Readonly<Record<string, ControlValue | { value: ControlValue; label: string }>>;

const EVERY = "all";
const DIMMED = 0.12;

/**
 * Binds a Vega-Lite parameter to each of these columns, and draws only the rows that have its value or lack the column.
 * Evenly spaced numbers get a slider, and anything else a menu. It changes the plain spec that it is given.
 */
export function addControls(spec: Row, controls: Controls): void {
  const settings = Object.entries(controls).map(([column, given]) => {
    const { value, label } = typeof given === "object" ? given : { value: given, label: labelOf(column) };
    const values = valuesOf(spec, column, "controls");
    return { column, value: values.includes(value) ? value : values[0], label, values };
  });
  for (const { column, value, label, values } of settings) {
    const slider = sliderFor(values);
    addParameter(spec, { name: column, value, bind: { name: `${label} `, ...(slider ?? menuFor(values)) } });
    // A slider's arithmetic does not land exactly on a decimal.
    const matches = slider ? `abs(datum.${column} - ${column}) < ${slider.step / 2}` : `datum.${column} === ${column}`;
    for (const view of views(spec).filter((one) => rowsHeldBy(one).some((row) => column in row)))
      view.transform = [{ filter: `!isValid(datum.${column}) || ${matches}` }, ...[view.transform ?? []].flat()];
  }
  if (settings.length === 0) return;

  // Print has no controls, so the picture itself must say what it shows.
  const expr = settings.map(({ column, label }) => `${JSON.stringify(`${label}: `)} + ${column}`).join(' + " · " + ');
  spec.title = { subtitle: { expr }, ...(isRow(spec.title) ? spec.title : { text: spec.title ?? " " }) };
  const drawn = Object.fromEntries(settings.map(({ column, value }) => [column, value]));
  spec.usermeta = { ...(spec.usermeta as Row | undefined), drawn };
}

/** Binds a menu to a column, and dims the marks of its other values. It changes the plain spec that it is given. */
export function addHighlight(spec: Row, column: string): void {
  const bind = { name: `${labelOf(column)} `, ...menuFor([EVERY, ...valuesOf(spec, column, "highlight")]) };
  addParameter(spec, { name: column, value: EVERY, bind });
  const test = `${column} !== "${EVERY}" && isValid(datum.${column}) && datum.${column} !== ${column}`;
  for (const view of views(spec).filter((one) => one.mark && !isThePapers(one))) {
    const { opacity = 1 } = isRow(view.mark) ? view.mark : {};
    view.encoding = { opacity: { condition: { test, value: DIMMED }, value: opacity }, ...(view.encoding as Row) };
  }
}

/** The paper's numbers are of no program of ours, and stay in sight whichever is chosen. */
function isThePapers({ mark }: Row): boolean {
  return isRow(mark) && (mark.color === paperInk || mark.shape === "diamond");
}

function valuesOf(spec: Row, column: string, option: string): ControlValue[] {
  if (!/^[A-Za-z]\w*$/.test(column))
    throw new InputError(`showChart: ${option} names "${column}", but a control's column must be a single word.`);
  const values = dataHolders(spec).flatMap((holder) => rowsHeldBy(holder).flatMap((row) => row[column] ?? []));
  if (values.length === 0) throw new InputError(`showChart: ${option} names the column "${column}", which no row has.`);
  return [...new Set(values as ControlValue[])];
}

function sliderFor(values: readonly ControlValue[]): (Row & { step: number }) | undefined {
  if (values.length < 3 || !values.every((value) => typeof value === "number")) return undefined;
  const sorted = [...(values as number[])].sort((a, b) => a - b);
  const [min, max] = [sorted[0], sorted[sorted.length - 1]];
  const step = Number(((max - min) / (sorted.length - 1)).toPrecision(12));
  const isEven = sorted.every((value, index) => Math.abs(min + index * step - value) < 1e-9 * step);
  return isEven ? { input: "range", min, max, step } : undefined;
}

function menuFor(values: readonly ControlValue[]): Row {
  const areNumbers = values.every((value) => typeof value === "number");
  return { input: "select", options: areNumbers ? [...(values as number[])].sort((a, b) => a - b) : values };
}

const labelOf = (column: string): string => column[0].toUpperCase() + column.slice(1);

function addParameter(spec: Row, parameter: Row): void {
  spec.params = [...[spec.params ?? []].flat(), parameter];
}
