import { statSync } from "node:fs";
import { InputError } from "../base/input-error.js";
import { withUserFile } from "../base/user-files.js";
import { chunksOf, headOf } from "./bytes/chunks.js";
import { textHead } from "./bytes/lines.js";
import { looksLikeTrace } from "./champsim/record.js";
import { isPerfJson } from "./perf/lines.js";

export const FILE_KINDS = {
  executable: "an executable",
  description: "a JSON description of a program",
  champsim: "a ChampSim trace",
  vectors: "a file of basic block vectors",
  gem5: "gem5 statistics",
  table: "a table or a log",
} as const;

/** What `fileKind` can find in a file. */
export type FileKind = keyof typeof FILE_KINDS;

const HEAD_BYTES = 2 ** 16;
const OTHER_MAGIC: Readonly<Record<string, string>> = {
  "504b0304": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
  d0cf11e0: "an Excel workbook; save the sheet as CSV",
};
const OTHER_JSON: readonly [RegExp, string][] = [
  [
    /^\s*\[\s*\{[^]*?"(roi|sim)"\s*:\s*\{/,
    "ChampSim's JSON, which Phaselab does not read; give it the log that ChampSim prints",
  ],
  [
    /^\s*[[{][^]*?("type"\s*:\s*"(SimObject|Group|Scalar|Root)"|"simulated_begin_time"\s*:)/,
    "gem5's JSON, which Phaselab does not read; give it the run's stats.txt",
  ],
];
/** After any comments. One with # is not JSON's, but its reader says so better than a table's would. */
const OPENS_AN_OBJECT = /^(\s|(\/\/|#|```).*[\r\n]|\/\*([^*]|\*(?!\/))*\*\/)*\{/;

/** With or without the file's name and the line's number that grep puts first. */
const GEM5_LINE =
  /Begin Simulation Statistics|^(.{0,500}:)?[ \t]*(simInsts|sim_insts|[\w.]{1,200}\.(numCycles|cpi|ipc))[ \t]+\d/m;

/**
 * What a file holds, by its first bytes and never by its name. Any other text, such as perf's or a log, is a table.
 *
 * @example fileKind("m5out/stats.txt")
 */
export function fileKind(path: string): FileKind {
  const status = withUserFile(path, () => statSync(path));
  if (!status.isFile() && !status.isDirectory())
    throw new InputError(`${path}: is a pipe or a device, which cannot be read twice; save it to a file`);
  const head = headOf(chunksOf(path), HEAD_BYTES);
  if (head.toString("latin1", 0, 4) === "\x7fELF") return "executable";
  if (looksLikeTrace(head)) return "champsim";
  const other = Object.keys(OTHER_MAGIC).find((magic) => head.toString("hex", 0, 4).startsWith(magic));
  if (other !== undefined) throw new InputError(`${path}: is ${OTHER_MAGIC[other]}`);

  const text = textHead(path);
  if (text.trim() === "") throw new InputError(`${path}: the file is empty`);
  if (text.includes("\0"))
    throw new InputError(`${path}: binary data that is not an ELF executable or a ChampSim trace of 64-byte records`);
  const json = OTHER_JSON.find(([pattern]) => pattern.test(text));
  if (json) throw new InputError(`${path}: is ${json[1]}`);
  if (/^[ \t]*T[ \t]*:\d/m.test(text)) return "vectors";
  if (GEM5_LINE.test(text)) return "gem5";
  return OPENS_AN_OBJECT.test(text) && !isPerfJson(text) ? "description" : "table";
}

/** Refuses a file of another kind, saying what it is. */
export function requireKind<Kind extends FileKind>(path: string, ...wanted: Kind[]): Kind {
  const kind = fileKind(path);
  if (wanted.includes(kind as Kind)) return kind as Kind;
  const found = kind === "table" ? "a table or other text" : FILE_KINDS[kind];
  throw new InputError(`${path}: is ${found}, not ${wanted.map((name) => FILE_KINDS[name]).join(" or ")}`);
}
