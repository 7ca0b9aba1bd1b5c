// Needs Debian's jupyter-notebook and chromium, and a JupyterLab on PATH or named by PHASELAB_JUPYTERLAB.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Locator, Page } from "playwright-core";
import { expect, test, vi } from "vitest";
import { findProgram } from "../../kernel-lib/notebook/find-program.js";
import { formatIpynb } from "../../kernel-lib/notebook/format/format-ipynb.js";
import { barControls, barSpec, code, notebookOf, turnableBar } from "../notebook/hand-made.js";
import { phaselab, temporaryFolders } from "../notebook/support.js";
import { pagesInChromium, patience } from "./browser-support.js";
import { serveJupyter } from "./jupyter-support.js";

const folderWith = temporaryFolders();
const newPage = pagesInChromium();

const drawing = `import { record, showChart, workload } from "phaselab";
await showChart(${JSON.stringify(barSpec())}, { name: "bar", controls: { ...${JSON.stringify(barControls)}, threshold } });`;

test("in Jupyter Notebook, a new threshold changes the picture, and the saved notebook exports", async () => {
  const source = `const threshold = 0.1;\n${drawing}\nconst recording = await record(workload("fft", { scale: "tiny" }));`;
  const folder = folderWith({ "a.ipynb": formatIpynb(notebookOf({ ...code(), source })) });
  const page = await openInNotebook(folder);
  const expectPicture = (text: string): Promise<void> =>
    vi.waitFor(async () => expect(await page.locator(".output_svg").innerHTML()).toContain(text), patience);

  await page.locator(".CodeMirror").click();
  await page.keyboard.press("Control+Enter");
  await expectPicture("Threshold: 0.1");
  await page.locator(".CodeMirror").click();
  await page.keyboard.press("Control+Home");
  await page.keyboard.press("Shift+End");
  await page.keyboard.insertText("const threshold = 0.3;");
  await page.keyboard.press("Control+Enter");
  await expectPicture("Threshold: 0.3");

  await page.waitForFunction("!Jupyter.notebook.kernel_busy");
  await page.evaluate("Jupyter.notebook.save_notebook()");
  expect((await phaselab(folder, "export", "a.ipynb", "--to", "html")).status).toBe(0);
  const report = readFileSync(join(folder, "reports/a.html"), "utf8");
  for (const text of ["Threshold: 0.3", "<title>error: 30", "fft tiny"]) expect(report.includes(text), text).toBe(true);
});

/** JupyterLab draws on a canvas, so this counts the pixels of the bar's colour in its longest row. */
function barLength(chart: Locator): Promise<number> {
  return chart.locator("canvas").evaluate((canvas: HTMLCanvasElement) => {
    const { data, width, height } = canvas.getContext("2d")!.getImageData(0, 0, canvas.width, canvas.height);
    const counts: number[] = Array(height).fill(0);
    for (let at = 0; at < data.length; at += 4)
      if (data[at] === 0x12 && data[at + 2] === 0x56) counts[Math.floor(at / 4 / width)]++;
    return Math.round(Math.max(...counts) / 10) * 10;
  });
}

async function openInLab(folder: string): Promise<Page> {
  const lab = process.env.PHASELAB_JUPYTERLAB ?? findProgram(["jupyter-lab"]);
  expect(lab, "JupyterLab is not on PATH, and PHASELAB_JUPYTERLAB is not set").toBeTruthy();
  // It would otherwise look for news, updates and extensions.
  const offline = [
    "--LabApp.news_url=",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
  ];
  const page = await newPage();
  await page.goto(await serveJupyter(folder, dirname(lab!), "lab/tree/a.ipynb", offline));
  await page.getByText("TypeScript (Phaselab) | Idle").waitFor();
  return page;
}

async function openInNotebook(folder: string): Promise<Page> {
  const page = await newPage();
  await page.goto(await serveJupyter(folder, "/usr/bin", "notebooks/a.ipynb"));
  await page.waitForFunction("window.Jupyter?.notebook?.kernel?.info_reply?.banner");
  return page;
}

test("in JupyterLab, the controls work in a saved notebook and in a cell that has just run", async () => {
  const saved = { ...code(await turnableBar("bar")), source: `const threshold = 0.2;\n${drawing}` };
  const page = await openInLab(folderWith({ "a.ipynb": formatIpynb(notebookOf(saved)) }));
  const chart = page.locator(".jp-OutputArea .vega-embed");
  const expectLength = (pixels: number): Promise<void> =>
    vi.waitFor(async () => expect(await barLength(chart)).toBe(pixels), patience);
  async function turn(): Promise<void> {
    await chart.getByRole("slider").press("End");
    await expectLength(30);
    await chart.getByRole("combobox").selectOption("fft");
    await expectLength(130);
  }

  await expectLength(10);
  await turn();
  await page.locator(".jp-Cell .cm-content").press("Control+Enter");
  await expectLength(20);
  await turn();
});

test.each([
  ["JupyterLab", openInLab, ".jp-CodeCell", ".cm-content"],
  ["Jupyter Notebook", openInNotebook, ".code_cell", ".CodeMirror"],
])("in %s, old outputs are marked and redrawn in place, and a report tells", async (name, open, cell, editor) => {
  const sources = [
    "const size = 2;",
    'import { showFigure, showTable, showText } from "phaselab";\nconst area = size * size;\nshowTable([{ area }]);',
    'await showFigure({ data: [{ area: `of ${area}` }], y: "area", mark: "point" });',
    "showText(`Twice that is ${2 * area}.`);",
  ];
  const cells = sources.map((source, index) => ({ ...code(), id: `c${index}`, source, execution_count: null }));
  const folder = folderWith({ "a.ipynb": formatIpynb(notebookOf(...cells)) });
  const page = await open(folder);
  const expectText = (index: number, text: RegExp): Promise<void> =>
    vi.waitFor(async () => expect(await page.locator(cell).nth(index).innerText()).toMatch(text), patience);
  async function run(index: number, source?: string): Promise<void> {
    await page.locator(editor).nth(index).click();
    if (source) await page.keyboard.press("Control+a");
    if (source) await page.keyboard.insertText(source);
    await page.keyboard.press("Control+Enter");
  }

  for (const index of sources.keys()) await run(index);
  await expectText(3, /Twice that is 8/);
  await run(0, "const size = 3;");
  for (const index of [1, 2, 3]) await expectText(index, /Out of date: size has changed/);
  await run(3);
  await expectText(3, /Recomputed cell \[2\][^]*Twice that is 18/);
  await expectText(1, /^(?![^]*Out of date)[^]*area\s+9/);

  await page.keyboard.press("Control+s");
  await vi.waitFor(() => expect(readFileSync(join(folder, "a.ipynb"), "utf8")).toContain("that is 18"), patience);
  expect((await phaselab(folder, "export", "a.ipynb")).stderr).toMatch(/stands\. Cell 3 is out of date\.\n$/);
});
