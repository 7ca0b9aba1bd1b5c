import { statSync } from "node:fs";
import { InputError } from "../base/input-error.js";
import { withUserFile } from "../base/user-files.js";
import { chunksOf, headOf } from "./bytes/chunks.js";
import { textChunks } from "./bytes/lines.js";
import { looksLikeTrace } from "./champsim/record.js";

export const FILE_KINDS = {
  executable: "an executable",
  description: "a JSON description of a program",
  champsim: "a ChampSim trace",
  vectors: "a file of basic block vectors",
  gem5: "gem5 statistics",
  table: "a table",
} as const;

export type FileKind = keyof typeof FILE_KINDS;

const HEAD_BYTES = 2 ** 16;
const OTHER_MAGIC: Readonly<Record<string, string>> = {
  "504b0304": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
  d0cf11e0: "an Excel workbook; save the sheet as CSV",
  "425a68": "packed with bzip2; unpack it, or use gzip or xz",
  "28b52ffd": "packed with Zstandard; unpack it, or use gzip or xz",
};

/** What a file holds, by its first bytes and never by its name. Any text of no other kind is taken as a table. */
export function fileKind(path: string): FileKind {
  const status = withUserFile(path, () => statSync(path));
  if (!status.isFile() && !status.isDirectory())
    throw new InputError(`${path}: is a pipe or a device, which cannot be read twice; save it to a file`);
  const head = headOf(chunksOf(path), HEAD_BYTES);
  if (head.toString("latin1", 0, 4) === "\x7fELF") return "executable";
  if (looksLikeTrace(head)) return "champsim";
  const other = Object.keys(OTHER_MAGIC).find((magic) => head.toString("hex", 0, 4).startsWith(magic));
  if (other !== undefined) throw new InputError(`${path}: is ${OTHER_MAGIC[other]}`);

  const text = headOf(textChunks(path), HEAD_BYTES).toString("latin1", 0, HEAD_BYTES);
  if (text.trim() === "") throw new InputError(`${path}: the file is empty`);
  if (text.includes("\0"))
    throw new InputError(`${path}: binary data that is not an ELF executable or a ChampSim trace of 64-byte records`);
  if (/^[ \t]*T[ \t]*:\d/m.test(text)) return "vectors";
  if (/Begin Simulation Statistics|^(simInsts|sim_insts|\S+\.numCycles) +\d/m.test(text)) return "gem5";
  return text.trimStart().startsWith("{") ? "description" : "table";
}

/** Refuses a file of another kind, saying what it is. */
export function requireKind<Kind extends FileKind>(path: string, ...wanted: Kind[]): Kind {
  const kind = fileKind(path);
  if (wanted.includes(kind as Kind)) return kind as Kind;
  const found = kind === "table" ? "a table or other text" : FILE_KINDS[kind];
  throw new InputError(`${path}: is ${found}, not ${wanted.map((name) => FILE_KINDS[name]).join(" or ")}`);
}
