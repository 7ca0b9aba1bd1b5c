import fc from "fast-check";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { parsePercent } from "../../kernel-lib/notebook/format/percent.js";
import { applyOverrides, parseOverrides } from "../../kernel-lib/notebook/parameters/override.js";

function override(source, ...assignments) {
  const notebook = parsePercent(`// %% tags=["parameters"]\n${source}\n// %%\nconst x = 0;`, "a.ts");
  const { cells } = applyOverrides(notebook, parseOverrides(assignments), "a.ts");
  expect(cells[1].source).toBe("const x = 0;");
  return cells[0].source;
}

test.each([
  ["const x = 1_000; // why", "x=-2.5e3", "const x = -2500; // why"],
  ["const x = 0.05 * Math.PI;", "x=10_000", "const x = 10000;"],
  ['const x: Scale = "small";', "x=12", 'const x: Scale = "12";'],
  ['const x = "small" as Scale;', "x=a=b,c", 'const x = "a=b,c" as Scale;'],
  ["let x = true;", "x=false", "let x = false;"],
  ["const x = [1, -2] as const;", "x=3, 0", "const x = [3, 0] as const;"],
  ['const x = ["a"];', 'x=["b,c"]', 'const x = ["b,c"];'],
  ['const x = ["a"];', "x=", "const x = [];"],
  ["const x: readonly string[] = names();", "x=1,b", 'const x: readonly string[] = ["1", "b"];'],
  ["const x: number | null = null;", "x=0", "const x: number | null = 0;"],
  ["const x = { a: 1 };", 'x={"a": 2}', 'const x = {"a":2};'],
])("%s with %s", (source, assignment, expected) => {
  expect(override(source, assignment)).toBe(expected);
});

test("changes several at once, and nothing nested or commented out", () => {
  const rest = "\n// const a = 1;\nfunction f() { const b = 2; }";
  expect(override(`const a = 1, b = 2;${rest}`, "a=1000", "b=3")).toBe(`const a = 1000, b = 3;${rest}`);
});

test("any text arrives as that text, never as code", () => {
  const tricky = fc.string({
    unit: fc.constantFrom('"', "'", "`", "${", "}", "\\", "\n", "\u2028", ";f()", "$&", "//"),
  });
  fc.assert(fc.property(tricky, (text) => runInNewContext(`${override("const x = `a`;", `x=${text}`)} x`) === text));
});

test.each([
  ["const x = 1;", "x=1+1", 'a.ts: the parameter x takes a number, not "1+1".'],
  ["const x = 1;", "x=", "takes a number"],
  ["const x = true;", "x=yes", "takes true or false"],
  ["const x = [1];", "x=1,b", 'each item is a number, not "b"'],
  ["const x = [1];", 'x=["1"]', 'each item is a number, not "1"'],
  ["const x = f();", "x=g()", "takes JSON"],
  ["const x = 1;", "x", "-p takes name=value"],
])("%s refuses %s", (source, assignment, message) => {
  expect(() => override(source, assignment)).toThrow(message);
});
