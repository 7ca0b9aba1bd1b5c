import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { packageRoot } from "../../kernel-lib/notebook/package-root.js";

/** What an example may use without making it, as the reference's first page says. */
const GIVEN = `
  import * as aq from "arquero";
  declare const run: Run, runs: Run[], profile: HlsProfile, subjects: HlsSubject[];`;

const ENTRY_POINTS = [
  "index",
  ...["charts", "formats", "papers", "parts", "samplers"].map((name) => `entry-points/${name}`),
];
const typesOf = (entry: string) => join(packageRoot, `dist/${entry}.d.ts`);
const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ["lib.es2023.d.ts"],
  types: ["node"],
  strict: true,
};

const host = ts.createCompilerHost(OPTIONS);
const library = ts.createProgram(ENTRY_POINTS.map(typesOf), OPTIONS, host);
const checker = library.getTypeChecker();
const exportsOf = (entry: string) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(library.getSourceFile(typesOf(entry))!)!);
const oldNames = exportsOf("entry-points/old-releases");
const entryOf = new Map(
  ENTRY_POINTS.flatMap((entry) =>
    exportsOf(entry)
      .filter((symbol) => !oldNames.includes(symbol))
      .map((symbol) => [checker.getAliasedSymbol(symbol), entry] as const),
  ),
);
const exported = [...entryOf.keys()];
const isNamespace = (symbol) => (symbol.flags & ts.SymbolFlags.ValueModule) !== 0;
const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const ofNotebooks = exported.filter(isNamespace).flatMap((space) => checker.getExportsOfModule(space).map(resolved));
const functions = exported
  .filter((symbol) => symbol.valueDeclaration && checker.getTypeOfSymbol(symbol).getCallSignatures().length > 0)
  .map((symbol) => ({
    name: symbol.name,
    file: symbol.valueDeclaration!.getSourceFile().fileName,
    comment: ts.displayPartsToString(symbol.getDocumentationComment(checker)),
    examples: symbol
      .getJsDocTags()
      .filter(({ name }) => name === "example")
      .map(({ text }) => ts.displayPartsToString(text)),
  }));

test("every public function has a doc comment, and an example that calls it", () => {
  expect(functions.length).toBeGreaterThan(70);
  const lacking = functions.filter(
    ({ name, comment, examples }) => !comment || !examples.some((example) => example.includes(name)),
  );
  expect(lacking.map(({ name }) => name)).toEqual([]);
});

test("so has each function of a notebook's module, whose example is that notebook", () => {
  const lacking = ofNotebooks.filter((symbol) => symbol.getDocumentationComment(checker).length === 0);
  expect(ofNotebooks.length).toBeGreaterThan(70);
  expect(lacking.map(({ name }) => name)).toEqual([]);
});

test("the root has about forty values of its own, and each old name says where it has gone", () => {
  const isValue = (symbol) => checker.getAliasedSymbol(symbol).valueDeclaration !== undefined;
  expect(exportsOf("index").filter((symbol) => !oldNames.includes(symbol) && isValue(symbol)).length).toBeLessThan(45);
  expect(oldNames.length).toBeGreaterThan(100);
  for (const old of oldNames) {
    const advice = ts.getJSDocDeprecatedTag(old.declarations![0])?.comment as string;
    const [, name = old.name, path] = /(?:Use `(\w+)`|Import it) from "phaselab\/?(\w*)"/.exec(advice)!;
    const now = exportsOf(path ? `entry-points/${path}` : "index").find((symbol) => symbol.name === name);
    expect(checker.getAliasedSymbol(now!) === checker.getAliasedSymbol(old), old.name).toBe(true);
  }
});

test("the examples type-check", () => {
  const imports = [...entryOf]
    .filter(([symbol]) => !isNamespace(symbol))
    .map(([{ name }, entry]) => `import { ${name} } from "./${entry}.js";`)
    .join("\n");
  // Those of display/ are pieces of a cell, about data that they do not make.
  const sources = new Map(
    functions
      .filter(({ file }) => !file.includes("/dist/display/"))
      .map(({ name, examples }) => [
        join(packageRoot, `dist/example-of-${name}.ts`),
        [imports, GIVEN, ...examples.map((example) => `{\n${example}\n}`)].join("\n"),
      ]),
  );
  const getSourceFile: ts.CompilerHost["getSourceFile"] = (path, version) =>
    sources.has(path)
      ? ts.createSourceFile(path, sources.get(path)!, version)
      : (library.getSourceFile(path) ?? host.getSourceFile(path, version));
  const program = ts.createProgram([...sources.keys()], OPTIONS, { ...host, getSourceFile });
  const errors = [...sources.keys()]
    .map((path) => program.getSourceFile(path)!)
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]);
  expect(errors.map((error) => ts.formatDiagnostic(error, host))).toEqual([]);
});

test("docs/api/ has every export, or else `npm run docs` is due", () => {
  const folder = join(packageRoot, "docs/api");
  const text = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((page) => page.endsWith(".md"))
    .map((page) => readFileSync(join(folder, page), "utf8"))
    .join("");
  const headings = [...text.matchAll(/^### ([\w\\]+)/gm)].map(([, name]) => name.replaceAll("\\", ""));
  const ours = [...exported, ...ofNotebooks].filter((symbol) => symbol.name !== "ColumnTable" && !isNamespace(symbol));
  expect(headings.sort()).toEqual(ours.map(({ name }) => name).sort());
});
