import type TypeScript from "typescript";
import { tslabTypeScript } from "../tslab/typescript.js";

/** Jupyter counts characters, and JavaScript counts those beyond U+FFFF twice. */
export const toOffset = (code: string, characters: number): number => [...code].slice(0, characters).join("").length;
export const toCharacters = (code: string, offset: number): number => [...code.slice(0, offset)].length;

/** The nodes around a cursor, from the innermost out. */
export function nodesAround(code: string, offset: number): TypeScript.Node[] {
  const ts = tslabTypeScript();
  const nodes: TypeScript.Node[] = [];
  // What is still being typed ends at its last token, and the cursor may be past some spaces.
  const lastTyped = code.slice(0, offset).trimEnd().length;
  const holdsCursor = (node: TypeScript.Node): TypeScript.Node | undefined =>
    node.getStart() < offset && lastTyped <= node.end ? node : undefined;
  let node: TypeScript.Node | undefined = ts.createSourceFile("cell.ts", code, ts.ScriptTarget.Latest, true);
  for (; node; node = ts.forEachChild(node, holdsCursor)) nodes.unshift(node);
  return nodes;
}
