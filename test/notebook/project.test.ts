import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { expect, test } from "vitest";
import { textOutput } from "../../kernel-lib/display/text.js";
import { executedIpynb, phaselab, startCommand, temporaryFolders } from "./support.js";

const folderWith = temporaryFolders();

test("in a project a name means its own copy, which a second init keeps", async () => {
  const project = join(folderWith(), "my project");
  expect((await phaselab(dirname(project), "init", "my project")).stdout).toContain("my project/notebooks/tour.ipynb");
  writeFileSync(join(project, "notebooks/tour.ipynb"), executedIpynb([textOutput("My own words")]));
  expect((await phaselab(project, "init", ".")).stderr).toContain("notebooks/tour.ipynb: kept");
  await phaselab(join(project, "notebooks"), "export", "tour");
  expect(readFileSync(join(project, "notebooks/reports/tour.html"), "utf8")).toContain("My own words");
});

test("a project of a later version is refused", async () => {
  const { status, stderr } = await phaselab(folderWith({ "phaselab.json": '{"version": 2}' }), "run");
  expect(status).toBe(1);
  expect(stderr).toContain('phaselab.json: its "version" is 2');
});

const lab = (folder: string, args: string[], env = {}) =>
  startCommand(folder, ["lab", ...args], { JUPYTER_DATA_DIR: folder, ...env }).finished;

test("without Jupyter, lab still registers the kernel and says what to do", async () => {
  const folder = folderWith();
  const { status, stderr } = await lab(folder, []);
  expect(status).toBe(1);
  expect(stderr).toMatch(/pip install jupyterlab.*VS Code/s);
  const { argv } = JSON.parse(readFileSync(join(folder, "kernels/tslab/kernel.json"), "utf8"));
  expect(argv.map(isAbsolute)).toEqual([true, true, false]);
  expect((await lab(folder, ["--register-only"])).status).toBe(0);
});

test("lab prefers JupyterLab, and passes on its arguments and its exit code", async () => {
  const folder = folderWith();
  for (const name of ["jupyter-lab", "jupyter-notebook"]) {
    writeFileSync(join(folder, name), `#!/bin/sh\nprintf '%s|' ${name} "$@"\nexit 3\n`, { mode: 0o755 });
  }
  expect(await lab(folder, ["a $b.ipynb", "--port", "9"], { PATH: folder })).toMatchObject({
    status: 3,
    stdout: "jupyter-lab|a $b.ipynb|--port|9|",
  });
});

test("someone else's tslab kernel is replaced only with --force", async () => {
  const folder = folderWith();
  const file = join(folder, "kernels/tslab/kernel.json");
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, "{}");
  expect((await lab(folder, ["--register-only"])).stderr).toContain("--force");
  expect(readFileSync(file, "utf8")).toBe("{}");
  await lab(folder, ["--register-only", "--force"]);
  expect(readFileSync(file, "utf8")).toContain("Phaselab");
  expect(readdirSync(dirname(file))).toEqual(["kernel.js", "kernel.json"]);
});
