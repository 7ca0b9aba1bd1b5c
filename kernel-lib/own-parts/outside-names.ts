// A part runs on other threads and computers, from its text alone, and its key is that text. So it must need nothing else.
import { type Node, parse } from "acorn";
import { analyze } from "eslint-scope";

/** Those of JavaScript's globals that give the same in every run. `Math.random` is replaced by one that does. */
const PURE_GLOBALS = new Set([
  ...["undefined", "NaN", "Infinity", "isFinite", "isNaN", "parseFloat", "parseInt", "structuredClone", "console"],
  ...["Math", "JSON", "Object", "Array", "Number", "BigInt", "Boolean", "String", "Symbol", "RegExp", "Reflect"],
  ...["Map", "Set", "WeakMap", "WeakSet", "Error", "RangeError", "TypeError", "ArrayBuffer", "DataView"],
  ...["Int8", "Int16", "Int32", "Uint8", "Uint8Clamped", "Uint16", "Uint32"].map((type) => `${type}Array`),
  ...["Float32", "Float64", "BigInt64", "BigUint64"].map((type) => `${type}Array`),
  "__name",
]);

/** A compiler turns a top-level or imported name into a property of one of these. */
const COMPILERS_OWN = /^exports$|_\d+_*$|^import_/;

export interface OutsideName {
  variable: string;
  /** As the user wrote it. */
  written: string;
  line: number;
}

/** Each use of a variable that a script does not declare, in order. It throws a SyntaxError if the text is no script. */
export function outsideNames(script: string): OutsideName[] {
  const tree = parse(script, { ecmaVersion: "latest", ranges: true, locations: true });
  const { globalScope } = analyze(tree as Parameters<typeof analyze>[0], { ecmaVersion: 2022, optimistic: true });
  return (globalScope?.through ?? [])
    .map(({ identifier }) => identifier as unknown as Node & { name: string })
    .filter(({ name }) => !PURE_GLOBALS.has(name))
    .map(({ name, end, loc }) => {
      const property = COMPILERS_OWN.test(name) ? /^\.([\p{ID_Continue}$]+)/u.exec(script.slice(end))?.[1] : undefined;
      return { variable: name, written: property ?? name, line: loc?.start.line ?? 1 };
    });
}
