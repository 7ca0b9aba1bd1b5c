import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { create } from "tar";
import { packageRoot } from "../package-root.js";
import { packageFolder } from "../report/scripts/packages.js";

interface Manifest {
  name: string;
  version: string;
  files?: string[];
  dependencies?: Record<string, string>;
}

export const manifestIn = (folder: string): Manifest => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** This very Phaselab, with any edits that it was built with, as a package that npm can install. */
export async function writePhaselab(file: string): Promise<void> {
  const listed = (manifestIn(packageRoot).files ?? []).filter((name) => !name.startsWith("!"));
  const notices = readdirSync(packageRoot).filter((name) => /^(README|LICENSE)/.test(name));
  const paths = ["package.json", ...notices, ...listed].filter((name) => existsSync(join(packageRoot, name)));
  // Most of it is recordings, which are packed already.
  const options = { file, cwd: packageRoot, prefix: "package", gzip: { level: 1 }, portable: true };
  await create({ ...options, filter: (path) => !path.startsWith("dist/.") }, paths);
}

/** The version of each package that these depend on, unless several versions of it are installed. */
export function installedVersions(folders: readonly string[]): Record<string, string> {
  const versions = new Map<string, Set<string>>();
  const reached = new Set(folders);
  for (const folder of reached) {
    for (const name of Object.keys(manifestIn(folder).dependencies ?? {}).filter((one) => one !== "phaselab")) {
      const installed = packageFolder(name, folder);
      reached.add(installed);
      versions.set(name, (versions.get(name) ?? new Set<string>()).add(manifestIn(installed).version));
    }
  }
  const single = [...versions].filter(([, all]) => all.size === 1).map(([name, [version]]) => [name, version]);
  return Object.fromEntries(single.sort());
}
