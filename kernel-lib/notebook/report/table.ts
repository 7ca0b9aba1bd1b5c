import { textWidth } from "../../display/chart/text-width.js";
import { verdicts } from "../../display/claims.js";
import { escapeHtml } from "../../display/escape-html.js";
import { layoutOfHtml } from "../../display/table-layout.js";

/** What a phone has room for, and what a cell's padding takes of that, in pixels. */
const PHONE = 358;
const PADDING = 21;
const FONT = { fontSize: 14.5 };
/** A longer text gets a line to itself. */
const PROSE_LETTERS = 22;

/** A table of `showTable`'s. If a phone has no room for it, each cell names its column, so that a row can become a card. */
export function reportTable(html: string): string {
  const { columns } = layoutOfHtml(html);
  const widest = (texts: readonly string[]): number =>
    texts.reduce((most, text) => Math.max(most, textWidth(FONT, text)), 0);
  const width = columns.reduce((sum, { name, cells }) => sum + PADDING + widest([...name.split(" "), ...cells]), 0);
  const isWide = width > PHONE;
  let index = 0;
  const marked = html.replace(/<td (?=align|style)/g, (tag) => {
    const { name, cells } = columns[index % columns.length];
    const text = cells[Math.floor(index++ / columns.length)];
    const isVerdict = name === "verdict" && (verdicts as readonly string[]).includes(text);
    const attributes = [
      isWide && `data-column="${escapeHtml(name)}" `,
      isWide && text.length > PROSE_LETTERS && 'class="prose" ',
      isVerdict && `data-verdict="${text}" `,
    ];
    return tag + attributes.filter(Boolean).join("");
  });
  return isWide ? marked.replace('class="phaselab', 'class="phaselab stacked') : marked;
}
