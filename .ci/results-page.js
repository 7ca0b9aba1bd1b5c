// Fills the tables of README.md and docs/results.md from data/results/. Each page is its own template.
import { csvParse } from "d3-dsv";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const PAGE = new URL("../docs/results.md", import.meta.url);
export const README = new URL("../README.md", import.meta.url);

/** Each paper's name, and the claim that is its headline. */
export const PAPERS = {
  pgss: { name: "PGSS", headline: "less-than-smarts" },
  hls: { name: "HLS", headline: "final-error" },
  coasts: { name: "COASTS", headline: "coasts-speedup" },
  "ar-vs-smarts": { name: "AR", headline: "like-smarts" },
  bbda: { name: "BBDA", headline: "one-period-ipc" },
};
export const OWN_TARGETS = ["shootout", "design-space"];

/** A link whose title names a cell: `[2.2%](../data/results/a/b.csv "column=value; column=value → column")`. */
export const CELL_LINK = /\[([^\]]*)\]\((\.\.\/data\/results\/[^ )]+) "([^"]*)→ ([^"]+)"\)/g;
const GENERATED = /(<!-- (headlines|summary|claims) ?(\S*) -->\n)[^]*?(<!-- end -->)/g;

const read = (path) => readFileSync(new URL(path, PAGE), "utf8");
const rowsOf = (path) => [...csvParse(read(path))];
/** Without the guard that keeps a spreadsheet from running it. */
const textOf = (cell) => cell.replace(/^'/, "");

const folderOf = (notebook) => `../data/results/${OWN_TARGETS.includes(notebook) ? "debian" : "published"}/${notebook}`;
export const claimsOf = (notebook) => rowsOf(`${folderOf(notebook)}/claims.csv`);

/** A paper's reasons are cells of its notebook, tagged with the ids of their claims. */
export function reasonsInNotebook(notebook) {
  const cells = read(`../notebooks/${notebook}.ts`).split(/^\/\/ %%/m);
  return cells.flatMap((text) => {
    const ids = [...text.split("\n")[0].matchAll(/"reason:([\w-]+)"/g)].map(([, id]) => id);
    const whose = /\*\*The difference is (the paper's|the method's|the programs'|ours)/.exec(
      text.replaceAll("\n// ", " "),
    )?.[1];
    return ids.length > 0 ? { ids, whose } : [];
  });
}

/** The numbered reasons for one of our own targets, each of which starts with the ids of its claims in a comment. */
export function reasonsOf(page, notebook) {
  const section = page.split(/^#+ /m).find((text) => text.includes(`<!-- claims ${notebook} -->`));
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

const table = (header, rows) =>
  [header, header.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |\n`).join("");

const marked = (verdict) => (verdict === "differs" ? "**differs**" : verdict);

function headlineRow([notebook, { name, headline }]) {
  const { claim, paper, measured, verdict } = claimsOf(notebook).find(({ id }) => id === headline);
  const [{ "what it takes": takes }] = rowsOf(`${folderOf(notebook)}/headline.csv`);
  return [name, `${claim}: ${paper}`, textOf(measured), marked(verdict), takes];
}

function summaryRow([notebook, { name }]) {
  const claims = claimsOf(notebook);
  const idsThat = (wanted) => claims.filter(({ verdict }) => verdict === wanted).map(({ id }) => id);
  const reasons = reasonsInNotebook(notebook);
  const owners = idsThat("differs").map((id) => reasons.find(({ ids }) => ids.includes(id))?.whose);
  const whose = [...new Set(owners)].map((owner) => `${owners.filter((one) => one === owner).length} ${owner}`);
  const others = claims.length - idsThat("holds").length - owners.length;
  const links = `[${name}](../notebooks/${notebook}.ipynb) ([claims](${folderOf(notebook)}/claims.csv))`;
  return [links, idsThat("holds").length, owners.length, others, whose.join(", ")];
}

function ownRow({ id, claim, paper, measured, verdict }, reasons) {
  const cited = reasons.filter(({ ids }) => ids.includes(id)).map(({ number }) => ` (${number})`);
  return [claim, paper, textOf(measured), marked(verdict) + cited.join("")];
}

const TABLES = {
  headlines: () =>
    table(["paper", "its claim", "here", "verdict", "what it takes"], Object.entries(PAPERS).map(headlineRow)),
  summary: () =>
    table(
      ["paper", "hold", "differ", "no verdict", "whose the differences are"],
      Object.entries(PAPERS).map(summaryRow),
    ),
  claims: (notebook, page) =>
    table(
      ["claim", "target", "here", "verdict"],
      claimsOf(notebook).map((claim) => ownRow(claim, reasonsOf(page, notebook))),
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

if (process.argv[1] === fileURLToPath(import.meta.url))
  for (const page of [PAGE, README]) writeFileSync(page, filled(readFileSync(page, "utf8")));
