import type TypeScript from "typescript";

/**
 * Rewrites `{ scale }` as `{ scale: scale }` for the given names. tslab redirects each use of an earlier cell's
 * variable but overlooks shorthand properties, which pass its type check and then throw a ReferenceError.
 * It also takes the key in `const { a: x } = row` for such a variable, so keys in patterns are quoted.
 */
export function expandShorthand(ts: typeof TypeScript, code: string, names: ReadonlySet<string>): string {
  const file = ts.createSourceFile("cell.ts", code, ts.ScriptTarget.Latest);
  let expanded = "";
  let copied = 0;
  const visit = (node: TypeScript.Node): void => {
    if (ts.isShorthandPropertyAssignment(node) && names.has(node.name.text)) {
      expanded += `${code.slice(copied, node.name.end)}: ${node.name.text}`;
      copied = node.name.end;
    } else if (ts.isBindingElement(node) && node.propertyName && ts.isIdentifier(node.propertyName)) {
      expanded += `${code.slice(copied, node.propertyName.getStart(file))}"${node.propertyName.text}"`;
      copied = node.propertyName.end;
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return expanded + code.slice(copied);
}
