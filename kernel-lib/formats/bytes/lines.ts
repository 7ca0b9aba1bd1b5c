import { reportCount, showingProgress } from "../../base/blocking-progress.js";
import { wideEncoding } from "../../base/user-files.js";
import { LIMITS, requireWithin } from "../limits.js";
import { chunksOf, headOf } from "./chunks.js";

const NEWLINE = 10;
const RETURN = 13;
const HEAD_BYTES = 2 ** 16;

/** A text file in which ASCII is one byte to a character: UTF-16 is recoded, and a byte-order mark dropped. */
export function* textChunks(path: string): Generator<Buffer, void> {
  let recode: ((chunk: Buffer) => Buffer) | undefined;
  for (const chunk of chunksOf(path)) {
    if (recode === undefined) {
      const encoding = wideEncoding(chunk);
      const decoder = encoding && new TextDecoder(encoding);
      recode = decoder ? (bytes) => Buffer.from(decoder.decode(bytes, { stream: true })) : (bytes) => bytes;
      yield recode(chunk.subarray(chunk.toString("hex", 0, 3) === "efbbbf" ? 3 : 0));
    } else yield recode(chunk);
  }
}

/** Visits each line, numbered from 1. Its bytes end with its newline, unless it is the last and has none. */
export function eachLine(path: string, visit: (bytes: Buffer, line: number) => void): void {
  showingProgress(() => visitLines(path, visit));
}

function visitLines(path: string, visit: (bytes: Buffer, line: number) => void): void {
  let line = 1;
  let begun: Buffer[] = [];
  let begunBytes = 0;
  let endsWithReturns: boolean | undefined;
  for (const chunk of textChunks(path)) {
    endsWithReturns ??= !chunk.includes(NEWLINE) && chunk.subarray(0, -1).includes(RETURN);
    if (endsWithReturns) chunk.forEach((byte, at) => byte === RETURN && (chunk[at] = NEWLINE));
    let start = 0;
    for (let end; (end = chunk.indexOf(NEWLINE, start) + 1) > 0; start = end) {
      const piece = chunk.subarray(start, end);
      visit(begunBytes > 0 ? Buffer.concat([...begun, piece]) : piece, line++);
      [begun, begunBytes] = [[], 0];
    }
    begun.push(chunk.subarray(start));
    begunBytes += chunk.length - start;
    requireWithin(`${path}:${line}`, begunBytes, LIMITS.lineBytes, "bytes in a line");
    reportCount("Reading", `${line.toLocaleString("en-US")} lines so far`);
  }
  if (begunBytes > 0) visit(Buffer.concat(begun), line);
}

// eslint-disable-next-line no-control-regex
const DECORATION = /\x1b\[[\d;]*[mK]|\xc2?\xa0/g;

/** A log's text, a character for each byte, without what a terminal or a web page adds: colours and no-break spaces. */
export const logText = (bytes: Buffer): string =>
  bytes.toString("latin1").replace(DECORATION, (found) => (found.endsWith("\xa0") ? " " : ""));

/** The start of a text file, for telling its format. Every line ends with \n. */
export const textHead = (path: string): string =>
  logText(headOf(textChunks(path), HEAD_BYTES).subarray(0, HEAD_BYTES)).replace(/\r\n?/g, "\n");
