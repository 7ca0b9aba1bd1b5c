import type * as Vega from "vega";
import { InputError } from "../../base/input-error.js";
import { isRow, type Row } from "../rows.js";
import { fillInLooks } from "./fill-in-looks.js";
import { theme } from "./theme.js";
import { loadVega, withView } from "./view.js";
import { views } from "./views.js";

export interface RenderedChart {
  /** With the theme and the colours of methods and programs filled in, so that any Vega-Lite viewer draws the same chart. */
  spec: Row;
  svg: string;
  warnings: string[];
}

/** In Vega's SVG, a group of the data's marks that has one in it. */
const DRAWN_MARK = /<g class="mark-\w+ role-mark[^>]*[^/]><\w/;

/** Draws a plain spec, which it may change. */
export async function renderChart(plain: Row): Promise<RenderedChart> {
  const vega = await loadVega();
  const config = vega.mergeConfig(themeFor(plain), (plain.config ?? {}) as Vega.Config);
  const spec = { $schema: "https://vega.github.io/schema/vega-lite/v6.json", ...plain, config };
  try {
    await fillInLooks(spec);
    const { result: svg, warnings } = await withView(spec, (view) => view.toSVG());
    // A layer may well be empty beside others, as when the paper has no number to mark.
    const isNews = (warning: string): boolean => !(warning.startsWith("Infinite extent") && DRAWN_MARK.test(svg));
    return { spec, svg, warnings: warnings.filter(isNews) };
  } catch (error) {
    throw new InputError(`showChart: Vega-Lite can't draw this spec: ${(error as Error).message}`);
  }
}

/** Vega-Lite lets a theme's width of lines win over a channel's. */
function themeFor(spec: Row): Vega.Config {
  const setsWidth = views(spec).some(({ encoding }) => isRow(encoding) && encoding.strokeWidth);
  return (setsWidth ? { ...theme, line: {} } : theme) as Vega.Config;
}
