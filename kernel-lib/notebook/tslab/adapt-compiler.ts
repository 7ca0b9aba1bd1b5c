// What tslab's converter gets in place of parts of its compiler: less work for each cell, and the cell's own lines.
import { SourceMap, type SourceMapping } from "node:module";
import type TypeScript from "typescript";
import { keepLines } from "./keep-lines.js";
import { COMPILER, requireFromTslab, tslabTypeScript } from "./typescript.js";

/** tslab puts this line before a cell. */
const PREFIX = "export {};";

/** What the compiler last wrote for a cell, which tslab passes on only in part. */
export interface Emitted {
  declarations: string;
}

/** The first of tslab's two passes, from TypeScript to an ES module. */
interface FirstPass {
  map: SourceMap;
  addedLines: number;
}

/** Must be called before tslab's converter is loaded. */
export function adaptCompiler(): Emitted {
  const ts = tslabTypeScript();
  const emitted: Emitted = { declarations: "" };
  let firstPass: FirstPass | undefined;
  const firstPasses = new Map<string, FirstPass | undefined>();

  function onEmit(source: TypeScript.SourceFile, name: string, text: string): void {
    if (name.endsWith("__tslab__.d.ts")) emitted.declarations = text;
    // A map is written just before its code.
    if (name.endsWith(".js.map")) {
      firstPass = { map: new SourceMap(JSON.parse(text)), addedLines: source.text.startsWith(PREFIX) ? 1 : 0 };
    }
    if (name.endsWith(".js")) firstPasses.set(text, firstPass);
  }

  const compilerModule = requireFromTslab.cache[requireFromTslab.resolve(COMPILER)] as NodeJS.Module;
  compilerModule.exports = {
    ...ts,
    createWatchCompilerHost(
      files: string[],
      options: TypeScript.CompilerOptions,
      system: TypeScript.System,
      _: unknown,
      ...reporters: [TypeScript.DiagnosticReporter, TypeScript.WatchStatusReporter]
    ) {
      const build = plainBuilder(ts, onEmit);
      return ts.createWatchCompilerHost(files, { ...options, sourceMap: true }, system, build, ...reporters);
    },
    transpileModule(code: string, options: TypeScript.TranspileOptions): TypeScript.TranspileOutput {
      const first = firstPasses.get(code);
      firstPasses.delete(code);
      return first ? { outputText: secondPass(ts, code, options, first) } : ts.transpileModule(code, options);
    },
  };
  return emitted;
}

/** From the ES module to CommonJS. */
function secondPass(
  ts: typeof TypeScript,
  code: string,
  options: TypeScript.TranspileOptions,
  first: FirstPass,
): string {
  const compilerOptions = { ...options.compilerOptions, sourceMap: true, removeComments: true };
  const { outputText, sourceMapText = "" } = ts.transpileModule(code, { ...options, compilerOptions });
  const map = new SourceMap(JSON.parse(sourceMapText));
  const lines = code.split("\n");
  return keepLines(ts, outputText.replace(/\/\/# sourceMappingURL=.*$/, ""), (line, column) => {
    const between = originOf(map, line, column);
    // Each name of an export list is set beside its declaration, far from the list.
    if (!between || lines[between.originalLine].startsWith("export {")) return undefined;
    const written = originOf(first.map, between.originalLine, between.originalColumn);
    return written && written.originalLine - first.addedLines;
  });
}

/** For code that the compiler made up, a map gives the last place before it, which may be lines away. */
function originOf(map: SourceMap, line: number, column: number): SourceMapping | undefined {
  const entry = map.findEntry(line, column) as SourceMapping;
  return entry.generatedLine === line ? entry : undefined;
}

/**
 * As much of a builder as tslab uses. A real one works out what every file of every library refers to, twice for each
 * cell, which is for rebuilding projects.
 */
function plainBuilder(
  ts: typeof TypeScript,
  onEmit: (source: TypeScript.SourceFile, name: string, text: string) => void,
): TypeScript.CreateProgram<TypeScript.BuilderProgram> {
  return (rootNames = [], options = {}, host, oldBuilder) => {
    const oldProgram = oldBuilder?.getProgram();
    const program = ts.createProgram({ rootNames, options, host, oldProgram });
    const builder = {
      getProgram: () => program,
      getProgramOrUndefined: () => program,
      getCompilerOptions: () => options,
      getSourceFile(name: string): TypeScript.SourceFile | undefined {
        const file = program.getSourceFile(name);
        // tslab reads a file's locals before anything has asked for its types.
        if (file) tslabTypeScript().bindSourceFile(file, options);
        return file;
      },
      getAllDependencies: (file: TypeScript.SourceFile) => importedFiles(program, file),
      emit(file: TypeScript.SourceFile, write: TypeScript.WriteFileCallback, ...rest: []): TypeScript.EmitResult {
        const tell: TypeScript.WriteFileCallback = (name, text, ...more) => {
          onEmit(file, name, text);
          write(name, text, ...more);
        };
        return program.emit(file, tell, ...rest);
      },
    };
    return builder as unknown as TypeScript.BuilderProgram;
  };
}

type Resolved = TypeScript.SourceFile & {
  resolvedModules?: { forEach(visit: (one: TypeScript.ResolvedModuleWithFailedLookupLocations) => void): void };
};

/** A file, and the sources that it imports, directly or not. */
function importedFiles(program: TypeScript.Program, start: Resolved): string[] {
  const files = new Set([start]);
  for (const file of files) {
    file.resolvedModules?.forEach(({ resolvedModule }) => {
      const imported = resolvedModule && program.getSourceFile(resolvedModule.resolvedFileName);
      if (imported && !imported.isDeclarationFile) files.add(imported);
    });
  }
  return [...files].map(({ fileName }) => fileName);
}
