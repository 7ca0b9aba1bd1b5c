import { type Claim, formatClaimValue } from "../../display/claims.js";
import { escapeHtml } from "../../display/escape-html.js";
import type { Anchors } from "./anchors.js";

const columns = ["Claim", "Paper", "Measured", "Verdict"];

/** The rule and the note go under the claim, as six columns of prose don't fit a page. */
export function claimsTable(claims: readonly Claim[], anchors: Anchors, id?: string): string {
  const rows = claims.map(({ claim, paper, measured, rule, verdict, note, figure, notebook }) => {
    const link = anchors.linkTo(figure, notebook);
    const remarks = [`Rule: ${rule}`, ...(note ? [note] : [])].map((text) => `<small>${escapeHtml(text)}</small>`);
    const cells = [
      escapeHtml(claim) + (link ? ` · ${link}` : "") + remarks.join(""),
      escapeHtml(formatClaimValue(paper)),
      escapeHtml(formatClaimValue(measured)),
      `<b data-verdict="${escapeHtml(verdict)}">${escapeHtml(verdict)}</b>`,
    ];
    return `<tr>${cells.map((cell, index) => `<td data-column="${columns[index]}">${cell}</td>`).join("")}</tr>`;
  });
  const header = columns.map((column) => `<th>${column}</th>`).join("");
  return `<table class="claims"${id ? ` id="${id}"` : ""}>\n<thead><tr>${header}</tr></thead>\n<tbody>\n${rows.join("\n")}\n</tbody>\n</table>`;
}
