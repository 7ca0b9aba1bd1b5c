import { stripVTControlCharacters } from "node:util";
import type { Claim } from "../../display/claims.js";
import { escapeHtml } from "../../display/escape-html.js";
import { mime, type OutputMetadata } from "../../display/output.js";
import type { Doubt } from "../doubts.js";
import type { CellOutput } from "../format/notebook.js";
import type { Anchors } from "./anchors.js";
import { claimsTable } from "./claims-table.js";
import type { MarkdownRenderer } from "./markdown.js";
import { reportTable } from "./table.js";

/** What the outputs of one page share. */
export interface PageContext {
  markdown: MarkdownRenderer;
  anchors: Anchors;
  /** The HTML of each output that is a figure. */
  figures: ReadonlyMap<CellOutput, string>;
  doubts: ReadonlyMap<number, Doubt>;
}

/** One output of a cell, in the richest form that works with no network. */
export function outputHtml(output: CellOutput, { markdown, anchors, figures }: PageContext): string {
  if (output.output_type === "stream") return printed(output.text, output.name === "stderr" ? "warning" : "printed");
  if (output.output_type === "error") return printed(output.traceback.join("\n"), "error");

  const { data } = output;
  const { wallClock } = (output.metadata.phaselab ?? {}) as Partial<OutputMetadata>;
  const timings = wallClock ? '<p class="aside">Wall-clock times differ from run to run.</p>' : "";
  const id = anchors.ids.get(output);
  if (isInvisible(data)) return "";
  if (mime.claims in data) return claimsTable((data[mime.claims] as { claims: Claim[] }).claims, anchors, id);
  if (figures.has(output)) return figures.get(output) + timings;
  if ("text/html" in data) {
    const html = mime.table in data ? reportTable(String(data["text/html"])) : data["text/html"];
    return `<div class="wide"${id ? ` id="${id}"` : ""}>${html}</div>${timings}`;
  }
  if ("text/markdown" in data) return markdown.render(String(data["text/markdown"])) + timings;
  if ("text/latex" in data) return markdown.render(String(data["text/latex"]));
  const image = ["image/png", "image/jpeg", "image/gif"].find((type) => type in data);
  if (image) return `<figure><img alt="" src="data:${image};base64,${escapeHtml(String(data[image]))}"></figure>`;
  return "text/plain" in data ? printed(String(data["text/plain"]), "printed") : "";
}

/** Whether an output shows nothing in its place. A summary shows at the top instead. */
export function isInvisible(data: Record<string, unknown>): boolean {
  return [mime.progress, mime.provenance, mime.summary, mime.stamp, mime.note].some((type) => type in data);
}

function printed(text: string, kind: string): string {
  return `<pre class="${kind}">${escapeHtml(stripVTControlCharacters(text).trimEnd())}</pre>`;
}
