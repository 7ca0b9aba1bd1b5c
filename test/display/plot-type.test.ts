// With the compiler that checks the cells, and its settings.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { MARK_NAMES } from "../../kernel-lib/display/chart/vocabulary.js";
import { tslabTypeScript } from "../../kernel-lib/notebook/tslab/typescript.js";
import { built } from "../support/child-process.js";

const ts = tslabTypeScript();
const FILE = fileURLToPath(built("cell.ts"));
const CELL = `
import type { Plot } from "./display/chart/plot-type.js";
declare function draw(plot: Plot): void;
declare const anything: unknown;
declare const row: Record<string, unknown>;
declare const spec: object;
const shared = { mark: "line", marks: ["bar", { type: "point" }], width: "container" };
draw({ ...shared, autosize: "fit" });
draw({ data: anything, mark: anything, x: anything, title: ["two", "lines"], y: null, height: anything });
draw({ ...spec, data: { values: [] }, marks: [spec, row, { mark: { type: shared.mark } }] });
draw(row);
draw({ /*field*/ });
draw({ mark: "" });
draw({ mark: { type: "" } });
draw({ marks: [""] });
draw({ marks: [{ mark: "" }] });
`;

const read = (path: string): string => (path === FILE ? CELL : readFileSync(path, "utf8"));
const service = ts.createLanguageService({
  getCompilationSettings: () => ({ lib: ["lib.es5.d.ts"], types: [], skipLibCheck: true }),
  getScriptFileNames: () => [FILE],
  getScriptVersion: () => "1",
  getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(read(path)),
  getCurrentDirectory: () => process.cwd(),
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  readFile: read,
  fileExists: ts.sys.fileExists,
});
const offeredAt = (place: number) => service.getCompletionsAtPosition(FILE, place, {})?.entries.map(({ name }) => name);

test("whatever a plot could be given before still compiles", () => {
  expect(service.getSemanticDiagnostics(FILE).map(({ messageText }) => messageText)).toEqual([]);
});

test("a plot's fields are offered", () => {
  const fields = ["data", "title", "mark", "marks", "x", "y", "color", "column"];
  expect(offeredAt(CELL.indexOf("/*field*/"))).toEqual(expect.arrayContaining(fields));
});

test("the marks' names are offered wherever one can stand", () => {
  const places = [...CELL.matchAll(/""/g)].map(({ index }) => index + 1);
  expect(places.map((place) => new Set(offeredAt(place)))).toEqual(Array(4).fill(new Set(MARK_NAMES)));
});
