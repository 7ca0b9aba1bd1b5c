// Needs Debian's chromium and poppler-utils.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import type { BrowserContextOptions, Locator, Page } from "playwright-core";
import { expect, test } from "vitest";
import { chartOutput } from "../../kernel-lib/display/chart/chart.js";
import { claimsOutput } from "../../kernel-lib/display/claims.js";
import { mime } from "../../kernel-lib/display/output.js";
import { summaryOutput } from "../../kernel-lib/display/summary.js";
import { tableOutput } from "../../kernel-lib/display/table.js";
import { formatIpynb } from "../../kernel-lib/notebook/format/format-ipynb.js";
import { indexPage } from "../../kernel-lib/notebook/report/index-page.js";
import { notebookReport } from "../../kernel-lib/notebook/report/notebook-page.js";
import { barSpec, claim, code, notebookOf, prose, quantity, turnableBar } from "../notebook/hand-made.js";
import { startCommand, temporaryFolders } from "../notebook/support.js";
import { pagesInChromium } from "./browser-support.js";

const newPage = pagesInChromium();
const desktop = { viewport: { width: 1280, height: 800 } };
const phone = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
const hostile = '</script><script>document.title="run"</script><img src="x"><!--';

/** A line of 3,000 vertices that zigzags over a grid of 6 pixels, so that each can be pointed at. */
const places = Array.from({ length: 3000 }, (_, at) => at);
const grid = (field: string, size: number) =>
  quantity(field, { axis: null, scale: { domain: [0, size], nice: false } });
const dense = await chartOutput(
  {
    data: [{ at: places, x: places.map((at) => at % 50), y: places.map((at) => Math.floor(at / 50)) }],
    transform: [{ flatten: ["at", "x", "y"] }],
    width: 300,
    height: 360,
    mark: "line",
    encoding: { x: grid("x", 50), y: grid("y", 60), order: quantity("at") },
  },
  { name: "dense" },
);
const study = notebookOf(
  prose("# Title\nIntro"),
  code(),
  code(await turnableBar("errors")),
  prose("Far below.\n\n".repeat(80)),
  code(await turnableBar("far"), await turnableBar("other", ["lz", "mesh"])),
  code(
    await chartOutput(
      { ...barSpec(), encoding: { ...barSpec().encoding, y: { field: "program" } } },
      { name: "lit", highlight: "program" },
    ),
  ),
  code(dense, claimsOutput([claim("a")])),
  code(
    summaryOutput({ question: "Does it pay?", findings: Array(4).fill("It saves half. ".repeat(7)), figure: "errors" }),
  ),
);
const attack = notebookOf(
  prose(`# T ${hostile}`),
  code(
    await chartOutput(
      { ...barSpec(["lz", hostile]), title: hostile, encoding: { ...barSpec().encoding, y: { field: "program" } } },
      { name: hostile, controls: { program: { value: "lz", label: hostile }, threshold: 0.1 } },
    ),
    tableOutput([{ hostile }]),
    {
      data: { [mime.provenance]: { versions: {}, inputs: [{ kind: "machine", name: hostile, sha256: "1" }] } },
      metadata: {},
    },
    summaryOutput({ question: hostile, findings: [hostile], figure: hostile }),
  ),
);
const folder = temporaryFolders()({
  "a.ipynb": formatIpynb(study),
  "study.html": await notebookReport(study, "a"),
  "attack.html": await notebookReport(attack, "a"),
  "still.html": await notebookReport(notebookOf(code(dense)), "a"),
  "wide.html": await notebookReport(
    notebookOf(
      code(
        await chartOutput({ ...barSpec(), width: 700, title: "A title ".repeat(12) }, { name: "wide" }),
        tableOutput([
          { claim: "A sentence ".repeat(9), note: "and another ".repeat(9), count: 1e12, verdict: "holds" },
        ]),
      ),
    ),
    "a",
  ),
  "index.html": indexPage([..."abcdefghij"].map((name) => ({ name, notebook: study }))),
});

/** `trouble` gathers every request but the page's own, and all that the browser complains of. */
async function open(name: string, options: BrowserContextOptions, before?: string) {
  const page = await newPage({ offline: true, ...options });
  const address = pathToFileURL(join(folder, `${name}.html`)).href;
  const trouble: string[] = [];
  page.on("request", (request) => request.url() === address || trouble.push(request.url()));
  page.on("console", (message) => trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error.message));
  if (before) await page.addInitScript(before);
  await page.goto(address);
  return { page, trouble, headline: page.locator("header figure") };
}

async function settled(figure: Locator): Promise<Locator> {
  await figure.scrollIntoViewIfNeeded();
  await figure.and(figure.page().locator('[aria-busy="false"]')).waitFor();
  return figure;
}

