import { csvParseRows } from "d3-dsv";
import { Marked } from "marked";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { chartOutput } from "../../kernel-lib/display/chart/chart.js";
import { withView } from "../../kernel-lib/display/chart/view.js";
import { tooltipsOf, withTooltips } from "../../kernel-lib/display/chart/tooltips.js";
import { claimsOutput } from "../../kernel-lib/display/claims.js";
import { mime } from "../../kernel-lib/display/output.js";
import { tableOutput } from "../../kernel-lib/display/table.js";
import { formatCsv } from "../../kernel-lib/notebook/figures/csv.js";
import { figuresOf } from "../../kernel-lib/notebook/figures/figures.js";
import { codeCells, executedIpynb, phaselab, readNotebook, sampler, sourcesOf, temporaryFolders } from "./support.js";

const folderWith = temporaryFolders();
const name = "<script>alert(1)</script>";
const rows = [
  { name, cpi: 1.5 },
  { name: "=1+1", cpi: -2 },
];
const bars = { data: rows, mark: "bar", encoding: { x: { field: "cpi", type: "quantitative" }, y: { field: "name" } } };
const stored = executedIpynb([
  await chartOutput(bars, { name: "../CPI é" }),
  tableOutput([{ name: `a\n\n${name}` }]),
  { output_type: "stream", name: "stdout", text: `\`\`\`\n${name}` },
]);

test("a figure is saved as SVG, PNG, spec and CSV, under a harmless name", async () => {
  const folder = folderWith({ "a b.ipynb": stored });
  expect(await phaselab(folder, "export", "a b.ipynb", "--to", "figures")).toMatchObject({ status: 0, stderr: "" });
  const saved = join(folder, "reports/a b-figures");
  expect(readdirSync(saved)).toEqual(["cpi-é.csv", "cpi-é.pdf", "cpi-é.png", "cpi-é.svg", "cpi-é.vl.json"]);
  const read = (extension: string) => readFileSync(join(saved, `cpi-é.${extension}`));
  expect(String(read("csv"))).toBe(`name,cpi\n${name},1.5\n'=1+1,-2\n`);
  expect(JSON.parse(String(read("vl.json"))).data.values).toEqual(rows);
  const pngWidth = read("png").readUInt32BE(16);
  expect(pngWidth).toBe(4 * Number(/ width="(\d+)"/.exec(String(read("svg")))![1]));
});

test("CSV keeps commas, quotes, line breaks and gaps, and disarms formulas in headers too", () => {
  const csv = formatCsv([{ "@a": 'x,"y"\nz', b: null }, { b: [1, 2] }]);
  expect(csvParseRows(csv)).toEqual([
    ["'@a", "b"],
    ['x,"y"\nz', ""],
    ["", "[1,2]"],
  ]);
});

test("figures are named by their option, their title's number or their place, and never alike", async () => {
  const titled = await chartOutput({ ...bars, title: "Figure 7. Error" });
  const folder = folderWith({ "a.ipynb": executedIpynb([titled, titled, await chartOutput(bars)]) });
  expect(figuresOf(readNotebook(folder, "a.ipynb")).map(({ name }) => name)).toEqual([
    "figure-7",
    "figure-7-2",
    "chart-3",
  ]);
});

const claim = { id: "a", claim: "Small", paper: 1, rule: "< 9", measured: 2, verdict: "holds" } as const;
const withTimings = executedIpynb([
  tableOutput([{ cpi: 1 / 3, seconds: 2 }], { name: "../Claims", digits: 1, wallClock: ["seconds"] }),
  tableOutput([{ speed: 5 }], { wallClock: true }),
  tableOutput([{ size: 8 }]),
  await chartOutput(bars, { name: "figure-1" }),
  await chartOutput(bars),
  claimsOutput([claim, { ...claim, id: "b", note: "Timed", wallClock: true }]),
]);

async function exportedTables(...flags: string[]) {
  const folder = folderWith({ "a.ipynb": stored, "b.ipynb": withTimings });
  const outcome = await phaselab(folder, "export", "a.ipynb", "b.ipynb", "--to", "tables", ...flags);
  expect(outcome).toMatchObject({ status: 0, stderr: "" });
  expect(readdirSync(join(folder, "reports"))).toEqual(["a", "b"]);
  const saved = join(folder, "reports/b");
  return Object.fromEntries(readdirSync(saved).map((file) => [file, readFileSync(join(saved, file), "utf8")]));
}

test("tables are saved unrounded, with named charts, claims and provenance, and with no timings", async () => {
  expect(await exportedTables()).toEqual({
    "provenance.csv": expect.stringMatching(/^kind,name,value\nFormat,tables,1\nSoftware,/),
    "claims.csv":
      "id,claim,paper,rule,measured,verdict,note,wallClock\na,Small,1,< 9,2,holds,,false\nb,Small,1,< 9,,,,true\n",
    "claims-2.csv": `cpi\n${1 / 3}\n`,
    "table-3.csv": "size\n8\n",
    "figure-1.csv": `name,cpi\n${name},1.5\n'=1+1,-2\n`,
  });
});

