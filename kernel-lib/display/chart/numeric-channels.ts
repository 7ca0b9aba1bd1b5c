// How a column of numbers is drawn, where only its name was given.
import { isRow, type Row } from "../rows.js";
import { amount, category, type Channel } from "./channels.js";
import { theme } from "./theme.js";

/** A mark, with all that it inherits. */
export interface Layer {
  rows: Row[];
  encoding: Row;
  mark?: unknown;
  width?: unknown;
  height?: unknown;
}

export interface Panel {
  layers: readonly Layer[];
  /** Whether a channel is a bare name of a column of numbers. */
  hasNumbers(channel: unknown): boolean;
}

type Axis = "x" | "y";

const COLOURS = ["color", "fill", "stroke"];
const GROUPINGS = ["shape", "strokeDash", "xOffset", "yOffset", "detail", "key", "text", "tooltip", "time"];
const SECOND_VALUES = /(2|Error)$/;

export function channelForNumbers(name: string, field: string, numbers: readonly number[], panel: Panel): Channel {
  // Unlike names, numbers do not say what they are, so they get a title.
  const asCategory = category(field, field);
  if (name === "x" || name === "y") {
    if (needsBands(name, panel)) return { ...asCategory, axis: { labelAngle: 0, labelOverlap: true } };
    return { ...amount(field), axis: numbers.every(Number.isInteger) ? { tickMinStep: 1 } : {} };
  }
  if (SECOND_VALUES.test(name)) return { field };
  if (name === "text" && !numbers.every(Number.isInteger)) return { field, type: "quantitative", format: ",.4~r" };
  const isCategory = COLOURS.includes(name) ? namesSeries(numbers, panel) : GROUPINGS.includes(name);
  return isCategory ? asCategory : { field, type: "quantitative" };
}

/** Whether an axis has a slot for each value, as under bars, and not a number line. */
function needsBands(axis: Axis, panel: Panel): boolean {
  const { layers, hasNumbers } = panel;
  const stated = layers
    .map(({ encoding }) => encoding[axis])
    .filter((channel) => isRow(channel) && channel.field && !hasNumbers(channel));
  if (stated.length > 0) return !stated.some(isAmount);
  return layers.some((layer) => hasNumbers(layer.encoding[axis]) && standsInBands(axis, layer, panel));
}

function standsInBands(axis: Axis, { mark, encoding, width, height }: Layer, { hasNumbers }: Panel): boolean {
  if (encoding[`${axis}2`]) return false;
  if (encoding[`${axis}Offset`] || isRow(axis === "x" ? width : height)) return true;
  if (mark === "rect") return true;
  if (mark !== "bar" && mark !== "boxplot") return false;

  // One axis gives a bar's length. If either could, bars stand upright.
  const other = axis === "x" ? "y" : "x";
  if (!hasNumbers(encoding[other])) return isAmount(encoding[other]) && !(encoding[other] as Row).bin;
  const areLevel = Boolean(encoding.x2 || encoding.yOffset) || isRow(height);
  return axis === "x" ? !areLevel : Boolean(encoding.x2);
}

const isAmount = (channel: unknown): boolean =>
  isRow(channel) && (channel.type === "quantitative" || (channel.type === undefined && Boolean(channel.aggregate)));

/** A few sizes or seeds each get a colour of their own. Measurements get a ramp. */
function namesSeries(numbers: readonly number[], { layers }: Panel): boolean {
  if (layers.some(({ mark }) => mark === "line" || mark === "area" || mark === "trail")) return true;
  const isHeatMap = layers.some(({ mark, encoding }) => mark === "rect" && !encoding.x2 && !encoding.y2);
  return !isHeatMap && new Set(numbers).size <= theme.range.category.length;
}
