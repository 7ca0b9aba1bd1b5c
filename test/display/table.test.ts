import { from, table } from "arquero";
import fc from "fast-check";
import { inspect } from "node:util";
import { afterEach, expect, test, vi } from "vitest";
import { formatColumn } from "../../kernel-lib/display/format-column.js";
import { showTable } from "../../kernel-lib/index.js";
import { inspectTablesAsText } from "../../kernel-lib/display/inspect-table.js";
import { mime } from "../../kernel-lib/display/output.js";
import { tableOutput } from "../../kernel-lib/display/table.js";

afterEach(() => vi.restoreAllMocks());

test.each([
  [
    [1234567, 3],
    ["1,234,567", "3"],
  ],
  [
    [1.23456, 0.5, 2],
    ["1.235", "0.500", "2.000"],
  ],
  [
    [0.5, 0.25],
    ["0.50", "0.25"],
  ],
  [
    [0.001234, 0.02],
    ["0.00123", "0.02000"],
  ],
  [
    [12345.678, 20000],
    ["12,346", "20,000"],
  ],
  [
    [1.2345678, 2.5, 1e-9],
    ["1.235", "2.500", "1.0e-9"],
  ],
  [
    [NaN, Infinity, null, undefined, 2n ** 64n],
    ["NaN", "Infinity", "–", "–", "18,446,744,073,709,551,616"],
  ],
  [
    [[1.23456, 1.3], true],
    ["[1.235, 1.300]", "true"],
  ],
])("formats %s", (values, cells) => {
  expect(formatColumn("x", values).cells).toEqual(cells);
});

test("a number that is not zero never shows as zero", () => {
  const nonZero = fc.double({ noNaN: true, min: -1e15, max: 1e15 }).filter((value) => value !== 0);
  fc.assert(
    fc.property(fc.array(nonZero), (values) => formatColumn("x", values).cells.every((cell) => /[1-9]/.test(cell))),
  );
});

test("a script gets aligned text, with formats and digits applied", () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  const rows = [{ name: "lz", error: 0.0123, cpi: 1.26, n: 1000, tag: 7 }];
  showTable(rows, { caption: "Errors", digits: 1, format: { error: ".2%", tag: (tag) => `#${tag}` } });
  expect(log.mock.calls).toEqual([
    [
      ["Errors", "name  error  cpi      n  tag", "----  -----  ---  -----  ---", "lz    1.23%  1.3  1,000   #7"].join(
        "\n",
      ),
    ],
  ]);
});

test("an Arquero table prints its filtered, ordered rows", () => {
  inspectTablesAsText();
  expect(
    inspect(
      table({ x: [1, 3, 2] })
        .filter("d.x > 1")
        .orderby("x"),
    ),
  ).toBe("x\n-\n2\n3");
});

test("no text can add markup", () => {
  const tags = (text) =>
    String(tableOutput([{ [`a${text}`]: text }], { caption: `a${text}` }).data["text/html"]).match(/<[^>]*>/g);
  const markup = fc.string({ unit: fc.constantFrom("<", ">", '"', "&", "/td", "script") });
  fc.assert(fc.property(markup, (text) => void expect(tags(text)).toEqual(tags(""))));
});

test("stores exact values, whatever is shown", () => {
  const output = tableOutput(from([{ x: 1 / 3, y: NaN, z: 5n }]), { digits: 1, wallClock: ["z"] });
  expect(output.data[mime.table]).toEqual({ columns: ["x", "y", "z"], rows: [[1 / 3, "NaN", 5]], rowCount: 1 });
  expect(output.metadata).toEqual({ phaselab: { version: 1, wallClock: ["z"] } });
});

test("rows past the limit count in a digest, but for their timings", () => {
  const cut = (x, seconds) =>
    tableOutput(
      [
        { x: 1, seconds: 1 },
        { x, seconds },
      ],
      { limit: 1, wallClock: ["seconds"] },
    ).data;
  expect(cut(2, 2)["text/plain"]).toContain("First 1 of 2 rows");
  expect(cut(2, 2)).toEqual(cut(2, 9));
  expect(cut(2, 2)[mime.table]).not.toEqual(cut(3, 2)[mime.table]);
});

test.each([
  [Promise.resolve([]), {}, "Is an await missing?"],
  [[{ x: 1 }, 2], {}, "row 2 should be an object"],
  [[{ x: 1 }], { format: { y: "d" } }, 'names the column "y", but the columns are: x'],
  [[{ x: 1 }], { format: { x: "%.2f" } }, 'the format "%.2f" of "x"'],
  [[{ x: 1 }], { digits: -1 }, "digits must be"],
  [[{ x: 1 }], { limit: -1 }, "limit must be"],
])("refuses bad input %#", (data, options, message) => {
  expect(() => tableOutput(data, options)).toThrow(message);
});
