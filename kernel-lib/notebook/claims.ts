import type { Claim } from "../display/claims.js";
import { mime } from "../display/output.js";
import type { Notebook } from "./format/notebook.js";

/** Every claim that an executed notebook showed. Of two with one id, the later counts. */
export function claimsOf(notebook: Notebook): Claim[] {
  const claims = notebook.cells
    .flatMap(({ outputs }) => outputs)
    .flatMap((output) => ("data" in output && (output.data[mime.claims] as { claims: Claim[] })?.claims) || []);
  return [...new Map(claims.map((claim) => [claim.id, claim])).values()];
}

/** The text of NAME.claims.json. */
export function formatClaims(notebook: Notebook): string {
  const claims = claimsOf(notebook).map(({ id, paper, measured, verdict }) => ({ id, paper, measured, verdict }));
  return `${JSON.stringify(claims, null, 2)}\n`;
}
