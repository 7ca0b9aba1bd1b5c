import type TypeScript from "typescript";
import type { CellRunner } from "../tslab/cell-runner.js";
import { tslabTypeScript } from "../tslab/typescript.js";
import { nodesAround } from "./cursor.js";
import { withLibraryImport } from "./library.js";

/** For Shift-Tab: what the name at the cursor is, and what the call around it takes. */
export function describeAt(runner: CellRunner, declarations: string, code: string, offset: number): string {
  const ts = tslabTypeScript();
  const nodes = nodesAround(code, offset);
  const name = [nodes[0], nodesAround(code, offset + 1)[0]].find(ts.isIdentifier);
  const calls = nodes.filter((node) => ts.isCallExpression(node) || ts.isNewExpression(node));
  const call = calls.find((one) => one.expression.end < offset && !isClosedBefore(one, offset)) ?? calls[0];
  const describe = (node: TypeScript.Node | undefined): string | undefined =>
    node && runner.describe(withLibraryImport(declarations, node.getText()), code, node.end - 1);
  // The compiler calls a name that it does not know "any".
  const texts = [describe(name), describe(call?.expression)].filter((text) => text && text !== "any");
  return [...new Set(texts)].join("\n\n");
}

function isClosedBefore(call: TypeScript.CallExpression | TypeScript.NewExpression, offset: number): boolean {
  return call.end <= offset && call.end > (call.arguments?.end ?? 0);
}
