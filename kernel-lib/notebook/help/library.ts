import { createRequire } from "node:module";
import { join } from "node:path";
import { packageRoot } from "../package-root.js";
import { entryPoints } from "../tslab/provide-packages.js";

type Exports = Record<string, unknown>;

/** As a cell would import it. */
const load = (entryPoint: string): Exports => createRequire(join(process.cwd(), "cell.js"))(entryPoint);

/** The entry point of each value that the library exports, leaving out the deprecated ones. */
export function libraryNames(): Map<string, string> {
  const deprecated = load(join(packageRoot, "dist", "entry-points", "old-releases.js"));
  const names = new Map<string, string>();
  for (const entryPoint of entryPoints.filter((path) => !path.endsWith(".json"))) {
    for (const name of Object.keys(load(entryPoint))) {
      if (!names.has(name) && !(entryPoint === "phaselab" && name in deprecated)) names.set(name, entryPoint);
    }
  }
  return names;
}

/** The declarations, and after them an import of `name` if the library has it. One that they have counts first. */
export function withLibraryImport(declarations: string, name: string): string {
  const entryPoint = libraryNames().get(name);
  return entryPoint ? `${declarations}import { ${name} } from "${entryPoint}";\n` : declarations;
}

export function workloadNames(): string[] {
  return (load("phaselab").workloadNames as () => string[])();
}

export function machineNames(): string[] {
  return [...(load("phaselab").MACHINE_NAMES as string[])];
}
