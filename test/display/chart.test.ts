import { from } from "arquero";
import { expect, test } from "vitest";
import { chartOutput } from "../../kernel-lib/display/chart/chart.js";
import { looksOf } from "../../kernel-lib/display/chart/identity.js";
import { looksLikeChart } from "../../kernel-lib/display/chart/spec.js";
import { methodColor } from "../../kernel-lib/entry-points/charts.js";
import { mime } from "../../kernel-lib/display/output.js";

const x = { field: "error", type: "quantitative" };
const rowsOf = (...methods) => methods.map((method, index) => ({ method, error: index + 1 }));
const bars = (data, more = {}) => ({
  data,
  mark: { type: "bar", clip: true },
  encoding: { x, color: methodColor() },
  ...more,
});
const svgOf = async (spec) => String((await chartOutput(spec)).data["image/svg+xml"]);
const idsOf = (svg) => [...svg.matchAll(/ id="([^"]*)"/g)].map(([, id]) => id);

test("takes tables and rows as data or as its values, and leaves them unchanged", async () => {
  const rows = rowsOf("SMARTS", "PGSS");
  const expected = await chartOutput(bars({ values: rows }));
  for (const data of [rows, from(rows), { values: from(rows) }])
    expect(await chartOutput(bars(data))).toEqual(expected);
  expect(expected.data[mime.vegaLite]).toMatchObject({ data: { values: rows } });
  expect(rows).toStrictEqual(rowsOf("SMARTS", "PGSS"));
});

test("ids differ between charts, and every reference finds its id", async () => {
  const heat = (...methods) => bars(rowsOf(...methods), { encoding: { x, color: x } });
  const charts = [await svgOf(heat("a", "b")), await svgOf(heat("a", "b", "c"))];
  expect(new Set(charts.flatMap(idsOf)).size).toBe(4);
  for (const svg of charts) {
    expect([...svg.matchAll(/url\(#([^)]*)\)/g)].map(([, id]) => id).sort()).toEqual(idsOf(svg).sort());
  }
});

test("random jitter repeats", async () => {
  const spec = bars(rowsOf("a", "b"), { transform: [{ calculate: "random()", as: "error" }] });
  expect(await svgOf(spec)).toBe(await svgOf(spec));
});

test("a method keeps its colour, and the legend lists only those that the transforms leave", async () => {
  const svg = await svgOf(bars(rowsOf("PGSS", "SMARTS"), { transform: [{ filter: "datum.method != 'SMARTS'" }] }));
  expect(svg).toContain(">PGSS<");
  expect(svg).toContain("#CC79A7");
  expect(svg).not.toMatch(/SMARTS|#0072B2/);
});

test("finds methods that a fold makes, and those in facets with scales of their own", async () => {
  const folded = bars([{ PGSS: 1, HLS: 2 }], { transform: [{ fold: ["PGSS", "HLS"], as: ["method", "error"] }] });
  const faceted = {
    data: rowsOf("PGSS", "HLS"),
    facet: { row: { field: "method" } },
    spec: bars(undefined),
    resolve: { scale: { color: "independent" } },
  };
  for (const spec of [folded, faceted]) expect(await svgOf(spec)).toMatch(/#CC79A7.*#663300|#663300.*#CC79A7/);
});

test("command-line spellings match, and other names get distinct spare colours", () => {
  const { domain, color: range } = looksOf([..."hgfedcba", "turbo-smarts"]);
  expect(domain).toEqual(["turbo-smarts", ..."abcdefgh"]);
  expect(range[0]).toBe(looksOf(["TurboSMARTS"]).color[0]);
  expect(new Set(range).size).toBe(9);
});

test("names stay text, untouched by compaction", async () => {
  const svg = await svgOf(bars(rowsOf("<script>x</script>", 'a class="b" x="1.23456"'), { title: '"><script>$&' }));
  expect(svg).not.toContain("<script");
  expect(svg).toContain("&lt;script&gt;x&lt;/script&gt;");
  expect(svg).toContain('>a class="b" x="1.23456"<');
});

test("a point costs under 160 bytes of SVG", async () => {
  const data = Array.from({ length: 1000 }, (_, index) => ({ error: Math.sqrt(index) }));
  expect((await svgOf({ data, mark: "point", encoding: { x, y: x } })).length).toBeLessThan(160_000);
});

test.each([
  [bars({ url: "results.csv" }), "charts load nothing, so read 'results.csv'"],
  [bars([{ method: "a", eror: 1 }]), 'encoding.x names the column "error", but the columns are: method, eror'],
  [bars(Promise.resolve([])), "Is an await missing?"],
  [{ data: [] }, 'no "mark"'],
  [bars(rowsOf("a"), { transform: [{ filter: "datum.(" }] }), "can't draw this spec"],
  [bars(rowsOf("a"), { transform: [{ filter: "datum.a.b" }] }), "can't draw this spec"],
  [from([{ x: 1 }]), "expected a Vega-Lite spec"],
])("refuses bad input %#", async (spec, message) => {
  await expect(chartOutput(spec)).rejects.toThrow(message);
});

test("only a whole spec is taken for a chart", () => {
  expect(looksLikeChart({ data: [], layer: [bars(undefined)] })).toBe(true);
  expect([bars(undefined), { data: [], mark: 3 }, null, [bars([])]].some(looksLikeChart)).toBe(false);
});
