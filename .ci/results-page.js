// Fills docs/results.md from data/results/. The page is its own template; its last section says how.
import { csvParse } from "d3-dsv";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const PAGE = new URL("../docs/results.md", import.meta.url);
const OWN_TARGETS = ["shootout", "design-space"];
export const NOTEBOOKS = ["ar-vs-smarts", "pgss", "coasts", "bbda", "hls", ...OWN_TARGETS];
const VERDICTS = ["holds", "differs", "needs a larger scale"];

/** A link whose title names a cell: `[2.2%](../data/results/a/b.csv "column=value; column=value → column")`. */
export const CELL_LINK = /\[([^\]]*)\]\((\.\.\/data\/results\/[^ )]+) "([^"]*)→ ([^"]+)"\)/g;
const GENERATED = /(<!-- (headlines|summary|claims|changes) ?(\S*) -->\n)[^]*?(<!-- end -->)/g;

const read = (path) => readFileSync(new URL(path, PAGE), "utf8");
const rowsOf = (path) => [...csvParse(read(path))];
/** Without the guard that keeps a spreadsheet from running it. */
const textOf = (cell) => cell.replace(/^'/, "");

/** Each suite's heading, its folder, and what its claims' ids start with in a reason. */
export const SUITES = [
  { heading: "Debian suite", folder: "../data/results/debian", prefix: "debian:" },
  { heading: "bundled suite", folder: "../data/results", prefix: "" },
];
/** The plan's `pgss-long`, which only PGSS's tables have a column for. */
const LONG = { heading: "two of Debian's at 10^11", folder: SUITES[0].folder, suffix: "-long", prefix: "long:" };
const COLUMNS = [SUITES[0], LONG, SUITES[1]];
const HEADLINES = {
  pgss: ["PGSS's saving", "less-than-smarts"],
  hls: ["The top of the HLS ladder", "final-error"],
  coasts: ["COASTS's speedup", "coasts-speedup"],
  "ar-vs-smarts": ["AR against SMARTS", "like-smarts"],
  bbda: ["BBDA's one period", "one-period-ipc"],
};

/** None if the notebook has not been run on that suite. */
export function claimsOf(notebook, { folder, suffix = "" }) {
  const path = `${folder}/${notebook}${suffix}/claims.csv`;
  return existsSync(new URL(path, PAGE)) ? rowsOf(path) : [];
}
export const columnsOf = (notebook) => COLUMNS.filter((column) => claimsOf(notebook, column).length > 0);
const fileOf = (notebook) => JSON.parse(read(`../data/claims/${notebook}.json`));

/** A notebook's numbered reasons, each of which starts with the ids of its claims in a comment. */
export function reasonsOf(page, notebook) {
  const section = page.split(/^## /m).find((text) => text.includes(`<!-- claims ${notebook} -->`));
  return [...section.matchAll(/^(\d+)\. <!-- (.*?) --> (.*(?:\n {3}.*)*)/gm)].map(([, number, ids, text]) => ({
    number,
    ids: ids.split(" "),
    text,
  }));
}

function cellIn(path, where, column) {
  const tests = where.split(";").flatMap((test) => (test.trim() ? [test.trim().split(/=(.*)/)] : []));
  const rows = rowsOf(path).filter((row) => tests.every(([key, value]) => row[key] === value));
  if (rows.length !== 1 || rows[0][column] === undefined)
    throw new Error(`${path}: "${where}→ ${column}" must name one cell, and names ${rows.length} rows`);
  return textOf(rows[0][column]);
}

/** A number keeps the decimals, the sign and the unit of the text that it replaces. */
function inStyleOf(old, cell) {
  if (cell === "" || Number.isNaN(Number(cell))) return cell;
  const [, sign, decimals = "", unit] = /^([±+−]?)[\d,]+(?:\.(\d+))?(.*)$/.exec(old);
  const value = Number(cell) * (unit === "%" ? 100 : 1);
  const digits = { minimumFractionDigits: decimals.length, maximumFractionDigits: decimals.length };
  return `${value < 0 ? "−" : sign.replace("−", "+")}${Math.abs(value).toLocaleString("en-US", digits)}${unit}`;
}

const table = (header, alignment, rows) =>
  [`| ${header.join(" | ")} |`, `|${alignment.join("|")}|`, ...rows.map((row) => `| ${row.join(" | ")} |`), ""].join(
    "\n",
  );

/** Our figure for a claim on a suite, its verdict, and with `page` what it lacks and the numbers of its reasons. */
function outcome(notebook, id, suite, page) {
  const row = claimsOf(notebook, suite).find((claim) => claim.id === id);
  if (row === undefined) return "not run yet";
  const { measured, verdict, rule, note } = row;
  const reasons = page ? reasonsOf(page, notebook).filter(({ ids }) => ids.includes(suite.prefix + id)) : [];
  const cited = reasons.length > 0 ? ` (${reasons.map(({ number }) => number).join(", ")})` : "";
  const needs = page && note.startsWith("Here:") ? `, ${/Needs (.*?)(?:\. Changed|$)/.exec(rule)[1]}` : "";
  return `${textOf(measured)}: ${verdict === "differs" ? "**differs**" : verdict}${needs}${cited}`;
}

const plainTable = (header, rows) => table(header, Array(header.length).fill("---"), rows);
const headings = (suites) => suites.map(({ heading }) => heading);

/** A notebook's row for the two suites, and under it one for the longer runs if it has those. */
function rowsWithLong(notebook, start, cellOf) {
  const long = [`… on ${LONG.heading}`, ...start.slice(1).fill(""), cellOf(LONG), ""];
  return [[...start, ...SUITES.map(cellOf)], ...(columnsOf(notebook).includes(LONG) ? [long] : [])];
}

const TABLES = {
  headlines: () =>
    plainTable(
      ["", "claim", "the paper", ...headings(SUITES)],
      Object.entries(HEADLINES).flatMap(([notebook, [name, id]]) => {
        const { claim, paper } = fileOf(notebook).claims.find((one) => one.id === id);
        return rowsWithLong(notebook, [name, claim, paper], (suite) => outcome(notebook, id, suite));
      }),
    ),
  summary: () =>
    plainTable(
      ["hold / differ / need a larger scale", ...headings(SUITES)],
      NOTEBOOKS.flatMap((notebook) =>
        rowsWithLong(notebook, [`\`${notebook}\``], (suite) => {
          const claims = claimsOf(notebook, suite);
          const counts = VERDICTS.map((wanted) => claims.filter(({ verdict }) => verdict === wanted).length);
          return claims.length > 0 ? counts.join(" / ") : "not run yet";
        }),
      ),
    ),
  claims(notebook, page) {
    const suites = columnsOf(notebook);
    const rows = fileOf(notebook).claims.map(({ id, claim, paper, changed = [], restsOn }) => {
      const marks = `${changed.some((change) => change !== "scale") ? " †" : ""}${restsOn ? " ‡" : ""}`;
      return [claim + marks, paper, ...suites.map((suite) => outcome(notebook, id, suite, page))];
    });
    return plainTable(["claim", OWN_TARGETS.includes(notebook) ? "target" : "the paper", ...headings(suites)], rows);
  },
  changes: () =>
    table(
      ["notebook", "change", "paper's section", "now", "before"],
      Array(5).fill("---"),
      NOTEBOOKS.flatMap((notebook) =>
        Object.entries(fileOf(notebook).changes ?? {})
          .filter(([change]) => change !== "scale")
          .map(([change, { section, now, before }]) => [`\`${notebook}\``, `\`${change}\``, section, now, before]),
      ),
    ),
};

export const filled = (page) =>
  page
    .replace(GENERATED, (_, start, kind, notebook, end) => `${start}\n${TABLES[kind](notebook, page)}\n${end}`)
    .replace(
      CELL_LINK,
      (_, old, path, where, column) =>
        `[${inStyleOf(old, cellIn(path, where, column))}](${path} "${where}→ ${column}")`,
    );

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(PAGE, filled(readFileSync(PAGE, "utf8")));
