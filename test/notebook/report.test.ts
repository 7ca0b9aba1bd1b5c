import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { chartOutput } from "../../kernel-lib/display/chart/chart.js";
import { claimsOutput } from "../../kernel-lib/display/claims.js";
import { mime } from "../../kernel-lib/display/output.js";
import { summaryOutput } from "../../kernel-lib/display/summary.js";
import { tableOutput } from "../../kernel-lib/display/table.js";
import { textOutput } from "../../kernel-lib/display/text.js";
import { errorOutput } from "../../kernel-lib/notebook/format/notebook.js";
import { formatClaims } from "../../kernel-lib/notebook/claims.js";
import { markdownDocument } from "../../kernel-lib/notebook/export/markdown-document.js";
import { figuresOf } from "../../kernel-lib/notebook/figures/figures.js";
import { indexPage } from "../../kernel-lib/notebook/report/index-page.js";
import { notebookReport } from "../../kernel-lib/notebook/report/notebook-page.js";
import { compareOutputs } from "../../kernel-lib/notebook/verify/compare.js";
import { barSpec, claim, code, notebookOf, prose, quantity, turnableBar } from "./hand-made.js";

const mainOf = (html: string): string => html.slice(html.indexOf("<main>"), html.indexOf("</main>"));
const bodyOf = async (...cells) => mainOf(await notebookReport(notebookOf(...cells), "a"));
const all = (html: string, pattern: RegExp): string[] => [...html.matchAll(pattern)].map((match) => match[1]);

const plain = await chartOutput({ ...barSpec(), title: "Figure 3. Plain" });
const turnable = await turnableBar("Errors");
const summary = { question: "Does it pay?", findings: ["It saves **half**.", "It is fast."], figure: "Errors" };
const claims = claimsOutput([
  claim("a", { figure: "figure-3" }),
  claim("b", { figure: "Sizes" }),
  claim("c", { figure: "missing", verdict: "differs" }),
]);
const study = (shown = summary) =>
  notebookOf(
    prose("# Title\nIntro\n## Table sizes\n## Error\n## Error"),
    code(plain, turnable, tableOutput([{ size: 1 }], { name: "Sizes" }), claims),
    code(summaryOutput(shown)),
  );

describe("a report with a summary", async () => {
  const html = mainOf(await notebookReport(study(), "a"));

  test("opens with the answer, then the introduction and the contents, and says each once", () => {
    const landmarks = /(Title|Does it pay|<strong>half|3 claims|2 hold|1 differs|data-chart="[\w-]+"|Intro|<nav)/g;
    expect(all(html, landmarks)).toEqual([
      ...["Title", "Does it pay", "<strong>half", "3 claims", "2 hold", "1 differs", 'data-chart="errors"'],
      ...["Intro", "<nav", 'data-chart="figure-3"', 'data-chart="errors"'],
    ]);
  });

  test("has no id twice, and no link or clip path that leads nowhere", () => {
    const ids = all(html, / id="([^"]*)"/g);
    expect(ids).toEqual([...new Set(ids)]);
    expect(all(html, /url\(#([^)]*)/g).some((id) => id.startsWith("headline-"))).toBe(true);
    expect(ids).toEqual(expect.arrayContaining(all(html, /(?:href="|url\()#([^")]*)/g)));
  });

  test("links each claim to its chart or table, which claims.json does not mention", () => {
    expect(all(html, /class="evidence" href="(.*?)<\/a>/g)).toEqual([
      '#chart-figure-3">See figure 3',
      '#table-sizes">See the table',
    ]);
    expect(html).toContain('id="table-sizes"><table');
    expect(Object.keys(JSON.parse(formatClaims(study()))[0])).toEqual(["id", "paper", "measured", "verdict"]);
  });

  test("does without a headline chart that is not there", async () => {
    const header = /<header.*<\/header>/s.exec(await notebookReport(study({ ...summary, figure: "no" }), "a"))![0];
    expect(header).toContain("It is fast.");
    expect(header).not.toContain("<figure");
  });

  test("opens with it in Markdown too", () => {
    const notebook = study();
    const markdown = markdownDocument(notebook, figuresOf(notebook), "f");
    expect(markdown).toMatch(
      /^# Title\n\n### Does it pay\?\n\n- It saves.*\n- It is fast.\n\n!\[errors\].*\n\n.*2 hold, 1 differs.\n\nIntro\n/,
    );
    expect(markdown.match(/Title|Does it pay/g)).toHaveLength(2);
  });

  test.each([
    [{}, []],
    [{ findings: [summary.findings[0], "It is slow."] }, ['finding 2: stored "It is fast.", now "It is slow."']],
    [{ figure: "figure-3" }, ['the figure: stored "Errors", now "figure-3"']],
  ])("is verified, after the change %j", (change, expected) => {
    const { differences } = compareOutputs(study(), study({ ...summary, ...change }), "a");
    expect(differences).toEqual(expected.map((text) => `a: cell 3, output 1 (summary): ${text}`));
  });
});

test("with no summary, the verdicts follow the title", async () => {
  expect(await bodyOf(prose("# Title\nIntro"), code(claims))).toMatch(/Title.*href="#claims-table".*2 hold.*Intro/s);
  expect(await bodyOf(prose("Intro"))).toMatch(/<header><h1>a<\/h1><\/header>/);
});

