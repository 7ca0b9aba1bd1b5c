import hljs from "highlight.js/lib/core";
import typescript from "highlight.js/lib/languages/typescript";

hljs.registerLanguage("typescript", typescript);

/** TypeScript source as HTML. */
export function highlight(source: string): string {
  return hljs.highlight(source, { language: "typescript", ignoreIllegals: true }).value;
}
