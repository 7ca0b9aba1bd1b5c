import { escapeHtml } from "../../display/escape-html.js";
import { describeDoubts, doubtsOf, UNRELIABLE } from "../doubts.js";
import { firstError, type Notebook } from "../format/notebook.js";

/** Names the cells that failed, were edited or are out of date, with links into the page at `address`. Empty if none. */
export function warningHtml(notebook: Notebook, address: string = ""): string {
  const link = (cell: number, text: string = String(cell)): string => `<a href="${address}#cell-${cell}">${text}</a>`;
  const doubts = doubtsOf(notebook);
  const failure = firstError(notebook);
  const lines: string[] = [];
  if (failure) {
    const cause = escapeHtml(`${failure.error.ename}: ${failure.error.evalue.split("\n")[0]}`);
    lines.push(
      `This run is incomplete. It stopped in ${link(failure.index + 1, `cell ${failure.index + 1}`)} with ${cause}`,
    );
  }
  if (doubts.size > (failure ? 1 : 0)) lines.push(`${UNRELIABLE} ${describeDoubts(doubts, link)}`);
  return lines.length > 0 ? `<p class="error">${lines.join("\n")}</p>` : "";
}
