import fc from "fast-check";
import { crc32 } from "node:zlib";
import { describe, expect, test } from "vitest";
import { chartOutput } from "../../kernel-lib/display/chart/chart.js";
import { errorGrid } from "../../kernel-lib/display/chart/error-grid.js";
import { paperMarks } from "../../kernel-lib/display/chart/layers.js";
import { plot } from "../../kernel-lib/display/chart/plot.js";
import { claimsOutput } from "../../kernel-lib/display/claims.js";
import { summaryOutput } from "../../kernel-lib/display/summary.js";
import { layoutOfHtml, tableHtml } from "../../kernel-lib/display/table-layout.js";
import { tableOutput } from "../../kernel-lib/display/table.js";
import { macrosOf } from "../../kernel-lib/notebook/export/latex/macros.js";
import { latexTable } from "../../kernel-lib/notebook/export/latex/table.js";
import { atWidth, parseWidth } from "../../kernel-lib/notebook/figures/at-width.js";
import { figuresOf } from "../../kernel-lib/notebook/figures/figures.js";
import { svgToPdf } from "../../kernel-lib/notebook/figures/pdf.js";
import { svgToPng } from "../../kernel-lib/notebook/figures/png.js";
import { sizeOf } from "../../kernel-lib/notebook/figures/sheet.js";
import { claim, code, notebookOf } from "./hand-made.js";

const COLUMN = parseWidth("3.33in");
const rows = ["lz", "a program with a very long name indeed"].flatMap((program) =>
  [..."abcdefgh"].map((letter, error) => ({ program, variant: `variant ${letter}`, error: error / 7 })),
);
const bars = { data: rows, x: "error", y: "program", mark: "bar" };
const textsOf = (svg: string) => svg.replace(/<[^>]*>/g, " ").replace(/\s+/g, " ");

async function fitted(spec: object, width = COLUMN) {
  const [figure] = figuresOf(notebookOf(code(await chartOutput(spec))));
  const warnings: string[] = [];
  return { figure, warnings, ...(await atWidth(figure, width, true, (message) => warnings.push(message))) };
}

