import { createRequire } from "node:module";
import { dirname, join, normalize, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { compileFunction } from "node:vm";
import { InputError } from "../base/input-error.js";
import { locateFile } from "../base/user-files.js";
import { packageRoot } from "../notebook/package-root.js";
import { isPart, type Part, type Role } from "../timing/typed/part.js";
import { framesOf, placeText } from "../timing/typed/places.js";
import { type Definition, definePart } from "./define.js";
import { resolveImport, UserFiles } from "./imports.js";

const DEFINITIONS = join(packageRoot, "kernel-lib", "own-parts", "define.js");

/**
 * The parts that some TypeScript or JavaScript files define or export, by their names, as `--parts` reads them. These
 * parts may use what their file imports from other files of yours. The files are read anew at each call.
 *
 * @example machine("modern", { predictor: { kind: loadParts("my-parts.ts").mine } })
 */
export function loadParts(...files: string[]): Record<string, Part<never, Record<string, unknown>>> {
  const parts = new Map<string, Part>();
  for (const file of files) {
    const found = new Loader().partsOf(normalize(locateFile(file)));
    if (found.length === 0) throw new InputError(`${file}: defines no predictor, replacement policy or prefetcher`);
    for (const part of found) {
      if (!isDeepStrictEqual(parts.get(part.name) ?? part, part))
        throw new InputError(`${file}: two different parts are named ${part.name}; rename one`);
      parts.set(part.name, part);
    }
  }
  // A part's role is checked when a machine takes it, so here its type fits any.
  return Object.fromEntries(parts) as ReturnType<typeof loadParts>;
}

/** Runs a file and the files that it imports, and notes each part that they define. */
class Loader {
  readonly #files: UserFiles = new UserFiles();
  readonly #exports: Map<string, Record<string, unknown>> = new Map();
  readonly #defined: Part[] = [];

  partsOf(path: string): Part[] {
    const exported = Object.values(this.#run(path)).flat().filter(isPart);
    // An export may be a part with other options, which then stands for the name.
    const isExported = (part: Part): boolean =>
      exported.some(({ name, code }) => name === part.name && code === part.code);
    return [...exported, ...this.#defined.filter((part) => !isExported(part))];
  }

  #run(path: string): Record<string, unknown> {
    const known = this.#exports.get(path);
    if (known) return known;
    const exports = {};
    this.#exports.set(path, exports);
    const code = this.#files.codeOf(path);
    try {
      compileFunction(code, ["exports", "require"], { filename: path })(exports, this.#requireIn(path));
    } catch (error) {
      if (error instanceof InputError) throw error;
      const place = framesOf(error).find(({ file }) => this.#exports.has(file));
      throw new InputError(`${place ? placeText(place) : path}: ${String(error).split("\n")[0]}`);
    }
    return exports;
  }

  #requireIn(path: string): (specifier: string) => unknown {
    return (written) => {
      // The examples may be changed where they are.
      const specifier = resolve(dirname(path), written) === DEFINITIONS ? "phaselab/parts" : written;
      if (specifier.startsWith(".")) return this.#run(resolveImport(path, specifier));
      // Phaselab need not be installed beside the file.
      const found = createRequire(specifier.split("/")[0] === "phaselab" ? import.meta.url : resolve(path))(specifier);
      return specifier === "phaselab/parts" ? { ...found, ...this.#definersIn(path) } : found;
    };
  }

  /** `predictor` and its kin, for parts that may use this file's imports. */
  #definersIn(path: string): object {
    const definer = (role: Role): unknown => {
      const define = (name: string, options: object, make: Definition<Role, object>["make"]): Part => {
        const part = definePart({ role, name, options, make }, define, (used) => this.#files.importsFor(path, used));
        this.#defined.push(part);
        return part;
      };
      return define;
    };
    const definers = (["predictor", "replacement", "prefetcher"] as const).map((role) => [role, definer(role)]);
    return Object.fromEntries(definers);
  }
}
