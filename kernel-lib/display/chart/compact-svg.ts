import { sha256 } from "../../base/hash.js";
import { escapeHtml } from "../escape-html.js";

const unusedAttributes = / (?:class|role|aria-[a-z]+|pointer-events|version|opacity(?=="1"))="[^"]*"/g;
const geometry = / (d|transform|x|y|x2|y2|width|height)="([^"]*)"/g;
const generatedId = /(?<= id="|="url\(#)(?:p_)?(?:clip|gradient_)\d+/g;
const invisiblePaths = /<path(?: d="[^"]*")?(?: display="none")?\/>/g;

/**
 * Shrinks Vega's SVG, and makes it a function of the chart alone. Vega numbers clip paths and gradients from a
 * counter, so ids would depend on what was drawn before, and collide between charts from different runs.
 */
export function compactSvg(svg: string, description: string, font: string): string {
  const ids = new Map<string, number>();
  const inheritedFont = ` font-family="${escapeHtml(font)}"`;
  const compact = editTags(svg, (tag) =>
    tag
      .replace(unusedAttributes, "")
      .replace(inheritedFont, "")
      .replace(geometry, (_, name: string, value: string) => ` ${name}="${roundNumbers(value)}"`)
      .replace(' transform="translate(0,0)"', "")
      .replace(generatedId, (id) => `clip${ids.get(id) ?? ids.set(id, ids.size).size - 1}`),
  )
    .replace(invisiblePaths, "")
    .replaceAll("<g/>", "");
  const prefix = `c${sha256(compact).slice(0, 8)}-`;
  return editTags(compact, (tag) => tag.replace(generatedId, (id) => prefix + id.slice("clip".length))).replace(
    "<svg",
    () => `<svg role="img" aria-label="${escapeHtml(description)}"${inheritedFont}`,
  );
}

/** Vega escapes angle brackets in text and attributes, so this leaves the user's words alone. */
function editTags(svg: string, edit: (tag: string) => string): string {
  return svg.replace(/<[^>]*>/g, edit);
}

function roundNumbers(text: string): string {
  return text.replace(/-?\d*\.\d+(?:e-?\d+)?/g, (number) => String(Number(Number(number).toFixed(2))));
}
