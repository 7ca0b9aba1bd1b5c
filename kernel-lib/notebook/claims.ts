import { type Claim, type Verdict, verdicts } from "../display/claims.js";
import { mime } from "../display/output.js";
import type { Notebook } from "./format/notebook.js";

/** Every claim that an executed notebook showed. Of two with one id, the later counts. */
export function claimsOf(notebook: Notebook): Claim[] {
  const claims = notebook.cells
    .flatMap(({ outputs }) => outputs)
    .flatMap((output) => ("data" in output && (output.data[mime.claims] as { claims: Claim[] })?.claims) || []);
  return [...new Map(claims.map((claim) => [claim.id, claim])).values()];
}

const plurals: Record<Verdict, string> = {
  holds: "hold",
  differs: "differ",
  "needs a larger scale": "need a larger scale",
  "not tested": "not tested",
};

/** For each verdict that some claim has, how many have it, also in words such as "3 hold". */
export function verdictCounts(notebook: Notebook): { verdict: Verdict; count: number; words: string }[] {
  const claims = claimsOf(notebook);
  return verdicts.flatMap((verdict) => {
    const count = claims.filter((claim) => claim.verdict === verdict).length;
    return count > 0 ? [{ verdict, count, words: `${count} ${count === 1 ? verdict : plurals[verdict]}` }] : [];
  });
}

/** The text of NAME.claims.json. */
export function formatClaims(notebook: Notebook): string {
  const claims = claimsOf(notebook).map(({ id, paper, measured, verdict }) => ({ id, paper, measured, verdict }));
  return `${JSON.stringify(claims, null, 2)}\n`;
}
