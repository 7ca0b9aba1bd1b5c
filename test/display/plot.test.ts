import fc from "fast-check";
import { expect, test } from "vitest";
import { chartOutput } from "../../kernel-lib/display/chart/chart.js";
import { rowsAtFirst } from "../../kernel-lib/display/chart/setting.js";
import { looksOf } from "../../kernel-lib/display/chart/identity.js";
import { renderChart } from "../../kernel-lib/display/chart/render.js";
import { plainSpec } from "../../kernel-lib/display/chart/spec.js";
import { withView } from "../../kernel-lib/display/chart/view.js";
import { mime } from "../../kernel-lib/display/output.js";
import * as phaselab from "../support/everything.js";

const { amount, category, errorGrid, guide, methodColor, paperLine, paperMarks, plot, programColor } = phaselab;
const x = amount("error");
const svgOf = async (spec, options = {}) => String((await chartOutput(spec, options)).data["image/svg+xml"]);
const specOf = async (spec, options) => (await chartOutput(spec, options)).data[mime.vegaLite] as never;

/** The symbols that a stored spec draws once its controls have these values. */
async function symbolsOf(spec, values = {}) {
  const inside = ({ marktype, role, items }) =>
    marktype === "group" ? items.flatMap((group) => group.items.flatMap(inside)) : role === "mark" ? items : [];
  const { result } = await withView(spec, async (view) => {
    for (const [name, value] of Object.entries(values)) await view.signal(name, value).runAsync();
    return inside((view.scenegraph() as never as { root: never }).root);
  });
  return result;
}

test("a flat plot is the Vega-Lite that one would write by hand", () => {
  const data = [{ machine: "b" }, { machine: "a" }];
  expect(plot({ title: "T", data, column: "machine", x, width: 90, marks: ["bar", { mark: "point", y: x }] })).toEqual({
    title: "T",
    data,
    facet: { column: category("machine", null, ["b", "a"]) },
    spec: { width: 90, encoding: { x }, layer: [{ mark: "bar" }, { mark: "point", encoding: { y: x } }] },
  });
});

test("a control draws exactly the rows with its value, however the grid was packed", async () => {
  const sizes = fc.record({ thresholds: fc.integer({ min: 1, max: 7 }), each: fc.integer({ min: 1, max: 150 }) });
  await fc.assert(
    fc.asyncProperty(sizes, fc.nat(), async ({ thresholds, each }, choice) => {
      const grid = { program: ["a", "b"], step: [...Array(thresholds).keys()], at: [...Array(each).keys()] };
      const data = phaselab.combinations(grid).map(({ program, step, at }, error) => {
        return { program, threshold: (step + 1) / 10, at: at % 7 === 3 ? null : at, error };
      });
      const spec = await specOf(plot({ data, x, mark: "point" }), { controls: { program: "a", threshold: 0.1 } });
      const step = choice % thresholds;
      // As a slider would add it up.
      const threshold = thresholds < 3 ? (step + 1) / 10 : 0.1 + step * 0.1;
      const drawn = (await symbolsOf(spec, { program: "b", threshold })).map(({ datum }) => [datum.at, datum.error]);
      const wanted = data.filter((row) => row.program === "b" && row.threshold === (step + 1) / 10);
      expect(drawn).toEqual(wanted.map(({ at, error }) => [at, error]));
    }),
    { seed: 1, numRuns: 8, examples: [[{ thresholds: 7, each: 150 }, 2]] },
  );
});

test("even numbers get a slider and others a menu, and the picture says what it shows", async () => {
  const data = phaselab.combinations({ even: [0.05, 0.1, 0.15], uneven: [10, 1, 3], error: [1] });
  const options = { controls: { even: { value: 0.1, label: 'A "label"' }, uneven: 99 } };
  const spec = await specOf(plot({ data, x, mark: "point" }), options);
  expect(spec).toMatchObject({
    params: [{ bind: { input: "range", min: 0.05, max: 0.15, step: 0.05 } }, { bind: { options: [1, 3, 10] } }],
  });
  expect(rowsAtFirst(spec, data)).toEqual([{ even: 0.1, uneven: 10, error: 1 }]);
  expect(await svgOf(plot({ data, x, mark: "point" }), options)).toContain('A "label": 0.1 · Uneven: 10');
});

test.each([
  [{ controls: { eror: 1 } }, 'names the column "eror", which no row has'],
  [{ highlight: "a b" }, "must be a single word"],
])("refuses the options %j", async (options, message) => {
  await expect(chartOutput(plot({ data: [{ error: 1 }], x, mark: "point" }), options)).rejects.toThrow(message);
});

test("a highlight dims the other programs, and none at first", async () => {
  const data = ["lz", "fft"].map((program) => ({ program, error: 1 }));
  const spec = await specOf(plot({ data, x, y: "program", mark: "point" }), { highlight: "program" });
  const opacities = async (values) => (await symbolsOf(spec, values)).map(({ opacity }) => opacity);
  expect([await opacities({}), await opacities({ program: "fft" })]).toEqual([
    [1, 1],
    [0.12, 1],
  ]);
});

test("the paper's numbers are marked where they lie, and called the paper's", async () => {
  const data = [0.041, null].map((paper, at) => ({ variant: `v${at}`, error: 0.1, paper }));
  const marks = ["bar", paperMarks("x", ".1%"), paperLine("x", 0.05, "a knee"), guide("x", 0.02, "ours")];
  const chart = plot({ data, x, y: "variant", width: 1000, marks });
  const items = await symbolsOf(await specOf(chart, {}));
  const places = (test) => items.filter(test).map((item) => Math.round(item.x));
  expect(places(({ shape }) => shape === "diamond")).toEqual([410]);
  expect(places(({ strokeDash }) => strokeDash)).toEqual([500, 200]);
  expect(new Set(items.flatMap(({ text }) => text ?? []))).toEqual(new Set(["paper: 4.1%", "paper: a knee", "ours"]));
  expect(await svgOf(errorGrid([{ program: "p", ...data[0] }]))).toContain(">+10.0% (paper: 4.1%)<");
});

test("an empty layer is no cause for a warning, but an empty chart is", async () => {
  const warningsOf = async (error) => {
    const chart = plot({ data: { values: [{ error, paper: null }] }, x, marks: ["point", paperMarks("x", ".1%")] });
    return (await renderChart(plainSpec(chart))).warnings;
  };
  expect(await warningsOf(1)).toEqual([]);
  expect(await warningsOf(null)).toEqual(Array(3).fill(expect.stringMatching(/^Infinite extent/)));
});

test("without colour, a shape still tells methods apart, and the same one in every chart", async () => {
  const shapesOf = async (...methods) => {
    const data = methods.map((method) => ({ method, error: 1 }));
    return (await symbolsOf(await specOf(plot({ data, x, color: methodColor(), mark: "point" }), {}))).map(
      (d) => d.shape,
    );
  };
  const shapes = await shapesOf("SMARTS", "TurboSMARTS", "PGSS", "SimPoint", "Online SimPoint");
  expect(new Set(shapes).size).toBe(5);
  expect(await shapesOf("PGSS")).toEqual([shapes[2]]);
});

test.each([[["integer", "floating-point"]], [["debian"]]])("no two programs of %s look alike", (suites) => {
  const names = phaselab.workloadNames(...(suites as never[]));
  const { domain, color, shape } = looksOf(names, programColor().scale.scheme);
  expect(new Set(color.map((one, at) => one + shape[at])).size).toBe(names.length);
  for (const [at, name] of domain.entries())
    expect(looksOf([name], programColor().scale.scheme).color).toEqual([color[at]]);
});
