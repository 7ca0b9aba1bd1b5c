import { csvParse } from "d3-dsv";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CELL_LINK, claimsOf, columnsOf, filled, NOTEBOOKS, PAGE, reasonsOf, SUITES } from "../../.ci/results-page.js";
import { overridesFor, readPlan } from "../../kernel-lib/cli/results/plan.js";
import { SIMULATOR_VERSION } from "../../kernel-lib/experiments/revisions.js";
import { paperData } from "../../kernel-lib/index.js";
import { rowsHeldBy } from "../../kernel-lib/display/chart/spec.js";
import { figuresOf } from "../../kernel-lib/notebook/figures/figures.js";
import { bundledNotebooks, readExecuted } from "../../kernel-lib/notebook/source.js";

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const table = (name: string, file: string) => [...csvParse(read(`data/results/${name}/${file}.csv`))];
const page = readFileSync(PAGE, "utf8");

const onDebian = Object.keys(readPlan().notebooks).filter((name) => claimsOf(name, SUITES[0]).length > 0);
const simulating = bundledNotebooks().filter((name) => name !== "results");

test.each(onDebian)("the results of %s on the Debian suite are those of the frozen plan", (name) => {
  const plan = readPlan();
  const provenance = table(`debian/${name}`, "provenance");
  expect(provenance).toContainEqual({
    kind: "Plan",
    name: "frozen at commit",
    value: plan.notebooks[name].frozenAt ?? plan.frozenAt,
  });
  const bare = (text) => text.replace(/[" ]/g, "");
  for (const [parameter, value] of overridesFor(plan.notebooks[name]))
    expect(bare(provenance.find((row) => row.kind === "Parameter" && row.name === parameter)!.value)).toBe(bare(value));
  for (const file of plan.notebooks[name].byProgram) expect(table(`debian/${name}`, file)[0]).toHaveProperty("program");
});

test("the report of the results has today's tables", () => {
  const { spec } = figuresOf(readExecuted("results").notebook).find(({ name }) => name === "verdicts")!;
  const drawn = rowsHeldBy(spec!).map(({ claim, measured, verdict }) => [claim, String(measured), verdict]);
  const published = NOTEBOOKS.flatMap((name) => columnsOf(name).flatMap((suite) => claimsOf(name, suite)));
  const expected = published.map(({ claim, measured, verdict }) => [claim, measured, verdict]);
  expect(drawn.sort(), "refresh it with: npm start -- results --update").toEqual(expected.sort());
});

test.each([...simulating, ...onDebian.map((name) => `debian/${name}`)])(
  "the results of %s are from this simulator at ref",
  (name) => {
    expect(table(name, "provenance")).toEqual(
      expect.arrayContaining([
        { kind: "Format", name: "tables", value: "1" },
        { kind: "Software", name: "simulator", value: String(SIMULATOR_VERSION) },
        { kind: "Parameter", name: "scale", value: '"ref"' },
      ]),
    );
  },
);

test("docs/results.md is what data/results/ makes of it", () => {
  expect(page, "refresh it with: node .ci/results-page.js").toBe(filled(page));
});

test("a figure is taken from the one cell that it names, in the style that it had", () => {
  const { instructions } = table("ar-vs-smarts", "truth").find(({ program }) => program === "lz")!;
  const link = (text: string, where = "program=lz ") =>
    `[${text}](../data/results/ar-vs-smarts/truth.csv "${where}→ instructions")`;
  expect(filled(link("1"))).toBe(link(Number(instructions).toLocaleString("en-US")));
  expect(filled(link("−0.0%"))).toBe(link(`+${(100 * Number(instructions)).toLocaleString("en-US")}.0%`));
  expect(() => filled(link("1", ""))).toThrow("names 13 rows");
});

describe.each(NOTEBOOKS)("the results of %s", (name) => {
  const claims = columnsOf(name).flatMap((suite) =>
    claimsOf(name, suite).map((row) => ({ ...row, id: suite.prefix + row.id })),
  );
  const reasons = reasonsOf(page, name);

  test("are of today's claims, under today's rules", () => {
    const filed = paperData<{ claims }>(name).claims;
    expect(columnsOf(name)).toContain(SUITES[1]);
    const expected = columnsOf(name).flatMap(({ prefix }) =>
      filed.map(({ id, claim, rule }) => ({ id: prefix + id, claim, rule: expect.stringContaining(rule) })),
    );
    expect(claims).toMatchObject(expected);
  });

  test("have a reason for each difference, and none for a claim that holds", () => {
    const idsThat = (wanted: string) => claims.filter(({ verdict }) => verdict === wanted).map(({ id }) => id);
    const explained = reasons.flatMap(({ ids }) => ids);
    expect(explained).toEqual(expect.arrayContaining(idsThat("differs")));
    expect([...idsThat("differs"), ...idsThat("needs a larger scale")]).toEqual(expect.arrayContaining(explained));
  });

  test("have reasons that say whose they are, and whose measurements all name their cell", () => {
    for (const { text } of reasons) {
      expect(text).toMatch(/^\*\*(The method|The programs|Ours|Length)/);
      const bare = text.replace(CELL_LINK, "").replace(/\]\([^)]*\)|paper's\s+\S+/g, "");
      expect(bare.match(/\d+(?:[.,]\d+)+|\d+[%×]/g), text).toBeNull();
    }
  });
});

test("at most four reasons are guesses", () => {
  const reasons = NOTEBOOKS.flatMap((name) => reasonsOf(page, name));
  const guesses = reasons.filter(({ text }) => /conjecture|unexplained/i.test(text) || !text.includes("data/results/"));
  expect(guesses.length).toBeLessThanOrEqual(4);
});
