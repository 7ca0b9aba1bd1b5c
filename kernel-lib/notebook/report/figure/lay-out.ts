import type { Spec, View } from "vega";
import { hasBoundParameters } from "../../../display/chart/bound-parameters.js";
import { withView } from "../../../display/chart/view.js";
import { type Tooltip, tooltipsOf, withTooltips } from "../../../display/chart/tooltips.js";
import type { Figure } from "../../figures/figures.js";
import { sizeOf } from "../../figures/sheet.js";
import type { Control } from "./controls.js";

export interface LaidOutFigure extends Figure {
  /** Whether the browser draws it again with Vega. */
  isLive: boolean;
  /** Whether it does so on a screen that is too narrow for it. */
  isWide: boolean;
  controls: Control[];
  tooltips: Tooltip[];
  /** The tooltips that work without scripts: all of them, or one in every few. */
  titles: Tooltip[];
}

/** Shrunk to a phone's width, a chart of this many pixels still has text of nine. */
const WIDEST_ON_A_PHONE = 400;

/** A title takes about 130 bytes. */
const mostTitles = { inChart: 2000, inReport: 4000 };

/** Runs each stored chart again, to find its marks and its controls. */
export async function layOut(figures: readonly Figure[]): Promise<LaidOutFigure[]> {
  const found: Omit<LaidOutFigure, "titles" | "isWide">[] = [];
  // One at a time, as Vega's random numbers are global.
  for (const figure of figures) found.push({ ...figure, ...(await inspect(figure)) });
  const most = fairShare(found.map(({ tooltips }) => tooltips.length));
  const hasVega = found.some(({ isLive }) => isLive);
  return found.map((figure) => {
    const step = Math.ceil(figure.tooltips.length / most);
    const titles = figure.tooltips.filter((_, index) => index % step === 0);
    // Where Vega is at hand, it finds a dense chart's tooltips from the spec, and they need not be stored.
    const isWide = figure.spec !== undefined && sizeOf(figure.svg).width > WIDEST_ON_A_PHONE;
    return { ...figure, titles, isWide, isLive: figure.isLive || (hasVega && step > 1) };
  });
}

async function inspect({ spec }: Figure): Promise<Pick<LaidOutFigure, "isLive" | "controls" | "tooltips">> {
  const picture = { isLive: false, controls: [], tooltips: [] };
  if (!spec) return picture;
  try {
    const { result } = await withView(withTooltips(spec), (view, compiled) => ({
      controls: controlsOf(view, compiled),
      tooltips: tooltipsOf(view),
    }));
    return { ...result, isLive: hasBoundParameters(spec) };
  } catch {
    // The picture is already there, so a spec that this Vega-Lite can't run costs only the tooltips and controls.
    return picture;
  }
}

function controlsOf(view: View, { signals = [] }: Spec): Control[] {
  return signals.flatMap((signal) =>
    "bind" in signal && signal.bind && "input" in signal.bind
      ? [{ ...signal.bind, signal: signal.name, value: view.signal(signal.name) } as Control]
      : [],
  );
}

/** The most titles that a chart may have, given that small charts leave the rest of their share to the large. */
function fairShare(counts: readonly number[]): number {
  let left = mostTitles.inReport;
  for (const [index, count] of counts.toSorted((a, b) => a - b).entries()) {
    const share = Math.max(1, Math.floor(left / (counts.length - index)));
    if (count > share) return Math.min(share, mostTitles.inChart);
    left -= count;
  }
  return mostTitles.inChart;
}
