// How the kernel's own words look in a notebook.
import { escapeHtml } from "../../display/escape-html.js";
import { mime, type Output } from "../../display/output.js";
import { dataAddress } from "../report/figure/data-address.js";
import { nameOf } from "./cell-names.js";
import type { Cell } from "./graph.js";

export type Bundle = Output["data"];

const BANNER = "border-left:3px solid #e69f00;background:#e69f0026;padding:0.2em 0.6em;white-space:pre-wrap";

const list = new Intl.ListFormat("en-GB");

export const label = ({ count }: Cell): string => `[${count}]`;

export function cellList(cells: readonly Cell[]): string {
  return `${cells.length > 1 ? "cells" : "cell"} ${list.format(cells.map(label))}`;
}

export function haveChanged(keys: Iterable<string>): string {
  const names = [...new Set([...keys].map(nameOf))];
  const named = names.length > 4 ? [...names.slice(0, 3), `${names.length - 3} more`] : names;
  return `${list.format(named)} ${names.length > 1 ? "have" : "has"} changed`;
}

/** A line about what the kernel did. */
export function note(text: string): Bundle {
  return { "text/plain": text, "text/html": `<small style="opacity:0.7">${escapeHtml(text)}</small>`, [mime.note]: {} };
}

export function banner(text: string): Bundle {
  return { "text/plain": text, "text/html": `<div style="${BANNER}">${escapeHtml(text)}</div>` };
}

/** An output, faded under a warning. Every front end prefers HTML to the other forms, which stay for reports. */
export function marked(data: Bundle, warning: string): Bundle {
  return {
    ...data,
    "text/plain": `${warning}\n${data["text/plain"] ?? ""}`,
    "text/html": `${banner(warning)["text/html"]}<div style="opacity:0.4">${asHtml(data)}</div>`,
  };
}

function asHtml(data: Bundle): string {
  if ("text/html" in data) return String(data["text/html"]);
  if ("image/svg+xml" in data)
    return `<img alt="" src="${dataAddress("image/svg+xml", String(data["image/svg+xml"]))}">`;
  const image = ["image/png", "image/jpeg", "image/gif"].find((type) => type in data);
  if (image) return `<img alt="" src="data:${image};base64,${escapeHtml(String(data[image]))}">`;
  const text = data["text/plain"] ?? data["text/markdown"] ?? data["text/latex"] ?? "";
  return `<div style="white-space:pre-wrap">${escapeHtml(String(text))}</div>`;
}
