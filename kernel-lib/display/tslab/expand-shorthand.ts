import type TypeScript from "typescript";

/**
 * Rewrites `{ scale }` as `{ scale: scale }` for the given names. tslab redirects each use of an earlier cell's
 * variable but overlooks shorthand properties, which pass its type check and then throw a ReferenceError.
 */
export function expandShorthand(ts: typeof TypeScript, code: string, names: ReadonlySet<string>): string {
  const file = ts.createSourceFile("cell.ts", code, ts.ScriptTarget.Latest);
  let expanded = "";
  let copied = 0;
  const visit = (node: TypeScript.Node): void => {
    if (ts.isShorthandPropertyAssignment(node) && names.has(node.name.text)) {
      expanded += `${code.slice(copied, node.name.end)}: ${node.name.text}`;
      copied = node.name.end;
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return expanded + code.slice(copied);
}
