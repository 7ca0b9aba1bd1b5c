import type { Tooltip } from "../../../display/chart/tooltips.js";
import { escapeHtml } from "../../../display/escape-html.js";
import { sizeOf } from "../../figures/sheet.js";
import { chartAnchor } from "../anchors.js";
import { controlsHtml } from "./controls.js";
import { packedAddress } from "./data-address.js";
import type { LaidOutFigure } from "./lay-out.js";
import { saveLinks } from "./save-links.js";

/** A figure in its place: its controls, its picture, and the data that it and its headline copy need. */
export function figureHtml(figure: LaidOutFigure): string {
  const { tooltips, titles, isLive } = figure;
  const rounded = (_: string, value: unknown): unknown => (typeof value === "number" ? toTenths(value) : value);
  const isStored = !isLive && titles.length < tooltips.length;
  const stored = isStored ? ` data-tooltips="${packedAddress(JSON.stringify(tooltips, rounded))}"` : "";
  return frame(figure, ` id="${chartAnchor(figure)}"${stored}`, saveLinks(figure, true));
}

/** The same figure again, for the top of the report. */
export function headlineHtml(figure: LaidOutFigure): string {
  const svg = figure.svg.replace(/<[^>]*>/g, (tag) => tag.replace(/\sid="|url\(#|href="#/g, "$&headline-"));
  const caption = `<a href="#${chartAnchor(figure)}">See it in context</a> ${saveLinks(figure, false)}`;
  return frame({ ...figure, svg }, "", caption);
}

function frame(
  { name, svg, titles, controls, isLive, isWide }: LaidOutFigure,
  attributes: string,
  caption: string,
): string {
  const picture = svg.replace(/<\/svg>\s*$/, () => `<g class="tooltips">${titles.map(hotspot).join("")}</g></svg>`);
  const { width } = sizeOf(svg);
  const flags = `${isLive ? " data-live" : ""}${isWide ? " data-wide" : ""}`;
  return [
    `<figure${attributes} data-chart="${name}"${flags}${width ? ` style="--width:${width}px"` : ""}>`,
    `${controlsHtml(controls)}<div class="wide">${picture}</div>`,
    `<figcaption class="aside">${caption}</figcaption></figure>`,
  ].join("\n");
}

/** With no script, the browser shows the title by itself. */
function hotspot({ text, ...box }: Tooltip): string {
  const geometry = Object.entries(box).map(([name, pixels]) => `${name}="${toTenths(pixels)}"`);
  return `<rect ${geometry.join(" ")}><title>${escapeHtml(text)}</title></rect>`;
}

const toTenths = (pixels: number): number => Number(pixels.toFixed(1));
