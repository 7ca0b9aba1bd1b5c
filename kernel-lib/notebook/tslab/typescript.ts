import { createRequire } from "node:module";
import type TypeScript from "typescript";

/** Resolves packages as tslab does. */
export const requireFromTslab: NodeJS.Require = createRequire(createRequire(import.meta.url).resolve("tslab"));

/** The compiler that reads the cells. It takes a moment to load, so it is loaded only on demand. */
export function tslabTypeScript(): typeof TypeScript {
  return requireFromTslab("@tslab/typescript-for-tslab");
}