const barsOf = (figure: Locator): Locator => figure.locator('svg:visible path[fill="#123456"]');
const lengthsIn = async (figure: Locator): Promise<number[]> =>
  barsOf(await settled(figure)).evaluateAll((bars: SVGPathElement[]) =>
    bars.map((bar) => Math.round(bar.getBBox().width)),
  );

async function saved(figure: Locator, label: string): Promise<Buffer> {
  const link = figure.locator("figcaption").getByText(label, { exact: true });
  const [download] = await Promise.all([figure.page().waitForEvent("download"), link.click()]);
  return readFileSync(await download.path());
}

async function tooltipAt(page: Page, x: number, y: number, byTouch: boolean): Promise<string> {
  await (byTouch ? page.touchscreen.tap(x, y) : page.mouse.move(x, y));
  return (await page.getByRole("tooltip").allInnerTexts()).join();
}

test.each([
  ["a desktop", desktop],
  ["a phone", phone],
])("on %s, the answer is on the first screen, and its controls change what is drawn and told", async (_, device) => {
  const { page, trouble, headline } = await open("study", device);
  const header = (await page.locator("header").boundingBox())!;
  expect(header.y + header.height).toBeLessThan(device.viewport.height);
  expect(await lengthsIn(headline)).toEqual([10]);
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(device.viewport.width);

  const slider = headline.getByRole("slider", { name: "Threshold" });
  const { x, y, width, height } = (await slider.boundingBox())!;
  await page.mouse.move(x + 6, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width - 2, y + height / 2, { steps: 3 });
  await page.mouse.up();
  expect(await lengthsIn(headline)).toEqual([30]);
  await (device === phone ? slider.tap() : slider.press("ArrowLeft"));
  await headline.getByRole("combobox", { name: "Program" }).selectOption("fft");
  expect(await lengthsIn(headline)).toEqual([120]);
  expect(await headline.locator("output").innerText()).toBe("0.2");

  const bar = (await barsOf(headline).boundingBox())!;
  expect(await tooltipAt(page, bar.x + bar.width - 3, bar.y + 5, device === phone)).toBe("error: 120");
  expect(await tooltipAt(page, bar.x + 2 * bar.width, bar.y + 5, device === phone)).toBe("");
  expect(trouble).toEqual([]);
});

test("charts start late and in place, share their program, and save what they show", async () => {
  const { page, trouble, headline } = await open("study", desktop);
  const [far, other, lit] = ["far", "other", "lit"].map((name) => page.locator(`#chart-${name}`));
  const picture = await saved(headline, "PNG");
  await headline.getByRole("combobox").selectOption("fft");
  expect(await lengthsIn(page.locator("#chart-errors"))).toEqual([110]);
  const [, length] = /^<svg.*h([\d.]+)v[^>]*#123456.*Program: fft/.exec(String(await saved(headline, "SVG")))!;
  expect(Number(length)).toBeCloseTo(110);
  const turned = await saved(headline, "PNG");
  expect([turned.toString("latin1", 1, 4), turned.equals(picture)]).toEqual(["PNG", false]);

  expect(await other.locator(".live").count()).toBe(0);
  const layout = (): Promise<unknown> =>
    page
      .locator("figure")
      .evaluateAll((figures: HTMLElement[]) => figures.map((one) => [one.offsetTop, one.offsetHeight]));
  const before = await layout();
  expect([await lengthsIn(far), await lengthsIn(other)]).toEqual([[110], [10]]);
  const opacities = async (): Promise<unknown[]> =>
    barsOf(await settled(lit)).evaluateAll((bars) => bars.map((bar) => bar.getAttribute("opacity") === "1"));
  expect(await opacities()).toEqual([false, false, false, true, true, true]);
  expect(await layout()).toEqual(before);

  await lit.getByRole("combobox").selectOption("all");
  expect(await opacities()).toEqual(Array(6).fill(true));
  expect(await lengthsIn(far)).toEqual([110]);

  await far.getByRole("slider").fill("0.3");
  expect(String(await saved(far, "CSV"))).toBe("program,threshold,error\nfft,0.3,130\n");
  const { params, data } = JSON.parse(String(await saved(far, "Vega-Lite")));
  expect([params.map(({ value }) => value), data.values.length]).toEqual([["fft", 0.3], 6]);
  const lines = String(await saved(page.locator("#chart-dense"), "CSV")).split("\n");
  expect([lines.length, lines[0], lines[3000]]).toEqual([3002, "at,x,y", "2999,49,59"]);
  await page.evaluate("location.hash = 'cell-3'");
  await page.locator("#cell-3").waitFor();
  expect(trouble).toEqual([]);
});

test.each([
  ["with Vega", "study", desktop],
  ["without Vega", "still", phone],
])("each vertex of a dense line has its tooltip, in a report %s", async (_, name, device) => {
  const { page, trouble } = await open(name, device);
  const figure = await settled(page.locator("#chart-dense"));
  const line = await figure.locator("svg:visible path[stroke-width='1.5']").evaluate((path: SVGPathElement) => {
    const { a, e, f } = path.getScreenCTM()!;
    return { zoom: a, left: e, top: f };
  });
  for (const x of [20, 21, 22]) {
    const text = await tooltipAt(page, line.left + 6 * x * line.zoom, line.top + 180 * line.zoom, device === phone);
    expect(text).toContain(`x: ${x}\ny: 30`);
  }
  expect(trouble).toEqual([]);
});

