// Reports run this file in the browser too, so it imports only types.
import type { View } from "vega";
import type { Row } from "../rows.js";

/** A rectangle of a chart's SVG, and the values of the mark that is drawn there, one to a line. */
export interface Tooltip {
  x: number;
  y: number;
  width: number;
  height: number;
  text: string;
}

/** The part of Vega's scene graph that says where things are. Marks hold items, and the items of a group hold marks. */
interface Mark {
  marktype: string;
  clip?: unknown;
  items: Item[];
}

interface Item {
  x?: number;
  y?: number;
  width?: number;
  height?: number;
  defined?: boolean;
  bounds: { x1: number; y1: number; x2: number; y2: number };
  tooltip?: unknown;
  items?: Mark[];
}

const leastPixels = 8;
/** Vega-Lite gives twelve digits where there is no format. */
const longFraction = /(?<=^−?)\d{1,5}\.\d{6,}$/;
const longPercentage = /(?<=^[−+]?)\d+\.\d{4,}(?=%$)/;
/** Vega-Lite adds such a column to keep categories in their order. */
const sortingColumn = /_sort_index$/;

/** A spec in which a mark with no `tooltip` channel shows its encoded fields. */
export function withTooltips(spec: Row): Row {
  const config = (spec.config ?? {}) as Row;
  return { ...spec, config: { ...config, mark: { tooltip: true, ...(config.mark as Row | undefined) } } };
}

/** One for every mark and every vertex that a view now draws. */
export function tooltipsOf(view: View): Tooltip[] {
  const padding = view.padding();
  const { left = 0, top = 0 } = typeof padding === "number" ? { left: padding, top: padding } : padding;
  const [x, y] = view.origin();
  return tooltipsIn((view.scenegraph() as unknown as { root: Mark }).root, x + left, y + top);
}

function tooltipsIn({ marktype, clip, items }: Mark, left: number, top: number, group?: Item): Tooltip[] {
  return items.flatMap((item) => {
    const { x = 0, y = 0, bounds, tooltip, defined, items: marks = [] } = item;
    if (marktype === "group") return marks.flatMap((mark) => tooltipsIn(mark, left + x, top + y, item));
    if (tooltip === undefined || tooltip === null || defined === false) return [];
    // The vertices of a line all have the bounds of the whole line.
    const { x1, y1, x2, y2 } = ["line", "area", "trail"].includes(marktype) ? { x1: x, y1: y, x2: x, y2: y } : bounds;
    if (clip && (x2 < 0 || y2 < 0 || x1 > (group?.width ?? x1) || y1 > (group?.height ?? y1))) return [];
    const width = Math.max(x2 - x1, marktype === "rect" ? 1 : leastPixels);
    const height = Math.max(y2 - y1, leastPixels);
    const box = { x: left + (x1 + x2 - width) / 2, y: top + (y1 + y2 - height) / 2, width, height };
    const text = describe(tooltip);
    return text !== "" && Object.values(box).every(Number.isFinite) ? [{ ...box, text }] : [];
  });
}

function describe(tooltip: NonNullable<unknown>): string {
  if (typeof tooltip !== "object" || Array.isArray(tooltip)) return String(tooltip);
  const rounded = (text: string): string =>
    text
      .replace(longFraction, (number) => Number(number).toPrecision(5))
      .replace(longPercentage, (number) => String(Number(Number(number).toPrecision(Number(number) < 100 ? 3 : 6))));
  return Object.entries(tooltip)
    .filter(([title]) => !sortingColumn.test(title))
    .map(([title, value]) => `${title}: ${rounded(String(value))}`)
    .join("\n");
}
