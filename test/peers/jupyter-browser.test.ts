// Needs Debian's jupyter-notebook, chromium and poppler-utils.
import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, type BrowserContextOptions, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { findChromium } from "../../kernel-lib/notebook/export/pdf.js";
import { freePorts } from "../../kernel-lib/notebook/kernel/connection.js";
import { readSource } from "../../kernel-lib/notebook/source.js";
import { codeCells, phaselab, startCommand, temporaryFolders } from "../notebook/support.js";
import { jupyterIn } from "./jupyter-support.js";

const newFolder = temporaryFolders();
const patience = 200_000;
let browser: Browser;

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: findChromium() });
});
afterAll(() => browser?.close());

async function newPage(options: BrowserContextOptions = {}) {
  const context = await browser.newContext(options);
  onTestFinished(() => context.close());
  context.setDefaultTimeout(patience);
  return context.newPage();
}

test("in Jupyter, a new threshold changes the chart, and the saved notebook exports", async () => {
  const folder = newFolder();
  copyFileSync(readSource("tour").pairedFile, join(folder, "tour.ipynb"));
  const env = { ...(await jupyterIn(folder)), PATH: "/usr/bin" };
  const server = startCommand(
    folder,
    ["lab", "--no-browser", "--allow-root", "--ip=127.0.0.1", `--port=${(await freePorts(1))[0]}`],
    env,
  );
  onTestFinished(async () => {
    server.child.kill();
    await server.finished;
  });
  const announced = /http:\/\/127\.0\.0\.1:\d+\/\?token=\w+/;
  await vi.waitFor(() => expect(server.printed.stderr).toMatch(announced), patience);

  const page = await newPage();
  await page.goto(announced.exec(server.printed.stderr)![0].replace("/?", "/notebooks/tour.ipynb?"));
  await page.waitForFunction("window.Jupyter?.notebook?.kernel?.info_reply?.banner");
  await page.evaluate("Jupyter.notebook.clear_all_output()");
  const cell = page.locator(".code_cell", { hasText: "const threshold" });
  const picture = async () => {
    const output = cell.locator(".output_svg");
    await output.waitFor();
    const html = await output.innerHTML();
    return { phases: Number(/has (\d+) phases/.exec(html)![1]), threshold: /threshold of ([\d.]+)/.exec(html)![1] };
  };
  await cell.locator(".CodeMirror").click();
  await page.evaluate("Jupyter.notebook.execute_cell_range(0, Jupyter.notebook.get_selected_index() + 1)");
  const before = await picture();

  await cell.locator(".CodeMirror").click();
  await page.keyboard.press("Control+Home");
  await page.keyboard.press("Shift+End");
  await page.keyboard.insertText("const threshold = 0.03;");
  await page.keyboard.press("Control+Enter");
  await vi.waitFor(async () => expect((await picture()).threshold).toBe("0.03"), patience);
  expect((await picture()).phases).toBeGreaterThan(before.phases);

  await page.waitForFunction("!Jupyter.notebook.kernel_busy");
  await page.evaluate("Jupyter.notebook.save_notebook()");
  expect((await phaselab(folder, "export", "tour.ipynb", "--to", "html")).status).toBe(0);
  const report = readFileSync(join(folder, "reports/tour.html"), "utf8");
  for (const text of ["threshold of 0.03", "<title>Instructions executed", "blocksort tiny"]) {
    expect(report.includes(text), text).toBe(true);
  }
});

describe("a report on a workload named like a script", () => {
  const name = '<script>document.title="run"</script><img src="x">';
  const folder = newFolder();
  const address = pathToFileURL(join(folder, "reports/a.html")).href;
  beforeAll(async () => {
    const source = `import { record, showChart, showTable, showText, workload } from "phaselab";
const { program, truth } = await record({ ...workload("fft", { scale: "tiny" }), name: ${JSON.stringify(name)} });
const rows = [{ name: program.name, cpi: truth.cpi }];
showTable(rows);
showText(program.name);
await showChart({ data: rows, mark: "bar", encoding: { x: { field: "cpi", type: "quantitative" }, y: { field: "name" } } });`;
    writeFileSync(join(folder, "a.ts"), codeCells(source));
    expect((await phaselab(folder, "run", "a.ts")).status).toBe(0);
  });

  test("opens offline on a phone, keeps the name as text, shows tooltips and saves its figure", async () => {
    const page = await newPage({ offline: true, viewport: { width: 375, height: 700 } });
    const [requests, complaints]: string[][] = [[], []];
    page.on("request", (request) => requests.push(request.url()));
    page.on("console", (message) => complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    await page.goto(address);
    expect(requests).toEqual([address]);
    expect(await page.locator("main script, main img").count()).toBe(0);
    for (const place of [".phaselab td", "main > p", "svg text", ".provenance"]) {
      expect((await page.locator(place).allTextContents()).join(), place).toContain(name);
    }
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(375);

    await page.locator(".tooltips rect").hover();
    expect(await page.getByRole("tooltip").innerText()).toContain(`name: ${name}`);
    const beginnings = { SVG: "<svg", PNG: "\x89PNG", "Vega-Lite": "{", CSV: "name,cpi\n" };
    for (const [label, beginning] of Object.entries(beginnings)) {
      const [download] = await Promise.all([
        page.waitForEvent("download"),
        page.locator("figcaption").getByText(label).click(),
      ]);
      expect(readFileSync(await download.path(), "latin1").slice(0, beginning.length)).toBe(beginning);
    }
    expect(complaints).toEqual([]);
  });

  test("without scripts, its chart is SVG whose marks have titles", async () => {
    const page = await newPage({ offline: true, javaScriptEnabled: false });
    await page.goto(address);
    expect(await page.locator("figure svg").isVisible()).toBe(true);
    expect(await page.locator(".tooltips title").textContent()).toContain(name);
    const [bar, tooltip] = await Promise.all(
      ['path[fill="#0072B2"]', ".tooltips rect"].map((mark) => page.locator(mark).boundingBox()),
    );
    for (const side of ["x", "y", "width", "height"] as const) expect(tooltip![side]).toBeCloseTo(bar![side], 0);
  });

  test("prints to PDF", async () => {
    const args = ["export", "reports/a.ipynb", "--to", "pdf"];
    expect(await startCommand(folder, args, { PATH: process.env.PATH }).finished).toMatchObject({ status: 0 });
    const text = execFileSync("pdftotext", [join(folder, "reports/a.pdf"), "-"], { encoding: "utf8" });
    expect(text).toMatch(/<script>.*Provenance/s);
    expect(text).not.toContain("Save as");
  });
});
