import { csvParse } from "d3-dsv";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CELL_LINK, claimsOf, filled, OWN_TARGETS, PAGE, PAPERS, README } from "../../.ci/results-page.js";
import { reasonsInNotebook, reasonsOf } from "../../.ci/results-page.js";
import { overridesFor, readPlan } from "../../kernel-lib/cli/results/plan.js";
import { rowsHeldBy } from "../../kernel-lib/display/chart/spec.js";
import { plannedPaper } from "../../kernel-lib/experiments/published/folder.js";
import { SIMULATOR_VERSION } from "../../kernel-lib/experiments/revisions.js";
import { paperData } from "../../kernel-lib/entry-points/papers.js";
import { claimsOf as claimsIn } from "../../kernel-lib/notebook/claims.js";
import { figuresOf } from "../../kernel-lib/notebook/figures/figures.js";
import { readExecuted } from "../../kernel-lib/notebook/latest.js";
import { Anchors } from "../../kernel-lib/notebook/report/anchors.js";
import { notebookReport } from "../../kernel-lib/notebook/report/notebook-page.js";

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const table = (folder: string, file: string) => [...csvParse(read(`data/results/${folder}/${file}.csv`))];
const page = readFileSync(PAGE, "utf8");
const NOTEBOOKS = [...Object.keys(PAPERS), ...OWN_TARGETS];

const differing = (name: string) => claimsOf(name).flatMap(({ id, verdict }) => (verdict === "differs" ? id : []));
const frozenAt = (value: string) => ({ kind: "Plan", name: "frozen at commit", value });
const thisSimulator = { kind: "Software", name: "simulator", value: String(SIMULATOR_VERSION) };

describe.each(Object.keys(PAPERS))("the results of %s", (name) => {
  test("are from this simulator, on the published recordings", () => {
    const scale = { kind: "Parameter", name: "scale", value: '"published"' };
    const expected = [thisSimulator, scale, frozenAt(plannedPaper(name).frozenAt)];
    expect(table(`published/${name}`, "provenance")).toEqual(expect.arrayContaining(expected));
  });

  test("are those that its notebook shows", () => {
    const outcomes = (claims) =>
      claims.flatMap(({ id, measured, verdict }) => [id, String(measured).replace(/^'/, ""), verdict]);
    const shown = claimsIn(readExecuted(name).notebook);
    expect(outcomes(claimsOf(name)), "refresh them with: npm run results").toEqual(outcomes(shown));
  });

  test("have a reason in the notebook for each difference and no other claim, which says whose it is", () => {
    const reasons = reasonsInNotebook(name);
    expect(reasons.flatMap(({ ids }) => ids).sort()).toEqual(differing(name).sort());
    expect(reasons.filter(({ whose }) => whose === undefined)).toEqual([]);
  });
});

describe.each(OWN_TARGETS)("the results of %s", (name) => {
  test("are from this simulator, under the frozen plan", () => {
    const plan = readPlan();
    const planned = plan.notebooks[name];
    const provenance = table(`debian/${name}`, "provenance");
    // The shoot-out was published with a later commit than its true freeze, which the plan has since been given.
    const commit = name === "shootout" ? "3394733" : (planned.frozenAt ?? plan.frozenAt);
    expect(provenance).toEqual(expect.arrayContaining([thisSimulator, frozenAt(commit)]));
    const bare = (text) => text.replace(/[" ]/g, "");
    for (const [parameter, value] of overridesFor(planned))
      expect(bare(provenance.find((row) => row.kind === "Parameter" && row.name === parameter)!.value)).toBe(
        bare(value),
      );
  });

  test("have a reason on the page for each difference, whose measurements all name their cell", () => {
    const reasons = reasonsOf(page, name);
    expect(reasons.flatMap(({ ids }) => ids).sort()).toEqual(differing(name).sort());
    for (const { text } of reasons) {
      expect(text).toMatch(/^\*\*(The method|The programs|Ours)/);
      const bare = text.replace(CELL_LINK, "").replace(/\]\([^)]*\)/g, "");
      expect(bare.match(/\d+(?:[.,]\d+)+|\d+[%×]/g), text).toBeNull();
    }
  });
});

test.each(NOTEBOOKS)("the results of %s are of today's claims, under today's rules", (name) => {
  const filed = paperData<{ claims }>(name).claims;
  const expected = filed.map(({ id, claim, rule }) => ({ id, claim, rule: expect.stringContaining(rule) }));
  expect(claimsOf(name)).toMatchObject(expected);
});

test("the report of the results has today's tables", () => {
  const { spec } = figuresOf(readExecuted("results").notebook).find(({ name }) => name === "verdicts")!;
  const outcome = ({ claim, measured, verdict }) => [claim, String(measured).replace(/^'/, ""), verdict];
  const expected = NOTEBOOKS.flatMap(claimsOf).map(outcome);
  expect(rowsHeldBy(spec!).map(outcome).sort(), "refresh it with: npm run results:page").toEqual(expected.sort());
});

test.each(["coasts", "ar-vs-smarts"])("each claim of %s links to where its own numbers can be seen", (name) => {
  const { notebook } = readExecuted(name);
  const anchors = new Anchors(notebook);
  const numbersIn = (text: string) =>
    (text.match(/(?<![\w.])\d[\d,]*(\.\d+)?/g) ?? []).map((one) => one.replaceAll(",", ""));
  for (const { id, figure, measured } of claimsIn(notebook)) {
    const [{ data }] = [...anchors.ids].find(([, anchor]) => anchors.linkTo(figure).includes(`"#${anchor}"`))!;
    const shown = numbersIn(String(data["image/svg+xml"] ?? data["text/html"]).replace(/<[^>]*>/g, " "));
    for (const number of numbersIn(String(measured)))
      expect(
        shown.map((one) => Number(one).toFixed(number.split(".")[1]?.length)),
        id,
      ).toContain(number);
  }
});

test("the report of the results opens with the five papers, and links to its neighbours' evidence", async () => {
  const neighbours = new Map([["coasts", readExecuted("coasts").notebook]]);
  const html = await notebookReport(readExecuted("results").notebook, "results", neighbours);
  expect(html.slice(0, html.indexOf("</header>"))).toMatch(
    /href="index.html"[^]*PGSS[^]*HLS[^]*COASTS[^]*differs[^]*AR[^]*BBDA/,
  );
  expect(html).toContain('href="coasts.html#chart-speedups"');
  expect(html).toContain("See the notebook pgss");
  expect(html.match(/<small>Rule: /g)).toHaveLength(NOTEBOOKS.flatMap(claimsOf).length);
});

test.each([PAGE, README])("%s is what data/results/ makes of it", (url) => {
  const text = readFileSync(url, "utf8");
  expect(text).toContain(url === README ? "<!-- headlines -->" : "<!-- summary -->");
  expect(text, "refresh it with: node .ci/results-page.js").toBe(filled(text));
});

test("a figure is taken from the one cell that it names, in the style that it had", () => {
  const { instructions } = table("ar-vs-smarts", "truth").find(({ program }) => program === "lz")!;
  const link = (text: string, where = "program=lz ") =>
    `[${text}](../data/results/ar-vs-smarts/truth.csv "${where}→ instructions")`;
  expect(filled(link("1"))).toBe(link(Number(instructions).toLocaleString("en-US")));
  expect(filled(link("−0.0%"))).toBe(link(`+${(100 * Number(instructions)).toLocaleString("en-US")}.0%`));
  expect(() => filled(link("1", ""))).toThrow("names 13 rows");
});
