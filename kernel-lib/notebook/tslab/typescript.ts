import { createRequire } from "node:module";
import type TypeScript from "typescript";

export const COMPILER = "@tslab/typescript-for-tslab";

/** The compiler, with the functions of its insides that we use. */
export type Compiler = typeof TypeScript & {
  /** Gives each scope of a file its `locals`. */
  bindSourceFile(file: TypeScript.SourceFile, options: TypeScript.CompilerOptions): void;
  isAssignmentTarget(node: TypeScript.Node): boolean;
};

/** Resolves packages as tslab does. */
export const requireFromTslab: NodeJS.Require = createRequire(createRequire(import.meta.url).resolve("tslab"));

let compiler: Compiler | undefined;

/** The compiler that reads the cells. It takes a moment to load, so it is loaded only on demand. */
export function tslabTypeScript(): Compiler {
  return (compiler ??= requireFromTslab(COMPILER) as Compiler);
}
