// tslab reports a failure only as text on standard error. This turns the text into the error output of nbformat.
import { stripVTControlCharacters } from "node:util";
import type { CellOutput, ErrorOutput } from "./format/notebook.js";

const diagnostic = /^(?:.+\.[cm]?[jt]sx? )?\d+:\d+ - /;
const strayError = /^(?:UncaughtException|UnhandledPromiseRejection): /;
/** Node quotes the line that threw, which here is generated JavaScript. */
const quotedLine = /^[^\n]*:\d+\n[^\n]*\n\s*\^+\n\n/;
const stackFrames = /^ +at .*?( \{)?$\n?/gm;

export function errorOutput(ename: string, evalue: string): ErrorOutput {
  return { output_type: "error", ename, evalue, traceback: `${ename}: ${evalue}`.split("\n") };
}

/** Moves the cause of a cell's failure out of its outputs, which must still hold one write each. */
export function takeError(outputs: CellOutput[]): ErrorOutput {
  const diagnostics: string[] = [];
  while (diagnostic.test(stderrText(outputs.at(-1)))) diagnostics.unshift(stderrText(outputs.pop()));
  if (diagnostics.length > 0) return errorOutput("CompileError", diagnostics.join("").trimEnd());
  return thrownError(stderrText(outputs.at(-1)) ? stderrText(outputs.pop()) : "the kernel gave no reason");
}

/** An error that nothing awaited would end a script, but tslab only prints it. */
export function takeStrayError(outputs: CellOutput[]): ErrorOutput | undefined {
  const index = outputs.findIndex((output) => strayError.test(stderrText(output)));
  return index < 0 ? undefined : thrownError(stderrText(outputs.splice(index, 1)[0]).replace(strayError, ""));
}

function thrownError(printed: string): ErrorOutput {
  const text = printed.replace(quotedLine, "").trimEnd();
  const [, name = "Error", rest] = /^(?:(\w*Error\b(?: \[\w+\])?): )?([^]*)$/.exec(text) ?? [];
  const message = rest.split(/\n +at /)[0];
  const frames = (text.match(stackFrames) ?? []).map((frame) => frame.replace(/( \{)?\n?$/, ""));
  const error = errorOutput(name, message);
  // The frames from tslab down say nothing about the cell, and bad input needs none at all.
  const useful = frames.filter((frame) => !/evalmachine|node:|[\\/]tslab[\\/]/.test(frame));
  return name === "InputError" ? error : { ...error, traceback: [...error.traceback, ...useful] };
}

function stderrText(output: CellOutput | undefined): string {
  return output?.output_type === "stream" && output.name === "stderr" ? stripVTControlCharacters(output.text) : "";
}
