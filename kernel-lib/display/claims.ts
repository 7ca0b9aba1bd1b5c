import { requireAwaited } from "../base/awaited.js";
import { InputError } from "../base/input-error.js";
import { formatColumn } from "./format-column.js";
import { mime, type Output, outputMetadata } from "./output.js";
import { brief, readRows } from "./rows.js";
import { show } from "./show.js";
import { tableHtml, type TableLayout, tableText } from "./table-layout.js";
import { toJson } from "./to-json.js";

export const verdicts = ["holds", "differs", "needs a larger scale", "not tested"] as const;
export type Verdict = (typeof verdicts)[number];

/** A statement from a paper, set against our measurement. */
export interface Claim {
  /** A short name, unique in its notebook. */
  id: string;
  claim: string;
  paper: string | number;
  measured: string | number;
  /** What has to be true for the claim to hold. */
  rule: string;
  verdict: Verdict;
  note?: string;
  /** The name of the chart or table that shows it, to which a report links. */
  figure?: string;
  /** The notebook that has that figure, if it is another. */
  notebook?: string;
  /** Marks a claim that rests on timings, which differ from run to run. */
  wallClock?: boolean;
}

/**
 * Shows a notebook's claims as a table. `phaselab run` also writes them to NAME.claims.json.
 *
 * @example showClaims([{ id: "fast", claim: "It is fast", paper: "6×", measured: "5×", rule: "Over 3×", verdict: "holds" }]);
 */
export function showClaims(claims: readonly Claim[]): void {
  show(claimsOutput(claims));
}

export function claimsOutput(claims: readonly Claim[]): Output {
  checkClaims(claims);
  const layout = claimsLayout(claims);
  return {
    data: {
      "text/html": tableHtml(layout),
      "text/plain": tableText(layout),
      [mime.claims]: { claims: JSON.parse(toJson(claims, String, "showClaims")) },
    },
    metadata: outputMetadata({}),
  };
}

export function claimsLayout(claims: readonly Claim[]): TableLayout {
  const keys: (keyof Claim)[] = ["claim", "paper", "measured", "rule", "verdict"];
  if (claims.some(({ note }) => note)) keys.push("note");
  return {
    columns: keys.map((key) => ({
      name: key[0].toUpperCase() + key.slice(1),
      numeric: false,
      cells: claims.map((claim) => formatClaimValue(claim[key] ?? "")),
    })),
  };
}

/** Each claim has its own unit, so each number is formatted alone. */
export function formatClaimValue(value: unknown): string {
  return formatColumn("", [value]).cells[0];
}

function checkClaims(claims: readonly Claim[]): void {
  const seen = new Set<unknown>();
  readRows(claims, "showClaims").rows.forEach((claim, index) => {
    const refuse = (cause: string): never => {
      throw new InputError(`showClaims: claim ${index + 1}${claim.id ? ` (${claim.id})` : ""} ${cause}.`);
    };
    for (const [key, value] of Object.entries(claim))
      requireAwaited(`showClaims: "${key}" of claim ${index + 1}`, value);
    for (const key of ["id", "claim", "rule"]) {
      if (typeof claim[key] !== "string" || claim[key] === "") refuse(`needs text for "${key}"`);
    }
    for (const key of ["paper", "measured"]) {
      if (!["string", "number"].includes(typeof claim[key])) refuse(`needs text or a number for "${key}"`);
    }
    if (!verdicts.includes(claim.verdict as Verdict)) {
      refuse(`has the verdict ${brief(claim.verdict)}; the verdicts are: ${verdicts.join(", ")}`);
    }
    if (seen.has(claim.id)) refuse("has the id of an earlier claim");
    seen.add(claim.id);
  });
}
