import { tslabTypeScript } from "./typescript.js";

/** Has the compiler pass over the doc comments of libraries, which are most of their text. Only Shift-Tab needs them. */
export function skipDocumentation(): void {
  const { sys } = tslabTypeScript();
  const { readFile } = sys;
  sys.readFile = (path, encoding) => {
    const text = readFile(path, encoding);
    return path.endsWith(".d.ts") ? text?.replace(/^([ \t]*)\/\*\*(?=\s)/gm, "$1/* ") : text;
  };
}
