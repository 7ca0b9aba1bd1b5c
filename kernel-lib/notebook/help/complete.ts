import type TypeScript from "typescript";
import type { CellRunner } from "../tslab/cell-runner.js";
import { tslabTypeScript } from "../tslab/typescript.js";
import { nodesAround } from "./cursor.js";
import { libraryNames, machineNames, workloadNames } from "./library.js";

export interface Completion {
  start: number;
  end: number;
  matches: string[];
}

/** For Tab: what the compiler offers, with the names that only the library knows. */
export function completeAt(runner: CellRunner, declarations: string, code: string, offset: number): Completion {
  const ts = tslabTypeScript();
  const { start, end, candidates, original } = runner.complete(declarations, code, offset);
  const nodes = nodesAround(code, offset);
  const [node] = nodes;
  if (ts.isStringLiteralLike(node) && (offset < node.end || node.isUnterminated)) {
    const opening = node.getStart() + 1;
    const typed = code.slice(opening, offset);
    const names = candidates.length > 0 ? candidates : namesWanted(nodes);
    const closing = node.isUnterminated ? offset : node.end - 1;
    return { start: opening, end: closing, matches: names.filter((name) => name.startsWith(typed)) };
  }
  const typed = code.slice(start, offset);
  const mayBeImported = typed !== "" && original !== undefined && !original.isMemberCompletion;
  const notImported = mayBeImported ? [...libraryNames().keys()].filter((name) => name.startsWith(typed)) : [];
  const beginsSo = candidates.filter((name) => name.startsWith(typed));
  return { start, end, matches: [...new Set([...beginsSo, ...notImported, ...candidates])] };
}

/** Programs and machines are plain strings to the compiler, so the nearest name around the string decides. */
function namesWanted(nodes: TypeScript.Node[]): string[] {
  const ts = tslabTypeScript();
  for (const [index, node] of nodes.entries()) {
    const isNamed = ts.isVariableDeclaration(node) || ts.isPropertyAssignment(node);
    const name = isNamed ? node.name.getText() : ts.isCallExpression(node) ? node.expression.getText() : "";
    if (/machine/i.test(name)) return machineNames();
    if (/workload|program|focus/i.test(name)) return workloadNames();
    // As in record(program, "ar-1") and sweep(programs, "modern", …).
    if (ts.isCallExpression(node)) return node.arguments[0] === nodes[index - 1] ? [] : machineNames();
  }
  return [];
}
