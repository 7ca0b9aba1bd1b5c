import { posix } from "node:path";
import { sum } from "simple-statistics";
import { formatColumn, type FormattedColumn } from "../display/format-column.js";
import { tableText } from "../display/table-layout.js";
import type { CodeRow, CodeUnit } from "../experiments/by-code/rows.js";
import { STACK_PARTS } from "../model/cpi-stack.js";
import type { Machine } from "../timing/machine-type.js";

/** `loads` and `branches` are counters. */
export const JSON_KEYS: Record<CodeUnit, string> = {
  function: "functions",
  load: "loadSites",
  branch: "branchSites",
};

const PLURALS: Record<CodeUnit, string> = { function: "functions", load: "loads", branch: "branches" };
const MOST_ROWS = 15;
const LONGEST_NAME = 44;

type Count = "instructions" | "cycles" | "l1iMisses" | "l1dMisses" | "l2Misses" | "l3Misses" | "mispredictions";

/** The rows with most cycles, and one for all the rest. */
export function printByCode(rows: readonly CodeRow[], by: CodeUnit, machine: Machine): void {
  const shown = rows.filter(({ address }) => address !== null).slice(0, MOST_ROWS);
  const rest = rows.slice(shown.length);
  const groups = [...shown.map((row) => [row]), ...(rest.length > 0 ? [rest] : [])];
  const totals = (name: Count): number[] => groups.map((group) => sum(group.map((row) => row[name])));
  const counts = (title: string, name: Count): FormattedColumn => formatColumn(title, totals(name));
  const texts = (title: string, textOf: (row: CodeRow) => string | null, ofRest: string = ""): FormattedColumn[] => {
    const cells = groups.map((group) => (group === rest ? ofRest : (textOf(group[0]) ?? "")));
    return cells.some((cell) => cell !== "") ? [formatColumn(title, cells)] : [];
  };
  const [cycles, instructions] = [totals("cycles"), totals("instructions")];
  const shares = cycles.map((ofGroup) => ofGroup / sum(cycles));
  const cpis = cycles.map((ofGroup, index) => ofGroup / instructions[index]);
  const severalFiles = new Set(shown.map(({ file }) => file)).size > 1;

  // A name that is no symbol has the file and the address in it already.
  const columns = [
    ...texts(by, ({ shortName }) => shortened(shortName), "(the rest)"),
    counts("cycles", "cycles"),
    formatColumn("share", shares, ".1%"),
    counts(by === "function" ? "instructions" : "runs", "instructions"),
    formatColumn(by === "function" ? "CPI" : "cycles each", cpis, ".2f"),
    ...(by === "function" ? [counts("L1I", "l1iMisses")] : []),
    ...(by !== "branch" ? [counts("L1D", "l1dMisses"), counts("L2", "l2Misses")] : []),
    ...(by !== "branch" && machine.l3 ? [counts("L3", "l3Misses")] : []),
    ...(by !== "load" ? [counts("mispredicted", "mispredictions")] : []),
    formatColumn("largest part", groups.map(largestPart)),
    ...(severalFiles ? texts("file", ({ file, symbol }) => symbol && file) : []),
    ...(by === "function" ? [] : texts("address", ({ address, symbol }) => symbol && address)),
    ...texts("source", ({ source }) => source && posix.basename(source)),
  ];
  const footer = `--json gives all the ${PLURALS[by]}, with full names and every counter and part.`;
  const caption = `Where the cycles went, by ${by}${by === "branch" ? "" : ", with the misses of each cache"}`;
  console.log(`\n${tableText({ caption, columns, footer })}`);
}

/** The end stays, since an offset is there. */
const shortened = (name: string): string => (name.length > LONGEST_NAME ? `…${name.slice(1 - LONGEST_NAME)}` : name);

function largestPart(rows: readonly CodeRow[]): string {
  const cycles = STACK_PARTS.map((part) => sum(rows.map(({ cycleStack }) => cycleStack[part])));
  const most = Math.max(...cycles);
  return most > 0 ? `${STACK_PARTS[cycles.indexOf(most)]} ${Math.round((100 * most) / sum(cycles))}%` : "";
}
