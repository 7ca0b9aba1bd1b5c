// Definitions for a Vega-Lite encoding. Each is a plain object, so spread it to change any part.

export type Channel = Record<string, unknown>;

export interface AmountStyle {
  /** A d3-format, such as "~s". */
  format?: string;
  /** "tight" is linear, but need not include 0. A number gives a scale that is linear up to it and logarithmic beyond. */
  scale?: "log" | "sqrt" | "tight" | number;
  /** The values to label, or about how many. */
  ticks?: readonly number[] | number;
  /** Fixes the ends, so that the axis stays still while a control is turned. */
  domain?: readonly number[];
}

const SCALES = {
  log: { type: "log", nice: false, padding: 12 },
  sqrt: { type: "sqrt" },
  tight: { zero: false },
};

/**
 * A numeric column on an axis.
 *
 * @example encoding: { y: amount("detailed", "Detailed instructions", { scale: "log", format: "~s" }) }
 */
export function amount(field: string, title: string | null = field, style: AmountStyle = {}): Channel {
  const { format, scale, domain, ticks = scale === "log" ? 4 : undefined } = style;
  const kind = typeof scale === "number" ? { type: "symlog", constant: scale } : scale && SCALES[scale];
  const axis = { format, [typeof ticks === "number" ? "tickCount" : "values"]: ticks };
  return { field, type: "quantitative", title, scale: { ...kind, domain }, axis };
}

/**
 * A column of fractions on an axis of percentages.
 *
 * @example encoding: { y: percentage("error", "Error in CPI") }
 */
export function percentage(field: string, title: string | null = field, style: AmountStyle = {}): Channel {
  return amount(field, title, { format: "~%", ...style });
}

/**
 * A column of names, for an axis, a colour or a facet. They keep the order of the rows, unless given another.
 *
 * @example encoding: { y: category("program"), color: category("machine", "Machine") }
 */
export function category(field: string, title: string | null = null, order?: readonly unknown[]): Channel {
  return { field, type: "nominal", title, sort: order ?? null };
}

/**
 * A chart's configuration under which its axes and panels spell names out: "missRates" reads "miss rates".
 *
 * @example await showFigure({ data, x: "error", y: "rung", mark: "bar", config: inWords(["missRates"]) })
 */
export function inWords(names: readonly string[]): object {
  const labelExpr = names.reduce((text, name) => {
    const words = name.replace(/(?<=[a-z])[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
    return words === name ? text : `replace(${text}, ${JSON.stringify(name)}, ${JSON.stringify(words)})`;
  }, "'' + datum.label");
  return { axisDiscrete: { labelExpr }, header: { labelExpr } };
}
