import { InputError } from "../base/input-error.js";
import { paperData, type PaperFile, type PublishedClaim } from "./paper-file.js";

/** Our side of a claim. */
export interface Finding {
  measured: string | number;
  verdict: "holds" | "differs" | "needs a larger scale" | "not tested";
  note?: string;
  wallClock?: boolean;
}

/**
 * A paper's claims joined with our findings, for `showClaims`. Every claim needs one, so none can be left out. The rules
 * are those that each claim was first given, by which notebooks of the first release judge; `readPaper` has today's.
 *
 * @example showClaims(paperClaims("design-space", {
 *   "sweep-intervals": finding("99 of 100", true),
 *   "sweep-order": finding("all right", true),
 *   "methods-order": finding("reversed by PGSS", false),
 * }));
 */
export function paperClaims(
  notebook: string,
  findings: Readonly<Record<string, Finding>>,
): (PublishedClaim & Finding)[] {
  const { claims } = paperData<PaperFile>(notebook);
  const ids = claims.map(({ id }) => id);
  const unmatched = [
    ...ids.filter((id) => !Object.hasOwn(findings, id)),
    ...Object.keys(findings).filter((id) => !ids.includes(id)),
  ];
  if (unmatched.length > 0) {
    throw new InputError(
      `${notebook}: the findings do not match the claims at ${unmatched.join(", ")}; the claims are ${ids.join(", ")}`,
    );
  }
  return claims.map(({ id, claim, paper, rule, earlier, figure }) => ({
    id,
    claim,
    paper,
    rule: earlier?.rule ?? rule,
    figure,
    ...findings[id],
  }));
}

/**
 * "holds" if the rule is met. If not, "differs", unless the programs are too short for the rule to have had a chance.
 *
 * @example verdict(false, true) // "needs a larger scale"
 */
export function verdict(ruleIsMet: boolean, tooShort: boolean = false): Finding["verdict"] {
  return ruleIsMet ? "holds" : tooShort ? "needs a larger scale" : "differs";
}

/**
 * Our side of a claim: what we measured, and the `verdict` on it.
 *
 * @example finding(formatPercent(run.truth.l1dMissRate), run.truth.l1dMissRate <= 0.03)
 */
export function finding(measured: string | number, ruleIsMet: boolean, tooShort: boolean = false): Finding {
  return { measured, verdict: verdict(ruleIsMet, tooShort) };
}
