// The tables that every paper's notebook has.
import { type Claim, showClaims } from "./claims.js";
import { showTable } from "./table.js";

/** The part of `readPaper`'s result that showing it needs. */
export interface Reading<Findings, Sizes> {
  changes: readonly object[];
  needs(sizes: Sizes): readonly object[];
  claims(findings: Findings, sizes: Sizes): readonly Claim[];
}

/**
 * Shows the paper's settings beside ours, as the table "settings".
 *
 * @example showSettings([["model order", "20", order]]);
 */
export function showSettings(rows: readonly [parameter: string, paper: string, here: string | number][]): void {
  showTable(
    rows.map(([parameter, paper, here]) => ({ parameter, paper, here: String(here) })),
    { name: "settings", caption: "The paper's settings and ours" },
  );
}

/**
 * Shows a paper's claims with our findings, then the scale that they need, then what changed after results were seen.
 * `notes` has remarks on some of the findings, by their ids.
 *
 * @example showVerdicts(readPaper("pgss"), findings, { instructions: lengths });
 */
export function showVerdicts<Findings extends Readonly<Record<string, object>>, Sizes>(
  reading: Reading<Findings, Sizes>,
  findings: Findings,
  sizes: Sizes,
  notes: Readonly<Record<string, string | false>> = {},
): void {
  const noted = Object.entries(notes).map(([id, note]) => [id, { ...findings[id], ...(note && { note }) }]);
  showClaims(reading.claims({ ...findings, ...Object.fromEntries(noted) }, sizes));
  showTable(reading.needs(sizes), { name: "needs", caption: "What the claims need, and the median program here" });
  showTable(reading.changes, {
    name: "changes",
    caption: "What changed after results were seen; the parameter `earlier` undoes any of these",
  });
}
