// A hash of the code that times programs, so that an edit to a built-in part cannot be given an old result.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { sha256 } from "../base/hash.js";

const FOLDERS = ["timing", "wasm"];
const COMMENT_LINES = /\n *(\/\/.*|\/\*[^]*?\*\/)/g;

/** Of the compiled files under `root`, but for comments that have lines of their own. */
function hashTimingCode(root: string): string {
  const files = FOLDERS.flatMap((folder) => readdirSync(join(root, folder), { recursive: true, withFileTypes: true }))
    .filter(({ name }) => name.endsWith(".js"))
    .map(({ parentPath, name }) => join(parentPath, name).replaceAll("\\", "/"));
  const texts = files.sort().map((file) => `\n${readFileSync(file, "utf8")}`);
  return sha256(texts.join("").replace(COMMENT_LINES, "")).slice(0, 16);
}

/** Taken as the code is loaded, since a running kernel does not see a later build. Tests of the sources read `dist` too. */
export const TIMING_CODE: string = hashTimingCode(fileURLToPath(new URL("../../dist", import.meta.url)));
