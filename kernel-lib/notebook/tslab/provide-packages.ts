import { existsSync, realpathSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { dirname, join, parse, posix } from "node:path";
import { packageRoot } from "../package-root.js";
import { requireFromTslab, tslabTypeScript } from "./typescript.js";

const require = createRequire(import.meta.url);
export const entryPoints: string[] = Object.keys(require("phaselab/package.json").exports).map((path) =>
  posix.join("phaselab", path),
);
const libraries = ["arquero", "simple-statistics"];

/**
 * Lets a notebook in any folder import Phaselab and the libraries that go with it, without writing to that folder.
 * Packages that are installed beside the notebook come first.
 */
export function providePackages(): void {
  provideToNode([...entryPoints, ...libraries]);
  provideToCompiler(libraries.map((name) => [name, folderOf(name, require)]));
}

function folderOf(name: string, from: NodeJS.Require): string {
  const found = from.resolve.paths(name)?.find((modules) => existsSync(join(modules, name)));
  if (found === undefined) throw new Error(`${name} is not installed`);
  return realpathSync(join(found, name)).replaceAll("\\", "/");
}

/** Cells `require` what they import, and Node 20 has no public hook for that. */
function provideToNode(names: string[]): void {
  const fallbacks = new Map(names.map((name) => [name, require.resolve(name)]));
  const loader = Module as unknown as { _resolveFilename(request: string, ...context: unknown[]): string };
  const resolve = loader._resolveFilename;
  loader._resolveFilename = function (request, ...context) {
    try {
      return resolve.call(this, request, ...context);
    } catch (error) {
      const fallback = fallbacks.get(request);
      if (fallback === undefined) throw error;
      return fallback;
    }
  };
}

type Link = [name: string, folder: string];

/** Makes the compiler see links to the packages in /node_modules, the last place where it looks. */
function provideToCompiler(ofLibraries: Link[]): void {
  const types = dirname(folderOf("@types/node", requireFromTslab));
  const packages: Link[] = [["phaselab", packageRoot], ["@types", types], ...ofLibraries];
  const lastResort = `${parse(process.cwd()).root.replaceAll("\\", "/")}node_modules`;
  const follow = (path: string): string => {
    if (path === lastResort) return packageRoot;
    const link = packages.find(([name]) => `${path}/`.startsWith(`${lastResort}/${name}/`));
    return link ? link[1] + path.slice(`${lastResort}/${link[0]}`.length) : path;
  };
  const files = tslabTypeScript().sys as unknown as Record<string, (path: string, ...rest: unknown[]) => unknown>;
  for (const operation of ["fileExists", "directoryExists", "readFile", "realpath", "getDirectories"]) {
    const original = files[operation];
    files[operation] = (path, ...rest) => original(follow(path), ...rest);
  }
  // The libraries are always seen through their links. Where they really are may be inside a linked Phaselab, and the compiler,
  // which has to name each variable's type for the next cell, will not name one by way of another package's node_modules.
  const { realpath } = files;
  files.realpath = (path) => {
    const real = realpath(path) as string;
    const link = ofLibraries.find(([, folder]) => real.startsWith(`${folder}/`));
    return link ? `${lastResort}/${link[0]}${real.slice(link[1].length)}` : real;
  };
}
