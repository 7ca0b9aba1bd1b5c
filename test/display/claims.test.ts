import { expect, test } from "vitest";
import { claimsOutput } from "../../kernel-lib/display/claims.js";
import { mime } from "../../kernel-lib/display/output.js";

const claim = { id: "error", claim: "Small error", paper: "0.58%", measured: 0.61234, rule: "< 1", verdict: "holds" };

test("shows rounded numbers and stores exact ones", () => {
  const { data } = claimsOutput([claim]);
  expect(data["text/plain"]).toMatch(/Small error +0\.58% +0\.612 +< 1 +holds$/);
  expect(data[mime.claims]).toEqual({ claims: [claim] });
});

test.each([
  [[{ ...claim, verdict: "maybe" }], "claim 1 (error) has the verdict 'maybe'; the verdicts are: holds, differs"],
  [[{ ...claim, rule: "" }], 'needs text for "rule"'],
  [[{ ...claim, measured: undefined }], 'needs text or a number for "measured"'],
  [[claim, claim], "claim 2 (error) has the id of an earlier claim"],
])("refuses bad claims %#", (claims, message) => {
  expect(() => claimsOutput(claims)).toThrow(message);
});
