import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const require = createRequire(import.meta.url);
const libraries = ["tslab", "arquero", "simple-statistics", "vega", "vega-lite"];

export const phaselabVersion: string = require("../../package.json").version;

/** The versions of Phaselab, Node and the libraries that shape a notebook's outputs, by name. */
export function softwareVersions(): Record<string, string> {
  const installed = libraries.map((name) => [name, installedVersion(name)]);
  return { phaselab: phaselabVersion, node: process.versions.node, ...Object.fromEntries(installed) };
}

/** Not every package exports its package.json, so look for it as Node would. */
function installedVersion(name: string): string {
  for (const modules of require.resolve.paths(name) ?? []) {
    try {
      return JSON.parse(readFileSync(join(modules, name, "package.json"), "utf8")).version;
    } catch {
      continue;
    }
  }
  return "unknown";
}
