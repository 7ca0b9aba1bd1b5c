import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "./input-error.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file",
  ENOTDIR: "no such file",
  EISDIR: "is a folder, not a file",
  EACCES: "no permission to read it",
};

/**
 * The file that a path in a notebook's parameters means. A kernel runs in its notebook's folder, so a path that is not
 * there is looked for in the folder where `phaselab run` was typed.
 *
 * @example readTiming(locateFile("cpi.csv"))
 */
export function locateFile(path: string): string {
  const typedIn = process.env.PHASELAB_STARTED_IN;
  return typedIn !== undefined && !existsSync(path) && existsSync(resolve(typedIn, path))
    ? resolve(typedIn, path)
    : path;
}

/** Turns the failure of a file operation into a message that names the file and the cause. */
export function withUserFile<Result>(path: string, operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(`${path}: ${CAUSES[code] ?? message}`);
  }
}

/** The same for an operation that writes. */
export function writingUserFile<Result>(path: string, operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    throw asWriteFailure(path, error);
  }
}

export function asWriteFailure(path: string, error: unknown): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (syscall === undefined) return error;
  return new InputError(`${path}: cannot be written (${code === "ENOENT" ? "no such folder" : code})`);
}

export const readUserFile = (path: string): Buffer => withUserFile(path, () => readFileSync(path));

/** Which UTF-16 a file is in, if any: by its byte-order mark, or by the zeros beside its first characters. */
export function wideEncoding(head: Buffer): string | undefined {
  const start = head.toString("latin1", 0, 8);
  if (start.startsWith("\xff\xfe") || /^([^\0]\0){4}/.test(start)) return "utf-16le";
  if (start.startsWith("\xfe\xff") || /^(\0[^\0]){4}/.test(start)) return "utf-16be";
  return undefined;
}

/** UTF-8, or UTF-16 as Windows tools save it. */
export function readUserText(path: string): string {
  const bytes = readUserFile(path);
  const encoding = wideEncoding(bytes) ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new InputError(`${path}: not ${encoding.toUpperCase()} text; save it as UTF-8`);
  }
}
