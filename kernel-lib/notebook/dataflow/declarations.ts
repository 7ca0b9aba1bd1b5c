import type TypeScript from "typescript";
import { tslabTypeScript } from "../tslab/typescript.js";
import { typeKey } from "./cell-names.js";

type Declared = [key: string, text: string];

/** Splits a cell's declaration file by name, so that another cell can be shown any choice of its names. */
export function declarationsByName(text: string): Map<string, string> {
  const ts = tslabTypeScript();
  const file = ts.createSourceFile("cell.d.ts", text, ts.ScriptTarget.Latest, true);
  const byName = new Map<string, string>();
  // A function's overloads are several statements.
  for (const [key, declaration] of file.statements.flatMap(declared)) {
    byName.set(key, `${byName.get(key) ?? ""}${declaration}\n`);
  }
  return byName;
}

function declared(statement: TypeScript.Statement): Declared[] {
  const ts = tslabTypeScript();
  if (ts.isImportDeclaration(statement)) return imported(statement);
  if (ts.isVariableStatement(statement)) {
    const { declarations } = statement.declarationList;
    const opening = statement.getSourceFile().text.slice(statement.pos, declarations[0].getStart());
    return declarations.map((variable) => [variable.name.getText(), `${opening}${variable.getText()};`]);
  }
  const name = ts.getNameOfDeclaration(statement as TypeScript.DeclarationStatement);
  if (!name || !ts.isIdentifier(name) || ts.isExportAssignment(statement)) return [];
  const text = statement.getFullText();
  if (ts.isFunctionDeclaration(statement)) return [[name.text, text]];
  if (ts.isInterfaceDeclaration(statement) || ts.isTypeAliasDeclaration(statement)) return [[typeKey(name.text), text]];
  return asBoth(name.text, text);
}

function imported({ importClause, moduleSpecifier }: TypeScript.ImportDeclaration): Declared[] {
  if (!importClause) return [];
  const ts = tslabTypeScript();
  const { isTypeOnly, name, namedBindings } = importClause;
  const one = (local: TypeScript.Identifier, clause: string): Declared[] =>
    asBoth(local.text, `import ${isTypeOnly ? "type " : ""}${clause} from ${moduleSpecifier.getText()};`);
  const byDefault = name ? one(name, name.text) : [];
  if (!namedBindings) return byDefault;
  if (ts.isNamespaceImport(namedBindings)) return [...byDefault, ...one(namedBindings.name, namedBindings.getText())];
  return [...byDefault, ...namedBindings.elements.flatMap((element) => one(element.name, `{ ${element.getText()} }`))];
}

/** A class, an enum, a namespace or an import can be both a value and a type. */
function asBoth(name: string, text: string): Declared[] {
  return [
    [name, text],
    [typeKey(name), text],
  ];
}
