import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { parseIpynb } from "../../kernel-lib/notebook/format/parse-ipynb.js";

/** Call at the top of a test file. Its result makes folders, outside the checkout, that hold the given files. */
export function temporaryFolders() {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "phaselab test é ")));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return (files = {}) => {
    const folder = mkdtempSync(join(root, "case-"));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    return folder;
  };
}

export const codeCells = (...sources) => sources.map((source) => `// %%\n${source}\n`).join("\n");

export const readNotebook = (...path) => parseIpynb(readFileSync(join(...path), "utf8"), join(...path));

export const sourcesOf = ({ cells }) =>
  cells.map(({ cell_type, id, metadata, source }) => ({ cell_type, id, metadata, source }));

export const startRun = (folder, args, env = {}) => startCommand(folder, ["run", ...args], env);

export const phaselab = (folder, ...args) => startCommand(folder, args).finished;

/** Starts `phaselab` in a folder, with nothing on PATH. */
export function startCommand(folder, args, env = {}) {
  const command = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
  const child = spawn(process.execPath, [command, ...args], {
    cwd: folder,
    env: { ...process.env, PATH: "", ...env },
  });
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (text) => (printed[name] += text));
  return { child, printed, finished: once(child, "close").then(([status]) => ({ status, ...printed })) };
}

/** A small notebook that uses everything a cell can show. */
export const sampler = `// %% [markdown]
// # Sample

// %% tags=["parameters"]
const scale: "tiny" | "small" = "small";
const errors = [1, 2];

// %%
import { from, op } from "arquero";
import { mean } from "simple-statistics";
import { methodColor, progressBar, showChart, showClaims, showText } from "phaselab";
const results = from(errors.map((error) => ({ method: "SMARTS", error })));
const spec = { data: results, mark: "bar", encoding: { x: { field: "error" }, color: methodColor() } };
results.rollup({ worst: (d) => op.max(d.error) });

// %%
const bar = progressBar();
for (const done of [0, 1]) bar({ label: "Simulating", done, total: 1, secondsLeft: null, finished: done === 1 });
await showChart(spec, { name: "errors" });
showText("Scale: " + JSON.stringify({ scale }));

// %%
spec;

// %%
showClaims([{ id: "mean", claim: "Small error", paper: 1, measured: mean(errors), rule: "< 9", verdict: "holds" }]);
console.log(results);
`;

/** The text of a notebook with one cell, as if it had shown these outputs. */
export function executedIpynb(shown) {
  const outputs = shown.map((output) => ({ output_type: "display_data", ...output }));
  const cell = { cell_type: "code", id: "a", metadata: {}, source: "show();", execution_count: 1, outputs };
  return JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata: {}, cells: [cell] });
}
