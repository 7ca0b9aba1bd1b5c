import ts from "typescript";
import { describe, expect, test } from "vitest";
import { mime } from "../../kernel-lib/display/output.js";
import { claimsOf } from "../../kernel-lib/notebook/claims.js";
import { figuresOf } from "../../kernel-lib/notebook/figures/figures.js";
import { bundledNotebooks, readSource } from "../../kernel-lib/notebook/source.js";
import { readNotebook } from "./support.js";

const CHANGING_METHODS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|set|add|delete|clear)$/;

/** The variables that some code changes in place, but does not declare. */
function changedElsewhere(code: string): string[] {
  const [declared, changed] = [new Set<string>(), new Set<string>()];
  const rootOf = (node) =>
    ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node) ? rootOf(node.expression) : node;
  const visit = (node): void => {
    if (
      (ts.isVariableDeclaration(node) || ts.isBindingElement(node) || ts.isParameter(node)) &&
      ts.isIdentifier(node.name)
    )
      declared.add(node.name.text);
    const { kind } = ts.isBinaryExpression(node) ? node.operatorToken : { kind: 0 };
    const isCall =
      ts.isCallExpression(node) && CHANGING_METHODS.test((node.expression as ts.PropertyAccessExpression).name?.text);
    const isAssignment = kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
    const root = isAssignment ? rootOf(node.left) : isCall ? rootOf(node.expression) : undefined;
    if (root && ts.isIdentifier(root)) changed.add(root.text);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("cell.ts", code, ts.ScriptTarget.Latest));
  return [...changed].filter((name) => !declared.has(name));
}

test("changes to another cell's variables are seen", () => {
  expect(changedElsewhere("const own = []; own.push(1); rows.sort(); found.a[0] = 1; [...all].sort();")).toEqual([
    "rows",
    "found",
  ]);
});

describe.each(bundledNotebooks())("%s", (name) => {
  const notebook = readNotebook(readSource(name).pairedFile);
  const code = notebook.cells.filter(({ cell_type }) => cell_type === "code");

  test("has no cell that changes an earlier one's variables, so that any can be run again", () => {
    for (const { source } of code) expect(changedElsewhere(source), source).toEqual([]);
  });

  test("has a summary with a chart or a table, and a figure for each claim", () => {
    const outputs = code.flatMap((cell) => cell.outputs).filter((output) => "data" in output);
    const charts = figuresOf(notebook).map((figure) => figure.name);
    const tables = outputs.filter(({ data }) => mime.table in data).map(({ metadata }) => metadata.phaselab?.name);
    const [summary] = outputs.flatMap(({ data }) => data[mime.summary] ?? []);
    expect([...charts, ...tables]).toContain(summary.figure);
    // The others have their evidence in the notebook that they name.
    const own = claimsOf(notebook).filter((claim) => claim.notebook === undefined);
    for (const { id, figure } of own) expect([...charts, ...tables], id).toContain(figure);
  });
});
