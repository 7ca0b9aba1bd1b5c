// The Firefox Profiler's demangler of C++ and Rust. Its own wrapper needs a bundler, so its module is called directly.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

interface Demangler {
  memory: WebAssembly.Memory;
  __wbindgen_malloc(bytes: number, alignment: number): number;
  __wbindgen_free(start: number, bytes: number, alignment: number): void;
  /** Frees the text that it is given. */
  demangle_any(start: number, bytes: number): [start: number, bytes: number];
}

/** The demangler would take any other name for a type's, and turn a function `f` into "float". */
const MANGLED = /^_[ZR]/;
/** It prints the tag of a function outside any namespace as a first parameter: "f([abi:cxx11], void)". */
const TAG_AS_PARAMETER = /\((\[abi:\w+\]), (?:void(?=\)))?/;

let demangler: Demangler | undefined;

function loadDemangler(): Demangler {
  const path = createRequire(import.meta.url).resolve("gecko-profiler-demangle/index_bg.wasm");
  const imports = { "./index_bg.js": { __wbindgen_init_externref_table: (): void => undefined } };
  return new WebAssembly.Instance(new WebAssembly.Module(readFileSync(path)), imports).exports as unknown as Demangler;
}

/** "BFS(Graph const&, int)" for "_Z3BFSRK5Graphi". A name that is not mangled, or is wrongly so, stays as it is. */
export function demangled(symbol: string): string {
  if (!MANGLED.test(symbol)) return symbol;
  demangler ??= loadDemangler();
  const text = Buffer.from(symbol);
  const textStart = demangler.__wbindgen_malloc(text.length, 1);
  text.copy(Buffer.from(demangler.memory.buffer), textStart);
  const [start, bytes] = demangler.demangle_any(textStart, text.length);
  const name = Buffer.from(demangler.memory.buffer, start, bytes).toString();
  demangler.__wbindgen_free(start, bytes, 1);
  // It gives back what it cannot read without the first underscore.
  return name === symbol.slice(1) ? symbol : name.replace(TAG_AS_PARAMETER, "$1(");
}

/** An operator's own brackets, and those of a name that the compiler made up, enclose no arguments. */
const PIECES =
  /\boperator ?(?:\(\)|\[\]|<=>|<<=?|>>=?|->\*?|[<>]=?)|\(anonymous namespace\)|\[abi:\w+\]| \[clone [^\]]*\]|->|[^]/g;
const QUALIFIERS = /( const| volatile| &&?)+(?=::|$)/g;

/**
 * A demangled name as its source calls it, without parameters, template arguments or the mark of a compiler's copy:
 * "std::vector::push_back" for "std::vector<int>::push_back(int const&) [clone .isra.0]".
 */
export function shortName(name: string): string {
  let depth = 0;
  let kept = "";
  for (const [piece] of name.matchAll(PIECES)) {
    if (piece === "(" || piece === "<") depth++;
    else if (piece === ")" || piece === ">") depth--;
    else if (depth === 0 && !/^(\[abi:| \[clone )/.test(piece)) kept += piece;
  }
  // Go's "main.(*T).f" and Rust's "<T as U>::f" have their own names in brackets.
  const isReadable = depth === 0 && kept !== "" && !kept.startsWith("::") && !kept.includes("..");
  return isReadable ? kept.replace(QUALIFIERS, "").trim() : name;
}
