// Reports run this file in the browser too, so it imports only types.
import type { View } from "vega";

/** A piece of text that a chart draws. */
export interface SceneText {
  /** Such as "legend-label", or "mark" for the data's own. */
  role: string;
  lines: string[];
  fontSize: number;
  /** Of the axis that it belongs to, if any. */
  orient?: string;
}

/** What a drawn chart is like. */
export interface Scene {
  width: number;
  texts: SceneText[];
}

interface Mark {
  marktype: string;
  role: string;
  items: { text?: unknown; fontSize?: number; orient?: string; items?: Mark[] }[];
}

const USUAL_FONT_SIZE = 11;

export function sceneOf(view: View): Scene {
  const padding = view.padding();
  const { left = 0, right = 0 } = typeof padding === "number" ? { left: padding, right: padding } : padding;
  const inner = (view as unknown as { _viewWidth: number })._viewWidth;
  return { width: inner + left + right, texts: textsIn((view.scenegraph() as unknown as { root: Mark }).root) };
}

function textsIn({ marktype, role, items }: Mark, orient?: string): SceneText[] {
  return items.flatMap(({ text, fontSize = USUAL_FONT_SIZE, items: marks = [], orient: own }) => {
    if (marktype === "group") return marks.flatMap((mark) => textsIn(mark, role === "axis" ? own : orient));
    const lines = marktype === "text" ? [text ?? []].flat().map(String) : [];
    return lines.join("").trim() === "" ? [] : [{ role, lines, fontSize, orient }];
  });
}
