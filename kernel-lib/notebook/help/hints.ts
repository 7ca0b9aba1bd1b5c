import { libraryNames } from "./library.js";

/** What a user most likely forgot, by the compiler's message. */
export function hintFor(message: string): string | undefined {
  if (/'Promise</.test(message)) return "A promise is used as its value. Is an await missing?";
  const [, name] = /^Cannot find name '(\w+)'/.exec(message) ?? [];
  if (name === undefined) return undefined;
  const entryPoint = libraryNames().get(name);
  if (entryPoint) return `Add: import { ${name} } from "${entryPoint}";`;
  return "A cell sees the names of the cells above it that have run.";
}