describe("a figure at a width", () => {
  test.each([
    ["a legend and a long title", plot({ ...bars, title: "A title that goes on ".repeat(6), color: "variant" })],
    ["columns of panels", plot({ ...bars, column: "variant" })],
    ["rows and columns of panels", plot({ ...bars, y: undefined, column: "variant", row: "program" })],
    ["charts side by side", { hconcat: [plot(bars), plot({ ...bars, x: "variant", y: "error" })] }],
    ["a grid of numbers", errorGrid(rows)],
  ])("with %s fills a column, in seven points, and loses no name", async (_, spec) => {
    const { svg, scale, warnings, figure } = await fitted(spec);
    expect(warnings.filter((warning) => !warning.includes("tall at this width"))).toEqual([]);
    expect(sizeOf(svg).width * scale).toBeLessThanOrEqual(COLUMN);
    expect(sizeOf(svg).width * scale).toBeGreaterThan(0.75 * COLUMN);
    for (const [, pixels] of svg.matchAll(/font-size="([\d.]+)px"/g)) expect(pixels * scale).toBeGreaterThanOrEqual(7);
    for (const word of textsOf(figure.svg).match(/[a-z]+/g)!) expect(textsOf(svg)).toContain(word);
  });

  test("a grid that is cut up has no headings of its own, and panels of numbers keep room for them", async () => {
    expect((await fitted(errorGrid(rows))).svg).not.toMatch(/>[01]</);
    const data = [1, 2].flatMap((panel) => [..."abcde"].map((name) => ({ panel, name, row: "r", text: "±0.004" })));
    const marks = [{ mark: "rect" }, { mark: "text", text: { field: "text" } }];
    const { svg } = await fitted(plot({ data, column: "panel", x: "name", y: "row", marks }));
    const [first, second] = [...svg.matchAll(/translate\(([\d.]+),[^>]*>±0\.004</g)].map(([, x]) => Number(x));
    expect(second - first).toBeGreaterThan(36);
  });

  test("a small one is widened, and one that cannot fit says what it needs", async () => {
    const small = await fitted(plot({ ...bars, width: 50 }), parseWidth("7in"));
    expect(sizeOf(small.svg).width * small.scale).toBeGreaterThan(0.98 * parseWidth("7in"));
    const program = "W".repeat(20);
    const { svg, warnings } = await fitted(plot({ ...bars, data: [{ program, error: 1 }] }), parseWidth("2in"));
    expect(svg).toContain(`>${program}<`);
    expect(warnings).toEqual([expect.stringMatching(/needs \d\.\din. It was shrunk/)]);
  });

  test("gives the same PDF each time, says which letters it lacks, and a PNG that knows its resolution", async () => {
    const sheet = await fitted(plot({ ...bars, title: "π ≤ 漢" }));
    const warnings: string[] = [];
    expect(await svgToPdf(sheet, (message) => warnings.push(message))).toEqual(await svgToPdf(sheet, () => {}));
    expect(warnings).toEqual([expect.stringContaining("has no 漢;")]);
    const png = await svgToPng({ svg: sheet.svg, scale: 0.75 });
    const at = png.indexOf("pHYs");
    expect(png.readUInt32BE(at + 4) * 0.0254).toBeCloseTo(384, 1);
    expect(png.readUInt32BE(at + 13)).toBe(crc32(png.subarray(at, at + 13)));
  });

  test.each(["3.33", "200px", "0in", "wide"])("is refused as %s", (text) => {
    expect(() => parseWidth(text)).toThrow("with a unit");
  });
});

test("bars have their own numbers beside the paper's, which stay in sight when a program is picked out", async () => {
  const data = [{ program: "lz", error: 0.09, paper: 0.0411 }];
  const spec = plot({ data, x: "error", y: "program", marks: ["bar", paperMarks("x", ".2~%", "", "error")] });
  const { data: shown } = await chartOutput(spec, { highlight: "program" });
  expect(textsOf(shown["image/svg+xml"])).toMatch(/here: 9% paper: 4.11%/);
  const [, { layer }] = shown["application/vnd.vegalite.v6+json"].layer;
  expect(layer.map(({ encoding }) => "opacity" in encoding)).toEqual([true, false, false]);
});

test("a table's text is read back from its HTML as it was shown", () => {
  const text = fc.string({ unit: fc.constantFrom(..."<>&\"'a; td") });
  const column = fc.record({
    name: text,
    numeric: fc.boolean(),
    cells: fc.array(text, { minLength: 3, maxLength: 3 }),
  });
  fc.assert(
    fc.property(fc.array(column, { minLength: 1 }), (columns) => {
      const layout = { columns, caption: "<caption>", footer: "a & b" };
      expect(layoutOfHtml(tableHtml(layout))).toEqual(layout);
    }),
    { seed: 1 },
  );
});

test("a table that is too wide is cut into blocks, which repeat what tells the rows apart", () => {
  const figures = Object.fromEntries([..."abcdefghij"].map((name) => [name, 1234.5678]));
  const data = ["x", "y"].map((machine) => ({ program: "lz", machine, ...figures }));
  const latex = latexTable(layoutOfHtml(tableOutput(data, { digits: 1 }).data["text/html"]), COLUMN);
  const blocks = latex.match(/\\toprule/g)!.length;
  expect(blocks).toBeGreaterThan(1);
  expect(latex.match(/^lz & y & 1,234\.6 /gm)).toHaveLength(blocks);
  expect(latex.match(/1,234\.6/g)).toHaveLength(20);
});

test("a number's macro is named by its words, and a claim's by its id", () => {
  const findings = ["It saves **40%** of the time, with 1,024 KB of L2 on `ar-1`, at −0.5×."];
  const notebook = notebookOf(code(summaryOutput({ question: "Why?", findings }), claimsOutput([claim("mode-1")])));
  expect(Object.fromEntries(macrosOf(notebook, "my-2nd").map(({ name, text }) => [name, text]))).toEqual({
    MyTwoNdFindingOne: "It saves 40% of the time, with 1,024 KB of L2 on ar-1, at −0.5×.",
    MyTwoNdItSavesXOfThe: "40%",
    MyTwoNdTimeWithXKBOf: "1,024",
    MyTwoNdArAtX: "−0.5×",
    MyTwoNdModeOneMeasured: "2",
    MyTwoNdModeOnePaper: "1",
    MyTwoNdModeOneVerdict: "holds",
  });
});
