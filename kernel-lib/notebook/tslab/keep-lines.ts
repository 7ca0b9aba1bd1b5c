import type TypeScript from "typescript";

/** The line of the source that a place in generated code came from, if any. All count from 0. */
export type SourceLine = (line: number, column: number) => number | undefined;

/**
 * Lays generated code out so that each statement is on the line where its author wrote it, and a stack needs no
 * source map. The code must have its semicolons and no comments, as lines are joined.
 */
export function keepLines(ts: typeof TypeScript, code: string, sourceLine: SourceLine): string {
  const literals = literalSpans(ts, code);
  let laidOut = "";
  let currentLine = 0;
  let offset = 0;
  for (const [index, line] of code.split("\n").entries()) {
    const isInLiteral = literals.some(([start, end]) => start < offset && offset < end);
    const origins = [...line.matchAll(/\w+|\S/g)].map((token) => sourceLine(index, token.index));
    const wanted = origins.find((origin) => origin !== undefined) ?? currentLine;
    const breaks = isInLiteral ? 1 : Math.max(wanted - currentLine, 0);
    laidOut += breaks > 0 ? "\n".repeat(breaks) + line : ` ${line.trimStart()}`;
    currentLine += breaks;
    offset += line.length + 1;
  }
  return laidOut;
}

/** Where a line break would be part of a value. */
function literalSpans(ts: typeof TypeScript, code: string): [start: number, end: number][] {
  const file = ts.createSourceFile("cell.js", code, ts.ScriptTarget.Latest);
  const spans: [number, number][] = [];
  const visit = (node: TypeScript.Node): void => {
    if (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)) spans.push([node.getStart(file), node.end]);
    ts.forEachChild(node, visit);
  };
  visit(file);
  return spans;
}

/** Has each top-level statement set `variable` to its line, from 1. An error from a worker has no stack to tell that. */
export function trackLines(ts: typeof TypeScript, code: string, variable: string): string {
  const file = ts.createSourceFile("cell.js", code, ts.ScriptTarget.Latest);
  const pieces = file.statements.map((statement) => {
    const isDirective = ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression);
    const { line } = file.getLineAndCharacterOfPosition(statement.getStart(file));
    const marker = isDirective ? "" : `;${variable} = ${line + 1};`;
    return marker + statement.getFullText(file);
  });
  return pieces.join("");
}
