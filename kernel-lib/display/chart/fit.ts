// Lays a chart out again for another width, with text of the same size. Reports run this file in the browser too.
import type { Row } from "../rows.js";
import { narrowed, panelsAcross, widthOfCells } from "./narrow.js";
import type { Scene } from "./scene.js";

/** Draws a spec, and says how it came out. */
export type Measure = (spec: Row) => Promise<Scene>;

export interface Fitted {
  spec: Row;
  /** It is wider than was asked only if nothing could make it narrower. */
  scene: Scene;
}

/** Panels stand side by side only while each is at least this wide. A lone one may have to be narrower. */
const ROOMY_PANEL = 100;
const LEAST_PANEL = 40;
const MOST_TRIES = 6;
/** A chart that is within so many pixels of the width is not laid out once more. */
const NEAR_ENOUGH = 3;

export async function fitToWidth(spec: Row, width: number, measure: Measure): Promise<Fitted> {
  const natural = await measure(spec);
  const roomy = Math.max(ROOMY_PANEL, widthOfCells(spec, natural));
  const most = Math.max(1, Math.min(panelsAcross(spec, natural), Math.floor(width / roomy)));
  for (let across = most; ; across--) {
    const least = across > 1 ? roomy : LEAST_PANEL;
    const layOut = (panel: number): Row => narrowed(spec, natural, { width, panel, across });
    const fitted = await widestWithin(width, Math.floor((0.75 * width) / across), least, layOut, measure);
    if (fitted.scene.width <= width || across === 1) return fitted;
  }
}

/** Margins change with the panels' width, as labels wrap, so it takes a few tries. */
async function widestWithin(
  width: number,
  firstPanel: number,
  leastPanel: number,
  layOut: (panel: number) => Row,
  measure: Measure,
): Promise<Fitted> {
  const tries = new Map<number, Fitted>();
  for (let panel = Math.max(leastPanel, firstPanel); !tries.has(panel) && tries.size < MOST_TRIES;) {
    const spec = layOut(panel);
    const scene = await measure(spec);
    tries.set(panel, { spec, scene });
    const spare = width - scene.width;
    if (spare >= 0 && spare <= NEAR_ENOUGH) break;
    panel = Math.max(leastPanel, panel + Math.floor(spare / panelsAcross(spec, scene)));
  }
  const all = [...tries].sort(([a], [b]) => b - a).map(([, fitted]) => fitted);
  return all.find(({ scene }) => scene.width <= width) ?? all[all.length - 1];
}
