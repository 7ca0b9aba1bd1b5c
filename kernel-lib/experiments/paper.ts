import { readdirSync, readFileSync } from "node:fs";
import { InputError } from "../base/input-error.js";

/** What a paper says, and the rule that decides whether we find the same. */
interface PublishedClaim {
  id: string;
  claim: string;
  paper: string | number;
  rule: string;
}

/** Our side of a claim. */
export interface Finding {
  measured: string | number;
  verdict: "holds" | "differs" | "needs a larger scale";
  note?: string;
  wallClock?: boolean;
}

const FOLDER = new URL("../../data/claims/", import.meta.url);

/** The published numbers behind a bundled notebook, as data/claims/ has them. */
export function paperData<Data = Record<string, unknown>>(notebook: string): Data {
  const known = readdirSync(FOLDER).map((file) => file.replace(/\.json$/, ""));
  if (!known.includes(notebook)) throw new InputError(`${notebook}: no such paper; the papers are ${known.join(", ")}`);
  return JSON.parse(readFileSync(new URL(`${notebook}.json`, FOLDER), "utf8"));
}

/** A paper's claims joined with our findings, for `showClaims`. Every claim needs one, so none can be left out. */
export function paperClaims(
  notebook: string,
  findings: Readonly<Record<string, Finding>>,
): (PublishedClaim & Finding)[] {
  const { claims } = paperData<{ claims: PublishedClaim[] }>(notebook);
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
  return claims.map((claim) => ({ ...claim, ...findings[claim.id] }));
}

/** "holds" if the rule is met. If not, "differs", unless the programs are too short for the rule to have had a chance. */
export function verdict(ruleIsMet: boolean, tooShort: boolean = false): Finding["verdict"] {
  return ruleIsMet ? "holds" : tooShort ? "needs a larger scale" : "differs";
}
