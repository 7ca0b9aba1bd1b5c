// Layers that many charts have. Each takes the rest of its encoding from the chart that it is in.
import { ink, paperInk } from "./theme.js";

type Axis = "x" | "y";

const APART = { xOffset: null, yOffset: null, x2: null, y2: null, shape: null, strokeDash: null, color: null };

/**
 * A layer with a line from one column's value to another's, as for a confidence interval.
 *
 * @example marks: [span("x", "low", "high"), "point"]
 */
export function span(axis: Axis, from: string, to: string): object {
  return { mark: "rule", encoding: { [axis]: { field: from, type: "quantitative" }, [`${axis}2`]: { field: to } } };
}

/**
 * A layer with a dashed line across the chart, at a value of one axis.
 *
 * @example marks: ["point", guide("x", 10, "our target")]
 */
export function guide(axis: Axis, value: number, label?: string): object {
  return line(axis, value, label, "#666666");
}

/**
 * A layer with a line at a number that the paper prints, labelled as the paper's.
 *
 * @example marks: ["line", paperLine("x", 0.05, "0.05π")]
 */
export function paperLine(axis: Axis, value: number, label: string): object {
  return line(axis, value, `paper: ${label}`, paperInk);
}

function line(axis: Axis, value: number, text: string | undefined, color: string): object {
  const place = axis === "x" ? { y: -2, baseline: "bottom" } : { x: 4, dy: -3, baseline: "bottom" };
  return {
    // One row in each panel, and no data of its own, which would be exported as a table.
    transform: [{ aggregate: [{ op: "count", as: "rows" }] }, { calculate: String(value), as: "at" }],
    encoding: { ...APART, x: null, y: null, [axis]: { field: "at", type: "quantitative" } },
    layer: [
      { mark: { type: "rule", color, strokeDash: [4, 3], tooltip: false } },
      ...(text ? [{ mark: { type: "text", text, color, align: "left", fontSize: 10, tooltip: false, ...place } }] : []),
    ],
  };
}

/**
 * A layer with a labelled diamond for each row that has a value in the column `paper`. Given the column of the bars that
 * it is drawn over, it prints their numbers too, and puts every label beyond both the bar and the diamond.
 *
 * @example marks: ["bar", paperMarks("x", ".1%", "", "error")]
 */
export function paperMarks(axis: Axis, format: string, unit: string = "", bars?: string): object {
  const numberOf = (field: string): string =>
    `format(datum[${JSON.stringify(field)}], ${JSON.stringify(format)}) + ${JSON.stringify(unit)}`;
  const at = (field: string): object => ({ [axis]: { field, type: "quantitative" } });
  const own = `datum[${JSON.stringify(bars ?? "paper")}]`;
  const hasPaper = [{ filter: "isValid(datum.paper)" }];
  const label = { type: "text", fontSize: 10, tooltip: false, lineHeight: 10 };
  const near = axis === "x" ? { align: "left", dx: 8 } : { baseline: "bottom", dy: -7 };
  const further = axis === "x" ? { dx: { expr: "14 + 5.1 * length(datum.ours)" } } : { dy: bars ? -28 : -17 };
  const diamond = {
    type: "point",
    shape: "diamond",
    size: 70,
    opacity: 1,
    fill: "white",
    stroke: ink,
    strokeWidth: 1.5,
  };
  return {
    transform: [
      { calculate: bars ? `(isValid(datum.paper) ? "here: " : "") + ${numberOf(bars)}` : '""', as: "ours" },
      { calculate: `max(${own}, isValid(datum.paper) ? datum.paper : ${own})`, as: "beyond" },
      { calculate: axis === "x" ? `"paper: " + ${numberOf("paper")}` : `["paper", ${numberOf("paper")}]`, as: "label" },
    ],
    encoding: { x2: null, y2: null, shape: null, color: null, ...at("beyond") },
    layer: [
      ...(bars ? [{ mark: { ...label, ...near, color: ink }, encoding: { text: { field: "ours" } } }] : []),
      {
        transform: hasPaper,
        mark: { ...label, ...near, ...further, color: paperInk },
        encoding: { text: { field: "label" } },
      },
      { transform: hasPaper, mark: diamond, encoding: at("paper") },
    ],
  };
}

/**
 * A layer for a curve of some result against a column that a control turns. It marks the point whose `tried` is the
 * control's value, and prints that row's `says` above the chart.
 *
 * @example marks: ["line", dial("threshold")]
 */
export function dial(control: string): object {
  const heading = { x: { value: 0 }, y: { value: -16 }, text: { field: "says" } };
  return {
    transform: [{ filter: `abs(datum.tried - ${control}) < 1e-9` }],
    layer: [
      { mark: { type: "point", size: 110, color: ink } },
      { mark: { type: "text", align: "left", baseline: "bottom", tooltip: false }, encoding: heading },
    ],
  };
}
