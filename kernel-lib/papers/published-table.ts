// The tables in data/results/. docs/results.md describes them.
import { autoType, csvParse } from "d3-dsv";
import { existsSync, readFileSync } from "node:fs";
import { aChoiceOf, requireValue } from "../base/schemas.js";

/**
 * The published recordings, on which the papers' notebooks run by default; the Debian suite with the inputs of seed 1; or
 * the programs that come with Phaselab. All are at scale "ref".
 */
export type PublishedSuite = "published" | "debian" | "bundled";

const FOLDERS: Record<PublishedSuite, URL> = {
  published: new URL("../../data/results/published/", import.meta.url),
  debian: new URL("../../data/results/debian/", import.meta.url),
  bundled: new URL("../../data/results/", import.meta.url),
};

/** The text of a published table, or undefined if there is none. */
export function publishedText(suite: PublishedSuite, notebook: string, table: string): string | undefined {
  requireValue("publishedTable: suite", suite, aChoiceOf(Object.keys(FOLDERS)));
  const file = new URL(`${encodeURIComponent(notebook)}/${encodeURIComponent(table)}.csv`, FOLDERS[suite]);
  return existsSync(file) ? readFileSync(file, "utf8") : undefined;
}

/**
 * The rows of a table that a notebook gave at full length, as published with Phaselab; none if it has not been run on
 * that suite. Nothing is simulated.
 *
 * @example publishedTable("bundled", "coasts", "speedups")
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as in Arquero, a table's columns have no types
export function publishedTable(suite: PublishedSuite, notebook: string, table: string): Record<string, any>[] {
  // An export puts an apostrophe before text that a spreadsheet would run.
  const unguarded = (row: object): Record<string, string> =>
    Object.fromEntries(Object.entries(row).map(([column, cell]) => [column, cell.replace(/^'(?=\s*[=+\-@])/, "")]));
  return [...csvParse(publishedText(suite, notebook, table) ?? "", (row) => autoType(unguarded(row)))] as never;
}
