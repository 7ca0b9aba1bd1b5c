import { csvParse, csvParseRows } from "d3-dsv";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { SIMULATOR_VERSION } from "../../kernel-lib/experiments/revisions.js";
import { paperData } from "../../kernel-lib/index.js";
import { bundledNotebooks } from "../../kernel-lib/notebook/source.js";

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const table = (name: string, file: string) => [...csvParse(read(`data/results/${name}/${file}.csv`))];
const tableRows = (text: string) =>
  (text.match(/^\| .*/gm) ?? []).slice(1).map((line) =>
    line
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
const [summary, ...sections] = read("docs/results.md").split(/^## /m);

/** Whether a figure such as 6.2% or 48,811 is a value of the files, rounded, or is written out in one. */
function isAmong(figure: string, cells: string[]) {
  const digits = figure.replace(/[,%×]/g, "");
  const [factor, decimals] = [figure.endsWith("%") ? 100 : 1, digits.split(".")[1]?.length ?? 0];
  return cells.some((cell) =>
    Number.isNaN(Number(cell))
      ? figuresIn(cell).includes(figure)
      : Math.abs(factor * Number(cell)).toFixed(decimals) === digits,
  );
}

const figuresIn = (text: string): string[] => text.match(/\d+(?:[.,]\d+)+[%×]?|\d+[%×]/g) ?? [];

test.each(bundledNotebooks())("the results of %s are from this simulator at ref", (name) => {
  expect(table(name, "provenance")).toEqual(
    expect.arrayContaining([
      { kind: "Format", name: "tables", value: "1" },
      { kind: "Software", name: "simulator", value: String(SIMULATOR_VERSION) },
      { kind: "Parameter", name: "scale", value: '"ref"' },
    ]),
  );
});

describe.each(["ar-vs-smarts", "pgss", "coasts", "bbda", "hls", "shootout"])("docs/results.md on %s", (name) => {
  const claims = table(name, "claims");
  const section = sections.find((text) => text.includes(`results/${name}/claims.csv`)) ?? "";
  const rows = tableRows(section);
  const reasons = section.split(/^\d+\. /m).slice(1);

  test("has every claim, under the rule that was fixed, with its figures and verdict", () => {
    expect(claims).toMatchObject(paperData(name).claims);
    expect(rows.map((row) => [...row.slice(0, 3), row[3].replace(/\*| \(\d+\)/g, "")])).toEqual(
      claims.map(({ claim, paper, measured, verdict }) => [claim, paper, measured.replace(/^'/, ""), verdict]),
    );
  });

  test("counts the verdicts", () => {
    const counts = ["holds", "differs"].map((wanted) => claims.filter(({ verdict }) => verdict === wanted).length);
    expect(
      tableRows(summary)
        .find(([link]) => link.includes(`\`${name}\``))
        ?.slice(1),
    ).toEqual(counts.map(String));
  });

  test("has a reason for each difference, whose figures are in the files that it links to", () => {
    const cited = rows.filter((row) => row[3].includes("differs")).map((row) => Number(/\d+/.exec(row[3])));
    expect(new Set(cited)).toEqual(new Set(reasons.map((_, index) => index + 1)));
    for (const reason of reasons) {
      const files = reason.match(/data\/results\/[^)]+/g) ?? [];
      expect(files.length > 0 || reason.startsWith("Conjecture"), reason).toBe(true);
      const cells = files.flatMap((file) => csvParseRows(read(file)).flat());
      expect(
        figuresIn(reason).filter((figure) => !isAmong(figure, cells)),
        reason,
      ).toEqual([]);
    }
  });
});
