import fc from "fast-check";
import { expect, test } from "vitest";
import { formatIpynb } from "../../kernel-lib/notebook/format/format-ipynb.js";
import { withIds } from "../../kernel-lib/notebook/format/notebook.js";
import { parseIpynb } from "../../kernel-lib/notebook/format/parse-ipynb.js";
import { formatPercent, parsePercent } from "../../kernel-lib/notebook/format/percent.js";
import { sourcesOf } from "./support.js";

const text = `// %% [markdown]
// # Title
//
//     indented

// %% Set up tags=["parameters","a b=c"] editable=false
const n = 1;

// a comment

// %%
`;

const json = fc.jsonValue({ maxDepth: 2 }).map((value) => JSON.parse(JSON.stringify(value)));
const cell = fc.record({
  cell_type: fc.constantFrom("code", "markdown", "raw"),
  metadata: fc.dictionary(fc.constantFrom("tags", "title", "a.b"), json),
  source: fc
    .array(fc.oneof(fc.string(), fc.constantFrom("", "//", "// ---", "  é")))
    .map((lines) => lines.join("\n").trim())
    .filter((source) => !/%%/.test(source)),
  outputs: fc.constant([]),
  execution_count: fc.constant(null),
});
const notebook = fc.array(cell, { maxLength: 4 }).map((cells) => ({ metadata: {}, cells: withIds(cells) }));

test("reads cells, their metadata and their lines", () => {
  expect(parsePercent(text, "a.ts").cells).toMatchObject([
    { cell_type: "markdown", source: "# Title\n\n    indented", line: 2 },
    {
      cell_type: "code",
      source: "const n = 1;\n\n// a comment",
      metadata: { title: "Set up", tags: ["parameters", "a b=c"], editable: false },
      line: 7,
    },
    { cell_type: "code", source: "" },
  ]);
});

test("Windows line ends and a byte order mark change nothing", () => {
  expect(parsePercent(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "a.ts")).toEqual(parsePercent(text, "a.ts"));
});

test("code above the first marker is a cell", () => {
  expect(parsePercent("f();\n// %%\ng();", "a.ts").cells.map(({ source }) => source)).toEqual(["f();", "g();"]);
});

test.each([
  text,
  `// ---\n// jupyter:\n//   jupytext:\n//     formats: ipynb,ts:percent\n//   kernelspec:\n//     name: other\n// ---\n\n${text}`,
])("text survives a trip through .ipynb %#", (original) => {
  const sorted = original.replace(/(tags=.*\]) (editable=false)/, "$2 $1");
  expect(formatPercent(parseIpynb(formatIpynb(parsePercent(original, "a.ts")), "a.ipynb"))).toBe(sorted);
});

test("cells survive a trip through the percent format", () => {
  fc.assert(
    fc.property(notebook, (original) => {
      expect(sourcesOf(parsePercent(formatPercent(original), "a.ts"))).toEqual(sourcesOf(original));
    }),
  );
});

test("outputs survive a trip through .ipynb", () => {
  const anyText = fc.string({ unit: fc.constantFrom("a", "\n", "\r", '"', "\\", "é") });
  fc.assert(
    fc.property(anyText, json, (words, value) => {
      const outputs = [
        { output_type: "stream", name: "stdout", text: words },
        { output_type: "display_data", data: { "text/plain": words, "application/x+json": value }, metadata: {} },
      ];
      const cells = [{ cell_type: "code", id: "a", metadata: {}, source: words, outputs, execution_count: 1 }];
      expect(parseIpynb(formatIpynb({ metadata: {}, cells }), "a.ipynb").cells).toEqual(cells);
    }),
  );
});

test("ids are unique, and outlast edits to other cells", () => {
  const ids = (...sources) =>
    parsePercent(sources.map((source) => `// %%\n${source}\n`).join(""), "").cells.map(({ id }) => id);
  expect(new Set(ids("a", "a", "a")).size).toBe(3);
  expect(ids("new", "a", "b").slice(1)).toEqual(ids("a", "b"));
});

test.each([
  [() => parsePercent("\n// %% tags=[parameters]", "a.ts"), "a.ts:2: cell metadata should be key=JSON"],
  [() => parsePercent("// %% [markdown]\n// Hi\nf();", "a.ts"), "a.ts:3: code in a markdown cell"],
  [() => parsePercent("// ---\n// jupyter:\n//   a: [\n// ---", "a.ts"), "a.ts: the header is not YAML"],
  [() => parseIpynb("{", "a.ipynb"), "a.ipynb: not a notebook, as it is not JSON"],
  [() => parseIpynb('{"nbformat":4,"cells":[{"cell_type":"code"}]}', "a.ipynb"), "cells[0].source"],
  [() => formatPercent({ metadata: {}, cells: [{ cell_type: "markdown", source: "%% x" }] }), "read as a new cell"],
])("refuses bad input %#", (act, message) => {
  expect(act).toThrow(message);
});
