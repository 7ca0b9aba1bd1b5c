import type TypeScript from "typescript";
import { tslabTypeScript } from "../tslab/typescript.js";

export type ScalarType = "number" | "string" | "boolean";

/** "json" is for an object, a mixed list, or a default whose type its text doesn't show. */
export type ParameterType = ScalarType | `${ScalarType}[]` | "json";

export interface DeclaredParameter {
  name: string;
  type: ParameterType;
  /** Where the default is in the cell's source. */
  start: number;
  end: number;
}

/** The top-level variables of a cell that have an initial value, in order. */
export function declaredParameters(source: string): DeclaredParameter[] {
  const ts = tslabTypeScript();
  const file = ts.createSourceFile("cell.ts", source, ts.ScriptTarget.Latest, true);
  return file.statements
    .filter(ts.isVariableStatement)
    .flatMap((statement) => [...statement.declarationList.declarations])
    .flatMap(({ name, initializer, type: annotation }) => {
      if (!ts.isIdentifier(name) || !initializer) return [];
      let value = initializer;
      while (ts.isAsExpression(value) || ts.isSatisfiesExpression(value)) {
        annotation ??= value.type;
        value = value.expression;
      }
      const type = typeOfValue(ts, value) ?? typeOfAnnotation(annotation?.getText() ?? "");
      return [{ name: name.text, type, start: value.getStart(), end: value.end }];
    });
}

function typeOfValue(ts: typeof TypeScript, value: TypeScript.Expression): ParameterType | undefined {
  if (ts.isNumericLiteral(value)) return "number";
  if (ts.isStringLiteralLike(value) || ts.isTemplateExpression(value)) return "string";
  if (value.kind === ts.SyntaxKind.TrueKeyword || value.kind === ts.SyntaxKind.FalseKeyword) return "boolean";
  if (ts.isIdentifier(value) && value.text === "Infinity") return "number";
  if (ts.isPrefixUnaryExpression(value) && value.operator === ts.SyntaxKind.MinusToken) return "number";
  if (ts.isBinaryExpression(value) && /^(\*\*?|\/|-|<<)$/.test(value.operatorToken.getText())) return "number";
  if (!ts.isArrayLiteralExpression(value)) return undefined;
  const [type, ...otherTypes] = new Set(value.elements.map((element) => typeOfValue(ts, element)));
  const isScalar = type === "number" || type === "string" || type === "boolean";
  return isScalar && otherTypes.length === 0 ? `${type}[]` : undefined;
}

function typeOfAnnotation(annotation: string): ParameterType {
  const simple = /^(?:readonly )?((?:number|string|boolean)(?:\[\])?)(?: \| (?:null|undefined))?$/.exec(annotation);
  return (simple?.[1] as ParameterType | undefined) ?? "json";
}
