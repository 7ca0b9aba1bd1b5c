import { join } from "node:path";
import ts from "typescript";

const DEPTH = 3;

/** Each export of a built checkout, with the names that a caller can give it or read from it, as `pgss(0).threshold`. */
export function apiNames(root) {
  const entry = join(root, "dist/index.d.ts");
  const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, strict: true, types: [] });
  const checker = program.getTypeChecker();
  const exported = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    .map((symbol) => [symbol.name, symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol]);
  const isOurs = ({ declarations = [] }) =>
    declarations.some((node) => node.getSourceFile().fileName.startsWith(join(root, "dist")));

  function* namesIn(path, given, depth) {
    yield path;
    const type = given.symbol?.name === "Promise" ? checker.getTypeArguments(given)[0] : given;
    if (depth === DEPTH || path.endsWith("[][]")) return;
    if (type.isUnionOrIntersection()) {
      for (const member of type.types) yield* namesIn(path, member, depth);
    } else if (type.isStringLiteral()) yield `${path} = ${type.value}`;
    else if (checker.isArrayType(type)) yield* namesIn(`${path}[]`, checker.getTypeArguments(type)[0], depth);
    else {
      for (const signature of type.getCallSignatures()) {
        for (const [place, parameter] of signature.parameters.entries())
          yield* namesIn(`${path}(${place})`, checker.getTypeOfSymbol(parameter), depth + 1);
        yield* namesIn(`${path}()`, signature.getReturnType(), depth + 1);
      }
      for (const property of type.getProperties()) {
        if (isOurs(property) && !/^(#|__)/.test(property.name))
          yield* namesIn(`${path}.${property.name}`, checker.getTypeOfSymbol(property), depth + 1);
      }
    }
  }

  const typeOf = (symbol) =>
    symbol.flags & ts.SymbolFlags.Type ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol);
  return [...new Set(exported.flatMap(([name, symbol]) => [...namesIn(name, typeOf(symbol), 0)]))];
}
