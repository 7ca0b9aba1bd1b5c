import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../../base/input-error.js";
import { headOf } from "../bytes/chunks.js";
import { textChunks } from "../bytes/lines.js";
import { LIMITS, requireWithin } from "../limits.js";
import { quote } from "../quote.js";

const NAMES = {
  cpi: /^(cpi|cyclesperinstruction)$/,
  ipc: /^(ipc|instructionspercycle)$/,
  instructions: /^(num|committed)?(instructions|insts|instrs|instructioncount)$/,
  cycles: /^(num|cpu)?(cycles|cyclecount)$/,
} as const;

export type ColumnName = keyof typeof NAMES;

/** The columns of a table that say something about timing, still as text. */
export interface Cells {
  delimiter: string;
  /** Each row's line in the file. */
  lines: number[];
  columns: Map<ColumnName, string[]>;
}

interface Header {
  line: number;
  delimiter: string;
  names: (ColumnName | undefined)[];
}

const DELIMITERS = ["\t", ";", ",", "|", " "];
const LINES_ABOVE_HEADER = 200;
const SUMMARY = /^((grand |sub)?totals?|sum|(geo)?mean|average|avg|overall):?$/i;

function columnNamed(cell: string): ColumnName | undefined {
  const plain = cell
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_#"'\u200b-]/g, "");
  return (Object.keys(NAMES) as ColumnName[]).find((name) => NAMES[name].test(plain));
}

const givesCpi = (names: Header["names"]): boolean =>
  names.includes("cpi") || names.includes("ipc") || (names.includes("instructions") && names.includes("cycles"));

export function readCells(path: string): Cells {
  const text = readText(path);
  const { line: headerLine, delimiter, names } = findHeader(path, text);
  const used = names.flatMap((name, place) => (name ? [{ name, place, cells: [] as string[] }] : []));
  const twice = used.find(({ name, place }) => names.indexOf(name) !== place);
  if (twice) throw new InputError(`${path}:${headerLine}: two columns hold ${twice.name}; rename the one not to use`);

  const lines: number[] = [];
  const addRow = (fields: string[], line: number): void => {
    const row = fields.map((field) => field.normalize("NFKC").trim());
    const isRepeatedHeader = used.every(
      ({ name, place }) => /^\D/.test(row[place]) && columnNamed(row[place] ?? "") === name,
    );
    if (
      isRepeatedHeader ||
      row.every((cell) => cell === "" || cell === "```") ||
      row.some((cell) => SUMMARY.test(cell))
    )
      return;
    if (row.length < names.length || row.slice(names.length).some((cell) => cell !== "")) {
      const cause =
        row.length < names.length ? "is the row truncated?" : "does a number hold the delimiter without quotes?";
      throw new InputError(`${path}:${line}: ${row.length} fields where the header has ${names.length}; ${cause}`);
    }
    lines.push(line);
    for (const { place, cells } of used) cells.push(row[place]);
  };
  const body = text.replace(new RegExp(`^(?:[^\\n]*(?:\\n|$)){${headerLine}}`), "");
  requireWithin(path, countRows(body), LIMITS.intervals, "rows");
  try {
    parse(delimiter === " " ? body.replace(/^ +/gm, "").replace(/ +/g, " ") : body, {
      delimiter,
      record_delimiter: "\n",
      comment: "#",
      comment_no_infix: true,
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      on_record: (fields: string[], { lines: line }) => void addRow(fields, headerLine + line),
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(`${path}:${(lines.at(-1) ?? headerLine) + 1}: a quotation mark is not closed`);
  }
  if (lines.length === 0) throw new InputError(`${path}:${headerLine}: a header with no rows below it`);
  const filled = used.filter(({ cells }) => cells.some((cell) => cell !== ""));
  const kept = givesCpi(filled.map(({ name }) => name)) ? filled : used;
  return { delimiter, lines, columns: new Map(kept.map(({ name, cells }) => [name, cells])) };
}

/** Far quicker than parsing them, so that too long a table is refused at once. */
function countRows(text: string): number {
  let rows = 0;
  for (const filled = /[^\n]+/g; filled.test(text);) rows++;
  return rows;
}

function readText(path: string): string {
  const bytes = headOf(textChunks(path), LIMITS.tableBytes + 1);
  requireWithin(path, bytes.length, LIMITS.tableBytes, "bytes in a table");
  // Digits and the columns' names are the same in every code page, so a wrong guess at one changes no number.
  const text = bytes.toString("utf8");
  return (text.includes("\ufffd") ? bytes.toString("latin1") : text).replace(/\r\n?/g, "\n").replace(/\cZ\s*$/, "");
}

/** A title may mention CPI too, so the header is the last line to name the columns before the numbers start. */
function findHeader(path: string, text: string): Header {
  const lines = text.split("\n", LINES_ABOVE_HEADER);
  let found: Header | undefined;
  for (const [index, line] of lines.entries()) {
    const header = asHeader(line, index + 1);
    if (found && !header && /\d/.test(line)) {
      const isData = line
        .split(found.delimiter)
        .some((cell, place) => found?.names[place] && /^[\s"+-]*[\d.,]/.test(cell));
      if (isData) break;
    }
    if (header && !(found && found.names.length > header.names.length)) found = header;
  }
  if (found) return found;
  const first = lines.find((line) => line.trim() !== "") ?? "";
  throw new InputError(
    `${path}: not an ELF executable, and no header names a column cpi, or ipc, or both instructions and cycles; the file starts with ${quote(first)}`,
  );
}

function asHeader(text: string, line: number): Header | undefined {
  for (const delimiter of DELIMITERS) {
    if (delimiter === " " && /[\t;,|]/.test(text)) continue;
    const unquoted = text.replace(/"[^"]*"/g, (quoted) => quoted.replaceAll(delimiter, "_"));
    const cells = delimiter === " " ? unquoted.replace(/^#/, "").trim().split(/ +/) : unquoted.split(delimiter);
    while (cells.at(-1)?.trim() === "") cells.pop();
    const names = cells.map(columnNamed);
    // A lone column counts as tab-separated, the first delimiter, so that a decimal comma stays in its cell.
    const isSplit = text.includes(delimiter) || !/[;,|]/.test(text);
    if (isSplit && givesCpi(names)) return { line, delimiter, names };
  }
  return undefined;
}
