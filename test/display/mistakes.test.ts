import { createRequire } from "node:module";
import { afterEach, expect, test, vi } from "vitest";
import { checkWords } from "../../kernel-lib/display/chart/check-words.js";
import { CHANNELS, FACETS, MARK_NAMES, VIEW_PROPERTIES } from "../../kernel-lib/display/chart/vocabulary.js";
import { formatPercent, plot, showClaims, showSummary } from "../../kernel-lib/entry-points/charts.js";
import { profileAll, profileOf, smarts } from "../../kernel-lib/entry-points/samplers.js";
import { amount, InputError, sample, showChart, showFigure, showTable, showText } from "../../kernel-lib/index.js";
import { tabulate, timeline, timeLive, trials } from "../../kernel-lib/index.js";

const data = [{ kb: 1, ipc: 2 }];
const axes = { x: "kb", y: "ipc" };
const encoding = { x: amount("kb") };

afterEach(() => void vi.restoreAllMocks());

async function messageOf(call: () => unknown): Promise<string> {
  const error = await (async () => call())().catch((reason) => reason);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

test.each([
  [{ dat: data, ...axes, mark: "line" }, 'no property "dat". Did you mean "data"?'],
  [{ data, ...axes, colour: "kb", mark: "line" }, 'no property "colour". Did you mean "color"?'],
  [{ data, ...axes, mark: "line", titel: "T", column: "kb" }, '"titel". Did you mean "title"?'],
  [{ data, X: "kb", mark: "line" }, '"X". Did you mean "x"?'],
  [{ data, ...axes, mark: "lines" }, 'no mark "lines". Did you mean "line"?'],
  [{ data, ...axes, mark: "scatter" }, 'no mark "scatter". The marks are line, point,'],
  [{ data, ...axes, mark: { type: "lines" } }, 'no mark "lines". Did you mean "line"?'],
  [{ data, ...axes, marks: ["bar", "ponit"] }, 'no mark "ponit". Did you mean "point"?'],
  [{ data, ...axes, marks: [{ mark: "line", colour: "kb" }] }, '"colour". Did you mean "color"?'],
  [
    { data, ...axes, marks: [{ type: "line", colour: "red" }] },
    'a mark has no property "colour". Did you mean "color"?',
  ],
  [{ data, ...axes, marks: [{ typ: "line" }] }, '"typ". Did you mean "type"?'],
  [{ data, ...axes, marks: "line" as never }, 'Did you mean "mark"?'],
  [{ data, ...axes, mark: ["line", "point"] }, 'Did you mean "marks"?'],
  [{ data, x: "kb", y: "IPC", mark: "line" }, 'the columns are: kb, ipc. Did you mean "ipc"?'],
  [{ data: undefined, ...axes, mark: "line" }, '"data" is missing'],
  [{ data, hconcat: [{ ...axes, mark: "line" }] }, '"x" belongs to a flat plot'],
])("showFigure names the mistake in %j", async (flat, message) => {
  expect(await messageOf(() => showFigure(flat))).toContain(message);
});

test.each([
  [{ dat: data, encoding, mark: "line" }, 'Did you mean "data"?'],
  [{ data, encoding: { colour: amount("kb") }, mark: "line" }, 'no channel "colour". Did you mean "color"?'],
  [{ data, encoding, layer: [{ mark: "lines" }] }, 'Did you mean "line"?'],
])("showChart names the mistake in %j", async (spec, message) => {
  expect(await messageOf(() => showChart(spec))).toContain(message);
});

test("a stray word that is like no other gets a warning, and the chart is drawn", async () => {
  const [warn, log] = (["warn", "log"] as const).map((name) => vi.spyOn(console, name).mockReturnValue());
  await showFigure({ data, ...axes, mark: "line", title: "T", remark: "mine" });
  expect(warn.mock.calls).toEqual([['showChart: a chart has no property "remark", so it is ignored']]);
  expect(log.mock.calls).toEqual([["[Chart: T]"]]);
});

test("our lists have all of Vega-Lite's words, and none of its marks' properties is taken for a slip", () => {
  const { definitions } = createRequire(import.meta.url)("vega-lite/vega-lite-schema.json");
  const propertiesOf = (names: RegExp): string[] =>
    Object.keys(definitions)
      .filter((name) => names.test(name))
      .flatMap((name) => [definitions[name], ...(definitions[name].anyOf ?? [])])
      .flatMap(({ properties = {} }) => Object.keys(properties));
  expect(new Set([...CHANNELS, ...FACETS, "description"])).toEqual(new Set(propertiesOf(/^FacetedEncoding$/)));
  expect(new Set(VIEW_PROPERTIES)).toEqual(new Set(propertiesOf(/^TopLevel.*Spec$/)));
  const composite = ["BoxPlot", "ErrorBar", "ErrorBand"].map((name) => definitions[name].const);
  expect(new Set(MARK_NAMES)).toEqual(new Set([...definitions.Mark.enum, ...composite]));

  const ofMarks = propertiesOf(/^(Mark|BoxPlot|ErrorBar|ErrorBand)Def$/);
  expect(ofMarks).toContain("cornerRadius");
  for (const name of ofMarks) expect(() => checkWords({ mark: { [name]: 1, type: "bar" } })).not.toThrow();
});

const promise = Promise.resolve(data) as never;
const claim = { id: "a", claim: "c", paper: 1, measured: 1, rule: "r", verdict: "holds" } as const;

test.each(
  Object.entries({
    "a chart": () => showFigure(promise),
    "a chart's data": () => showFigure({ data: promise, ...axes, column: "kb", mark: "line" }),
    "a chart's rows": () => showFigure({ data: [promise], ...axes, mark: "line" }),
    "a chart's value": () => showFigure({ data: [{ kb: 1, ipc: promise }], ...axes, mark: "line" }),
    "a chart's title": () => showFigure({ data, ...axes, mark: "line", title: `IPC of ${promise}` }),
    "a panel": () => showChart({ data, hconcat: [plot({ ...axes, mark: "line" }), promise] }),
    "a table": () => showTable(promise),
    "a table's rows": () => showTable([promise]),
    "a cell past the limit": () => showTable([{ cpi: 1 }, { cpi: promise }], { limit: 1 }),
    "a caption": () => showTable(data, { caption: `${promise}` }),
    "a sentence": () => showText(`It is ${promise}.`),
    "a number in a sentence": () => formatPercent(promise),
    "a finding": () => showSummary({ question: "Q", findings: [`${promise}`] }),
    "a claim": () => showClaims([{ ...claim, measured: promise }]),
    "what is tabulated": () => tabulate([{ program: "lz" }], async () => ({ cpi: 1 })),
    "a sampled run": () => sample(promise, smarts()),
    "a timed run": () => timeLive(promise, null),
    "a profiled run": () => profileOf(promise, "blocks"),
    "profiled runs": () => profileAll(promise, ["blocks"]),
    "runs for trials": () => trials([promise], [{ method: "smarts" }], 1),
    "a recording": () => timeline((promise as { recording: never }).recording),
    "an option": () => smarts({ tolerance: promise }),
  }),
)("a promise as %s is put down to a missing await", async (_, call) => {
  expect(await messageOf(call)).toContain("Is an await missing");
});
