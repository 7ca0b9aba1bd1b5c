import type TypeScript from "typescript";
import { tslabTypeScript } from "../tslab/typescript.js";

/** What a cell's code does with top-level names. */
export interface CellNames {
  /** Those that it uses without declaring them, globals included. */
  reads: Set<string>;
  /** Those, its own too, that its functions use. A function sees their values at the time of its call. */
  readsLater: Set<string>;
  /** Other cells' variables to which it assigns. */
  assigns: Set<string>;
  /** Other cells' objects that it plainly changes, as in `rows.push(…)` or `options.size = 8`. */
  changesInPlace: Set<string>;
  /** Its own that stand for functions which it writes out. */
  functions: Set<string>;
  /** The module from which it takes each imported name. */
  imports: Map<string, string>;
}

/** A type and a value may have one name, so the names of types, and of cells that are modules, have a prefix. */
export const typeKey = (name: string): string => `type ${name}`;
export const moduleKey = (specifier: string): string => `module ${specifier}`;
export const isValueKey = (key: string): boolean => !key.includes(" ");
export const nameOf = (key: string): string => key.slice(key.indexOf(" ") + 1);

const CHANGING_METHODS = new Set(
  "add clear copyWithin delete fill pop push reverse set shift sort splice unshift".split(" "),
);

type Scope = TypeScript.Node & { locals?: Map<string, TypeScript.Symbol> };

export function cellNames(code: string): CellNames {
  const ts = tslabTypeScript();
  const file = ts.createSourceFile("cell.ts", code, ts.ScriptTarget.Latest, true);
  ts.bindSourceFile(file, { target: ts.ScriptTarget.Latest });
  const names: CellNames = {
    reads: new Set(),
    readsLater: new Set(),
    assigns: new Set(),
    changesInPlace: new Set(),
    functions: new Set(file.statements.flatMap(functionNames)),
    imports: new Map(file.statements.filter(ts.isImportDeclaration).flatMap(importedNames)),
  };
  for (const specifier of names.imports.values()) names.reads.add(moduleKey(specifier));

  const visit = (node: TypeScript.Node): void => {
    if (ts.isIdentifier(node) && isReference(node)) noteReference(node, names);
    ts.forEachChild(node, visit);
  };
  visit(file);
  return names;
}

function noteReference(node: TypeScript.Identifier, names: CellNames): void {
  const ts = tslabTypeScript();
  const { Alias, ExportValue, Namespace, Type, Value } = ts.SymbolFlags;
  const { parent, text } = node;
  const isType = ts.isTypeReferenceNode(parent);
  const mayBeType = isType || ts.isQualifiedName(parent) || ts.isExpressionWithTypeArguments(parent);
  if (mayBeType && !scopeOf(node, Type | Namespace | Alias)) names.reads.add(typeKey(text));
  if (isType) return;

  const scope = scopeOf(node, Value | ExportValue | Alias);
  if (scope && !ts.isSourceFile(scope)) return;
  if (ts.findAncestor(node, (outer) => ts.isFunctionLike(outer) || ts.isClassLike(outer))) names.readsLater.add(text);
  if (scope) return;
  names.reads.add(text);
  if (isAssigned(node)) names.assigns.add(text);
  if (isChangedInPlace(node)) names.changesInPlace.add(text);
}

function scopeOf(node: TypeScript.Identifier, meaning: TypeScript.SymbolFlags): TypeScript.Node | undefined {
  const declaresIt = ({ locals }: Scope): boolean =>
    ((locals?.get(String(node.escapedText))?.flags ?? 0) & meaning) > 0;
  return tslabTypeScript().findAncestor(node, declaresIt);
}

/** As against the name of a property, a label, or what is being declared. */
function isReference(node: TypeScript.Identifier): boolean {
  const { name, propertyName, label, qualifier } = node.parent as unknown as Record<string, unknown>;
  const ts = tslabTypeScript();
  if (ts.isShorthandPropertyAssignment(node.parent)) return true;
  if (ts.isQualifiedName(node.parent)) return node.parent.left === node;
  return ![name, propertyName, label, qualifier].includes(node);
}

function isAssigned(node: TypeScript.Node): boolean {
  return tslabTypeScript().isAssignmentTarget(node);
}

function isChangedInPlace(root: TypeScript.Identifier): boolean {
  const ts = tslabTypeScript();
  let path: TypeScript.Node = root;
  let member: TypeScript.Node | undefined;
  for (let outer = root.parent; "expression" in outer && outer.expression === path; outer = outer.parent) {
    const isMember = ts.isPropertyAccessExpression(outer) || ts.isElementAccessExpression(outer);
    const isWrapper = ts.isParenthesizedExpression(outer) || ts.isAsExpression(outer) || ts.isNonNullExpression(outer);
    if (!isMember && !isWrapper) break;
    path = outer;
    if (isMember) member = outer;
  }
  const use = path.parent;
  if (ts.isCallExpression(use) && use.arguments[0] === path) return use.expression.getText() === "Object.assign";
  if (!member) return false;
  if (!ts.isCallExpression(use)) return isAssigned(member) || ts.isDeleteExpression(use);
  return use.expression === path && ts.isPropertyAccessExpression(member) && CHANGING_METHODS.has(member.name.text);
}

function functionNames(statement: TypeScript.Statement): string[] {
  const ts = tslabTypeScript();
  if (ts.isFunctionDeclaration(statement)) return statement.name ? [statement.name.text] : [];
  if (!ts.isVariableStatement(statement)) return [];
  return statement.declarationList.declarations
    .filter(({ initializer }) => initializer && ts.isFunctionLike(initializer))
    .map(({ name }) => name.getText());
}

function importedNames({ importClause, moduleSpecifier }: TypeScript.ImportDeclaration): [string, string][] {
  const ts = tslabTypeScript();
  const bindings = importClause?.namedBindings;
  const declared = !bindings ? [] : ts.isNamespaceImport(bindings) ? [bindings] : bindings.elements;
  const specifier = (moduleSpecifier as TypeScript.StringLiteral).text;
  return [importClause, ...declared].flatMap((one) => (one?.name ? [[one.name.text, specifier]] : []));
}