test("code is folded, in one fold until something is shown, and open only where it failed", async () => {
  const parameters = { ...code(), metadata: { tags: ["parameters"] } };
  const unrun = { ...code(), execution_count: null };
  const html = await bodyOf(
    code(),
    parameters,
    code(textOutput("Hi")),
    code(),
    code(errorOutput("E", "no")),
    unrun,
    unrun,
  );
  expect(all(html, /(<details[^>]*>|(?<=<summary>)[^<]*|(?<=id=")cell-\d)/g)).toEqual([
    ...["<details>", "Parameters and code", "cell-1", "cell-2", "cell-3"],
    ...["<details>", "Code", "cell-4"],
    ...["<details open>", "Code", "cell-5"],
    ...["<details>", "Code (not run)", "cell-6", "cell-7"],
  ]);
  expect(html).toContain('<span class="hljs-keyword">const</span>');
});

test("Vega, with its licences, and JupyterLab's type come only with a chart that can be turned", async () => {
  const [without, live] = [await notebookReport(notebookOf(code(plain)), "a"), await notebookReport(study(), "a")];
  expect(without.length).toBeLessThan(65_000);
  for (const holder of ["University of Washington", "Mike Bostock"]) expect(live.includes(holder), holder).toBe(true);
  expect(/script-src[^"]*/.exec(live)![0]).toMatch(/^script-src( 'sha256-[^']+')+$/);
  expect(plain.data).not.toHaveProperty([mime.vegaLite5]);
  expect(turnable.data[mime.vegaLite5]).toEqual(turnable.data[mime.vegaLite]);
});

test("fifteen charts of 250 KB each make a report of under 5 MB", async () => {
  const [noise] = fc.sample(fc.noBias(fc.array(fc.nat(9999), { minLength: 45_000, maxLength: 45_000 })), {
    seed: 1,
    numRuns: 1,
  });
  const data = Array.from({ length: 100 }, (_, step) => ({
    step,
    cpi: noise.slice(450 * step, 450 * (step + 1)).map((value) => value / 1000),
  }));
  const transform = [{ flatten: ["cpi"] }, { window: [{ op: "row_number", as: "at" }] }];
  const spec = { data, transform, mark: "point", encoding: { x: quantity("at"), y: quantity("cpi") } };
  const dense = await chartOutput(spec, { controls: { step: 0 } });
  expect(JSON.stringify(dense.data[mime.vegaLite]).length).toBeGreaterThan(250_000);
  const notebook = notebookOf(code(...Array(15).fill(dense), summaryOutput({ ...summary, figure: "chart-1" })));
  expect(Buffer.byteLength(await notebookReport(notebook, "a"))).toBeLessThan(5_000_000);
});

describe("the index", () => {
  const thumbnail = ({ data }): string => Buffer.from(data["image/svg+xml"]).toString("base64");
  const cardOf = (notebook) => mainOf(indexPage([{ name: "a", notebook }]));

  test("shows a summary's chart and first finding, and the verdicts", () => {
    const card = cardOf(study());
    expect(card).toContain(thumbnail(turnable));
    expect(card).toMatch(/Title.*<strong>half.*href="a.html#claims-table".*2 hold/s);
    expect(card).not.toMatch(/It is fast|Intro/);
  });

  test("or else the first chart and paragraph, or that the run failed", () => {
    const card = cardOf(notebookOf(prose("# Title\nIntro\n\nMore"), code(plain, turnable)));
    expect(card).toContain(thumbnail(plain));
    expect(card).toContain(">Intro</p>");
    expect(cardOf(notebookOf(code(errorOutput("E", "no"))))).toMatch(/incomplete.*a.html#cell-1/);
  });

  test("starts with the overviews and the papers", () => {
    const names = ["zeta", "shootout", "alpha", "pgss", "tour", "results"];
    const html = indexPage(names.map((name) => ({ name, notebook: notebookOf() })));
    expect(all(html, /href="(\w+).html"/g)).toEqual(["results", "tour", "pgss", "shootout", "alpha", "zeta"]);
  });
});

test("users' text stays text everywhere in a report and in the index", async () => {
  const pieces = ["<script>", "</script>", "<img src=x ", "<img src=x>", "<kbd>", "<!--", "-->", ...'"`$\na', "# "];
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: fc.constantFrom(...pieces), minLength: 1 }), async (text) => {
      const fields = { claim: text, paper: text, measured: text, rule: text, note: text, figure: text };
      const shown = code(
        { output_type: "stream", name: "stdout", text },
        textOutput(text),
        tableOutput([{ text }], { name: text }),
        claimsOutput([claim(text, fields)]),
        summaryOutput({ question: `${text}?`, findings: [`${text}.`] }),
        ...(text.length % 2 ? [errorOutput(text, text)] : []),
      );
      const notebook = notebookOf(prose(text), { ...shown, source: `${text};` });
      const report = await notebookReport(notebook, text);
      const written = /<title>.*?<\/title>/s.exec(report)![0] + mainOf(report) + indexPage([{ name: text, notebook }]);
      expect(written).not.toMatch(/<script|<img|<!--/);
    }),
    { numRuns: 300 },
  );
});