test("--timings keeps them", async () => {
  expect(await exportedTables("--timings")).toMatchObject({
    "claims.csv": expect.stringContaining("b,Small,1,< 9,2,holds,Timed,true"),
    "claims-2.csv": `cpi,seconds\n${1 / 3},2\n`,
    "table-2.csv": "speed\n5\n",
  });
});

test("a table that was cut short is not saved as if it were whole", async () => {
  const folder = folderWith({ "a.ipynb": executedIpynb([tableOutput(rows, { limit: 1 })]) });
  expect(await phaselab(folder, "export", "a.ipynb", "--to", "tables")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('a.ipynb: it has only 1 of the 2 rows of "table-1"'),
  });
  expect(existsSync(join(folder, "reports"))).toBe(false);
});

test("in Markdown, figures are links and users' text stays text", async () => {
  const folder = folderWith({ "a (1).ipynb": stored });
  await phaselab(folder, "export", "a (1).ipynb", "--to", "md");
  const html = new Marked().parse(readFileSync(join(folder, "reports/a (1).md"), "utf8"), { async: false });
  expect(html).not.toContain("<script");
  expect(html.match(/&lt;script&gt;/g)).toHaveLength(2);
  expect(existsSync(join(folder, "reports", decodeURIComponent(/<img src="([^"]*)"/.exec(html)![1])))).toBe(true);
});

test("tooltips sit on their marks, in facets and on lines too", async () => {
  const data = [0, 1].flatMap((panel) => [0, 10].map((x) => ({ panel, x, y: x })));
  const axis = (field: string) => ({ field, type: "quantitative", axis: null });
  const encoding = { x: axis("x"), y: axis("y"), column: { field: "panel", header: null, spacing: 20 } };
  const { data: output } = await chartOutput({ data, mark: "line", width: 100, height: 50, encoding });
  const { result: tooltips } = await withView(
    withTooltips(output[mime.vegaLite] as Record<string, unknown>),
    tooltipsOf,
  );
  expect(tooltips.map(({ text }) => text)).toEqual(["x: 0\ny: 0", "x: 10\ny: 10", "x: 0\ny: 0", "x: 10\ny: 10"]);
  const [first, second, third] = tooltips;
  expect([second.x - first.x, second.y - first.y]).toEqual([100, -50]);
  expect(third.x - first.x).toBeGreaterThanOrEqual(120);
});

test("a file in --out is replaced only with --force", async () => {
  const folder = folderWith({ "a.ipynb": stored, "a.md": "mine" });
  const args = ["export", "a.ipynb", "--to", "md", "--out", "."];
  expect(await phaselab(folder, ...args)).toMatchObject({ status: 1, stderr: expect.stringMatching(/a.md.*--force/) });
  expect(readdirSync(folder)).toEqual(["a.ipynb", "a.md"]);
  expect(readFileSync(join(folder, "a.md"), "utf8")).toBe("mine");
  await phaselab(folder, ...args, "--force");
  expect(readFileSync(join(folder, "a.md"), "utf8")).toContain("## Provenance");
});

test.each([
  [["new.ts"], "new.ts: it has not been executed"],
  [["a.ts"], "a.ts: its cells are not those of a.ipynb"],
  [["a.ipynb", "--to", "pdf"], "A PDF needs Chromium"],
  [["a.ipynb", "--to", "docx"], "html, md, pdf, figures"],
])("export %j is refused", async (args, message) => {
  const folder = folderWith({ "new.ts": codeCells("1;"), "a.ts": codeCells("edited;"), "a.ipynb": stored });
  expect(await phaselab(folder, "export", ...args)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(join(folder, "reports"))).toBe(false);
});

test("convert goes there and back, and replaces nothing unasked", async () => {
  const folder = folderWith({ "a.ts": sampler });
  expect((await phaselab(folder, "convert", "a.ts")).stdout).toBe("a.ipynb\n");
  const cells = sourcesOf(readNotebook(folder, "a.ipynb"));
  expect(cells[1].metadata).toEqual({ tags: ["parameters"] });
  await phaselab(folder, "convert", "a.ipynb", "--out", "b.ts");
  expect(readFileSync(join(folder, "b.ts"), "utf8")).toBe(sampler);

  writeFileSync(join(folder, "a.ts"), codeCells("1;"));
  expect((await phaselab(folder, "convert", "a.ts")).stderr).toMatch(/a.ipynb already exists/);
  expect(sourcesOf(readNotebook(folder, "a.ipynb"))).toEqual(cells);
  await phaselab(folder, "convert", "a.ts", "--force");
  expect(readNotebook(folder, "a.ipynb").cells).toHaveLength(1);
});
