import fc from "fast-check";
import { expect, test } from "vitest";
import { isSameFigure } from "../../kernel-lib/base/same-figure.js";
import { turn } from "../../kernel-lib/stats/turn.js";

test("a turn is the host's cosine and sine, but for the last digits", () => {
  const property = fc.property(fc.integer({ min: 1, max: 1e6 }), fc.nat(), (length, any) => {
    const steps = any % length;
    const angle = (2 * Math.PI * steps) / length;
    expect(turn(steps, length)).toEqual([expect.closeTo(Math.cos(angle), 14), expect.closeTo(Math.sin(angle), 14)]);
  });
  fc.assert(property);
});

test.each([
  ["0.30000000000000004", "0.3", true],
  ["0.3000001", "0.3", false],
  ["1000000000001", "1000000000000", false],
  ["", "0", false],
  ["gzip", "xz", false],
  [undefined, "0", false],
])("whether %s and %s are the same figure", (a, b, isSame) => {
  expect(isSameFigure(a, b)).toBe(isSame);
});
