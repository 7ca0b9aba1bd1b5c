// A hash of the code that times programs, so that an edit to a built-in part cannot be given an old result.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { sha256 } from "../base/hash.js";

const FOLDERS = ["timing", "wasm"];
const COMMENTS = /^\s*(\/\/.*|\/\*[^]*?\*\/)/gm;

/** Of the compiled files under `root`. Their comments and layout are no part of it. */
export function hashTimingCode(root: string): string {
  const files = FOLDERS.flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".js"))
      .map((name) => `${folder}/${name.replaceAll("\\", "/")}`),
  );
  const texts = files.sort().map((file) => readFileSync(join(root, file), "utf8").replace(COMMENTS, ""));
  return sha256(texts.join("\n").replace(/\s+/g, " ")).slice(0, 16);
}

/** Taken as the code is loaded, since a running kernel does not see a later build. Tests of the sources read `dist` too. */
export const TIMING_CODE: string = hashTimingCode(fileURLToPath(new URL("../../dist", import.meta.url)));
