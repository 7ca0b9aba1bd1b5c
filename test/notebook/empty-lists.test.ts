import ts from "typescript";
import { expect, test } from "vitest";
import { InputError, requireItems } from "../../kernel-lib/index.js";
import { hasTag } from "../../kernel-lib/notebook/format/notebook.js";
import { declaredParameters } from "../../kernel-lib/notebook/parameters/declared.js";
import { bundledNotebooks, readSource } from "../../kernel-lib/notebook/source.js";

/** Besides those that are empty by default: with none of these, a notebook only leaves something out. */
const MAY_BE_EMPTY = ["repeats", "livePrograms", "rungs"];

interface CellNames {
  source: string;
  defines: string[];
  reads: string[];
}

/** What a cell reads from others is what the compiler cannot find when it has that cell alone. */
function namesIn(source: string): CellNames {
  const file = ts.createSourceFile("cell.ts", `${source}\nexport {};`, ts.ScriptTarget.Latest, true);
  const options = { noLib: true, noResolve: true, types: [] };
  const host = { ...ts.createCompilerHost(options), getSourceFile: () => file };
  const program = ts.createProgram(["cell.ts"], options, host);
  const unknown = program.getSemanticDiagnostics(file).filter(({ messageText }) => {
    return /^(Cannot find name|No value exists in scope)/.test(ts.flattenDiagnosticMessageText(messageText, ""));
  });
  const meaning = ts.SymbolFlags.Variable | ts.SymbolFlags.Function;
  return {
    source,
    defines: program
      .getTypeChecker()
      .getSymbolsInScope(file, meaning)
      .map(({ name }) => name),
    reads: unknown.map(({ start = 0, length = 0 }) => source.slice(start, start + length)),
  };
}

/** The cells that use a list with no check of it, either in them or in a cell that they depend on. */
function unguardedUses(list: string, cells: readonly CellNames[]): string[] {
  const check = new RegExp(`requireItems\\(\\{[^}]*\\b${list}\\b`);
  const guarded = new Set<string>();
  return cells.flatMap(({ source, defines, reads }) => {
    const isGuarded = check.test(source) || reads.some((name) => guarded.has(name));
    if (isGuarded) defines.forEach((name) => guarded.add(name));
    return reads.includes(list) && !isGuarded ? [source] : [];
  });
}

test("an empty list is refused by its name", () => {
  const call = () => requireItems({ seeds: [1], thresholds: [] });
  expect(call).toThrow(InputError);
  expect(call).toThrow("`thresholds` is empty");
});

test("a use is seen unless it follows from a check", () => {
  const sources = ["requireItems({ seeds }); const first = seeds[0];", "f(first, seeds);", "f({ seeds });", "a.seeds;"];
  expect(unguardedUses("seeds", sources.map(namesIn))).toEqual(["f({ seeds });"]);
});

test.each(bundledNotebooks())("in %s, any cell that needs a list names it if it is empty", (name) => {
  const code = readSource(name).notebook.cells.filter(({ cell_type }) => cell_type === "code");
  const lists = code
    .filter((cell) => hasTag(cell, "parameters"))
    .flatMap(({ source }) =>
      declaredParameters(source).filter(
        ({ type, start, end }) => /\[\]$|^json$/.test(type) && source.slice(start, end) !== "[]",
      ),
    )
    .filter((list) => !MAY_BE_EMPTY.includes(list.name));
  const cells = code.map(({ source }) => namesIn(source));
  expect(lists.flatMap((list) => unguardedUses(list.name, cells))).toEqual([]);
});
