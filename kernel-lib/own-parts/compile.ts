import { SourceMap, type SourceMapping } from "node:module";
import { InputError } from "../base/input-error.js";
import { readUserText } from "../base/user-files.js";
import { keepLines } from "../notebook/tslab/keep-lines.js";
import { tslabTypeScript } from "../notebook/tslab/typescript.js";
import { placeText } from "../timing/typed/places.js";

/** A TypeScript or JavaScript file as CommonJS, with each statement on the line that it had. Types are not checked. */
export function compileFile(path: string): string {
  const ts = tslabTypeScript();
  const {
    outputText,
    sourceMapText,
    diagnostics = [],
  } = ts.transpileModule(readUserText(path), {
    // By its own name, an .mts or .mjs file would stay a module.
    fileName: "part.ts",
    reportDiagnostics: true,
    compilerOptions: {
      module: ts.ModuleKind.CommonJS,
      target: ts.ScriptTarget.ES2022,
      newLine: ts.NewLineKind.LineFeed,
      removeComments: true,
      sourceMap: true,
    },
  });
  for (const { file, start = 0, messageText } of diagnostics) {
    const line = 1 + (file?.getLineAndCharacterOfPosition(start).line ?? 0);
    throw new InputError(`${placeText({ file: path, line })}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
  }
  const map = new SourceMap(JSON.parse(sourceMapText as string));
  return keepLines(ts, outputText.replace(/\/\/# sourceMappingURL=.*$/, ""), (line, column) => {
    const entry = map.findEntry(line, column) as SourceMapping;
    return entry.generatedLine === line ? entry.originalLine : undefined;
  });
}