test("a chart that can't be redrawn keeps its picture", async () => {
  const { headline, trouble } = await open("study", desktop, "Blob.prototype.stream = undefined");
  expect(await lengthsIn(headline)).toEqual([10]);
  expect(await headline.getByRole("slider").isDisabled()).toBe(true);
  expect(trouble[0]).toContain("stays as it was stored");
});

test("hostile text stays text", async () => {
  const { page, trouble, headline } = await open("attack", phone);
  await headline.getByRole("combobox", { name: hostile }).selectOption({ label: hostile });
  // The chart is laid out again for the phone.
  expect(await lengthsIn(headline)).toEqual([expect.closeTo(110, -1)]);
  for (const place of ["h1", ".question", ".findings", ".live text", ".phaselab td", ".provenance"])
    expect((await page.locator(place).allTextContents()).join(), place).toContain(hostile);
  await barsOf(headline).tap();
  expect(await page.getByRole("tooltip").innerText()).toContain(`program: ${hostile}`);
  expect(await page.locator("main script, img").count()).toBe(0);
  expect(trouble).toEqual([]);
});

test("without scripts there are pictures, titles and data, and no controls", async () => {
  const { page, headline } = await open("study", { ...desktop, javaScriptEnabled: false });
  expect(await page.locator(":is(input, select, button):visible").count()).toBe(0);
  expect(await headline.locator(".tooltips title").textContent()).toBe("error: 10");
  const [bar, hotspot] = await Promise.all(
    [barsOf(headline), headline.locator(".tooltips rect")].map((one) => one.boundingBox()),
  );
  for (const side of ["x", "y", "width", "height"] as const) expect(hotspot![side]).toBeCloseTo(bar![side], 0);
  const spec = JSON.parse(String(gunzipSync(await saved(page.locator("#chart-dense"), "Spec and data (gzip)"))));
  expect(spec.data.values[0].at).toEqual(places);
});

test("the chart in context and print have what was chosen, and a PDF opens with the answer", async () => {
  const { page, headline } = await open("study", desktop);
  await headline.getByRole("combobox").selectOption("fft");
  await headline.getByRole("slider").fill("0.2");
  expect(await lengthsIn(page.locator("#chart-errors"))).toEqual([120]);
  await page.emulateMedia({ media: "print" });
  expect([await lengthsIn(headline), await lengthsIn(page.locator("#chart-far"))]).toEqual([[120], [110]]);

  const exporting = startCommand(folder, ["export", "a.ipynb", "--to", "pdf"], { PATH: process.env.PATH });
  expect(await exporting.finished).toMatchObject({ status: 0 });
  const text = execFileSync("pdftotext", [join(folder, "reports/a.pdf"), "-"], { encoding: "utf8" });
  expect(text).toMatch(/^Title\s+Does it pay\?.*It saves.*1 holds.*Program: lz.*Intro.*Provenance/s);
  expect(text).not.toMatch(/Save as/);
  expect(text).toMatch(/\s1\s*\f[^]*\s2\s*\f/);
});

test("on a phone, wide charts are laid out again and wide tables become cards", async () => {
  const { page, trouble } = await open("wide", phone);
  const figure = await settled(page.locator("#chart-wide"));
  const heights = await figure
    .locator("svg:visible text")
    .evaluateAll((texts: SVGTextElement[]) =>
      texts.map((text) => parseFloat(text.getAttribute("font-size")!) * text.getScreenCTM()!.a),
    );
  expect(Math.min(...heights)).toBeGreaterThan(10.5);
  const edges = await page
    .locator("td, svg:visible")
    .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().right));
  expect(Math.max(...edges)).toBeLessThanOrEqual(phone.viewport.width);
  await page.setViewportSize(desktop.viewport);
  await figure.locator(".live").waitFor({ state: "detached" });
  expect(trouble).toEqual([]);
});

test("the index has ten cards on one screen, and one column on a phone", async () => {
  const { page, trouble } = await open("index", desktop);
  expect(await page.evaluate("document.documentElement.scrollHeight")).toBe(800);
  expect(
    await page
      .locator("img")
      .evaluateAll((images: HTMLImageElement[]) => images.filter((one) => one.naturalWidth).length),
  ).toBe(10);
  await page.setViewportSize(phone.viewport);
  const lefts = await page
    .locator("article")
    .evaluateAll((cards: HTMLElement[]) => cards.map((card) => card.offsetLeft));
  expect(new Set(lefts).size).toBe(1);
  expect(trouble).toEqual([]);
});
