// Needs Debian's python3-nbformat and python3-nbclient.
import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { mime } from "../../kernel-lib/display/output.js";
import { packageRoot } from "../../kernel-lib/notebook/package-root.js";
import { bundledNotebooks, readSource } from "../../kernel-lib/notebook/source.js";
import { readNotebook, sampler, startRun, temporaryFolders } from "../notebook/support.js";

const folder = temporaryFolders()({
  "sample.ts": sampler,
  "failing.ts": '// %% [raw]\n// raw\n// %%\n// %%\n// %%\nthrow new Error("no");\n// %%\n1;',
});

function python(script, args, env = {}) {
  return execFileSync("/usr/bin/python3", ["-c", script, ...args], { env: { ...process.env, ...env }, stdio: "pipe" });
}

// nbformat repairs missing and repeated ids, with only a warning.
const validate = `
import json, sys, warnings, nbformat
warnings.simplefilter("error", nbformat.warnings.MissingIDFieldWarning)
warnings.simplefilter("error", nbformat.warnings.DuplicateCellId)
with open(sys.argv[1], encoding="utf-8") as file:
    nbformat.validate(json.load(file), version=4, version_minor=5)
`;

beforeAll(async () => {
  const { stdout } = await startRun(folder, ["sample.ts", "failing.ts", "--update"]).finished;
  expect(stdout).toBe("reports/sample.html\n");
});

test.each(["sample.ipynb", "reports/sample.ipynb", "reports/failing.ipynb"])("nbformat accepts %s", (file) => {
  expect(() => python(validate, [join(folder, file)])).not.toThrow();
});

test.each(bundledNotebooks())("nbformat accepts the bundled %s", (name) => {
  expect(() => python(validate, [readSource(name).pairedFile])).not.toThrow();
});

test("the check does refuse a bad notebook", () => {
  const file = join(folder, "bad.ipynb");
  const cells = [{ cell_type: "markdown", id: "a", metadata: {}, source: "", outputs: [] }];
  writeFileSync(file, JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata: {}, cells }));
  expect(() => python(validate, [file])).toThrow("ValidationError");
});

test("Jupyter's own client, with tslab's own launcher, gets the same outputs", () => {
  const tslab = createRequire(import.meta.url).resolve("tslab/bin/tslab");
  const argv = [process.execPath, tslab, "kernel", "--config-path", "{connection_file}"];
  mkdirSync(join(folder, "kernels/tslab"), { recursive: true });
  writeFileSync(
    join(folder, "kernels/tslab/kernel.json"),
    JSON.stringify({ argv, display_name: "TS", language: "typescript" }),
  );
  symlinkSync(join(packageRoot, "node_modules"), join(folder, "node_modules"));
  const execute = `
import os, sys, nbclient, nbformat
os.chdir(sys.argv[1])
nbformat.write(nbclient.execute(nbformat.read("sample.ipynb", 4)), "jupyter.ipynb")
`;
  python(execute, [folder], { JUPYTER_PATH: folder, JUPYTER_RUNTIME_DIR: folder });

  const outputsOf = (file) => readNotebook(folder, file).cells.flatMap((cell) => cell.outputs);
  const isBar = (output) => output.data?.[mime.progress];
  const theirs = outputsOf("jupyter.ipynb");
  expect(theirs.filter(isBar)).toMatchObject([{ data: { "text/html": "", [mime.progress]: { finished: true } } }]);
  expect(theirs.filter((output) => !isBar(output))).toEqual(outputsOf("sample.ipynb"));
});
