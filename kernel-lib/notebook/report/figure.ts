import { chartTooltips, type Tooltip } from "../../display/chart/tooltips.js";
import { escapeHtml } from "../../display/escape-html.js";
import { dataFiles } from "../figures/data-files.js";
import type { Figure } from "../figures/figures.js";

/** A figure with its tooltips, and links that save it. */
export async function figureHtml(figure: Figure): Promise<string> {
  const { name, spec } = figure;
  // The picture is already there, so a spec that this Vega-Lite can't run costs only the tooltips.
  const tooltips = spec ? await chartTooltips(spec).catch(() => []) : [];
  const svg = figure.svg.replace(
    /<\/svg>\s*$/,
    () => `<g class="tooltips">${tooltips.map(hotspot).join("")}</g></svg>`,
  );
  // A phone scrolls a wide chart, as shrinking it further would make its labels too small to read.
  const width = Number(/<svg[^>]* width="([\d.]+)"/.exec(svg)?.[1] ?? 0);
  const buttons = ["svg", "png"].map(
    (type) => `<button data-save="${name}.${type}" hidden>${type.toUpperCase()}</button>`,
  );
  const links = dataFiles(figure).map(
    (file) =>
      `<a download="${file.name}" href="data:${file.mimeType};base64,${Buffer.from(file.text).toString("base64")}">${file.label}</a>`,
  );
  return [
    `<figure id="chart-${name}" style="--least:${Math.round(0.6 * width)}px"><div class="wide">${svg}</div>`,
    `<figcaption class="aside">Save as ${[...buttons, ...links].join(" ")}</figcaption></figure>`,
  ].join("\n");
}

/** With no script, the browser shows the title by itself. */
function hotspot({ text, ...box }: Tooltip): string {
  const geometry = Object.entries(box).map(([name, pixels]) => `${name}="${Number(pixels.toFixed(1))}"`);
  return `<rect ${geometry.join(" ")}><title>${escapeHtml(text)}</title></rect>`;
}
