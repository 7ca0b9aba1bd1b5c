import { readdirSync, readFileSync } from "node:fs";
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { newHash } from "../../base/hash.js";

/** Everything that decides what a translation's bytes are, or what they expect of the host. */
const FOLDERS = ["../", "../float/", "../isa/", "../translate/", "./", "../../wasm/"];

function hashOfSources(): string {
  const hash = newHash();
  const extension = extname(import.meta.url);
  for (const folder of FOLDERS.map((path) => fileURLToPath(new URL(path, import.meta.url)))) {
    const names = readdirSync(folder).filter((name) => name.endsWith(extension));
    // Node reads text several times as fast as bytes, and every start waits for this.
    for (const name of names.sort()) hash.update(readFileSync(folder + name, "utf8"));
  }
  return hash.digest("hex");
}

/** Taken from the source as it is loaded, since a number that someone forgot to raise would run the wrong code. */
export const TRANSLATOR_VERSION: string = hashOfSources();
