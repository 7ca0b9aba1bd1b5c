import type { Claim } from "../../display/claims.js";
import { mime, type OutputMetadata } from "../../display/output.js";
import type { Row } from "../../display/rows.js";
import type { Summary } from "../../display/summary.js";
import type { StoredTable } from "../../display/table.js";
import { dataSets } from "../figures/data-sets.js";
import type { Cell } from "../format/notebook.js";

/** A table, chart, sentence, summary or claims table, reduced to what must repeat. */
export interface Result {
  kind: "table" | "chart" | "text" | "claims" | "summary";
  /** Each value as JSON, by a description of its place. */
  values: Map<string, string>;
  /** What was left out of `values` as wall-clock time: everything, or these columns or claims. */
  wallClock: true | readonly string[];
}

type Entry = [place: string, value: unknown];

export function resultsOf({ outputs }: Cell): Result[] {
  return outputs.flatMap((output) => {
    if (!("data" in output) || !output.metadata.phaselab) return [];
    const { data } = output;
    const { wallClock } = output.metadata.phaselab as OutputMetadata;
    const timed = Array.isArray(wallClock) ? wallClock : [];
    const result = (kind: Result["kind"], entries: Entry[], leftOut: readonly string[] = timed): Result => ({
      kind,
      values: new Map(wallClock === true ? [] : entries.map(([place, value]) => [place, JSON.stringify(value)])),
      wallClock: wallClock === true || leftOut,
    });

    if (mime.table in data) return result("table", tableEntries(data[mime.table] as StoredTable, timed));
    if (mime.vegaLite in data) return result("chart", chartEntries(data[mime.vegaLite] as Row, timed));
    if (mime.summary in data) return result("summary", summaryEntries(data[mime.summary] as Summary));
    if (!(mime.claims in data)) return result("text", [["the text", data["text/plain"]]]);
    const { claims } = data[mime.claims] as { claims: Claim[] };
    const timedClaims = claims.filter((claim) => claim.wallClock).map(({ id }) => id);
    return result("claims", claims.filter((claim) => !claim.wallClock).flatMap(claimEntries), timedClaims);
  });
}

function tableEntries({ columns, rows, rowCount, sha256 }: StoredTable, timed: readonly string[]): Entry[] {
  const objects = rows.map((row) => Object.fromEntries(columns.map((column, index) => [column, row[index]])));
  return [["the number of rows", rowCount], ...rowEntries(objects, timed, ""), ["the hash of all rows", sha256]];
}

function chartEntries(spec: Row, timed: readonly string[]): Entry[] {
  return dataSets(spec).flatMap(({ rows }, index, all): Entry[] => {
    const prefix = all.length > 1 ? `data set ${index + 1}, ` : "";
    return [[`${prefix}the number of rows`, rows.length], ...rowEntries(rows, timed, prefix)];
  });
}

function summaryEntries({ question, findings, figure }: Summary): Entry[] {
  const numbered = findings.map((finding, index): Entry => [`finding ${index + 1}`, finding]);
  return [["the question", question], ...numbered, ["the figure", figure]];
}

function claimEntries({ id, ...claim }: Claim): Entry[] {
  return Object.entries(claim).map(([key, value]) => [`claim "${id}", ${key}`, value]);
}

function rowEntries(rows: Row[], timed: readonly string[], prefix: string): Entry[] {
  return rows.flatMap((row, index) =>
    Object.entries(row)
      .filter(([column]) => !timed.includes(column))
      .flatMap(([column, value]): Entry[] => {
        const place = `${prefix}row ${index + 1}, column "${column}"`;
        // The grid behind a chart's controls is packed into arrays.
        if (!Array.isArray(value) || value.length === 0) return [[place, value]];
        return value.map((item, at): Entry => [`${place}, item ${at + 1}`, item]);
      }),
  );
}
