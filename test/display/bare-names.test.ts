import { from } from "arquero";
import { expect, test } from "vitest";
import { chartOutput } from "../../kernel-lib/display/chart/chart.js";
import { views } from "../../kernel-lib/display/chart/views.js";
import { mime } from "../../kernel-lib/display/output.js";
import { amount, category, combinations, guide, panels, plot } from "../../kernel-lib/entry-points/charts.js";

const data = combinations({ ways: [1, 2], kb: [2, 4, 8, 16, 32, 64, 128] }).map(({ ways, kb }, place) => ({
  ways,
  kb,
  ipc: 1 + place / 10,
  name: `design ${place}`,
}));

/** The type that each channel is drawn with, wherever in the chart it is. */
async function typesOf(chart) {
  const spec = (await chartOutput(chart)).data[mime.vegaLite] as never;
  const channels = views(spec).flatMap(({ encoding }) => Object.entries(encoding ?? {}));
  const ofData = channels.filter(([, channel]) => channel?.field && channel.field !== "at");
  return [...new Set(ofData.map(([name, { type }]) => `${name} ${type ?? "as the first"}`))].sort();
}

test("rising numbers give a rising line, with titles on its axes", async () => {
  const chart = plot({ data: from(data.slice(0, 7)), x: "kb", y: "ipc", mark: "line" });
  const svg = String((await chartOutput(chart)).data["image/svg+xml"]);
  const [, path] = /<path[^>]* d="M([^"]*L[^"]*L[^"]*)"/.exec(svg) ?? [];
  const fromTop = path.split("L").map((point) => Number(point.split(",")[1]));
  expect(fromTop).toHaveLength(7);
  expect(fromTop).toEqual(fromTop.toSorted((a, b) => b - a));
  expect(svg).toMatch(/>kb<.*>ipc</s);
});

test.each([
  ["upright bars", { x: "kb", y: "ipc", mark: "bar" }, ["x nominal", "y quantitative"]],
  ["level bars", { x: "ipc", y: "name", mark: "bar" }, ["x quantitative", "y nominal"]],
  ["bars of a stated length", { x: amount("ipc"), y: "kb", mark: "bar" }, ["x quantitative", "y nominal"]],
  ["a range", { x: "ways", x2: "kb", y: "ipc", mark: "bar" }, ["x quantitative", "x2 as the first", "y nominal"]],
  ["a heat map", { x: "kb", y: "ways", color: "ways", mark: "rect" }, ["color quantitative", "x nominal", "y nominal"]],
  ["a line for each value", { color: "ipc", mark: "line" }, ["color nominal"]],
  ["a few colours", { color: "kb", shape: "ways", mark: "point" }, ["color nominal", "shape nominal"]],
  ["many colours", { color: "ipc", size: "kb", mark: "point" }, ["color quantitative", "size quantitative"]],
  ["a pie", { theta: "ipc", fill: "name", mark: "arc" }, ["fill nominal", "theta quantitative"]],
  ["a stated category", { x: category("kb"), y: "ipc", mark: "line" }, ["x nominal", "y quantitative"]],
  ["facets", { column: "ways", x: "kb", marks: ["point", guide("x", 3)] }, ["x quantitative"]],
  [
    "layers that agree",
    {
      y: "ipc",
      marks: [
        { x: "kb", mark: "bar" },
        { x: "kb", mark: "line" },
      ],
    },
    ["x nominal", "y quantitative"],
  ],
  ["inner plots", { hconcat: [plot({ x: "kb", y: "name", mark: "point" })] }, ["x quantitative", "y nominal"]],
  ["panels", panels(["ipc", amount("ways")], { x: "kb", mark: "line" }), ["x quantitative", "y quantitative"]],
  ["a layer's data", { data: undefined, x: "kb", marks: [{ data, mark: "tick" }] }, ["x quantitative"]],
  [
    "a computed column",
    { transform: [{ calculate: "1 / datum.ipc", as: "cpi" }], y: "cpi", mark: "tick" },
    ["y quantitative"],
  ],
])("numbers are drawn as suits %s", async (_, flat, types) => {
  expect(await typesOf(plot({ data, ...flat }))).toEqual(types);
});

test("names stay plain categories, and a channel that the user has changed stays as it is", async () => {
  expect(plot({ data, y: "name", mark: "point" }).encoding).toEqual({ y: category("name") });
  const inner = plot({ x: "kb", mark: "point" });
  Object.assign((inner.encoding as { x: object }).x, { type: "ordinal" });
  expect(await typesOf({ data, hconcat: [inner] })).toEqual(["x ordinal"]);
});

test("a line gets the width that it is given, and panels of numbers say what those are", async () => {
  const chart = plot({ data, column: "ways", x: "kb", y: "ipc", strokeWidth: 7, mark: "line" });
  const svg = (await chartOutput(chart)).data["image/svg+xml"];
  expect(svg).toContain('stroke-width="7"');
  expect(svg).toContain(">ways<");
});

test("a number stands for that value throughout", () => {
  expect(plot({ strokeWidth: 3, strokeDash: [4, 2], tooltip: ["kb"], mark: "line" }).encoding).toEqual({
    strokeWidth: { value: 3 },
    strokeDash: { value: [4, 2] },
    tooltip: [{ field: "kb" }],
  });
});
