import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import type { Diagnostic } from "tslab/dist/converter.js";
import { type ErrorOutput, errorOutput } from "../format/notebook.js";
import { packageRoot } from "../package-root.js";
import type { Failure } from "../tslab/cell-runner.js";
import { hintFor } from "./hints.js";

/** The code of each run of a cell, by its name in a stack. */
type History = ReadonlyMap<string, string>;

const MOST_FRAMES = 8;

export function interruption(): ErrorOutput {
  return errorOutput("Interrupted", "finished simulations are kept, and the variables are as they were");
}

/** A failure of the cell `file` as Jupyter shows it: the cause, then the user's own lines that led there. */
export function failureOutput(failure: Failure, file: string | undefined, history: History): ErrorOutput {
  if ("diagnostics" in failure) return compileError(failure.diagnostics, file, history);
  const { thrown, line } = failure;
  const frames = usersFrames(thrown, history);
  const isCellAmongThem = frames.some((frame) => frame.startsWith(`  at ${file},`));
  if (file && line && !isCellAmongThem) frames.push(quote(file, line, history));
  const error = causeOf(thrown);
  return { ...error, traceback: [...error.traceback, ...frames] };
}

function causeOf(thrown: unknown): ErrorOutput {
  const { name, message, code, exitCode } = (thrown ?? {}) as NodeJS.ErrnoException & { exitCode?: number };
  const isInterrupt =
    message === "Interrupted asynchronously" || code === "ERR_SCRIPT_EXECUTION_INTERRUPTED" || exitCode === 130;
  if (isInterrupt) return interruption();
  if (typeof name === "string" && typeof message === "string") return errorOutput(name, message);
  return errorOutput("Error", typeof thrown === "string" ? thrown : inspect(thrown));
}

/** Those in cells and in the user's files. */
function usersFrames(thrown: unknown, history: History): string[] {
  const stack = String((thrown as Error | undefined)?.stack);
  const places = [...stack.matchAll(/^ +at (?:.*? \(|async )?(.+):(\d+):\d+\)?$/gm)];
  const frames = places.flatMap(([, file, line]) => {
    const code = history.get(file);
    // tslab's wrapper calls the cell from the line after its last.
    if (code !== undefined) return Number(line) <= code.split("\n").length ? quote(file, Number(line), history) : [];
    const isOurs = /^node:|^evalmachine|^eval at |^wasm:|[\\/]node_modules[\\/]/.test(file) || isInLibrary(file);
    return isOurs ? [] : `  at ${file}, line ${line}`;
  });
  return [...new Set(frames)].slice(0, MOST_FRAMES);
}

function isInLibrary(file: string): boolean {
  return (file.startsWith("file:") ? fileURLToPath(file) : file).startsWith(join(packageRoot, "dist"));
}

function quote(file: string, line: number, history: History): string {
  return `  at ${file}, line ${line}: ${history.get(file)?.split("\n")[line - 1]?.trim() ?? ""}`;
}

function compileError(diagnostics: Diagnostic[], file: string | undefined, history: History): ErrorOutput {
  const messages = diagnostics.map(({ fileName, start, messageText }) => {
    const place = `${fileName ? `${fileName} ` : ""}${start.line + 1}:${start.character + 1}`;
    return `${place} - ${messageText}`;
  });
  const hints = new Set(diagnostics.flatMap(({ messageText }) => hintFor(messageText) ?? []));
  const error = errorOutput("CompileError", [...messages, ...hints].join("\n"));
  const [{ fileName, start }] = diagnostics;
  const frames = file && !fileName ? [quote(file, start.line + 1, history)] : [];
  return { ...error, traceback: [...error.traceback, ...frames] };
}
