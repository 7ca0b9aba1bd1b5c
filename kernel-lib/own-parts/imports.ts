import { statSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { InputError } from "../base/input-error.js";
import type { Part } from "../timing/typed/part.js";
import { placeText } from "../timing/typed/places.js";
import { compileFile } from "./compile.js";
import { whyNot } from "./define.js";
import { outsideNames } from "./outside-names.js";

/** As the compiler writes an import. It names no variable if the import is only run, or is exported again. */
const IMPORT = /(?:(?:const|var) ([\w$]+) = )?\brequire\("(\.[^"]*)"\)/g;

/** A user's files, each compiled once. Their paths are as the user would write them. */
export class UserFiles {
  readonly #code: Map<string, string> = new Map();

  codeOf(path: string): string {
    if (!this.#code.has(path)) this.#code.set(path, compileFile(path));
    return this.#code.get(path) as string;
  }

  /** What a part in this file needs so as to use these variables. Files are named from that file's own folder. */
  importsFor(path: string, used: readonly string[]): Part["imports"] {
    const imports = [...this.codeOf(path).matchAll(IMPORT)].filter(([, variable]) => used.includes(variable));
    if (imports.length === 0) return undefined;
    const files: Record<string, string> = {};
    const add = (importer: string, specifier: string): string => {
      const file = resolveImport(importer, specifier);
      const name = relative(dirname(path), file).replaceAll("\\", "/");
      if (Object.hasOwn(files, name)) return name;
      // So that a circle of imports ends.
      files[name] = "";
      files[name] = this.#standingAlone(file).replace(IMPORT, (text, _, inner: string) =>
        text.replace(`"${inner}"`, () => JSON.stringify(add(file, inner))),
      );
      return name;
    };
    const variables = imports.map(([, variable, specifier]) => [variable, add(path, specifier)]);
    return { variables: Object.fromEntries(variables), files };
  }

  #standingAlone(file: string): string {
    const code = this.codeOf(file);
    const refuse = (line: number, problem: string): never => {
      throw new InputError(`${placeText({ file, line })}: a part imports this file, which ${problem}`);
    };
    const stray = outsideNames(`(function (exports, require) {${code}\n})`).at(0);
    if (stray) refuse(stray.line, whyNot(stray.written));
    const ofPackage = /\brequire\("([^.][^"]*)"\)/.exec(code);
    if (ofPackage)
      refuse(
        code.slice(0, ofPackage.index).split("\n").length,
        `imports the package ${ofPackage[1]}; a part can take only files of yours with it`,
      );
    return code;
  }
}

/** As TypeScript does, it takes "./hash" and "./hash.js" for hash.ts. */
export function resolveImport(importer: string, specifier: string): string {
  const path = join(dirname(importer), specifier);
  const candidates = [path.replace(/\.(m?)js$/, ".$1ts"), path, `${path}.ts`, `${path}.js`, join(path, "index.ts")];
  const found = candidates.find((one) => statSync(one, { throwIfNoEntry: false })?.isFile());
  if (found === undefined) throw new InputError(`${importer}: imports ${specifier}, but there is no such file`);
  return found;
}
