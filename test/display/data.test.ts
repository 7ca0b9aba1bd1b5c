import { from } from "arquero";
import { expect, test } from "vitest";
import { summaryOutput } from "../../kernel-lib/display/summary.js";
import { tableOutput } from "../../kernel-lib/display/table.js";
import * as phaselab from "../support/everything.js";

const { mostBy, rowsWhere, tabulate, valuesWhere, valueWhere } = phaselab;
const rows = phaselab.combinations({ method: ["A", "B", "C"], seed: [1, 2] }).map((row, error) => ({ ...row, error }));

test.each([[rows], [from(rows)]])("rows are found by their values", (data) => {
  expect(rowsWhere(data, { method: "B" })).toEqual(rows.slice(2, 4));
  expect(valuesWhere(data, "error", { method: ["A", "C"], seed: 2 })).toEqual([1, 5]);
  expect([valueWhere(data, "error", { method: "C", seed: 1 }), valueWhere(data, "error", { seed: 3 })]).toEqual([
    4,
    NaN,
  ]);
  expect(() => valueWhere(data, "error", { seed: 1 })).toThrow("3 rows match");
  expect(() => valuesWhere(data, "error", { metod: "A" })).toThrow('names the column "metod"');
  expect(() => valuesWhere(data, "eror")).toThrow('names the column "eror"');
});

test("a tabulation names each row's program, and keeps columns that only later rows have", () => {
  const items = [
    { program: "a", kind: 1 },
    { run: { program: { name: "b" } }, kind: 2 },
  ];
  expect(tabulate(items, ({ kind }) => (kind === 1 ? { x: 1 } : [{ x: 2, y: 3 }, { x: 4 }]), "kind").objects()).toEqual(
    [
      { program: "a", kind: 1, x: 1 },
      { program: "b", kind: 2, x: 2, y: 3 },
      { program: "b", kind: 2, x: 4 },
    ],
  );
});

test("of equal scores the first wins, and of nothing none", () => {
  expect(mostBy(rows, ({ seed }) => seed)).toBe(rows[1]);
  expect(() => mostBy([], Number)).toThrow("nothing to choose from");
});

test("numbers in words", () => {
  const { formatPercent, formatCompact, formatRatio, formatSaving, formatCount } = phaselab;
  expect([
    formatPercent(0.04116),
    formatPercent(1, 0),
    formatRatio(6.781),
    formatCount(12345.6),
    formatCompact(2.5e6),
    formatSaving(4),
    formatSaving(0.5),
  ]).toEqual(["4.1%", "100%", "6.78×", "12,346", "2.5M", "4.0× less", "2.0× more"]);
  expect([formatPercent, formatRatio, formatCount, formatCompact].map((words) => words(NaN))).toEqual(
    Array(4).fill("n/a"),
  );
});

test("a table's format for numbers yields to a column's own, and leaves text alone", () => {
  const { data } = tableOutput([{ name: "a", share: 1, count: 2 }], { numbers: ".1%", format: { count: "d" } });
  expect(data["text/plain"].split("\n")[2].split(/ +/)).toEqual(["a", "100.0%", "2"]);
});

test.each([
  [{ findings: ["a"] }, "the question must be text"],
  [{ question: "Q", findings: [] }, "a list of sentences"],
  [{ question: "Q", findings: [false] }, "a list of sentences"],
  [{ question: "Q", findings: ["a"], figure: 3 }, "a chart's name"],
])("refuses the summary %j", (summary, message) => {
  expect(() => summaryOutput(summary as never)).toThrow(message);
});
