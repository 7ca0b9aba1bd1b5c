// Node takes longer to load some hundred modules than a short run takes. So the build also joins each program that has
// to start quickly into one script, and keeps V8's bytecode for that.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";
import { newHash } from "./hash.js";

/** The module that each one starts from. */
export const BUNDLED = {
  exec: "cli/bundled/exec.js",
  simulating: "cli/bundled/simulating.js",
  worker: "experiments/tasks/thread-main.js",
} as const;

export type BundleName = keyof typeof BUNDLED;

/** What a bundle was made from. */
export interface Manifest {
  readonly modules: readonly string[];
  readonly hash: string;
}

/** By way of the package's root, so that tests of the sources find the build too. */
const DIST_URL = new URL("../../dist/", import.meta.url);
export const DIST: string = fileURLToPath(DIST_URL);

export function bundleFiles(name: BundleName): Record<"folder" | "script" | "manifest" | "bytecode", string> {
  const folder = join(DIST, "bundles", name);
  // V8's own check does not tell all of Node's builds apart.
  const bytecode = join(folder, `${process.version}-${process.platform}-${process.arch}.bytecode`);
  return { folder, script: join(folder, "script.js"), manifest: join(folder, "manifest.json"), bytecode };
}

export function hashOfModules(modules: readonly string[]): string {
  const hash = newHash();
  for (const module of modules) hash.update(readFileSync(DIST + module, "utf8"));
  return hash.digest("hex");
}

/** False after the compiler has run alone, or a module has been edited in place. */
function isCurrent(name: BundleName): boolean {
  try {
    const { modules, hash }: Manifest = JSON.parse(readFileSync(bundleFiles(name).manifest, "utf8"));
    return hashOfModules(modules) === hash;
  } catch {
    return false;
  }
}

/** Does what importing the bundle's first module does. Its thread must not use the library's modules besides. */
export async function runBundled(name: BundleName): Promise<void> {
  const first = new URL(BUNDLED[name], DIST_URL);
  if (!isCurrent(name)) return import(first.href);
  const { script, bytecode } = bundleFiles(name);
  const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
  const compiled = new Script(readFileSync(script, "utf8"), { filename: script, cachedData });
  compiled.runInThisContext()(createRequire(first), DIST_URL.href);
}
